"""Solid obstacles from any map. Only those near the robot exist, so a huge map costs nothing."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
import pybullet
from numpy.typing import NDArray

from rte_ros.geometry import Circle, Point, Pose, compose, relative, yaw_quaternion
from rte_ros.world.grid import OccupancyMap

HEIGHT = 0.4
_WALL_THICKNESS = 0.01
_TILE_CELLS = 32


class Block(NamedTuple):
    centre: Pose
    half_length: float
    half_width: float


Solid = Block | Circle


class Solids:
    """Keeps a PyBullet body for each obstacle within `reach` of the last place given."""

    def __init__(self, client: int, reach: float) -> None:
        self._client, self._reach = client, reach
        self._bodies: dict[Solid, int] = {}
        self._shapes: dict[tuple[float, ...], int] = {}
        self.replace(None, ())

    @property
    def bodies(self) -> list[int]:
        return list(self._bodies.values())

    def replace(self, grid: OccupancyMap | None, circles: Sequence[Circle]) -> None:
        self._grid = grid
        self._exact: list[Solid] = list(circles)
        if grid is not None:
            self._exact += grid.circles
            self._exact += [wall for polygon in grid.polygons for wall in _walls(polygon)]
        self._tile = lru_cache(maxsize=256)(self._blocks_of_tile)

    def raise_around(self, x: float, y: float) -> None:
        candidates = (*self._exact, *self._blocks_around(x, y))
        near = dict.fromkeys(solid for solid in candidates if _gap(solid, x, y) < self._reach)
        for solid in [solid for solid in self._bodies if solid not in near]:
            pybullet.removeBody(self._bodies.pop(solid), physicsClientId=self._client)
        for solid in near:
            if solid not in self._bodies:
                self._bodies[solid] = self._create(solid)

    def touch(self, body: int) -> bool:
        """Whether the physics engine has `body` in contact with any obstacle."""
        if not self._bodies:
            return False
        obstacles = self._bodies.values()
        return any(
            other in obstacles and (distance <= 0 or force > 0)
            for _, _, other, _, _, _, _, _, distance, force, *_ in pybullet.getContactPoints(
                body, physicsClientId=self._client
            )
        )

    def _blocks_around(self, x: float, y: float) -> Iterator[Block]:
        grid = self._grid
        if grid is None or grid.circles or grid.polygons:
            return
        place = relative(grid.origin, Pose(x, y, 0.0))
        tile = _TILE_CELLS * grid.resolution
        columns, rows = (
            range(max(0, int((at - self._reach) // tile)), int((at + self._reach) // tile) + 1)
            for at in place[:2]
        )
        for column, row in product(columns, rows):
            yield from self._tile(column * _TILE_CELLS, row * _TILE_CELLS)

    def _blocks_of_tile(self, column: int, row: int) -> list[Block]:
        assert self._grid is not None
        occupied = self._grid.occupied[row : row + _TILE_CELLS, column : column + _TILE_CELLS]
        half = self._grid.resolution / 2
        return [
            Block(
                compose(
                    self._grid.origin,
                    Pose((2 * column + left + right) * half, (2 * row + low + high) * half, 0.0),
                ),
                (right - left) * half,
                (high - low) * half,
            )
            for left, right, low, high in _rectangles(occupied)
        ]

    def _create(self, solid: Solid) -> int:
        size: tuple[float, ...]
        if isinstance(solid, Circle):
            centre, size = Pose(solid.x, solid.y, 0.0), (solid.radius,)
            form = {"shapeType": pybullet.GEOM_CYLINDER, "radius": solid.radius, "height": HEIGHT}
        else:
            centre, size = solid.centre, (solid.half_length, solid.half_width, HEIGHT / 2)
            form = {"shapeType": pybullet.GEOM_BOX, "halfExtents": size}
        if size not in self._shapes:
            self._shapes[size] = pybullet.createCollisionShape(**form, physicsClientId=self._client)
        return int(
            pybullet.createMultiBody(
                0,
                self._shapes[size],
                # Sunk a little, so that no foot slips under it on rough ground.
                basePosition=(centre.x, centre.y, HEIGHT / 2 - 0.03),
                baseOrientation=yaw_quaternion(centre.yaw),
                useMaximalCoordinates=True,
                physicsClientId=self._client,
            )
        )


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
