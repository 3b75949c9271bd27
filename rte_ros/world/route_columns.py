"""Finds x and y in a route that has no header, where that is beyond doubt."""

import math
import re
from itertools import pairwise

import numpy as np

from rte_ros.errors import InputError
from rte_ros.files.headings import Column
from rte_ros.files.numbers import ANGLES, LENGTHS, is_number
from rte_ros.files.reading import blamed_on
from rte_ros.files.tables import Table
from rte_ros.geometry import Floats, Point

CUT_SHORT = "`ros2 topic echo` cut this list short; run it again with --full-length"
SEVERAL_ROUTES = "a second, different route begins here; keep one, as `ros2 topic echo --once` does"

_NAME_THEM = "add a header that names every column, such as"
_ANY_UNIT = {**LENGTHS, **ANGLES}
# Seconds and nanoseconds, unlike the small whole x and y of a row such as 1,2,door.
_STAMP = re.compile(r"\d{7,},\d+,|\d+,(0|\d{5,}),")
_FLOAT = re.compile(r"-?\d+(\.\d+(e[-+]\d+)?|e[-+]\d+)|nan|-?inf")
# A message as a letter a field: i is an integer, f a float and s a string. Its header is iis.
# PointStamped; or PoseStamped, PoseWithCovarianceStamped and Odometry.
_ONE_POSITION = re.compile(r"iis(?:fff|s?f{7}(?:f{36}|f{78})?)")
# Path, or PoseArray.
_MANY_POSITIONS = re.compile(r"iis(?:(?:iisf{7})*|(?:f{7})+)")


def echoed_route(text: str) -> list[tuple[int, Point]]:
    """Each position, with its line, if `ros2 topic echo --csv` printed the text. Else none."""
    found: list[tuple[int, Point]] = []
    frames = set()
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.startswith("#"):
            continue
        if not found and not _STAMP.match(line):
            return []
        cells = line.strip().rstrip(",").split(",")
        kinds = "".join("i" if c.isdigit() else "f" if _FLOAT.fullmatch(c) else "s" for c in cells)
        with blamed_on(None, f"line {number}"):
            if cells[-1] == "..." and _MANY_POSITIONS.fullmatch(kinds[:-1]):
                raise InputError(CUT_SHORT)
            if single := _ONE_POSITION.fullmatch(kinds):
                starts = [kinds.index("f")]
            elif _MANY_POSITIONS.fullmatch(kinds):
                starts = [pose.start() for pose in re.finditer("f{7}", kinds)]
            elif found:
                raise InputError("not a whole message like those above; delete this line")
            else:
                return []
            if not starts:
                continue
            frames |= {cell for cell, kind in zip(cells, kinds, strict=True) if kind == "s"}
            check_one_frame(frames - {cells[3]} if kinds[3:4] == "s" else frames)
            points = [(float(cells[at]), float(cells[at + 1])) for at in starts]
            if single or not found:
                found += [(number, point) for point in points]
            elif points != [point for _, point in found]:
                raise InputError(SEVERAL_ROUTES)
    return found


def check_one_frame(frames: set[str]) -> None:
    """Refuses positions whose `frame_id`s differ, since nothing here transforms them."""
    if len(names := sorted({name.lstrip("/")[:40] for name in frames} - {""})) > 1:
        raise InputError(f"positions in the frames {names[0]!r} and {names[1]!r}; use the map's")


def unnamed_columns(table: Table) -> dict[str, Column]:
    """The columns of x and y: the first two that hold numbers, or those after a TUM stamp."""
    first = table.rows[0]
    numeric = [[at for at, cell in enumerate(row.cells) if is_number(cell)] for row in table.rows]
    positions = sorted({at for found in numeric for at in found})
    if len(positions) < 2:
        at = positions[0] if positions else 0
        positions = [at - 1, at] if at and at == len(first.cells) - 1 else [at, at + 1]
    if len(positions) > 2:
        _refuse_decimal_commas(table, numeric)
        full = [at for at in positions if all(at in found for found in numeric)]
        if full[:3] == positions[:3]:
            columns = {f"column {at + 1}": Column(at) for at in full}
            values = table.numbers(columns, dict.fromkeys(columns, _ANY_UNIT))
            counted = all(row.cells[full[0]].isdigit() for row in table.rows)
            with blamed_on(table.source, f"line {first.line}"):
                positions = full[_column_of_x(values, counted) :]
        elif len(positions) > 3:
            raise table.error(first, f"the rows differ in length; {_NAME_THEM} x,y,z,yaw")
    x, y = positions[:2]
    return {"x": Column(x, table.stated_unit), "y": Column(y, table.stated_unit)}


def _refuse_decimal_commas(table: Table, numeric: list[list[int]]) -> None:
    whole = [
        all(re.fullmatch(r"[-+]?\d{1,18}", row.cells[at]) for at in found)
        for row, found in zip(table.rows, numeric, strict=True)
    ]
    uneven = len(set(map(len, numeric))) > 1
    for row, count, is_whole in zip(table.rows, map(len, numeric), whole, strict=True):
        may_be_split = is_whole and (count == 4 or (uneven and count == 3))
        if table.separator == "," and may_be_split and (uneven or all(whole)):
            cause = f"{count} numbers, which may be x and y with decimal commas"
            raise table.error(row, f"{cause}; separate those by semicolons, or {_NAME_THEM} x,y,z")


def _column_of_x(values: Floats, counted: bool) -> int:
    """`values` has shape (rows, 3 or more). `counted`: the first has only digits."""
    count, first, third = values.shape[1], values[:, 0], values[:, 2]
    may_be_time = all(0 <= before <= after for before, after in pairwise(first))
    ends_in_quaternion = np.allclose(np.hypot.reduce(values[:, -4:], axis=1), 1, atol=0.02)
    if count == 8 and ends_in_quaternion and may_be_time:
        return 1
    # The height must be steady, since t, x, y and a quaternion are seven numbers too.
    if count == 7 and ends_in_quaternion and (np.ptp(third) < 0.2 or not may_be_time):
        return 0
    if count in (12, 16):
        raise InputError(
            f"{count} numbers, as in a pose matrix (KITTI), whose axes may be a camera's; "
            "keep the two columns along the floor (in KITTI, 4 and 12) under the header x,y"
        )
    steps = np.diff(first)
    if counted and len(steps) and (steps > 0).all() and ((steps == 1).all() or (values % 1).any()):
        raise InputError(f"the first column may be x or a count; {_NAME_THEM} id,x,y")
    if count == 3:
        # As people type headings: in steps of 45 degrees, as radians or degrees.
        typed = any(np.allclose(np.sin(third * unit * 4), 0, atol=0.03) for unit in ANGLES.values())
        if not may_be_time or typed or (len(first) > 1 and np.ptp(third) == 0):
            return 0
        if len(first) == 1 and abs(third[0]) <= math.tau:
            return 0
    elif not may_be_time and not third.any():
        return 0
    example = "x,y,yaw or t,x,y" if count == 3 else "x,y,z,yaw or duration,x,y,z,yaw"
    raise InputError(
        f"{count} numbers with no header are ambiguous: the first may be x or a time; "
        f"{_NAME_THEM} {example}"
    )
