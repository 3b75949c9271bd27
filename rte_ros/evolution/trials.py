"""Measures gaits in simulation, one episode each from standing."""

import math
from collections.abc import Sequence
from contextlib import closing

import numpy as np
from distributed import Client

from rte_ros.evolution.cluster import gather
from rte_ros.geometry import Floats, relative, wrap_angle
from rte_ros.robots.body import BODY_SIZE
from rte_ros.robots.damage import Fault
from rte_ros.robots.player import GaitState
from rte_ros.robots.profiles import WHEELED, RobotProfile
from rte_ros.simulation import wheeled
from rte_ros.simulation.hexapod import Hexapod
from rte_ros.simulation.physics import NOMINAL, Physics

LEVEL = 0.3
"""The most tilt, in radians, that an elite may show."""
BATCH = 25
"""Each batch gets a new world, so a result does not depend on which worker found it."""
_DRAG_HEIGHT = 0.005


def measure(
    client: Client, robot: RobotProfile, gaits: Floats, tilt_limit: float | None = LEVEL
) -> Floats:
    """Outcomes on the intact robot, as `try_gaits` gives them."""
    if robot.name == WHEELED.name:
        return wheeled.outcomes(gaits)
    calls = [
        (gaits[at : at + BATCH], (), NOMINAL, tilt_limit) for at in range(0, len(gaits), BATCH)
    ]
    return np.concatenate(gather(client, try_gaits, calls))


def try_gaits(
    gaits: Floats,
    damage: Sequence[Fault] = (),
    physics: Physics = NOMINAL,
    tilt_limit: float | None = LEVEL,
    rough: int | None = None,
) -> Floats:
    """Outcomes (gaits, 3). NaN for a gait that tilts past the limit or drags the body."""
    with closing(trial_robot(damage, physics, rough)) as robot:
        return np.array([_try_gait(robot, gait, tilt_limit) for gait in gaits]).reshape(-1, 3)


def trial_robot(damage: Sequence[Fault], physics: Physics, rough: int | None) -> Hexapod:
    """`rough` seeds a rough floor; None is a flat one."""
    terrain = "flat" if rough is None else "rough"
    return Hexapod(damage=damage, physics=physics, terrain=terrain, seed=rough or 0)


def _try_gait(robot: Hexapod, gait: Floats, tilt_limit: float | None) -> tuple[float, ...]:
    robot.restart()
    start = robot.pose.planar
    yaw = start.yaw
    robot.walk(gait)
    while robot.state is not GaitState.IDLE:
        robot.step()
        yaw += wrap_angle(robot.pose.yaw - yaw)
        if tilt_limit is not None and (robot.pose.tilt > tilt_limit or _drags(robot)):
            return (math.nan,) * 3
    return (*relative(start, robot.pose.planar)[:2], yaw - start.yaw)


def _drags(robot: Hexapod) -> bool:
    length, width, height = BODY_SIZE
    droop = length * abs(robot.pose.pitch) + width * abs(robot.pose.roll) + height
    return robot.position[2] - droop / 2 < _DRAG_HEIGHT
