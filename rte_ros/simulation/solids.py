"""Solid obstacles from any map. Only those near the robot exist, so a huge map costs nothing."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Circle, Point, Pose, compose, relative
from rte_ros.world.grid import OccupancyMap

HEIGHT = 0.4
CENTRE_HEIGHT = HEIGHT / 2 - 0.03
"""Obstacles are sunk a little, so that no foot slips under one on rough ground."""
_WALL_THICKNESS = 0.01
_TILE_CELLS = 32


class Block(NamedTuple):
    """A rectangle in the world frame."""

    centre: Pose
    half_length: float
    half_width: float


Solid = Block | Circle


class Solids:
    """A map's obstacles, and tracked circles, as shapes that an engine can raise."""

    def __init__(self, grid: OccupancyMap | None, circles: Sequence[Circle]) -> None:
        self._grid = grid
        self._exact: list[Solid] = list(circles)
        if grid is not None:
            self._exact += grid.circles
            self._exact += [wall for polygon in grid.polygons for wall in _walls(polygon)]
        self._tile = lru_cache(maxsize=256)(self._blocks_of_tile)

    def around(self, x: float, y: float, reach: float) -> list[Solid]:
        """Those within `reach` metres of this place."""
        candidates = (*self._exact, *self._blocks_around(x, y, reach))
        return list(dict.fromkeys(solid for solid in candidates if _gap(solid, x, y) < reach))

    def _blocks_around(self, x: float, y: float, reach: float) -> Iterator[Block]:
        grid = self._grid
        if grid is None or grid.circles or grid.polygons:
            return
        place = relative(grid.origin, Pose(x, y, 0.0))
        tile = _TILE_CELLS * grid.resolution
        columns, rows = (
            range(max(0, int((at - reach) // tile)), int((at + reach) // tile) + 1)
            for at in place[:2]
        )
        for column, row in product(columns, rows):
            yield from self._tile(column * _TILE_CELLS, row * _TILE_CELLS)

    def _blocks_of_tile(self, column: int, row: int) -> list[Block]:
        assert self._grid is not None
        occupied = self._grid.occupied[row : row + _TILE_CELLS, column : column + _TILE_CELLS]
        half = self._grid.resolution / 2
        blocks = []
        for left, right, low, high in _rectangles(occupied):
            centre = Pose((2 * column + left + right) * half, (2 * row + low + high) * half, 0.0)
            sides = (right - left) * half, (high - low) * half
            blocks.append(Block(compose(self._grid.origin, centre), *sides))
        return blocks


def _gap(solid: Solid, x: float, y: float) -> float:
    if isinstance(solid, Circle):
        return math.hypot(x - solid.x, y - solid.y) - solid.radius
    along, across, _ = relative(solid.centre, Pose(x, y, 0.0))
    return math.hypot(
        max(abs(along) - solid.half_length, 0), max(abs(across) - solid.half_width, 0)
    )


def _walls(polygon: Sequence[Point]) -> Iterator[Block]:
    for (x0, y0), (x1, y1) in zip(polygon, (*polygon[1:], polygon[0]), strict=True):
        if length := math.hypot(x1 - x0, y1 - y0):
            centre = Pose((x0 + x1) / 2, (y0 + y1) / 2, math.atan2(y1 - y0, x1 - x0))
            yield Block(centre, length / 2, _WALL_THICKNESS / 2)


def _rectangles(cells: NDArray[np.bool_]) -> Iterator[tuple[int, int, int, int]]:
    """Left, right, low and high edges: each row's runs, joined to equal runs in the next."""
    began: dict[tuple[int, int], int] = {}
    for row, line in enumerate(np.pad(cells, ((0, 1), (1, 1)))):
        edges = np.flatnonzero(line[1:] != line[:-1]).tolist()
        runs = list(zip(edges[::2], edges[1::2], strict=True))
        yield from ((*run, low, row) for run, low in began.items() if run not in runs)
        began = {run: began.get(run, row) for run in runs}
