"""`notchlife validate`: our results beside the papers' and beside published tests."""

import argparse
from pathlib import Path

from notchlife.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", type=Path, metavar="DIR", help="a folder of published tests to assess as well")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        default=Path("validation"),
        help="the folder for the tables (.csv) and plots (.png); default: %(default)s",
    )


def run(arguments: argparse.Namespace) -> int:
    from notchlife.io.atomic import check_outputs, replacing
    from notchlife.validation import catalogue, render

    data, out = arguments.data, arguments.out
    if data and not data.is_dir():
        raise InputError(f"{data} is not a folder. --data names the folder that holds the published tests.")
    check_outputs([out / "tables.txt"])
    texts = []
    for table in catalogue.tables(data):
        texts.append(render.as_text(table))
        print(texts[-1], end="\n\n", flush=True)
        paths = [out / f"{table.name}.csv", *([out / f"{table.name}.png"] if table.series else [])]
        check_outputs(paths)
        with replacing(*paths) as drafts:
            render.write_csv(table, drafts[0])
            if table.series:
                render.draw(table, drafts[1])
    with replacing(out / "tables.txt") as (draft,):
        draft.write_text("\n\n".join(texts) + "\n", encoding="utf-8")
    print(f"The tables and plots are in {out}.")
    return 0
