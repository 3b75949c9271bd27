"""The arena file: bounds, circles and polygons."""

from typing import Any

from rte_ros.errors import InputError
from rte_ros.files.numbers import number, numbers
from rte_ros.files.reading import blamed_on, shown
from rte_ros.files.versions import check_version
from rte_ros.files.yaml_text import Document
from rte_ros.geometry import Circle, Point
from rte_ros.world.drawing import draw_map
from rte_ros.world.grid import OccupancyMap, check_coordinates, check_resolution

FORMAT_VERSION = 1
DEFAULT_RESOLUTION = 0.025
MAX_SHAPES = 10_000
"""Circles and polygon corners together."""

_KEYS = ("format_version", "bounds", "resolution", "circles", "polygons", "mission")


def arena_map(document: Document) -> OccupancyMap:
    """The arena's shapes, and the grid that is drawn from them."""
    keys = document.value
    with document.at(keys, "format_version"):
        check_version(keys.get("format_version", FORMAT_VERSION), FORMAT_VERSION, "arena")
    # A misspelt key would otherwise leave its obstacles out.
    document.allow_only(keys, _KEYS)
    document.require(keys, ["bounds"])
    with document.at(keys, "bounds"):
        bounds = _bounds(keys["bounds"])
    with document.at(keys, "resolution"):
        resolution = number(keys.get("resolution", DEFAULT_RESOLUTION), "resolution")
        check_resolution(resolution)
    round_ones, outlines = _listed(document, "circles"), _listed(document, "polygons")
    corners = sum(len(outline) for outline in outlines if isinstance(outline, list))
    if len(round_ones) + corners > MAX_SHAPES:
        cause = f"more circles and polygon corners than the limit of {MAX_SHAPES:,}"
        raise InputError(cause, source=document.source)
    circles = [_circle(document, round_ones, index) for index in range(len(round_ones))]
    polygons = [_polygon(document, outlines, index) for index in range(len(outlines))]
    with blamed_on(document.source):
        return draw_map(bounds, resolution, circles, polygons)


def _listed(document: Document, key: str) -> list[Any]:
    value = document.value.get(key)
    with document.at(document.value, key):
        if not isinstance(value, list | None):
            raise InputError(f"{key} must be a list, not {shown(value)}")
    return value or []


def _fields(value: object, name: str, parts: str) -> tuple[float, ...]:
    """From a list in the order of `parts`, or a mapping with those keys."""
    if isinstance(value, dict):
        if set(value) != set(parts.split(", ")):
            raise InputError(f"{name} must have the keys {parts}")
        value = [value[part] for part in parts.split(", ")]
    found = numbers(value, name, parts)
    check_coordinates(name, *found)
    return found


def _bounds(value: object) -> tuple[float, float, float, float]:
    left, bottom, right, top = _fields(value, "bounds", "x_min, y_min, x_max, y_max")
    if left >= right or bottom >= top:
        raise InputError("bounds must be [x_min, y_min, x_max, y_max], each min below its max")
    return left, bottom, right, top


def _circle(document: Document, circles: list[Any], index: int) -> Circle:
    with document.at(circles, index):
        circle = Circle(*_fields(circles[index], "a circle", "x, y, radius"))
        if circle.radius <= 0:
            raise InputError(f"a circle's radius is {circle.radius}, not above zero")
    return circle


def _polygon(document: Document, polygons: list[Any], index: int) -> list[Point]:
    outline, corners = polygons[index], []
    with document.at(polygons, index):
        if not isinstance(outline, list):
            raise InputError(f"a polygon must be a list of [x, y] corners, not {shown(outline)}")
        for position, corner in enumerate(outline):
            with document.at(outline, position):
                x, y = _fields(corner, "a corner", "x, y")
            corners.append((x, y))
        # A closed outline repeats its first corner, and an edge of no length has no direction.
        corners = [
            corner for i, corner in enumerate(corners) if corner != corners[i - len(corners) + 1]
        ]
        if len(corners) < 3 or _in_line(corners):
            raise InputError("a polygon needs three corners that are not in one line")
    return corners


def _in_line(corners: list[Point]) -> bool:
    (x0, y0), (x1, y1) = corners[:2]
    return all(abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) < 1e-12 for x, y in corners)
