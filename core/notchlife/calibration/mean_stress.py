"""The mean stress sensitivity m from an axial fatigue limit with a mean."""

from notchlife.errors import InputError


def mean_stress_sensitivity(axial_limit: float, torsion_limit: float, amplitude: float, mean: float) -> float:
    """The m with which MWCM has its limit at this axial amplitude and mean. It may lie outside 0 to 1.

    There τa = σa/2 and ρ = 1 + m σm/σa, and the limit is τa = τ0 − (τ0 − σ0/2) ρ.

    >>> round(mean_stress_sensitivity(200, 150, 160, 160), 3)
    0.4
    """
    if mean == 0:
        raise InputError("a limit without a mean says nothing of m. Give one at a load ratio other than -1.")
    if 2 * torsion_limit <= axial_limit:
        raise InputError("m has no effect where the torsion limit is half the axial limit or less.")
    return (axial_limit - amplitude) * amplitude / ((2 * torsion_limit - axial_limit) * mean)
