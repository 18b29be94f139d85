"""A result at a glance: the whole part, and its worst place close up."""

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from notchlife.model import Model
from notchlife.pictures.bodies import draw_bodies, has_bodies
from notchlife.pictures.view import Surface, draw_view
from notchlife.result import Result

#: Field: the factor above its least value at which the colours end.
_SPANS = {"safety_factor": 5.0, "life": 1e6}
_CLOSE_UP = 0.1


def draw_overview(model: Model, result: Result, field: str | None = None) -> Figure:
    """The "life" or the "safety_factor", with danger in red and what was not assessed in grey.

    By default a history shows its life, and a cycle its safety factor.
    """
    field = field or ("life" if result.life_unit == "blocks" and "life" in result.arrays else "safety_factor")
    values, surface = np.log(result[field]), Surface.of(model.mesh)
    least = float(np.nanmin(result[field]))
    palette = colormaps["RdYlBu"].with_extremes(bad="0.7")
    legend = ScalarMappable(LogNorm(least, least * _SPANS[field]), palette)
    colours = ScalarMappable(None, palette)
    colours.set_clim(np.log(least), np.log(least * _SPANS[field]))

    figure = Figure(figsize=(11, 4), dpi=110, layout="constrained")
    whole, close = figure.subplots(1, 2, width_ratios=(1.8, 1))
    worst = result.hot_spots[0]["point"] if result.hot_spots else int(np.nanargmin(values))
    frame, size = surface.facing(worst), float(np.linalg.norm(np.ptp(surface.points, axis=0))) or 1.0
    draw_view(whole, surface, values, colours, frame, result.hot_spots, 1.8)
    if has_bodies(result):
        draw_bodies(close, surface, result, field, colours, frame)
    else:
        draw_view(close, surface, values, colours, frame, result.hot_spots, 1.0, (worst, _CLOSE_UP * size))

    distance = result.settings.get("distance", "none")
    whole.set_title(result.settings["name"] + ("" if distance == "none" else f", {distance} method"), loc="left")
    life = f", life {result['life'][worst]:.3g} {result.life_unit}" if "life" in result.arrays else ""
    close.set_title(f"safety factor {result['safety_factor'][worst]:.3g}{life}", fontsize=11)
    label = f"life, {result.life_unit}" if field == "life" else "safety factor"
    bar = figure.colorbar(legend, ax=close, label=label, extend="max", shrink=0.9)
    if field == "safety_factor":
        bar.locator, bar.formatter = LogLocator(subs=(1, 1.5, 2, 3, 4, 5, 7)), StrMethodFormatter("{x:g}")
        bar.ax.yaxis.set_minor_formatter(NullFormatter())
    return figure
