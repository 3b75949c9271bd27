"""The body file that a recording carries, so that a replay draws the right robot."""

import tempfile
from pathlib import Path

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath
from rte_ros.files.resources import shipped
from rte_ros.model.body import Body
from rte_ros.model.body_file import BODY_FILE, load_body
from rte_ros.model.folder import robot_folder

MAX_BODY_BYTES = 1_000_000


def body_path(robot: str) -> Path:
    """The body file in a robot's folder; the shipped one for an empty name or `hexapod`."""
    if robot == "wheeled":
        raise InputError("only a hexapod can be shown", source="robot")
    folder = robot_folder(robot) if robot else None
    return folder / BODY_FILE if folder else shipped("config/bodies/pexod.yaml")


def carried_body(text: bytes, recording: FilePath) -> Body:
    """The body that is attached to a recording. An error names the recording."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, BODY_FILE)).write_bytes(text)
        try:
            return load_body(path)
        except InputError as error:
            raise InputError(error.cause, source=recording, place=f"its {BODY_FILE}") from error
