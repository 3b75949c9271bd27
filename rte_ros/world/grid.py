"""The map: an occupancy grid, with the exact shapes when it was drawn from an arena file."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rte_ros.errors import InputError
from rte_ros.geometry import Circle, Point, Pose, compose, relative

FREE = 0
OCCUPIED = 100
UNKNOWN = -1
# Graded cells are cut as Nav2's map saver cuts them; those in between count as unknown.
FREE_UP_TO = 25
OCCUPIED_FROM = 65

MAX_CELLS = 64_000_000
MAX_SIDE = 32_767
MIN_RESOLUTION = 1e-6
MAX_COORDINATE = 1e9


def check_size(width: int, height: int) -> None:
    """Call it on what a header claims, before any cell is read."""
    if width < 1 or height < 1:
        raise InputError(f"the map has {width} x {height} cells, so it is empty")
    if max(width, height) > MAX_SIDE or width * height > MAX_CELLS:
        raise InputError(
            f"the map has {width:,} x {height:,} cells, and the limit is "
            f"{MAX_CELLS:,} in all and {MAX_SIDE:,} a side"
        )


def check_resolution(resolution: float) -> None:
    """Refuse a cell size that is no sensible length."""
    if not MIN_RESOLUTION < resolution < MAX_COORDINATE:
        raise InputError(f"the resolution is {resolution}, not a length above {MIN_RESOLUTION}")


def check_coordinates(name: str, *values: float) -> None:
    """Refuse values that are not finite, or too far out. `name` is for the error."""
    if not all(abs(value) <= MAX_COORDINATE for value in values):
        raise InputError(f"{name} is {values}, not finite and within {MAX_COORDINATE:g} of zero")


@dataclass(frozen=True, eq=False, kw_only=True)
class OccupancyMap:
    """A grid of square cells, `resolution` metres wide, placed in the world by `origin`."""

    cells: NDArray[np.int8]
    """Shape (height, width), row 0 at the origin; values as in nav_msgs/OccupancyGrid."""
    resolution: float
    origin: Pose
    """Of the outer corner of cell (0, 0)."""
    circles: tuple[Circle, ...] = ()
    """Round obstacles that are also drawn into `cells`."""
    polygons: tuple[tuple[Point, ...], ...] = ()
    """Polygonal obstacles that are also drawn into `cells`."""

    def __post_init__(self) -> None:
        cells = np.asarray(self.cells)
        if cells.ndim != 2 or cells.dtype.kind not in "iu":
            raise InputError("the map's cells must be rows of whole numbers")
        check_size(cells.shape[1], cells.shape[0])
        check_resolution(self.resolution)
        check_coordinates("the map's origin", *self.origin)
        for extreme in (int(cells.min()), int(cells.max())):
            if not UNKNOWN <= extreme <= OCCUPIED:
                raise InputError(f"a cell of the map is {extreme}, not from -1 to 100")
        object.__setattr__(self, "cells", np.ascontiguousarray(cells, dtype=np.int8))
        object.__setattr__(self, "origin", Pose(*map(float, self.origin)))

    @classmethod
    def from_flat(
        cls, data: ArrayLike, *, width: int, height: int, resolution: float, origin: Pose
    ) -> "OccupancyMap":
        """From the fields of a nav_msgs/OccupancyGrid."""
        check_size(width, height)
        cells = np.array(data)
        if cells.size != width * height:
            raise InputError(f"the map claims {width} x {height} cells but holds {cells.size}")
        return cls(cells=cells.reshape(height, width), resolution=resolution, origin=origin)

    @property
    def width(self) -> int:
        """In cells."""
        return int(self.cells.shape[1])

    @property
    def height(self) -> int:
        """In cells."""
        return int(self.cells.shape[0])

    @cached_property
    def occupied(self) -> NDArray[np.bool_]:
        """Shape (height, width): the cells that are obstacles."""
        return self.cells >= OCCUPIED_FROM

    @cached_property
    def unknown(self) -> NDArray[np.bool_]:
        """Shape (height, width): the cells that are neither free nor occupied."""
        return (self.cells < FREE) | ((self.cells > FREE_UP_TO) & (self.cells < OCCUPIED_FROM))

    def to_grid(self, x: float, y: float) -> tuple[float, float]:
        """Column and row. Cell (i, j) spans i to i + 1 and j to j + 1."""
        along, across, _ = relative(self.origin, Pose(x, y, 0.0))
        return along / self.resolution, across / self.resolution

    def to_world(self, column: float, row: float) -> Point:
        """Undoes `to_grid`: the centre of cell (i, j) is at ``to_world(i + 0.5, j + 0.5)``."""
        return compose(self.origin, Pose(column * self.resolution, row * self.resolution, 0.0))[:2]

    def state_at(self, x: float, y: float) -> str:
        """``free``, ``occupied``, ``unknown`` or ``outside``."""
        column, row = self.to_grid(x, y)
        if not (0 <= column < self.width and 0 <= row < self.height):
            return "outside"
        value = self.cells[int(row), int(column)]
        if value >= OCCUPIED_FROM:
            return "occupied"
        return "free" if FREE <= value <= FREE_UP_TO else "unknown"


def with_full_scale(grid: OccupancyMap) -> tuple[OccupancyMap, str]:
    """The map on the scale of 0 to 100, and a warning if it seems to have had another.

    With walls of 1, or probabilities up to 10, every known cell would read as free.
    """
    top = int(grid.cells.max())
    if not FREE < top <= FREE_UP_TO:
        return grid, ""
    if top > 1 and not ((grid.cells >= FREE) & (grid.cells < top)).any():
        return grid, ""  # One low probability everywhere marks no wall.
    # The last entry serves the index -1.
    scale = np.array([*(np.arange(top + 1) * OCCUPIED // top), UNKNOWN], dtype=np.int8)
    warning = (
        f"the map's highest value is {top}, where a wall should be {OCCUPIED}, "
        f"so its cells are read on a scale of 0 to {top}"
    )
    return replace(grid, cells=scale[grid.cells]), warning
