"""Repertoire files: a ROS 2 parameter file, or CSV."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from rte_ros.errors import InputError
from rte_ros.files.headings import Column, parse_heading
from rte_ros.files.numbers import ANGLES, LENGTHS, NO_UNITS, Units, number
from rte_ros.files.reading import FilePath, blamed_on, is_yaml, read_text, shown
from rte_ros.files.tables import header_names, parse_table
from rte_ros.files.versions import check_version
from rte_ros.files.writing import write_atomically
from rte_ros.files.yaml_text import Document, parse_document
from rte_ros.gaits.stride import PERIOD_RANGE
from rte_ros.geometry import Floats
from rte_ros.model.profiles import ROBOTS, RobotProfile, hexapod_profile, shipped_profile
from rte_ros.repertoire.table import Repertoire

FORMAT_VERSION = 2
"""Gaits for episodes are still written as version 1. Version 2 adds each one's period."""
MAX_GAITS = 30_000
PREFIX = "repertoire."
"""Of the names of the ROS 2 parameters that hold a repertoire."""

# An outcome this many times the robot's reach is in the wrong unit.
_FARTHEST = 10

Blame = Callable[[str | int], AbstractContextManager[None]]
"""Given a key or a gait's index, names its place in the errors raised inside."""


def load_repertoire(path: FilePath) -> Repertoire:
    """From a YAML or CSV file."""
    text = read_text(path)
    if is_yaml(path, text):
        return repertoire_from(parse_document(text, path))
    return repertoire_from_csv(text, path)


def save_repertoire(repertoire: Repertoire, path: FilePath) -> None:
    """As YAML or CSV, by the suffix. Parameters are kept exactly, outcomes to six decimals."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".yaml", ".yml", ".csv"):
        raise InputError("a repertoire is saved as .yaml or .csv", source=path)
    rows = np.hstack([np.round(repertoire.outcomes, 6) + 0.0, repertoire.strides])
    timed = repertoire.periods is not None
    with blamed_on(path):
        _check_count(len(rows))
    _checked(repertoire.robot, rows, {}, lambda index: blamed_on(path, f"gait {index}"))
    between = "," if suffix == ".csv" else " "
    lines = [between.join(map(repr, row)) for row in rows.tolist()]
    if suffix == ".csv":
        lines.insert(0, ",".join(_columns(repertoire.robot, timed)))
    else:
        lines = [*_yaml_head(repertoire), *(f'        "{line}",' for line in lines), "      ]"]
    write_atomically(path, "\n".join(lines) + "\n")


def repertoire_from_parameters(parameters: Mapping[str, object]) -> Repertoire:
    """From a node's parameters by their full names, such as ``repertoire.gaits``."""
    keys = {
        name.removeprefix(PREFIX): v for name, v in parameters.items() if name.startswith(PREFIX)
    }
    made_by = {k.removeprefix("made_by."): v for k, v in keys.items() if k.startswith("made_by.")}

    def blame(key: str | int) -> AbstractContextManager[None]:
        name = f"gaits[{key}]" if isinstance(key, int) else key
        return blamed_on(f"parameter {PREFIX}{name}")

    return _from_keys({**keys, "made_by": made_by}, blame)


def repertoire_section(document: Document) -> dict[str, Any] | None:
    """The keys under ``repertoire``, whichever node the parameter file addresses."""
    holders = [document.value]
    for holder in holders:
        if isinstance(holder, dict):
            if "gaits" in holder or {"format_version", "robot"} <= set(holder):
                return holder
            holders.extend(holder.values())
    return None


def repertoire_from(document: Document) -> Repertoire:
    """From a parameter file that is already parsed."""
    keys = repertoire_section(document)
    if keys is None:
        raise InputError("not a repertoire: it has no key 'gaits'", source=document.source)
    return _from_keys(
        keys, lambda key: document.at(keys["gaits"] if isinstance(key, int) else keys, key)
    )


def is_repertoire_csv(text: str) -> bool:
    """As opposed to a route: it has gait parameters, or as many columns as a hexapod's gaits."""
    names = header_names(text)
    return {"p0", "p1"} <= set(names) or names == [""] * len(_columns(hexapod_profile()))


def repertoire_from_csv(text: str, source: FilePath) -> Repertoire:
    """One gait a row: its outcome x, y and yaw, then parameters, whose count tells the robot."""
    table = parse_table(text, source, max_rows=MAX_GAITS, noun="gaits")
    top = table.header or table.rows[0]
    if table.header:
        names = [parse_heading(cell).name for cell in top.cells]
        count = max((int(name[1:]) + 1 for name in names if re.fullmatch(r"p\d+", name)), default=0)
    else:
        count = len(top.cells) - 3
    by_count = {profile.parameter_count: profile for profile in map(shipped_profile, ROBOTS)}
    if count not in by_count:
        forms = " or ".join(f"p0 to p{n - 1} ({robot.name})" for n, robot in by_count.items())
        raise table.error(top, f"a repertoire has the columns x, y, yaw, and {forms}")
    wanted = _columns(by_count[count], bool(table.header) and "period" in names)
    if table.header:
        columns = table.columns(wanted)
        if missing := [name for name in wanted if name not in columns]:
            raise table.error(top, f"the column {missing[0]} is missing")
    else:
        columns = {name: Column(position) for position, name in enumerate(wanted)}
        for row in table.rows:
            if len(row.cells) > len(wanted):
                raise table.error(row, f"{len(row.cells)} values, not {len(wanted)}")
    rows = table.numbers({name: columns[name] for name in wanted}, wanted)
    return _checked(
        by_count[count],
        rows,
        {"imported_from": "CSV"},
        lambda index: blamed_on(source, f"line {table.rows[int(index)].line}"),
    )


