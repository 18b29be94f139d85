"""Output that appears whole or not at all, and never in an input's place."""

import os
import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from notchlife.errors import InputError


def check_outputs(outputs: Sequence[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work, outputs that cannot be written or that would replace an input or each other."""
    inputs = list(inputs)
    for index, path in enumerate(outputs):
        if any(_same_file(path, other) for other in inputs):
            raise InputError(f"{path} is an input of this run. Choose another name for the output.")
        if any(_same_file(path, other) for other in outputs[:index]):
            raise InputError(f"{path} is named for two outputs. Give each its own name.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a plain file. Give the name of a file to write.")
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise InputError(f"{path} cannot be written, because {folder} is not a folder that you may write to.")


@contextmanager
def replacing(*paths: Path) -> Iterator[list[Path]]:
    """Give a draft to write for each path, with the same suffix. All take their places only if the block succeeds."""
    targets = [path.resolve() for path in paths]
    drafts = [
        target.with_name(f".{target.stem[:80]}.{secrets.token_hex(4)}{path.suffix}")
        for path, target in zip(paths, targets, strict=True)
    ]
    try:
        for target in targets:
            target.parent.mkdir(parents=True, exist_ok=True)
        yield drafts
        for draft, target in zip(drafts, targets, strict=True):
            draft.replace(target)
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)


def _same_file(one: Path, other: Path) -> bool:
    return one.resolve() == other.resolve() or (one.exists() and other.exists() and one.samefile(other))
