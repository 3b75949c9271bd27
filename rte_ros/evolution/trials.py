"""Measures gaits in simulation, one episode each from standing."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing

import numpy as np
from distributed import Client

from rte_ros.evolution.cluster import gather
from rte_ros.gaits.gait import EPISODE_SECONDS, PERIOD_SECONDS
from rte_ros.gaits.player import GaitState
from rte_ros.geometry import Floats, Pose, along_arc
from rte_ros.learning.recorder import Recorder
from rte_ros.model.body import BODY_SIZE, CONTROL_PERIOD
from rte_ros.model.damage import Fault
from rte_ros.model.physics import NOMINAL, Physics
from rte_ros.model.profiles import WHEELED, RobotProfile
from rte_ros.simulation import wheeled
from rte_ros.simulation.hexapod import Hexapod

LEVEL = 0.3
"""The most tilt, in radians, that an elite may show."""
BATCH = 25
"""Each batch gets a new world, so a result does not depend on which worker found it."""
_DRAG_HEIGHT = 0.005
_FIRST_PERIOD = round(PERIOD_SECONDS / CONTROL_PERIOD)
_FAILED = Pose(math.nan, math.nan, math.nan)


Promising = Callable[[Floats], bool]
"""Asked after a gait's first period, of the outcome that it is heading for."""


def measure(
    client: Client,
    robot: RobotProfile,
    gaits: Floats,
    tilt_limit: float | None = LEVEL,
    promising: Promising | None = None,
) -> Floats:
    """Outcomes on the intact robot, as `try_gaits` gives them."""
    if robot.name == WHEELED.name:
        return wheeled.outcomes(gaits)
    batches = (gaits[at : at + BATCH] for at in range(0, len(gaits), BATCH))
    calls = [(batch, (), NOMINAL, tilt_limit, None, promising) for batch in batches]
    return np.concatenate(gather(client, try_gaits, calls))


def try_gaits(
    gaits: Floats,
    damage: Sequence[Fault] = (),
    physics: Physics = NOMINAL,
    tilt_limit: float | None = LEVEL,
    rough: int | None = None,
    promising: Promising | None = None,
) -> Floats:
    """Outcomes (gaits, 3). NaN for a gait that tilts past the limit, drags or is dropped."""
    with closing(trial_robot(damage, physics, rough)) as robot:
        outcomes = [_try_gait(robot, gait, tilt_limit, promising) for gait in gaits]
    return np.array(outcomes).reshape(-1, 3)


def trial_robot(damage: Sequence[Fault], physics: Physics, rough: int | None) -> Hexapod:
    """`rough` seeds a rough floor; None is a flat one."""
    terrain = "flat" if rough is None else "rough"
    return Hexapod(damage=damage, physics=physics, terrain=terrain, seed=rough or 0)


def _try_gait(
    robot: Hexapod, gait: Floats, tilt_limit: float | None, promising: Promising | None
) -> Pose:
    robot.restart()
    recorder = Recorder(robot.pose)
    robot.walk(gait)
    steps = 0
    while robot.state is not GaitState.IDLE:
        robot.step()
        steps += 1
        recorder.add(robot.pose, walking=False)
        if tilt_limit is not None and (robot.pose.tilt > tilt_limit or _drags(robot)):
            return _FAILED
        if promising is not None and steps == _FIRST_PERIOD:
            heading_for = along_arc(np.array(recorder.outcome), EPISODE_SECONDS / PERIOD_SECONDS)
            if not promising(heading_for):
                return _FAILED
    return recorder.outcome


def _drags(robot: Hexapod) -> bool:
    length, width, height = BODY_SIZE
    droop = length * abs(robot.pose.pitch) + width * abs(robot.pose.roll) + height
    return robot.position[2] - droop / 2 < _DRAG_HEIGHT
