"""Routes from CSV and YAML files, and points from the command line."""

import re
from itertools import pairwise
from typing import Any

from rte_ros.errors import InputError
from rte_ros.files.headings import Column, check_same_kind_of_unit, find_columns, parse_heading
from rte_ros.files.numbers import ANGLES, LENGTHS, Notation, is_number, plain, unit_size
from rte_ros.files.reading import FilePath, blamed_on, is_yaml, read_text, shown
from rte_ros.files.tables import Table, parse_table
from rte_ros.files.yaml_text import Document, parse_document
from rte_ros.geometry import Point, Pose
from rte_ros.world.grid import check_coordinates

MAX_WAYPOINTS = 10_000

_AXES = {"x": LENGTHS, "y": LENGTHS}
_ROUTE_KEYS = ("waypoints", "route", "points", "goals", "targets", "poses", "path")
_NESTED_KEYS = ("pose", "position", "point")
_UNIT_KEYS = ("unit", "units")
_USE_SEMICOLONS = "with decimal commas, separate the values by semicolons"


def load_waypoints(path: FilePath) -> list[Point]:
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
    table = parse_table(text, source, max_rows=MAX_WAYPOINTS, noun="waypoints")
    if table.header:
        names = [parse_heading(cell).name for cell in table.header.cells]
        if {"yaw", "p0", "p1"} <= set(names):
            raise table.error(table.header, "this is a repertoire, not a route")
        columns = table.columns(_AXES)
        for position in (at for at, name in enumerate(names) if name in _UNIT_KEYS):
            _copy_units_to_values(table, position, columns)
    else:
        columns = _unnamed_columns(table)
    points = [
        (x, y) for x, y in table.numbers({axis: columns[axis] for axis in _AXES}, _AXES).tolist()
    ]
    for row, point in zip(table.rows, points, strict=True):
        with blamed_on(source, f"line {row.line}"):
            check_coordinates("the waypoint", *point)
    return points


def _copy_units_to_values(table: Table, position: int, columns: dict[str, Column]) -> None:
    for row in table.rows:
        if position < len(row.cells) and row.cells[position].lower() in LENGTHS:
            for at, _ in columns.values():
                if at < len(row.cells) and row.cells[at][-1:].isdigit():
                    row.cells[at] += row.cells[position]


def _unnamed_columns(table: Table) -> dict[str, Column]:
    """With no header, x and y are the first two columns of numbers, if that is beyond doubt."""
    first = table.rows[0]
    numeric = [[at for at, cell in enumerate(row.cells) if is_number(cell)] for row in table.rows]
    positions = sorted({at for found in numeric for at in found})
    if len(positions) < 2:
        at = positions[0] if positions else 0
        positions = [at - 1, at] if at and at == len(first.cells) - 1 else [at, at + 1]
    if len(positions) > 2:
        _check_first_two_are_x_and_y(table, numeric)
    x, y = positions[:2]
    return {"x": Column(x, table.stated_unit), "y": Column(y, table.stated_unit)}


def _check_first_two_are_x_and_y(table: Table, numeric: list[list[int]]) -> None:
    name_them = "add a header that names the columns x and y"
    values = [
        [row.cells[at] for at in found] for row, found in zip(table.rows, numeric, strict=True)
    ]
    whole = [all(re.fullmatch(r"[-+]?\d{1,18}", cell) for cell in row) for row in values]
    uneven = len({len(row) for row in values}) > 1
    for row, cells, is_whole in zip(table.rows, values, whole, strict=True):
        may_be_split = is_whole and (len(cells) > 3 or (uneven and len(cells) == 3))
        if table.separator == "," and may_be_split and (uneven or all(whole)):
            cause = f"{len(cells)} numbers, which may be x and y with decimal commas"
            raise table.error(row, f"{cause}; separate those by semicolons, or {name_them}")
    leading = [cells[0] for cells in values if cells]
    if all(re.fullmatch(r"\d{1,18}", cell) for cell in leading):
        steps = [int(after) - int(before) for before, after in pairwise(leading)]
        counts = set(steps) == {1} or (all(step > 0 for step in steps) and not all(whole))
        if counts:
            raise table.error(table.rows[0], f"the first column may be x or a count; {name_them}")


def waypoints_from(document: Document) -> list[Point]:
    entries, unit = document.value, None
    if isinstance(entries, dict):
        keys = {key.lower(): key for key in entries}
        for key in (keys[name] for name in _UNIT_KEYS if name in keys):
            with document.at(entries, key):
                unit = unit_size(str(entries[key]), LENGTHS)
        routes = [keys[name] for name in _ROUTE_KEYS if name in keys]
        if len(routes) > 1:
            with document.at(entries, routes[1]):
                raise InputError(f"both {routes[0]!r} and {routes[1]!r} may be the route; keep one")
        entries = entries[routes[0]] if routes else [entries] if "x" in keys else ""
    with blamed_on(document.source):
        if entries in (None, [], {}):
            raise InputError("holds no waypoints")
        if not isinstance(entries, list | dict):
            raise InputError("not a route: a list of [x, y] pairs, or of mappings with x and y")
        if len(entries) > MAX_WAYPOINTS:
            raise InputError(f"more waypoints than the limit of {MAX_WAYPOINTS:,}")
    places: list[Any] = list(entries if isinstance(entries, dict) else range(len(entries)))
    lengths = {len(entries[place]) for place in places if isinstance(entries[place], list)}
    points = []
    for place in places:
        with document.at(entries, place):
            if isinstance(entries[place], list) and len(entries[place]) == 3 and 2 in lengths:
                raise InputError("three numbers among pairs; write decimals with a point")
            points.append(_yaml_point(document, entries[place], unit))
            check_coordinates("the waypoint", *points[-1])
    return points


def _yaml_point(document: Document, entry: object, unit: float | None) -> Point:
    if isinstance(entry, str):
        entry = list(parse_point(entry))
    if isinstance(entry, list) and len(entry) in (2, 3):
        x, y = (Notation().read(entry[at], name, LENGTHS, unit) for at, name in enumerate(_AXES))
        return x, y
    if not isinstance(entry, dict):
        raise InputError(
            f"a waypoint must be [x, y], or a mapping with x and y, not {shown(entry)}"
        )
    keys = list(entry)
    for key in (key for key in keys if key.lower() in _UNIT_KEYS):
        unit = unit_size(str(entry[key]), LENGTHS)
    columns = find_columns(keys, _AXES)
    if not columns:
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
    return point[0], point[1]
