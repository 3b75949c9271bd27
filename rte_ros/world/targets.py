"""Chains of random targets, each at a set distance from the one before and within reach."""

import logging
import math

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from rte_ros.errors import InputError
from rte_ros.geometry import Floats, Point, Pose
from rte_ros.world.arenas import Arena
from rte_ros.world.clearance import World
from rte_ros.world.grid import FREE, FREE_UP_TO, OCCUPIED, OccupancyMap
from rte_ros.world.waypoints import MAX_WAYPOINTS

# On a large map, targets stay within this many target distances of the start.
_ROAMING = 6
_STEPS_PER_RADIUS = 12
# The robot must be able to come this much of the tolerance from a target.
_APPROACH = 0.8

log = logging.getLogger(__name__)


def random_targets(arena: Arena, count: int, seed: int) -> list[Point]:
    """The same seed gives the same chain, and a longer chain begins with the shorter one.

    The chain cannot end early, since the target before the last is always a possible next one.
    Where a map has no place at the set distance, the nearest to that distance are taken.
    """
    if not 0 <= count <= MAX_WAYPOINTS:
        raise InputError(f"the number of targets is {count}, not from 0 to {MAX_WAYPOINTS:,}")
    rng = np.random.default_rng(seed)
    world, places = World(arena.map), _reachable_places(arena)
    targets: list[Point] = []
    last, off_distance = (arena.start.x, arena.start.y), 0
    while len(targets) < count:
        distances = np.hypot(places[:, 0] - last[0], places[:, 1] - last[1])
        misses = np.abs(distances - arena.target_distance)
        misses[distances <= 2 * arena.goal_tolerance] = np.inf
        least = misses.min(initial=np.inf)
        if least == np.inf:
            raise InputError(f"the robot has no room for targets around {_named(arena.start)}")
        allowed = arena.target_spread + (least if least > arena.target_spread else 0.0)
        candidates = rng.permutation(np.flatnonzero(misses <= allowed))
        for index in candidates:
            x, y = map(float, places[index])
            if world.clearance(x, y, 2 * arena.target_clearance) >= arena.target_clearance:
                last = (x, y)
                targets.append(last)
                off_distance += least > arena.target_spread
                break
        else:
            places = np.delete(places, candidates, axis=0)
    if off_distance:
        log.warning(
            "the map has no room for %d of the targets at %g from the one before",
            *(off_distance, arena.target_distance),
        )
    return targets


def _named(start: Pose) -> str:
    return f"the start ({start.x:g}, {start.y:g})"


def _reachable_places(arena: Arena) -> Floats:
    """Shape (places, 2): points that the robot can come near, and that may be clear enough."""
    start, robot = arena.start, arena.robot
    if (state := arena.map.state_at(start.x, start.y)) != "free":
        where = {"occupied": "in an obstacle", "unknown": "in unknown space"}
        raise InputError(f"{_named(start)} is {where.get(state, 'outside the map')}")
    lattice = _lattice(arena)
    step = lattice.resolution
    to_centres = _distance_to(np.pad(lattice.occupied, 1, constant_values=True))[1:-1, 1:-1] * step
    # A cell's edge is nearer than its centre, by up to half a diagonal.
    regions, _ = ndimage.label(to_centres - step * math.sqrt(0.5) >= robot.radius + robot.margin)
    rows, columns = np.nonzero(regions)
    column, row = lattice.to_grid(start.x, start.y)
    away = np.hypot(columns + 0.5 - column, rows + 0.5 - row) * step
    if away.min(initial=np.inf) > robot.radius:
        raise InputError(f"the robot has no room to walk from {_named(start)}")
    home = regions == regions[rows[away.argmin()], columns[away.argmin()]]
    near = _distance_to(home) * step <= _APPROACH * arena.goal_tolerance
    rows, columns = np.nonzero(near & (to_centres >= arena.target_clearance - step))
    cos, sin = math.cos(lattice.origin.yaw), math.sin(lattice.origin.yaw)
    local = (np.column_stack([columns, rows]) + 0.5) * step
    return np.round(local @ np.array([[cos, sin], [-sin, cos]]) + lattice.origin[:2], 4)


def _distance_to(cells: NDArray[np.bool_]) -> Floats:
    return np.asarray(ndimage.distance_transform_edt(~cells))


def _lattice(arena: Arena) -> OccupancyMap:
    """The map around the start, in cells that suit the robot, with the unknown as occupied."""
    grid = arena.map
    column, row = grid.to_grid(arena.start.x, arena.start.y)
    half = min(_ROAMING * arena.target_distance, 100 * arena.robot.radius) / grid.resolution
    left, bottom = max(0, int(column - half)), max(0, int(row - half))
    window = grid.cells[bottom : int(row + half) + 1, left : int(column + half) + 1]
    blocked = (window < FREE) | (window > FREE_UP_TO)
    ratio = grid.resolution * _STEPS_PER_RADIUS / arena.robot.radius
    if ratio > 1000:
        raise InputError(f"the map's cells of {grid.resolution:g} are too coarse for this robot")
    if ratio >= 1:
        split = math.ceil(ratio / 2)
        blocked, step = blocked.repeat(split, 0).repeat(split, 1), grid.resolution / split
    else:
        join = int(1 / ratio)
        for axis in (0, 1):
            starts = np.arange(0, blocked.shape[axis], join)
            blocked = np.logical_or.reduceat(blocked, starts, axis=axis)
        step = grid.resolution * join
    return OccupancyMap(
        cells=np.where(blocked, OCCUPIED, FREE),
        resolution=step,
        origin=Pose(*grid.to_world(left, bottom), grid.origin.yaw),
    )
