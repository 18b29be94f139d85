"""The non-local energy method of Saintier et al. (2013).

`pointwise` finds the work at each point, `basins` joins points into regions, and `integrals` sums over cells.
`regions` and `safety` read those at the applied load and at all loads, `bodies` draws V*, `columns` holds the results,
and `method` runs them.
"""

from notchlife.methods.energy.method import NonLocalEnergy

__all__ = ["NonLocalEnergy"]
