"""Routes from CSV and YAML files, and points from the command line."""

from typing import Any

import numpy as np

from rte_ros.errors import InputError
from rte_ros.files.headings import (
    TO_METRES,
    Column,
    check_same_kind_of_unit,
    find_columns,
    parse_heading,
    refuse_geographic,
)
from rte_ros.files.numbers import ANGLES, LENGTHS, Notation, plain, unit_size
from rte_ros.files.reading import FilePath, blamed_on, is_yaml, read_text, shown
from rte_ros.files.tables import Table, parse_table
from rte_ros.files.yaml_text import Document, parse_document
from rte_ros.geometry import Point, Pose
from rte_ros.world.grid import check_coordinates
from rte_ros.world.route_columns import (
    CUT_SHORT,
    SEVERAL_ROUTES,
    check_one_frame,
    echoed_route,
    unnamed_columns,
)

MAX_WAYPOINTS = 10_000

_AXES = {"x": LENGTHS, "y": LENGTHS}
_ROUTE_KEYS = ("waypoints", "route", "points", "goals", "targets", "poses", "path")
_NESTED_KEYS = ("pose", "position", "point", "transform", "translation")
_UNIT_KEYS = ("unit", "units")
_USE_SEMICOLONS = "with decimal commas, separate the values by semicolons"


def load_waypoints(path: FilePath) -> list[Point]:
    """A route's (x, y) in metres, in order, from a CSV or YAML file."""
    text = read_text(path)
    if is_yaml(path, text):
        return waypoints_from(parse_document(text, path))
    return waypoints_from_csv(text, path)


def parse_point(text: str) -> Point:
    """``1,-2``, or with decimal commas ``1,5;-2``."""
    x, y = _typed(text, "X,Y", (2,))
    return x, y


def parse_pose(text: str) -> Pose:
    """``1,2,1.57`` or ``1,2,90deg``. The yaw is 0 if it is left out."""
    x, y, *yaw = _typed(text, "X,Y,YAW", (2, 3))
    return Pose(x, y, yaw[0] if yaw else 0.0)


def _typed(text: str, form: str, counts: tuple[int, ...]) -> list[float]:
    inner = plain(text).strip("()[] ")
    separator = next((mark for mark in ";," if mark in inner), None)
    parts = inner.split(separator)
    if len(parts) not in counts:
        hint = f"; {_USE_SEMICOLONS}" if separator == "," and len(parts) > max(counts) else ""
        raise InputError(f"{shown(text)} is not {form}{hint}")
    notation = Notation(parts, semicolons=separator == ";")
    kinds = zip(parts, ("x", "y", "yaw"), (LENGTHS, LENGTHS, ANGLES), strict=False)
    with blamed_on(None, shown(text)):
        values = [notation.read(part, name, units) for part, name, units in kinds]
        check_coordinates("the point", *values)
    return values


def waypoints_from_csv(text: str, source: FilePath) -> list[Point]:
    """The (x, y) of each row, in metres. `source` names the text in errors."""
    with blamed_on(source):
        echoed = echoed_route(text)
        _check_count(len(echoed))
    located = echoed or _table_route(text, source)
    for line, point in located:
        with blamed_on(source, f"line {line}"):
            check_coordinates("the waypoint", *point)
    return _unless_degrees([point for _, point in located], source)


def _check_count(count: int) -> None:
    if count > MAX_WAYPOINTS:
        raise InputError(f"more waypoints than the limit of {MAX_WAYPOINTS:,}")


def _unless_degrees(points: list[Point], source: FilePath) -> list[Point]:
    """A hundredth of a degree is a kilometre, and a hundredth of a metre is no route."""
    values = np.array(points)
    tiny = 0 < np.ptp(values, axis=0).max() < 0.01 and (values != values.round(3)).any()
    if tiny and 1 < np.abs(values).max() <= 180:
        cause = f"span under 0.01; if they are latitude and longitude, {TO_METRES}"
        raise InputError(f"the waypoints {cause}", source=source)
    return points


def _table_route(text: str, source: FilePath) -> list[tuple[int, Point]]:
    table = parse_table(text, source, max_rows=MAX_WAYPOINTS, noun="waypoints")
    if table.header:
        names = [parse_heading(cell).name for cell in table.header.cells]
        if {"yaw", "p0", "p1"} <= set(names):
            raise table.error(table.header, "this is a repertoire, not a route")
        columns = table.columns(_AXES)
        for position in (at for at, name in enumerate(names) if name in _UNIT_KEYS):
            _copy_units_to_values(table, position, columns)
    else:
        columns = unnamed_columns(table)
    points = table.numbers({axis: columns[axis] for axis in _AXES}, _AXES).tolist()
    return [(row.line, (x, y)) for row, (x, y) in zip(table.rows, points, strict=True)]


def _copy_units_to_values(table: Table, position: int, columns: dict[str, Column]) -> None:
    for row in table.rows:
        if position < len(row.cells) and row.cells[position].lower() in LENGTHS:
            for at, _ in columns.values():
                if at < len(row.cells) and row.cells[at][-1:].isdigit():
                    row.cells[at] += row.cells[position]


def waypoints_from(document: Document) -> list[Point]:
    """The (x, y) in metres from one route, or from documents that hold a position each."""
    points: list[Point] = []
    frames: set[str] = set()
    for index, part in enumerate(document.parts):
        with document.at(document.parts, index):
            route = _yaml_route(document, part, None)
            if isinstance(route, tuple):
                points.append(route)
            elif points and route and route != points:
                raise InputError(SEVERAL_ROUTES)
            else:
                points = route or points
            check_one_frame(frames := frames | _frames(part))
            _check_count(len(points))
    if not points:
        raise InputError("holds no waypoints", source=document.source)
    return _unless_degrees(points, document.source)


