"""What makes two missions the same: their settings and the content of their files.

Where the files lie, what the scenario is called and the version of the code play no part.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any

from rte_ros.errors import InputError, RteError
from rte_ros.experiments.settings import MissionSettings, arena_of, gaits_of
from rte_ros.files.reading import MEGABYTE, FilePath, read_bytes
from rte_ros.files.resources import shipped
from rte_ros.methods import parts_of
from rte_ros.model.body_file import BODY_FILE
from rte_ros.model.damage import parse_damage
from rte_ros.model.folder import robot_folder
from rte_ros.model.profiles import profile_named
from rte_ros.model.rules import RESET_FREE
from rte_ros.repertoire.atlas import atlas_path
from rte_ros.repertoire.choice import for_robot
from rte_ros.repertoire.files import load_repertoire
from rte_ros.world.maps import load_map
from rte_ros.world.targets import random_targets

PLACE_SETTINGS = ("robot", "arena", "map_file", "start", "goal_tolerance")
_MOST_BYTES = 1000 * MEGABYTE


@dataclass(frozen=True, eq=False)
class Mission:
    """Checked settings, with the digests of the files that they name."""

    settings: MissionSettings
    digests: Mapping[str, str]
    """Of the content of each file, by the setting that names it. An atlas counts as a part of its
    repertoire, in a mission that uses it."""

    @cached_property
    def description(self) -> dict[str, Any]:
        """As JSON holds it. Unused options are left out, so that a new one changes no key."""
        values = {
            field.name: value
            for field in fields(self.settings)
            if (value := getattr(self.settings, field.name)) or value != field.default
        }
        if self.settings.rules == RESET_FREE:
            del values["rules"]
        return dict(json.loads(json.dumps({**values, **self.digests})))

    @cached_property
    def key(self) -> str:
        """A digest of the description. It names the stored result."""
        return sha256(json.dumps(self.description, sort_keys=True).encode()).hexdigest()[:20]

    def settings_here(self) -> MissionSettings:
        """For a worker, whose machine may have the shipped files elsewhere."""
        found: dict[str, Any] = {}
        for name, digest in self.digests.items():
            path = Path(getattr(self.settings, name))
            for place in (path, shipped_file(name, path.name)):
                if place.exists() and _digest(name, place, _uses_atlas(self.settings)) == digest:
                    found[name] = str(place)
                    break
            else:
                raise RteError(f"{path}: missing on the worker, or changed since the run began")
        return replace(self.settings, **found)


def shipped_file(setting: str, name: str) -> Path:
    """Where the package would keep a file of this name for this setting."""
    return shipped("config") / {"repertoire_file": "repertoires"}.get(setting, "arenas") / name


class Identifier:
    """Checks settings as far as can be done without a mission, reading each file once."""

    def __init__(self) -> None:
        self._digest = cache(_digest)
        self._check_gaits = cache(_check_gaits)
        self._check_place = cache(_check_place)

    def mission(self, values: Mapping[str, Any]) -> Mission:
        """From the keywords of `MissionSettings`."""
        settings = MissionSettings(**values)
        repertoire = gaits_of(settings)
        self._check_gaits(settings.robot, repertoire)
        place = {name: getattr(settings, name) for name in PLACE_SETTINGS}
        self._check_place(needs_targets=not settings.waypoints, **place)
        settings = replace(
            settings,
            repertoire_file=repertoire,
            damage=",".join(map(str, parse_damage(settings.damage, settings.robot))),
        )
        files = {name: getattr(settings, name) for name in ("repertoire_file", "map_file")}
        files["robot"] = robot_folder(settings.robot)
        digests = {
            name: self._digest(name, Path(path), _uses_atlas(settings))
            for name, path in files.items()
            if path
        }
        return Mission(settings, digests)


def _check_gaits(robot: str, file: FilePath) -> None:
    gaits = for_robot(load_repertoire(file), robot, file)
    if gaits.robot.name != profile_named(robot).name:
        cause = f"these gaits are for the {gaits.robot.name} robot, not the {robot}"
        raise InputError(cause, source=file)


def _check_place(*, needs_targets: bool, **place: Any) -> None:
    settings = MissionSettings(**place)
    arena = arena_of(settings)
    if needs_targets:
        random_targets(arena, 1, seed=0)


def _uses_atlas(settings: MissionSettings) -> bool:
    learner, _ = parts_of(settings.method, settings.learner, settings.search)
    return learner == "atlas" or settings.method == "stride"


def _digest(setting: str, path: Path, with_atlas: bool) -> str:
    if setting == "map_file":
        # As it was read, since a map's YAML file holds only the name of its image.
        grid = load_map(path)
        frame = (grid.cells.shape, grid.resolution, grid.origin, grid.circles, grid.polygons)
        parts = [json.dumps(frame).encode(), grid.cells.tobytes()]
    elif setting == "robot":
        parts = [read_bytes((robot_folder(path) or path) / BODY_FILE, _MOST_BYTES)]
    else:
        files = [path, atlas_path(path)] if with_atlas else [path]
        parts = [read_bytes(each, _MOST_BYTES) for each in files if each.exists()]
    return sha256(b"".join(parts)).hexdigest()[:20]
