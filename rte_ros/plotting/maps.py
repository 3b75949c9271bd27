"""A map as the background of a picture."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.transforms import Affine2D

from rte_ros.geometry import Circle, Floats
from rte_ros.plotting.style import FAINT, FLOOR, OBSTACLE
from rte_ros.world.grid import OccupancyMap

MOST_PIXELS_ACROSS = 900
_SHADES = (to_rgba_array([FLOOR, FAINT, OBSTACLE]) * 255).astype(np.uint8)


class View(NamedTuple):
    """The part of the world that a picture shows, by two opposite corners."""

    low: Floats
    high: Floats

    @classmethod
    def around(cls, points: Floats, margin: float = 0.0) -> "View":
        """The least view that holds the points (n, 2), with a margin on every side."""
        return cls(points.min(axis=0) - margin, points.max(axis=0) + margin)

    @property
    def corners(self) -> Floats:
        """Shape (4, 2), anticlockwise from `low`."""
        (west, south), (east, north) = self
        return np.array([[west, south], [east, south], [east, north], [west, north]])


def _cells_to_world(grid: OccupancyMap) -> Affine2D:
    x, y, yaw = grid.origin
    return Affine2D().scale(grid.resolution).rotate(yaw).translate(x, y)


def outline(grid: OccupancyMap) -> Floats:
    """The map's four corners in the world."""
    cells = View(np.zeros(2), np.array(grid.cells.shape[::-1], dtype=np.float64))
    return np.asarray(_cells_to_world(grid).transform(cells.corners))


def draw_map(axes: Axes, grid: OccupancyMap, view: View) -> None:
    """The floor and the obstacles: exact shapes if the map has them, else its cells in view."""
    floor = patches.Polygon(outline(grid), facecolor=FLOOR, edgecolor=FAINT, zorder=0)
    axes.add_patch(floor)
    if not grid.circles and not grid.polygons:
        _draw_cells(axes, grid, view)
    draw_circles(axes, grid.circles)
    for corners in grid.polygons:
        axes.add_patch(patches.Polygon(corners, color=OBSTACLE, linewidth=0, zorder=1))


def draw_circles(axes: Axes, circles: Iterable[Circle]) -> None:
    """Round obstacles, in the world frame."""
    for x, y, radius in circles:
        axes.add_patch(patches.Circle((x, y), radius, color=OBSTACLE, linewidth=0, zorder=1))


def _draw_cells(axes: Axes, grid: OccupancyMap, view: View) -> None:
    to_world = _cells_to_world(grid)
    seen = View.around(np.asarray(to_world.inverted().transform(view.corners)), margin=1)
    size = grid.cells.shape[::-1]
    (left, bottom), (right, top) = np.clip(seen, 0, size).astype(int)
    if left == right or bottom == top:
        return
    window = np.s_[bottom:top, left:right]
    shades = np.where(grid.occupied[window], np.uint8(2), grid.unknown[window].astype(np.uint8))
    # A block takes its darkest cell, so that a thin wall survives in a picture of a large map.
    block = math.ceil(max(shades.shape) / MOST_PIXELS_ACROSS)
    for axis in (0, 1):
        shades = np.maximum.reduceat(shades, np.arange(0, shades.shape[axis], block), axis=axis)
    axes.imshow(
        _SHADES[shades],
        origin="lower",
        extent=(left, left + block * shades.shape[1], bottom, bottom + block * shades.shape[0]),
        transform=to_world + axes.transData,
        zorder=0.5,
    )
