"""Triangles to pixels, through a depth buffer."""

import math

from notchlife.arrays import Floats, Ints
from notchlife.kernels.jit import kernel


@kernel
def rasterise(screen: Floats, triangles: Ints, values: Floats, nearness: Floats, seen: Ints, image: Floats) -> None:
    """For each pixel keep the nearest triangle in `seen`, its nearness, and its interpolated value in `image`.

    `screen` has each point's column, row and nearness to the eye.
    """
    rows, columns = image.shape
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        x, y = screen[a, 0], screen[a, 1]
        bx, by, cx, cy = screen[b, 0] - x, screen[b, 1] - y, screen[c, 0] - x, screen[c, 1] - y
        area = bx * cy - by * cx
        if area == 0:
            continue
        for row in range(max(0, math.ceil(y + min(0.0, by, cy))), min(rows, math.floor(y + max(0.0, by, cy)) + 1)):
            for column in range(
                max(0, math.ceil(x + min(0.0, bx, cx))), min(columns, math.floor(x + max(0.0, bx, cx)) + 1)
            ):
                u, v = ((column - x) * cy - (row - y) * cx) / area, ((row - y) * bx - (column - x) * by) / area
                near = (1 - u - v) * screen[a, 2] + u * screen[b, 2] + v * screen[c, 2]
                if min(u, v, 1 - u - v) >= -1e-9 and near > nearness[row, column]:
                    nearness[row, column], seen[row, column] = near, t
                    image[row, column] = (1 - u - v) * values[a] + u * values[b] + v * values[c]
