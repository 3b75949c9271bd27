"""Where a simulated robot starts."""

import math

import numpy as np
from scipy import ndimage

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.model.limits import START_RADII
from rte_ros.model.profiles import RobotProfile
from rte_ros.world.clearance import World
from rte_ros.world.grid import OccupancyMap


def start_on(
    grid: OccupancyMap, profile: RobotProfile, wanted: Pose | None, usual: Pose, source: str | None
) -> Pose:
    """The start in the world frame: `wanted`, which is refused if the robot does not fit there.

    Without one it is `usual`, or on a map from the file `source`, the nearest place to that in the
    largest open region.
    """
    world = World(grid)
    if wanted is None:
        return usual if source is None else _open_start(world, profile, usual, source)
    clearance = world.clearance(wanted.x, wanted.y, profile.radius)
    if clearance < START_RADII * profile.radius:
        cause = f"no room for the robot: the nearest obstacle or edge is {clearance:.2f} away"
        place = f"start ({wanted.x:g}, {wanted.y:g})"
        raise InputError(cause, source=source or "the arena", place=place)
    return wanted


def _open_start(world: World, profile: RobotProfile, usual: Pose, source: str) -> Pose:
    grid = world.map
    step = max(profile.radius / 3, grid.resolution)
    regions, count = ndimage.label(world.distance_field(step) > profile.radius + 2 * profile.margin)
    if not count:
        raise InputError("the robot fits nowhere on this map", source=source)
    rows, columns = np.nonzero(regions == 1 + np.bincount(regions.ravel())[1:].argmax())
    cells = step / grid.resolution
    column, row = grid.to_grid(usual.x, usual.y)
    best = np.hypot(columns * cells - column, rows * cells - row).argmin()
    x, y = grid.to_world(columns[best] * cells, rows[best] * cells)
    return usual if math.dist((x, y), usual[:2]) < step else Pose(float(x), float(y), usual.yaw)
