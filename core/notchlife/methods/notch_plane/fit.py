"""The unit fields round surface points as least-squares polynomials, in the place of Luo's Eq. 14."""

import itertools
from typing import NamedTuple

import numpy as np

from notchlife.arrays import Floats, Ints
from notchlife.geometry.means import half_ball_rule, half_disc_rule
from notchlife.geometry.solid import Solid
from notchlife.methods.notch_plane.trial import DEGREE, FIT_REACH

_EXPONENTS = np.array([term for term in itertools.product(range(DEGREE + 1), repeat=3) if sum(term) <= DEGREE])
_PLACES = {2: half_disc_rule(7, 10)[:, :3], 3: half_ball_rule(5, 5, 9)[:, :3]}
# The rules crowd their places round the origin, where no trial plane reads the field.
_PLACES = {key: places / np.linalg.norm(places, axis=1, keepdims=True) ** 0.6 for key, places in _PLACES.items()}
# Where the material is too thin to fix a term, this leaves it out.
_DAMPING = np.diag(1e-12 * 30.0 ** _EXPONENTS.sum(axis=1))


def _terms(places: Floats) -> Floats:
    return (places[..., None, :] ** _EXPONENTS).prod(axis=-1)


class Fit(NamedTuple):
    """The `coefficients` (P, terms, C, 6) in `axes` (P, 3, 3), over a `radius`; and the relative `residual`."""

    coefficients: Floats
    axes: Floats
    radius: Floats
    residual: Floats

    def at(self, rows: Ints, offsets: Floats) -> Floats:
        """The unit stresses at `offsets` from the points of these rows."""
        places = np.einsum("pij,pj->pi", self.axes[rows], offsets) / self.radius[rows, None]
        return np.einsum("pt,ptcs->pcs", _terms(places), self.coefficients[rows])


def fit_fields(solid: Solid, unit: Floats, points: Ints, axes: Floats, length: Floats, loads: Floats) -> Fit:
    """Fit to the material in the half ball, or half disc, ahead of each point, out to a little beyond `length`.

    The residual is the root mean square of the misfit over that of the stress, with each field at the size `loads`.
    """
    places, radius = _PLACES[solid.dimension], FIT_REACH * length
    xyz = solid.points[points, None] + radius[:, None, None] * (places @ axes)
    stress, inside = solid.read(unit, xyz)
    stress = np.where(inside[..., None], stress.reshape(*inside.shape, -1), 0)
    terms = _terms(places)
    weighted = terms.T * inside[:, None]
    unknown = ~np.isfinite(stress).all(axis=(1, 2))
    stress[unknown] = 0
    coefficients = np.linalg.solve(weighted @ terms + _DAMPING, weighted @ stress)
    # Each shear stress stands twice in the tensor.
    sizes = np.outer(loads**2, [1, 1, 1, 2, 2, 2]).ravel()
    misfit = (((terms @ coefficients - stress) ** 2 @ sizes) * inside).sum(axis=1)
    residual = np.sqrt(misfit / np.maximum((stress**2 @ sizes).sum(axis=1), 1e-300))
    coefficients[unknown | ~inside.any(axis=1)] = np.nan
    return Fit(coefficients.reshape(len(points), len(_EXPONENTS), -1, 6), axes, radius, residual)
