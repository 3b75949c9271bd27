"""The map: an occupancy grid, with the exact shapes when it was drawn from an arena file."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Circle, Point, Pose

FREE = 0
OCCUPIED = 100
UNKNOWN = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class OccupancyMap:
    cells: NDArray[np.int8]
    """Shape (height, width), row 0 at the origin; values as in nav_msgs/OccupancyGrid."""
    resolution: float
    origin: Pose
    """Of the outer corner of cell (0, 0)."""
    circles: tuple[Circle, ...] = ()
    """Round obstacles that are also drawn into `cells`."""
    polygons: tuple[tuple[Point, ...], ...] = ()
    """Polygonal obstacles that are also drawn into `cells`."""
