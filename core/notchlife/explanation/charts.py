"""Which columns make which chart. The report and ParaView, whose font has no Greek, draw the same ones."""

from typing import NamedTuple

from notchlife.explanation.in_time import COMPONENTS

BLUE, RED, ORANGE, GREY, GREEN, PURPLE = "#1f5fa8", "#c81e1e", "#e08214", "#707070", "#2e8b57", "#7b4fa3"


class Series(NamedTuple):
    """The column `y` of a table over its column `x`. `look` is "line", "dashed", "marks" or "marked line"."""

    table: str
    x: str
    y: str
    label: str
    colour: str
    look: str = "line"


class Chart(NamedTuple):
    """An empty `x_label` stands for the explanation's `time_label`. `log` names the logarithmic axes."""

    name: str
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    log: str = ""


_STRESS = "Stress [MPa]"
_DEPTH = (
    Series("depth", "depth", "equivalent_stress", "equivalent", BLUE),
    Series("depth", "depth", "largest_principal", "principal", GREY),
    Series("depth", "depth", "fatigue_limit", "limit", GREEN, "dashed"),
    Series("depth", "depth", "threshold", "threshold", ORANGE, "dashed"),
    Series("depth", "depth", "assessed", "assessed", RED, "marked line"),
)
_COMPONENTS = tuple(
    Series("history", "time", name, name, colour)
    for name, colour in zip(COMPONENTS, (BLUE, GREEN, RED, ORANGE, PURPLE, GREY), strict=True)
)
_ON_THE_PLANE = (
    Series("history", "time", "normal", "normal", ORANGE),
    Series("history", "time", "shear", "shear along q", BLUE),
)
_PATH = (Series("shear_path", "along", "across", "shear path", BLUE),)
_CYCLES = (
    Series("cycles", "stress", "cumulative_count_percent", "cycles", BLUE, "marked line"),
    Series("cycles", "stress", "cumulative_damage_percent", "damage", RED, "marked line"),
)
_SN = (
    Series("sn_curve", "cycles", "curve", "S-N curve", BLUE),
    Series("cycles", "cycles_to_failure", "stress", "cycles to failure", GREY),
    Series("sn_curve", "cycles", "point", "this point", RED, "marks"),
)
CHARTS = (
    Chart("depth", "Stress against depth", "Depth [mm]", _STRESS, _DEPTH),
    Chart("sn_curve", "S-N curve", "Cycles", "Amplitude [MPa]", _SN, "xy"),
    Chart("history", "Stress history", "", _STRESS, _COMPONENTS),
    Chart("plane", "Stress on the plane", "", _STRESS, _ON_THE_PLANE),
    Chart("shear_path", "Shear path on the plane", "Along q [MPa]", "Across q [MPa]", _PATH),
    Chart("cycles", "Cycles and their damage", "Amplitude [MPa]", "Share at or above [%]", _CYCLES),
)
