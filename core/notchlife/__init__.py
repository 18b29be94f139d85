"""Multiaxial fatigue assessment of linear-elastic FE results.

>>> import notchlife as nl
>>> model = nl.Model(nl.Mesh([[0, 0, 0]]), {"tension": [[1, 0, 0, 0, 0, 0]]})
>>> loading = nl.Loading([nl.Load("tension", amplitude=100)])
>>> result = nl.assess(model, loading, nl.library_material("S35C"), nl.MWCM(distance="none"))
>>> round(result.hot_spots[0]["safety_factor"], 2)
2.33
"""

import importlib
from typing import Any

from notchlife.version import VERSION as __version__

# Each name is imported when it is first used, so that the command line starts at once.
_HOMES = {
    "assess": "assessment",
    "CarpinteriSpagnoli": "methods.carpinteri_spagnoli",
    "Case": "io.model_options",
    "calibrate": "calibration.run",
    "Crossland": "methods.classical",
    "DangVan": "methods.classical",
    "Event": "loading",
    "explain": "explanation.explainer",
    "Explainer": "explanation.explainer",
    "Explanation": "explanation.record",
    "fit_sn_curve": "calibration.sn_curve",
    "Findley": "methods.classical",
    "InputError": "errors",
    "library_material": "io.materials",
    "Load": "loading",
    "Loading": "loading",
    "Matake": "methods.classical",
    "Material": "material",
    "Mesh": "mesh",
    "Model": "model",
    "model_from_arrays": "io.models",
    "MWCM": "methods.mwcm",
    "NonLocalEnergy": "methods.energy",
    "NotchCriticalPlane": "methods.notch_plane",
    "Papadopoulos": "methods.classical",
    "Plane": "mesh",
    "read_model": "io.models",
    "read_history": "io.histories",
    "read_job": "io.job",
    "read_material": "io.job_materials",
    "Result": "result",
    "run_job": "io.runs",
    "Status": "status",
    "VonMisesMWCM": "methods.von_mises_mwcm",
    "write_report": "report.page",
}
__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'notchlife' has no attribute {name!r}")
    return getattr(importlib.import_module(f"notchlife.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
