"""What is derived from a mesh is kept for as long as the mesh lives."""

import functools
import threading
import weakref
from collections.abc import Callable
from typing import TypeVar

from notchlife.mesh import Mesh

_Derived = TypeVar("_Derived")


def per_mesh(derive: Callable[[Mesh], _Derived]) -> Callable[[Mesh], _Derived]:
    """Call `derive` once for each mesh, whichever threads ask. Its result must not refer to the mesh."""
    known: weakref.WeakKeyDictionary[Mesh, _Derived] = weakref.WeakKeyDictionary()
    lock = threading.Lock()

    @functools.wraps(derive)
    def cached(mesh: Mesh) -> _Derived:
        with lock:
            if mesh not in known:
                known[mesh] = derive(mesh)
            return known[mesh]

    return cached
