"""A robot's folder: its body file, its owner's URDF, and the gaits made for it."""

import os
import shlex
from functools import lru_cache
from pathlib import Path

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath, expanded, read_text
from rte_ros.files.yaml_text import parse_document
from rte_ros.model.body import Body
from rte_ros.model.body_file import BODY_FILE, body_from, default_body

ROBOTS = ("hexapod", "wheeled")
"""The shipped robots. Any other name is a folder."""
URDF_FILE, REPERTOIRE_FILE = "robot.urdf", "repertoire.yaml"
"""In a robot's folder. The repertoire is of gaits for episodes, which few folders have."""


def robot_folder(robot: FilePath) -> Path | None:
    """The absolute folder that `robot` names, or None for one of `ROBOTS`."""
    if robot in ROBOTS:
        return None
    folder = expanded(robot).absolute()
    if os.path.isfile(folder / BODY_FILE):  # noqa: PTH113  (Path's raises for a very long name)
        return folder
    if folder.name == BODY_FILE and os.path.isfile(folder):  # noqa: PTH113
        return folder.parent
    raise InputError(
        f"unknown robot {os.fspath(robot)!r:.200}; choose from {', '.join(ROBOTS)}, or name a "
        f"folder with a {BODY_FILE}, as `rte robot import` makes"
    )


def body_in(folder: Path) -> Body:
    """The folder's body. Its file is parsed again only if it has changed."""
    return _parsed(read_text(folder / BODY_FILE), folder / BODY_FILE)


@lru_cache(maxsize=32)
def _parsed(text: str, file: Path) -> Body:
    return body_from(parse_document(text, file))


def walks_as_shipped(body: Body) -> bool:
    """Whether the shipped gaits suit this body."""
    return body.fingerprint == default_body().fingerprint


def robot_option(robot: FilePath) -> str:
    """``--robot DIR`` after a space, for a command in a message. Empty for the default robot."""
    return "" if robot == ROBOTS[0] else f" --robot {shlex.quote(os.fspath(robot))}"
