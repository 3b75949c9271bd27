"""Finished missions on disk: a JSON file each, named by its key, written whole or not at all."""

import json
import logging
import math
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from rte_ros import __version__
from rte_ros.errors import InputError
from rte_ros.experiments.identity import Mission
from rte_ros.experiments.record import Record, Target
from rte_ros.files.writing import write_atomically

FORMAT = 2
"""Format 1 has no seconds, servo load, stops or recovery."""
_POSES = ("starts", "ends", "predicted", "learned")
_COLUMNS = ("aims", "gaits", "decision_seconds")
_COUNTS = ("contacts", "falls", "crouches", "complete", "within_region")
_log = logging.getLogger(__name__)


class Store:
    """The `missions` folder of an experiment's results."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def prepare(self) -> None:
        """Refuses a folder that cannot be written to, before any mission is run for it."""
        try:
            (self.folder / "missions").mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=self.folder / "missions").close()
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", source=self.folder) from None

    def path(self, mission: Mission) -> Path:
        """Of its file, which may not exist yet."""
        return self.folder / "missions" / f"{mission.key}.json"

    def save(self, mission: Mission, record: Record) -> None:
        """Replaces any earlier result of this mission."""
        values = vars(record)
        document = {
            "format": FORMAT,
            "rte_ros": __version__,
            "settings": mission.description,
            **values,
            **{name: each.tolist() for name, each in values.items() if type(each) is np.ndarray},
            "recovery_seconds": [s if s < math.inf else None for s in record.recovery_seconds],
        }
        write_atomically(self.path(mission), json.dumps(document, separators=(",", ":")) + "\n")

    def load(self, mission: Mission, measure: str = "episodes") -> Record | None:
        """None if this mission has yet to be run, or was stored without this measure."""
        path = self.path(mission)
        try:
            document = json.loads(path.read_bytes())
            if document["format"] not in (1, "1", FORMAT, str(FORMAT)):
                cause = f"this version reads results up to format {FORMAT}; use another folder"
                raise InputError(cause, source=path)
            if document["settings"] != mission.description:
                _log.warning("%s: made with other settings, so it counts as not run", path)
            elif (record := _record(document)).seconds is None and measure == "seconds":
                _log.warning("%s: holds no seconds, so it counts as not run", path)
            else:
                return record
        except (FileNotFoundError, NotADirectoryError):
            pass
        except InputError:
            raise
        except OSError as error:
            raise InputError(error.strerror or "cannot be read", source=path) from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            _log.warning("%s: damaged, so it counts as not run", path)
        return None


def _record(document: dict[str, Any]) -> Record:
    arrays = {name: np.array(document[name], dtype=np.float64) for name in _POSES + _COLUMNS}
    arrays |= {name: arrays[name].reshape(-1, 3) for name in _POSES}
    targets = tuple(
        Target(float(x), float(y), bool(reached), int(episodes))
        for x, y, reached, episodes in document["targets"]
    )
    lengths = {len(arrays[name]) for name in ("aims", "starts", "ends", "predicted", "gaits")}
    if not targets or len(lengths) != 1:
        raise ValueError("the columns do not match")
    values: dict[str, Any] = arrays | {name: int(document[name]) for name in _COUNTS}
    if int(document["format"]) > 1:
        values |= _timed_values(document, len(targets))
    return Record(targets=targets, hint=dict(document["hint"]), **values)


def _timed_values(document: dict[str, Any], targets: int) -> dict[str, Any]:
    recoveries = document["recovery_seconds"]
    return {
        "seconds": np.array(document["seconds"], dtype=np.float64).reshape(targets),
        "trail": np.array(document["trail"], dtype=np.float64).reshape(-1, 3),
        "recovery_seconds": tuple(math.inf if s is None else float(s) for s in recoveries),
        **{name: float(document[name]) for name in ("servo_load", "simulated_seconds")},
        **{name: int(document[name]) for name in ("guard_stops", "rests")},
    }
