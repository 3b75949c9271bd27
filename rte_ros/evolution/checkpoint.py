"""Work in progress on disk, so that a long run can go on after an interruption."""

import io
import json
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from rte_ros.errors import InputError
from rte_ros.files.writing import write_atomically
from rte_ros.model.physics import NOMINAL, Physics
from rte_ros.model.profiles import RobotProfile, hexapod_profile

VERSION = 1

Progress = Callable[[int, str], None]
"""Told how much of the work is done, with a few words on the result so far."""


class Checkpoint:
    """Arrays in an .npz file, which only a run with the same `settings` may take up."""

    def __init__(
        self, path: Path, settings: Mapping[str, object], robot: RobotProfile, physics: Physics
    ) -> None:
        # The defaults go unsaid, as in the files of the first release.
        if physics != NOMINAL:
            settings = {**settings, "engine": physics.engine, "servo_model": physics.servo_model}
        if robot.body is not None and robot != hexapod_profile():
            settings = {**settings, "body": robot.body.fingerprint}
        self.path = path
        self._settings = json.dumps({"version": VERSION, **settings}, sort_keys=True)

    def load(self) -> dict[str, Any]:
        """Empty if nothing has been saved yet."""
        if not self.path.exists():
            return {}
        try:
            with np.load(self.path) as stored:
                arrays = dict(stored)
            settings = str(arrays.pop("settings"))
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            raise InputError("not a checkpoint; move it away", source=self.path) from None
        if settings != self._settings:
            raise InputError(
                f"this checkpoint is from a run with other settings ({settings}); "
                "use those, or move it away",
                source=self.path,
            )
        return arrays

    def save(self, **arrays: Any) -> None:
        """Replace the file, whole or not at all."""
        buffer = io.BytesIO()
        np.savez(buffer, settings=self._settings, **arrays)
        write_atomically(self.path, buffer.getvalue())
