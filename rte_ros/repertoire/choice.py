"""Which gaits a robot walks with, and the refusal of those made for another."""

import shlex
from dataclasses import replace
from pathlib import Path

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath
from rte_ros.files.resources import shipped
from rte_ros.model.body_file import STRIDES_FILE
from rte_ros.model.folder import REPERTOIRE_FILE, robot_folder, robot_option, walks_as_shipped
from rte_ros.model.profiles import DEFAULT_ROBOT, profile_named
from rte_ros.repertoire.table import Repertoire


def own_file(robot: FilePath, *, strides: bool) -> Path | None:
    """The strides, or the gaits for episodes, in the robot's folder, if they are there."""
    folder = robot_folder(robot)
    file = folder and folder / (STRIDES_FILE if strides else REPERTOIRE_FILE)
    return file if file and file.exists() else None


def default_file(robot: FilePath, kind: str) -> Path:
    """The robot's own gaits, or else the shipped ones of this `kind` if they suit its body."""
    body, strides = profile_named(robot).body, kind == "stride"
    if body is None:
        return shipped(f"config/repertoires/{robot}.yaml")
    if file := own_file(robot, strides=strides):
        return file
    if walks_as_shipped(body):
        return shipped(f"config/repertoires/hexapod_{kind}.yaml")
    makes = f"`{build_command(robot, strides=strides)}` makes"
    if strides:
        raise InputError(f"this robot is not built yet; {makes} its strides", source=robot)
    cause = f"this robot has no gaits for episodes; use the stride method, or {makes} them"
    raise InputError(cause, source=robot)


def build_command(robot: FilePath, *, strides: bool) -> str:
    """The command that makes gaits for this robot."""
    if not strides:
        return f"rte repertoire build{robot_option(robot)}"
    return f"rte robot build {shlex.quote(str(robot)) if robot_folder(robot) else 'DIR'}"


def for_robot(repertoire: Repertoire, robot: FilePath, file: FilePath | None) -> Repertoire:
    """With the robot's own profile. Refuses gaits that were made for another body.

    A CSV file names no body, so it is taken on trust. `file` is for the error.
    """
    profile, given = profile_named(robot), repertoire.robot
    if robot_folder(robot) is None:
        profile = given  # A caller's own profile stands.
    elif given.body is None:
        raise InputError(f"these gaits are for the {given.name} robot, not a hexapod", source=file)
    unnamed = repertoire.made_for is None and repertoire.made_by.get("imported_from") == "CSV"
    if profile.body is None or unnamed:
        return replace(repertoire, robot=profile)
    if repertoire.body_fingerprint != profile.body.fingerprint:
        cause = f"these gaits were made for another body than {profile.body.name}"
        command = build_command(robot, strides=repertoire.periods is not None)
        if robot == DEFAULT_ROBOT:
            cause += "; give their robot's folder as the robot, or"
        else:
            cause += ", or before its file was edited;"
        raise InputError(f"{cause} `{command}` makes the right ones", source=file)
    return repertoire if profile is given else replace(repertoire, robot=profile)
