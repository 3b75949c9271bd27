"""The settings of a mission as a scenario file writes them."""

import os
import re
import unicodedata
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args, get_type_hints

from rte_ros.errors import InputError
from rte_ros.experiments.identity import PLACE_SETTINGS, shipped_file
from rte_ros.experiments.settings import MissionSettings
from rte_ros.files.numbers import number, numbers
from rte_ros.files.reading import expanded, shown
from rte_ros.model.folder import ROBOTS
from rte_ros.world.waypoints import load_waypoints, parse_pose

DEFAULTS: dict[str, Any] = {field.name: field.default for field in fields(MissionSettings)}
TARGET_SETTINGS = (*PLACE_SETTINGS, "waypoints", "seed")
"""These decide where the targets lie and when one is reached. Their number does not."""
LONGEST_LABEL = 80

_TYPES = get_type_hints(MissionSettings)
_NESTING = {"start": 1, "waypoints": 2}


def is_list(name: str, entry: object) -> bool:
    """Whether this is several values, as opposed to one that is written as a list."""
    for _ in range(_NESTING.get(name, 0)):
        if not isinstance(entry, list) or not entry:
            return False
        if isinstance(entry := entry[0], str):
            return True
    return isinstance(entry, list)


def setting(name: str, entry: object, folder: Path) -> Any:
    """One value, of the type that `MissionSettings` wants. Files are looked for in `folder`."""
    if name == "memory_file":
        raise InputError("memory_file cannot be set: every replicate learns from nothing")
    if entry is None:
        return DEFAULTS[name]
    if name == "start":
        pose = parse_pose(entry) if isinstance(entry, str) else numbers(entry, name, "x, y, yaw")
        return tuple(pose)
    if name == "waypoints":
        if isinstance(entry, list) and entry:
            return tuple(numbers(each, "a waypoint", "x, y") for each in entry)
        return tuple(load_waypoints(folder / expanded(text(entry, name))))
    if name == "robot" and entry not in ROBOTS:
        return str(folder.absolute() / expanded(text(entry, name)))
    if name.endswith("_file"):
        return str(_file(name, text(entry, name), folder))
    kind = (get_args(_TYPES[name]) or (_TYPES[name],))[0]
    return {str: text, int: whole_number, float: number, bool: truth}[kind](entry, name)


def short_name(value: object) -> str:
    """A value as it stands in a scenario's name."""
    if isinstance(value, tuple):
        nested = isinstance(value[0], tuple)
        return " ".join(map(short_name, value)) if nested else ",".join(map(short_name, value))
    if isinstance(value, str) and Path(value).is_absolute():
        return Path(value).stem
    return (
        f"{value:g}" if isinstance(value, float) else "none" if value in (None, "") else str(value)
    )


def text(value: object, name: str) -> str:
    """A string with no control characters. `name` is the setting's, for errors."""
    if not isinstance(value, str):
        raise InputError(f"{name} is {shown(value)}, not text")
    if any(unicodedata.category(letter) == "Cc" and letter not in "\n\t" for letter in value):
        raise InputError(f"{name} holds a control character")
    return value


def label(value: object, name: str) -> str:
    """One short line."""
    words = text(str(value) if type(value) in (int, float) else value, name).split()
    if not 1 <= len(line := " ".join(words)) <= LONGEST_LABEL:
        raise InputError(f"{name} must have 1 to {LONGEST_LABEL} characters")
    return line


def whole_number(value: object, name: str) -> int:
    """An integer, in quotes or not."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,18}", value):
        return int(value)
    if type(value) is not int:
        raise InputError(f"{name} is {shown(value)}, not a whole number")
    return value


def truth(value: object, name: str) -> bool:
    """True or false, and no other value."""
    if not isinstance(value, bool):
        raise InputError(f"{name} is {shown(value)}, not true or false")
    return value


def _file(name: str, written: str, folder: Path) -> Path:
    beside, shipped = folder.absolute() / expanded(written), shipped_file(name, written)
    for path in (beside, shipped):
        if os.path.isfile(path):  # noqa: PTH113  (Path's raises for a name that is too long)
            return path
    choices = ", ".join(sorted(path.name for path in shipped_file(name, "").glob("*.yaml")))
    raise InputError(f"{name}: there is no file {beside}, and the shipped ones are {choices}")
