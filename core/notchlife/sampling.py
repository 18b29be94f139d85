"""The stress at the critical distance."""

from typing import NamedTuple

from notchlife.arrays import Floats, Ints
from notchlife.geometry.solid import Solid


class Sample(NamedTuple):
    stress: Floats
    direction: Floats
    status: Ints


def sample(solid: Solid, unit: Floats, points: Ints, length: Floats, form: str) -> Sample:
    """The unit stresses that stand for surface points."""
    raise NotImplementedError
