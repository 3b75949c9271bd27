"""Arenas: a map, a start, and the rules for random targets."""

from dataclasses import dataclass, field, replace
from functools import cache

from rte_ros.errors import InputError
from rte_ros.files.numbers import number, numbers
from rte_ros.files.reading import FilePath, shown
from rte_ros.files.resources import shipped
from rte_ros.files.yaml_text import read_document
from rte_ros.geometry import Circle, Pose
from rte_ros.model.profiles import (
    DEFAULT_ROBOT,
    RobotProfile,
    hexapod_profile,
    profile_named,
    shipped_profile,
)
from rte_ros.world.grid import OccupancyMap
from rte_ros.world.maps import map_from

ARENAS = ("hexapod", "wheeled", "lab_open", "lab_obstacle")
LARGEST_FIT = 1.2
"""An arena is enlarged for a body whose radius is over this many times its own robot's."""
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
        robot = shipped_profile(str(mission.get("robot", DEFAULT_ROBOT)))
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


def arena_for(robot: FilePath, name: str | None = None, grid: OccupancyMap | None = None) -> Arena:
    """A shipped arena, by default the paper's, with targets that `robot` can reach.

    For a much larger body, all of it grows in proportion. A `grid` replaces its map, as it is.
    """
    profile = profile_named(robot)
    arena = arena_named(name or profile.name)
    if arena.robot.name != profile.name:
        raise InputError(f"the arena {name} is for the {arena.robot.name} robot")
    scale = profile.radius / arena.robot.radius
    if grid is None and scale > LARGEST_FIT:
        arena = _enlarged(arena, round(scale, 2))
    return replace(arena, robot=profile, map=grid or arena.map)


def _enlarged(arena: Arena, scale: float) -> Arena:
    def moved(pose: Pose) -> Pose:
        return Pose(scale * pose.x, scale * pose.y, pose.yaw)

    grid = replace(
        arena.map,
        resolution=scale * arena.map.resolution,
        origin=moved(arena.map.origin),
        circles=tuple(Circle(*(scale * each for each in circle)) for circle in arena.map.circles),
        polygons=tuple(
            tuple((scale * x, scale * y) for x, y in polygon) for polygon in arena.map.polygons
        ),
    )
    lengths = {key: scale * getattr(arena, key) for key in _LENGTHS}
    return replace(arena, map=grid, start=moved(arena.start), **lengths)
