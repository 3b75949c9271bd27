"""Draws circles and polygons into cells. A cell that a shape enters at all is occupied."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from rte_ros.errors import InputError
from rte_ros.geometry import Circle, Floats, Point, Pose
from rte_ros.world.grid import OCCUPIED, OccupancyMap, check_resolution, check_size

MAX_SPANS = 5_000_000
"""The rows that all circles and polygon edges cross, added up."""

# In cells. A shape that ends on a cell's edge does not enter it, whatever the rounding.
_GRAZE = 1e-6

Spans = tuple[NDArray[np.intp], Floats, Floats]
"""Rows, and where the shape begins and ends in each."""


def draw_map(
    bounds: tuple[float, float, float, float],
    resolution: float,
    circles: Sequence[Circle] = (),
    polygons: Sequence[Sequence[Point]] = (),
) -> OccupancyMap:
    """`bounds` is the least x and y, then the greatest."""
    check_resolution(resolution)
    left, bottom, right, top = bounds
    width = math.ceil((right - left) / resolution - _GRAZE)
    height = math.ceil((top - bottom) / resolution - _GRAZE)
    check_size(width, height)
    corner = np.array([left, bottom])
    discs = [(np.array(circle) - (left, bottom, 0)) / resolution for circle in circles]
    outlines = [(np.array(polygon) - corner) / resolution for polygon in polygons]
    crossed = sum(min(2 * disc[2], height) for disc in discs) + sum(
        np.abs(np.diff(np.clip(outline[:, 1], 0, height))).sum() for outline in outlines
    )
    if crossed > MAX_SPANS:
        raise InputError(f"the shapes cross more rows of cells than the limit of {MAX_SPANS:,}")

    steps = np.zeros((height, width + 1), dtype=np.int32)
    spans = [_disc_spans(x, y, radius, height) for x, y, radius in discs]
    spans += [span for outline in outlines for span in _outline_spans(outline, height)]
    if spans:
        rows, begins, ends = (np.concatenate(part) for part in zip(*spans, strict=True))
        first = np.floor(begins + _GRAZE)
        after = np.maximum(np.ceil(ends - _GRAZE), first)
        np.add.at(steps, (rows, np.clip(first, 0, width).astype(np.intp)), 1)
        np.add.at(steps, (rows, np.clip(after, 0, width).astype(np.intp)), -1)
    covered = np.cumsum(steps, axis=1, out=steps)[:, :width] > 0
    return OccupancyMap(
        cells=covered.astype(np.int8) * np.int8(OCCUPIED),
        resolution=resolution,
        origin=Pose(left, bottom, 0.0),
        circles=tuple(circles),
        polygons=tuple(tuple(polygon) for polygon in polygons),
    )


def _rows_between(low: float, high: float, height: int) -> NDArray[np.intp]:
    return np.arange(max(0, math.floor(low + _GRAZE)), min(height, math.ceil(high - _GRAZE)))


def _disc_spans(x: float, y: float, radius: float, height: int) -> Spans:
    rows = _rows_between(y - radius, y + radius, height)
    nearest = np.clip(y, rows, rows + 1) - y
    half = np.sqrt(np.maximum(radius**2 - nearest**2, 0))
    return rows, x - half, x + half


def _outline_spans(outline: Floats, height: int) -> Iterator[Spans]:
    """The cells on each edge, then those whose centre is inside by the even-odd rule."""
    crossings = []
    for (x0, y0), (x1, y1) in zip(outline, np.roll(outline, -1, axis=0), strict=True):
        low, high = min(y0, y1), max(y0, y1)
        rows = _rows_between(low, high, height)
        if high - low < _GRAZE * _GRAZE:
            yield rows, np.full(len(rows), min(x0, x1)), np.full(len(rows), max(x0, x1))
            middle = np.full(len(rows), x0)
        else:
            enter, middle, leave = (
                x0 + (np.clip(rows + part, low, high) - y0) * (x1 - x0) / (y1 - y0)
                for part in (0.0, 0.5, 1.0)
            )
            yield rows, np.minimum(enter, leave), np.maximum(enter, leave)
        crosses = (low <= rows + 0.5) & (rows + 0.5 < high)
        crossings.append((rows[crosses], middle[crosses]))
    rows, places = (np.concatenate(part) for part in zip(*crossings, strict=True))
    order = np.lexsort((places, rows))
    yield rows[order][::2], places[order][::2], places[order][1::2]
