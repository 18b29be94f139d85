"""`notchlife demo`."""

import argparse
from importlib import resources
from pathlib import Path

from notchlife.cli.run import run_and_write
from notchlife.errors import InputError
from notchlife.io.atomic import check_outputs, replacing

_JOB = "shaft.toml"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("notchlife-demo"),
        metavar="FOLDER",
        help="where to write (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    """Copy the model and its job into the folder, as a start for the user's own, and run that."""
    folder: Path = arguments.out
    for name in ("shaft.vtu", _JOB):
        bundled, copy = (resources.files("notchlife") / "data" / name).read_bytes(), folder / name
        check_outputs([copy])
        if not copy.exists():
            with replacing(copy) as (draft,):
                draft.write_bytes(bundled)
        elif copy.read_bytes() != bundled:
            raise InputError(
                f"{copy} differs from the demo's, and is left as it is. Assess it with `notchlife run "
                f"{folder / _JOB}`, or give the demo another folder with --out."
            )
    outputs = {"out": "shaft_fatigue.vtu", "summary": "shaft_fatigue.json", "picture": "shaft_fatigue.png"}
    run_and_write(folder / _JOB, {flag: folder / name for flag, name in outputs.items()})
    return 0
