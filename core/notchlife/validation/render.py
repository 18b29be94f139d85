"""A table as text, as CSV, and as a picture of predicted against measured."""

import csv
import math
import textwrap
from pathlib import Path

import numpy as np

from notchlife.validation.table import Cell, Table

_WIDTH, _PANELS_IN_A_ROW = 110, 4


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.0f}" if 1e4 <= abs(cell) < 1e9 else f"{cell:.4g}"
    return "" if cell is None else str(cell)


def as_text(table: Table) -> str:
    """The title, the table with text to the left and numbers to the right, and the note."""
    lines = [list(table.header), *([_text(cell) for cell in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    sides = ["<" if any(isinstance(cell, str) for cell in column) else ">" for column in zip(*table.rows, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    body = ["  ".join(f"{c:{s}{w}}" for c, s, w in zip(line, sides, widths, strict=True)).rstrip() for line in lines]
    return "\n".join([table.title, "", *body, *textwrap.wrap(table.note, _WIDTH)])


def write_csv(table: Table, path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([table.header, *table.rows])


def draw(table: Table, path: Path) -> None:
    """One panel for each series, all on the same axes. A prediction beyond them is a triangle on their edge."""
    from matplotlib.figure import Figure

    series = {label: np.array(pair, dtype=float) for label, pair in table.series.items()}
    every = np.hstack(list(series.values()))
    (least, most), (lowest, highest) = zip(np.nanmin(every, axis=1), np.nanmax(every, axis=1), strict=True)
    if table.logarithmic:
        band, bands = (1 / 3, 3.0), "a factor of 3"
        ends = (max(min(least, lowest), least / 300) / 7, min(max(most, highest), most * 300) * 7)
    else:
        band, bands, ends = (0.9, 1.1), "10%", (0.85 * min(least, lowest), 1.08 * max(most, highest))

    rows = math.ceil(len(series) / _PANELS_IN_A_ROW)
    columns = math.ceil(len(series) / rows)
    figure = Figure(figsize=(max(3.1 * columns, 5.5), 3.1 * rows + 1.2), layout="constrained")
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for panel, (label, (measured, predicted)) in zip(panels, series.items(), strict=False):
        panel.fill_between(ends, np.multiply(ends, band[0]), np.multiply(ends, band[1]), color="0.9", linewidth=0)
        panel.plot(ends, ends, color="0.4", linewidth=0.8)
        shown = np.clip(predicted, *ends)
        for marker, where in (("o", predicted == shown), ("^", predicted > shown), ("v", predicted < shown)):
            if where.any():
                panel.plot(measured[where], shown[where], marker, color="C0", markersize=4, alpha=0.75, clip_on=False)
        scale = "log" if table.logarithmic else "linear"
        panel.set(xscale=scale, yscale=scale, xlim=ends, ylim=ends, box_aspect=1)
        panel.tick_params(which="minor", labelbottom=False, labelleft=False)
        panel.set_title(label, fontsize="medium")
    for panel in panels[len(series) - columns : len(series)]:
        panel.tick_params(labelbottom=True)
    for panel in panels[len(series) :]:
        panel.remove()
    figure.suptitle(textwrap.fill(table.title, round(10 * figure.get_figwidth())))
    figure.supxlabel(f"Measured {table.quantity}\nThe band is {bands}. Above the line is unsafe.", fontsize="medium")
    figure.supylabel(f"Predicted {table.quantity}", fontsize="medium")
    figure.savefig(path, dpi=110)
