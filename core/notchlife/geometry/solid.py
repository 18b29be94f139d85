"""A mesh as a body."""

from typing import Any

from notchlife.mesh import Mesh

Solid = Any


def solid_of(mesh: Mesh) -> Solid:
    """The body that a mesh fills."""
    raise NotImplementedError
