"""Arenas: a map, a start, and the rules for random targets."""

from dataclasses import dataclass, field
from functools import cache

from rte_ros.errors import InputError
from rte_ros.files.numbers import number, numbers
from rte_ros.files.reading import FilePath, shown
from rte_ros.files.resources import shipped
from rte_ros.files.yaml_text import read_document
from rte_ros.geometry import Pose
from rte_ros.model.profiles import DEFAULT_ROBOT, RobotProfile, hexapod_profile, profile_named
from rte_ros.world.grid import OccupancyMap
from rte_ros.world.maps import map_from

ARENAS = ("hexapod", "wheeled", "lab_open", "lab_obstacle")
_LENGTHS = ("target_distance", "target_spread", "target_clearance", "goal_tolerance")


@dataclass(frozen=True, kw_only=True)
class Arena:
    """Where a mission takes place. Lengths are in the map's unit, and poses in its frame."""

    map: OccupancyMap
    start: Pose
    target_distance: float
    """From each target to the next, give or take `target_spread`."""
    target_spread: float
    target_clearance: float
    """A target's least distance from any obstacle's edge."""
    goal_tolerance: float
    robot: RobotProfile = field(default_factory=hexapod_profile)
    """The robot that must be able to reach the targets."""


def load_arena(path: FilePath) -> Arena:
    """A map file that has a ``mission`` section."""
    document = read_document(path)
    grid = map_from(document)
    document.require(document.value, ["mission"])
    mission = document.value["mission"]
    with document.at(document.value, "mission"):
        if not isinstance(mission, dict):
            raise InputError(f"mission must be a mapping, not {shown(mission)}")
    document.allow_only(mission, ("robot", "start", *_LENGTHS))
    document.require(mission, ("start", *_LENGTHS))
    with document.at(mission, "robot"):
        robot = profile_named(str(mission.get("robot", DEFAULT_ROBOT)))
    with document.at(mission, "start"):
        start = Pose(*numbers(mission["start"], "start", "x, y, yaw"))
    lengths = {}
    for key in _LENGTHS:
        with document.at(mission, key):
            lengths[key] = number(mission[key], key)
            if lengths[key] <= 0:
                raise InputError(f"{key} is {lengths[key]}, not above zero")
    return Arena(map=grid, start=start, robot=robot, **lengths)


@cache
def arena_named(name: str) -> Arena:
    """A shipped arena, one of `ARENAS`. Each is read once."""
    if name not in ARENAS:
        raise InputError(f"unknown arena {shown(name)}; choose from {', '.join(ARENAS)}")
    return load_arena(shipped(f"config/arenas/{name}.yaml"))
