"""The world as the navigator knows it: the map, tracked obstacles, and where the robot stood."""

from collections import deque
from dataclasses import replace

import numpy as np
from scipy import ndimage

from rte_ros.geometry import Circle, Point
from rte_ros.world.clearance import World
from rte_ros.world.grid import FREE, UNKNOWN, OccupancyMap

_PATCH_RADII = 3.5
"""An unknown patch that reaches farther from the robot, in its radii, is unexplored space."""


class Ground:
    """A scanner cannot see the floor under its own robot, so a SLAM map has a hole there."""

    def __init__(self, radius: float, *, unknown_is_free: bool) -> None:
        self.circles: tuple[Circle, ...] = ()
        self._radius, self._unknown_is_free = radius, unknown_is_free
        self._grid: OccupancyMap | None = None
        self._stood: deque[Point] = deque(maxlen=16)
        self._checked: Point | None = None

    def world(self) -> World | None:
        """A new snapshot, or None before the first map."""
        if self._grid is None:
            return None
        return World(self._grid, self.circles, unknown_is_free=self._unknown_is_free)

    def set_map(self, grid: OccupancyMap) -> None:
        """Take a new map, in which the holes that the robot stood in stay floor."""
        for place in self._stood:
            grid = _with_floor_at(grid, place, self._radius)
        self._grid, self._checked = grid, None

    def stand_at(self, place: Point) -> bool:
        """The robot rests here, so this is floor. Gives whether that changed the world."""
        if self._grid is None or self._unknown_is_free or place == self._checked:
            return False
        before, self._checked = self._grid, place
        if World(before).clearance(*place, self._radius / 2) >= self._radius / 2:
            return False
        self._grid = _with_floor_at(before, place, self._radius)
        if self._grid is not before:
            self._stood.append(place)
        return self._grid is not before


def _with_floor_at(grid: OccupancyMap, place: Point, radius: float) -> OccupancyMap:
    """Frees a small unknown patch under the body. Of a large one, it frees only the footprint."""
    if grid.state_at(*place) == "outside":
        return grid
    (column, row), size = grid.to_grid(*place), radius / grid.resolution

    def around(cells: float) -> tuple[slice, slice]:
        rows, columns = (
            slice(max(0, int(centre - cells) - 1), int(centre + cells) + 2)
            for centre in (row, column)
        )
        return rows, columns

    if not (grid.cells[around(size / 2)] == UNKNOWN).any():
        return grid
    window = around(_PATCH_RADII * size + 1)
    unknown = grid.cells[window] == UNKNOWN
    rows, columns = np.indices(unknown.shape) + 0.5
    away = np.hypot(rows + window[0].start - row, columns + window[1].start - column)
    patches, _ = ndimage.label(unknown)
    under = np.unique(patches[unknown & (away <= max(size / 2, 0.71))])
    large = np.unique(patches[away > _PATCH_RADII * size])
    floor = np.isin(patches, under) & ~np.isin(patches, large)
    if grid.cells[int(row), int(column)] == UNKNOWN:
        floor |= unknown & (away <= size + 0.71)
    if not floor.any():
        return grid
    cells = grid.cells.copy()
    cells[window][floor] = FREE
    return replace(grid, cells=cells)
