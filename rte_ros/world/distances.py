"""Compiled distances to cells and shapes: at one point, and at every node of a lattice.

Everything here is in the map's own frame. Circles are rows of (x, y, radius). Polygons are rows of
edges (x0, y0, x1, y1); polygon `i` owns the rows from `starts[i]` up to `starts[i + 1]`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from rte_ros.compiling import inlined, kernel
from rte_ros.geometry import Floats

Mask = NDArray[np.bool_]
Indices = NDArray[np.int64]
Lattice = NDArray[np.float32]


@inlined
def _to_edge(edge: Floats, x: float, y: float) -> float:
    run, rise = edge[2] - edge[0], edge[3] - edge[1]
    east, north = x - edge[0], y - edge[1]
    along = min(1.0, max(0.0, (east * run + north * rise) / max(run * run + rise * rise, 1e-30)))
    return math.sqrt((east - along * run) ** 2 + (north - along * rise) ** 2)


@inlined
def _crossing(edge: Floats, y: float) -> float:
    """The x at which the edge crosses this height, or minus infinity."""
    if (edge[1] > y) == (edge[3] > y):
        return -math.inf
    return edge[0] + (y - edge[1]) * (edge[2] - edge[0]) / (edge[3] - edge[1])


@kernel
def to_shapes(
    circles: Floats, edges: Floats, starts: Indices, x: float, y: float, limit: float
) -> float:
    """From (x, y) to the nearest circle or polygon, at most `limit`; 0 inside one."""
    for i in range(len(circles)):
        east, north = x - circles[i, 0], y - circles[i, 1]
        limit = min(limit, math.sqrt(east * east + north * north) - circles[i, 2])
    for polygon in range(len(starts) - 1):
        inside = False
        for i in range(starts[polygon], starts[polygon + 1]):
            limit = min(limit, _to_edge(edges[i], x, y))
            inside ^= _crossing(edges[i], y) > x
        if inside:
            return 0.0
    return max(limit, 0.0)


@kernel
def to_cells(blocked: Mask, x: float, y: float, limit: float) -> float:
    """In cells. Rows are searched outward, and only as far as the nearest cell so far."""
    height, width = blocked.shape
    for step in (1, -1):
        row = min(int(y), height - 1)
        while 0 <= row < height:
            rise = max(row - y, y - row - 1.0, 0.0)
            if rise >= limit:
                break
            for column in range(max(0, int(x - limit)), min(width, int(x + limit) + 1)):
                if blocked[row, column]:
                    run = max(column - x, x - column - 1.0, 0.0)
                    limit = min(limit, math.sqrt(run * run + rise * rise))
            row += step
    return limit


@kernel
def stamp_circles(field: Lattice, step: float, ceiling: float, circles: Floats) -> None:
    """Lower `field`, which is at most `ceiling`, to the distance from the circles."""
    for i in range(len(circles)):
        x, y, radius = circles[i, 0], circles[i, 1], circles[i, 2]
        left, right = _span(x - radius - ceiling, x + radius + ceiling, step, field.shape[1])
        bottom, top = _span(y - radius - ceiling, y + radius + ceiling, step, field.shape[0])
        for row in range(bottom, top):
            for column in range(left, right):
                gap = math.sqrt((column * step - x) ** 2 + (row * step - y) ** 2) - radius
                field[row, column] = min(field[row, column], max(gap, 0.0))


@kernel
def stamp_polygon(field: Lattice, step: float, ceiling: float, edges: Floats, flips: Mask) -> None:
    """As `stamp_circles`, for one polygon. `flips` is scratch, one longer than a row."""
    for i in range(len(edges)):
        x0, y0, x1, y1 = edges[i, 0], edges[i, 1], edges[i, 2], edges[i, 3]
        left, right = _span(min(x0, x1) - ceiling, max(x0, x1) + ceiling, step, field.shape[1])
        bottom, top = _span(min(y0, y1) - ceiling, max(y0, y1) + ceiling, step, field.shape[0])
        for row in range(bottom, top):
            for column in range(left, right):
                gap = _to_edge(edges[i], column * step, row * step)
                field[row, column] = min(field[row, column], gap)
    for row in range(field.shape[0]):
        first, last = field.shape[1], -1
        for i in range(len(edges)):
            x = _crossing(edges[i], row * step)
            if x > -math.inf:
                column = _span(x, x, step, field.shape[1])[0]
                flips[column] = not flips[column]
                first, last = min(first, column), max(last, column)
        inside = False
        for column in range(first, last + 1):
            inside ^= flips[column]
            flips[column] = False
            if inside:
                field[row, column] = 0.0


@inlined
def _span(low: float, high: float, step: float, count: int) -> tuple[int, int]:
    """The range of the nodes from `low` to `high`."""
    first = math.ceil(min(max(low / step, 0.0), count))
    return first, int(min(max(high / step + 1.0, 0.0), count))


@kernel
def stamp_cells(
    field: Lattice, step: float, blocked: Mask, resolution: float, scratch: Floats
) -> None:
    """Lower `field` to the distance from the blocked cells. `scratch` is zeros, (5, width + 2).

    Felzenszwalb and Huttenlocher's lower envelope of parabolas, with one parabola for each side
    of a column of cells, so that it is exact between squares and nodes of any spacing.
    """
    height, width = blocked.shape
    below, above, rise, sides, bounds = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    spacing = step / resolution
    for column in range(width):
        above[column] = -1.0
    for row in range(field.shape[0]):
        y = min(row * spacing, height)
        for column in range(width):
            while above[column] + 1.0 < y or above[column] < 0.0:
                below[column] = above[column] + 1.0
                cell = int(below[column])
                while cell < height and not blocked[cell, column]:
                    cell += 1
                above[column] = cell
            rise[column + 1] = max(min(y - below[column], above[column] - y), 0.0) ** 2
        last = 0
        sides[0], bounds[0] = 0.0, -math.inf
        for side in range(1, width + 1):
            level = min(rise[side], rise[side + 1]) + side * side
            while True:
                other = int(sides[last])
                other_level = min(rise[other], rise[other + 1]) + other * other
                meeting = (level - other_level) / (2 * (side - other))
                if meeting > bounds[last]:
                    break
                last -= 1
            last += 1
            sides[last], bounds[last] = side, meeting
        piece = 0
        for column in range(field.shape[1]):
            x = min(column * spacing, width)
            while piece < last and bounds[piece + 1] < x:
                piece += 1
            side = int(sides[piece])
            square = min(min(rise[side], rise[side + 1]) + (x - side) ** 2, rise[int(x) + 1])
            field[row, column] = min(field[row, column], math.sqrt(square) * resolution)


@kernel
def clear_specks(blocked: Mask, cells: NDArray[np.int8], most: int, group: Indices) -> None:
    """Unblock each group of at most `most` cells of -1 that touches nothing else blocked.

    `group` is scratch space, of shape (most + 9, 2).
    """
    height, width = blocked.shape
    for row in range(1, height - 1):
        for column in range(1, width - 1):
            # Only a group's first cell is worth starting from.
            if not blocked[row, column] or blocked[row - 1, column] or blocked[row, column - 1]:
                continue
            group[0, 0], group[0, 1], blocked[row, column] = row, column, False
            done, size = 0, 1
            while done < size <= most:
                j, i = group[done, 0], group[done, 1]
                if cells[j, i] >= 0 or not (0 < j < height - 1 and 0 < i < width - 1):
                    break
                for up in range(j - 1, j + 2):
                    for across in range(i - 1, i + 2):
                        if blocked[up, across]:
                            group[size, 0], group[size, 1], blocked[up, across] = up, across, False
                            size += 1
                done += 1
            if done < size:
                for member in range(size):
                    blocked[group[member, 0], group[member, 1]] = True