def _columns(robot: RobotProfile, timed: bool = False) -> dict[str, Units]:
    parameters = {f"p{index}": NO_UNITS for index in range(robot.parameter_count)}
    return {"x": LENGTHS, "y": LENGTHS, "yaw": ANGLES, **parameters} | (
        {"period": NO_UNITS} if timed else {}
    )


def _from_keys(keys: Mapping[str, Any], blame: Blame) -> Repertoire:
    with blame("format_version"):
        check_version(keys.get("format_version"), FORMAT_VERSION, "repertoire")
    with blame("robot"):
        if keys.get("robot") is None:
            raise InputError("robot is missing")
        robot = shipped_profile(str(keys["robot"])[:40].lower())
    with blame("made_by"):
        made_by = keys.get("made_by") or {}
        if not isinstance(made_by, dict):
            raise InputError(f"made_by must be a mapping, not {shown(made_by)}")
    with blame("gaits"):
        gaits = keys.get("gaits") or []
        if isinstance(gaits, str) or not isinstance(gaits, Sequence):
            raise InputError(f"gaits must be a list with one gait a line, not {shown(gaits)}")
        _check_count(len(gaits))
    names = list(_columns(robot, number(keys["format_version"], "format_version") > 1))
    rows = np.empty((len(gaits), len(names)))
    for index, gait in enumerate(gaits):
        try:
            rows[index] = _gait_values(gait, names)
        except InputError:
            with blame(index):
                raise
    notes = {key: v for key, v in made_by.items() if isinstance(v, str | int | float)}
    body = keys.get("body") and str(keys["body"]).rpartition(" ")[2]
    return replace(_checked(robot, rows, notes, blame), made_for=body)


def _gait_values(gait: object, names: list[str]) -> list[float]:
    values = gait.split() if isinstance(gait, str) else gait
    if not isinstance(values, list) or len(values) != len(names):
        found = len(values) if isinstance(values, list) else shown(values)
        raise InputError(
            f"a gait has {len(names)} numbers (x y yaw p0 to {names[-1]}), not {found}"
        )
    if isinstance(gait, str) and "_" not in gait:
        with suppress(ValueError):
            return list(map(float, values))
    return [number(value, name) for value, name in zip(values, names, strict=True)]


def _check_count(count: int) -> None:
    if count == 0:
        raise InputError("the repertoire has no gaits")
    if count > MAX_GAITS:
        raise InputError(f"{count:,} gaits, and the limit is {MAX_GAITS:,}")


def _checked(
    robot: RobotProfile, rows: Floats, made_by: Mapping[str, str | int | float], blame: Blame
) -> Repertoire:
    far, turn = _FARTHEST * robot.reach, _FARTHEST * np.pi
    ranges = [(-far, far), (-far, far), (-turn, turn)]
    ranges += [robot.parameter_range] * robot.parameter_count
    timed = rows.shape[1] > len(ranges)
    low, high = np.array(ranges + [PERIOD_RANGE] * timed).T
    for index, column in np.argwhere(~((rows >= low) & (rows <= high)))[:1].tolist():
        with blame(index):
            raise InputError(
                f"{list(_columns(robot, timed))[column]} is {rows[index, column]}, "
                f"not a number from {low[column]:g} to {high[column]:g}"
            )
    return Repertoire(
        robot=robot,
        parameters=rows[:, 3 : len(ranges)].copy(),
        periods=rows[:, -1].copy() if timed else None,
        outcomes=rows[:, :3].copy(),
        made_by=made_by,
    )


def _yaml_head(repertoire: Repertoire) -> list[str]:
    robot, timed = repertoire.robot, repertoire.periods is not None
    last = f"p{robot.parameter_count - 1}" + ", then its period" * timed
    notes = [
        f"        {re.sub(r'[^A-Za-z0-9_]', '_', key)}: {_yaml_scalar(value)}"
        for key, value in repertoire.made_by.items()
    ]
    return [
        f"# {len(repertoire)} gaits of the {robot.name} robot, as a ROS 2 parameter file.",
        "/**:",
        "  ros__parameters:",
        "    repertoire:",
        f"      format_version: {1 + timed}",
        f"      robot: {robot.name}",
        *([f'      body: "fingerprint {repertoire.body_fingerprint}"'] if robot.body else []),
        *(["      made_by:", *notes] if notes else []),
        f"      # One gait a line: its outcome x y yaw, then p0 to {last}.",
        # In brackets, so that a file that was cut short is not valid.
        "      gaits: [",
    ]


def _yaml_scalar(value: object) -> str:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float) and abs(value) < 1e18:
        return repr(value)
    return str(yaml.safe_dump(str(value), default_style='"', width=1e9)).strip()
