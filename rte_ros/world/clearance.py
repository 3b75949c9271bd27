"""How far any point is from the nearest obstacle."""

import math
from collections.abc import Iterable
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from rte_ros.geometry import Circle, Floats, Point
from rte_ros.world import distances
from rte_ros.world.distances import Lattice
from rte_ros.world.grid import OccupancyMap

FIELD_CEILING_STEPS = 40
"""A distance field is capped at this many of its steps."""
SPECK_AREA = 0.03
"""Square metres. Unknown cells that cover no more, with free floor all round, are floor."""
_COARSEST_SPECK = 0.25
"""Metres. Up to this size a single cell is a speck too."""


def _speck_cells(resolution: float) -> int:
    cells = min(int(SPECK_AREA / resolution**2 + 1e-6), 1000)
    return max(cells, int(resolution <= _COARSEST_SPECK))


class _FixedObstacles:
    """A map's obstacles in its own frame. An arena's exact shapes stand for its occupied cells."""

    def __init__(self, grid: OccupancyMap, unknown_is_free: bool) -> None:
        self.origin, self.resolution = grid.origin, float(grid.resolution)
        self.cos, self.sin = math.cos(grid.origin.yaw), math.sin(grid.origin.yaw)
        self.height, self.width = (side * self.resolution for side in grid.cells.shape)
        self.blocked = np.zeros(grid.cells.shape, dtype=np.bool_)
        if not grid.circles and not grid.polygons:
            self.blocked |= grid.occupied
        if not unknown_is_free:
            self.blocked |= grid.unknown
            most = _speck_cells(self.resolution)
            scratch = np.empty((most + 9, 2), dtype=np.int64)
            distances.clear_specks(self.blocked, grid.cells, most, scratch)
        self.circles = self.circle_rows(grid.circles)
        edges = [
            (*self.local(*corner), *self.local(*following))
            for polygon in grid.polygons
            for corner, following in pairwise((*polygon, polygon[0]))
        ]
        self.edges = np.array(edges, dtype=np.float64).reshape(-1, 4)
        self.starts = np.cumsum([0, *map(len, grid.polygons)], dtype=np.int64)
        self._fields: dict[float, Lattice] = {}

    def local(self, x: float, y: float) -> Point:
        """A point of the world, in the map's own frame."""
        east, north = x - self.origin.x, y - self.origin.y
        return float(self.cos * east + self.sin * north), float(self.cos * north - self.sin * east)

    def circle_rows(self, circles: Iterable[Circle]) -> Floats:
        """Shape (circles, 3): x, y and radius in the map's own frame."""
        rows = [(*self.local(x, y), radius) for x, y, radius in circles]
        return np.array(rows, dtype=np.float64).reshape(-1, 3)

    def field(self, step: float) -> Lattice:
        """As `World.distance_field`, without the tracked circles."""
        if step not in self._fields:
            shape = [
                max(1, math.ceil(side / step - 1e-6)) + 1 for side in (self.height, self.width)
            ]
            ceiling = FIELD_CEILING_STEPS * step
            field = np.full(shape, ceiling, dtype=np.float32)
            scratch = np.zeros((5, len(self.blocked[0]) + 2))
            distances.stamp_cells(field, step, self.blocked, self.resolution, scratch)
            field[[0, -1]] = field[:, [0, -1]] = 0.0
            flips = np.zeros(shape[1] + 1, dtype=np.bool_)
            for first, last in pairwise(self.starts):
                distances.stamp_polygon(field, step, ceiling, self.edges[first:last], flips)
            distances.stamp_circles(field, step, ceiling, self.circles)
            self._fields[step] = field
        return self._fields[step]


# Tracked obstacles make a new World many times a second, on the same map.
_fixed: WeakKeyDictionary[OccupancyMap, dict[bool, _FixedObstacles]] = WeakKeyDictionary()


class World:
    """A map and the tracked circles on it, at one moment. All outside the map is an obstacle."""

    def __init__(
        self, map: OccupancyMap, circles: Iterable[Circle] = (), *, unknown_is_free: bool = False
    ) -> None:
        self.map, self.circles, self.unknown_is_free = map, tuple(circles), unknown_is_free
        variants = _fixed.setdefault(map, {})
        if unknown_is_free not in variants:
            variants[unknown_is_free] = _FixedObstacles(map, unknown_is_free)
        self._fixed = variants[unknown_is_free]
        self._tracked = self._fixed.circle_rows(self.circles)
        self._all_circles = np.concatenate([self._fixed.circles, self._tracked])
        self._fields: dict[float, Lattice] = {}

    def contains(self, x: float, y: float) -> bool:
        """Whether this point of the world lies on the map."""
        across, up = self._fixed.local(x, y)
        return 0 <= across <= self._fixed.width and 0 <= up <= self._fixed.height

    def obstruction(self, point: Point) -> str | None:
        """Where a point of the world lies, in words, if nothing can stand there."""
        if self.clearance(point[0], point[1], self.map.resolution) > 0:
            return None
        on_map = self.contains(point[0], point[1])
        return "in an obstacle or in unknown space" if on_map else "outside the map"

    def clearance(self, x: float, y: float, limit: float = math.inf) -> float:
        """The exact distance to the nearest obstacle's edge, at most `limit`; 0 inside one.

        It reads only the cells within `limit`.
        """
        fixed = self._fixed
        across, up = fixed.local(x, y)
        if not (0 < across < fixed.width and 0 < up < fixed.height):
            return 0.0
        gap = float(min(limit, across, up, fixed.width - across, fixed.height - up))
        gap = distances.to_shapes(self._all_circles, fixed.edges, fixed.starts, across, up, gap)
        size = fixed.resolution
        cells = gap / size
        nearest = distances.to_cells(fixed.blocked, across / size, up / size, cells)
        return nearest * size if nearest < cells else gap

    def distance_field(self, step: float) -> Lattice:
        """The clearance at nodes `step` apart, made on first use. Do not write to it.

        Node [row, column] lies at (column, row) times `step` in the map's frame, and the outermost
        nodes are on or past the map's edge. Values are exact up to `FIELD_CEILING_STEPS` steps.
        """
        if step not in self._fields:
            field = self._fixed.field(step)
            if self.circles:
                field = field.copy()
                distances.stamp_circles(field, step, FIELD_CEILING_STEPS * step, self._tracked)
            self._fields[step] = field
        return self._fields[step]
