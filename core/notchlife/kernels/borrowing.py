"""Kernels that only borrow their arrays."""

from notchlife.kernels.jit import _compiled, _Function


def borrowing(function: _Function) -> _Function:
    """As `kernel`, for one that makes and returns no array, and so need not count references to those it is given.

    That counting can take half the time of a kernel that hands tuples of arrays on to others.
    """
    return _compiled(function, _nrt=False)
