"""Coincident points as one node across ranks."""

import numpy as np

from notchlife.arrays import Ints
from notchlife.geometry.merging import merged_ids
from notchlife.mesh import Mesh
from notchlife.parallel.share import Share


def node_numbers(mesh: Mesh, share: Share) -> Ints:
    """For each point, the lowest number among all that coincide with it. That point's owner is the node's."""
    assert share.numbers is not None
    merged, lowest = merged_ids(mesh), share.numbers.copy()
    np.minimum.at(lowest, merged, share.numbers)
    # Only a point's owner is sure to hold all its copies.
    return share.fetched(lowest[merged])