def names_a_route(keys: list[str]) -> bool:
    """Whether a mapping with these keys is meant as a route."""
    return any(key.lower() in _ROUTE_KEYS for key in keys) or len(find_columns(keys, _AXES)) == 2


def _frames(value: object) -> set[str]:
    if not isinstance(value, list | dict):
        return set()
    own = value.get("frame_id") if isinstance(value, dict) else None
    inner = map(_frames, value.values() if isinstance(value, dict) else value)
    return set().union([own] if isinstance(own, str) else [], *inner)


def _yaml_route(
    document: Document, entries: Any, unit: float | None, named: bool = False
) -> list[Point] | Point:
    """A list for a route, a pair for a lone position. `named`: it stands under a route's key."""
    if isinstance(entries, dict):
        unit = _stated_unit(document, entries, unit)
        routes = [key for key in entries if key.lower() in _ROUTE_KEYS]
        # Under a route's key, a waypoint may have any name, even that of another route's key.
        routes = [key for key in routes if not named or _holds_collections(entries[key])]
        if len(routes) > 1:
            with document.at(entries, routes[1]):
                raise InputError(f"both {routes[0]!r} and {routes[1]!r} may be the route; keep one")
        inner = routes or [key for key in entries if _holds_parameters(key, entries[key])]
        if len(inner) == 1:
            with document.at(entries, inner[0]):
                return _yaml_route(document, entries[inner[0]] or [], unit, bool(routes))
        columns = find_columns(keys := list(entries), _AXES)
        if len(columns) == 2 and isinstance(entries[keys[columns["x"].position]], list):
            return _parallel_lists(document, entries, columns, unit)
        is_message = set(keys) & set(_NESTED_KEYS) and (not named or "orientation" in keys)
        if len(columns) == 2 or is_message:
            return _yaml_point(document, entries, unit)
        refuse_geographic(keys)
        # Lists such as wx and wy would pass for two named waypoints.
        lists = {key.lower() for key in keys if isinstance(entries[key], list)}
        for key in sorted(lists):
            if key == "x" or ("x" in key and key.replace("x", "y") in lists):
                raise InputError(f"{shown(key)} may list every x; name the two lists x and y")
    if not isinstance(entries, list | dict if named else list):
        raise InputError(
            "not a route: give a list of [x, y] pairs or of mappings with x and y, "
            "by itself or under the key waypoints"
        )
    _check_count(len(entries))
    places: list[Any] = list(entries if isinstance(entries, dict) else range(len(entries)))
    lengths = {len(entries[place]) for place in places if isinstance(entries[place], list)}
    points = []
    for place in places:
        with document.at(entries, place):
            if isinstance(entries[place], list) and len(entries[place]) == 3 and 2 in lengths:
                raise InputError("three numbers among pairs; write decimals with a point")
            points.append(_yaml_point(document, entries[place], unit))
    return points


def _holds_parameters(key: str, value: object) -> bool:
    return key == "ros__parameters" or (isinstance(value, dict) and "ros__parameters" in value)


def _holds_collections(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(item, list | dict) for item in value)


def _stated_unit(document: Document, entries: dict[str, Any], unit: float | None) -> float | None:
    for key in (key for key in entries if key.lower() in _UNIT_KEYS):
        with document.at(entries, key):
            unit = unit_size(str(entries[key]), LENGTHS)
    return unit


def _parallel_lists(
    document: Document, entries: dict[str, Any], columns: dict[str, Column], unit: float | None
) -> list[Point]:
    x, y = (list(entries)[columns[axis].position] for axis in _AXES)
    with document.at(entries, y):
        if not isinstance(entries[y], list) or len(entries[x]) != len(entries[y]):
            both = f"{shown(x)} is {shown(entries[x])} and {shown(y)} is {shown(entries[y])}"
            raise InputError(f"{both}; give each one number for every waypoint")
        _check_count(len(entries[x]))
    points = []
    for index, pair in enumerate(zip(entries[x], entries[y], strict=True)):
        with document.at(entries[y if isinstance(pair[0], int | float) else x], index):
            points.append(_yaml_point(document, dict(zip((x, y), pair, strict=True)), unit))
    return points


def _yaml_point(document: Document, entry: object, unit: float | None) -> Point:
    if entry == "...":
        raise InputError(CUT_SHORT)
    if isinstance(entry, str):
        entry = list(parse_point(entry))
    if isinstance(entry, list) and len(entry) in (2, 3):
        entry = dict(zip(_AXES, entry, strict=False))
    if not isinstance(entry, dict):
        raise InputError(
            f"a waypoint must be [x, y], or a mapping with x and y, not {shown(entry)}"
        )
    keys, unit = list(entry), _stated_unit(document, entry, unit)
    columns = find_columns(keys, _AXES)
    if not columns:
        refuse_geographic(keys)
        # As in a ROS message or Nav2's waypoint panel, or under the waypoint's own name.
        inner = [key for key in keys if key in _NESTED_KEYS] or keys
        if len(inner) == 1 and isinstance(entry[inner[0]], list | dict):
            return _yaml_point(document, entry[inner[0]], unit)
    for name in _AXES:
        if name not in columns:
            raise InputError(f"{name} is missing")
    check_same_kind_of_unit(columns["x"], columns["y"])
    point = []
    for name in _AXES:
        key = keys[columns[name].position]
        with document.at(entry, key):
            point.append(Notation().read(entry[key], name, LENGTHS, columns[name].unit or unit))
    check_coordinates("the waypoint", *point)
    return point[0], point[1]
