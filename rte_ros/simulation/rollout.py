"""The one rollout: open-loop joint goals, played from standing in any engine, and what they did."""

import math

import numpy as np
from numpy.typing import NDArray

from rte_ros.gaits.player import episode_targets
from rte_ros.geometry import Floats
from rte_ros.model.body import Body
from rte_ros.model.physics import SampledRobot
from rte_ros.simulation.backends.backend import Trajectories, engine_named

_DRAG_HEIGHT = 0.005
_SWAY = 0.08
"""A robot that leans even when it stands may tilt this much further, and count as level."""


def rollout(robot: SampledRobot, goals: Floats, tilt_limit: float = math.inf) -> Trajectories:
    """As `Backend.rollout`, in the robot's engine."""
    trajectories: Trajectories = engine_named(robot.physics.engine).rollout(
        robot, goals, tilt_limit
    )
    return trajectories


def motions(poses: Floats) -> Floats:
    """From the first of `poses` (..., times, 6) to the last: x, y and unwrapped yaw (..., 3)."""
    east, north = np.moveaxis(poses[..., -1, :2] - poses[..., 0, :2], -1, 0)
    cos, sin = np.cos(poses[..., 0, 2]), np.sin(poses[..., 0, 2])
    turn = ((np.diff(poses[..., 2]) + math.pi) % math.tau - math.pi).sum(axis=-1)
    return np.stack([cos * east + sin * north, cos * north - sin * east, turn], axis=-1)


def tilts(poses: Floats) -> Floats:
    """As `BodyPose.tilt`, of poses (..., 6)."""
    return np.asarray(np.arccos(np.cos(poses[..., 3]) * np.cos(poses[..., 4])))


def stays_level(poses: Floats, body: Body, tilt_limit: float) -> NDArray[np.bool_]:
    """Whether each rollout (..., times, 6) keeps within the tilt, with its torso off the floor."""
    tilt, (length, width, height) = tilts(poses), body.torso_size
    droop = length * np.abs(poses[..., 4]) + width * np.abs(poses[..., 3]) + height
    clear = poses[..., 1:, 5] - droop[..., 1:] / 2 >= _DRAG_HEIGHT
    return np.asarray(
        (tilt.max(axis=-1) <= np.maximum(tilt_limit, tilt[..., 0] + _SWAY)) & clear.all(axis=-1)
    )


def episode_outcomes(
    gaits: Floats, robot: SampledRobot, tilt_limit: float | None, periods: int | None = None
) -> Floats:
    """Shape (gaits, 3), after an episode or its first `periods`; NaN for one that is not level."""
    if not len(gaits):
        return np.empty((0, 3))
    goals = episode_targets(robot.body, gaits, robot.physics.goal_speed)[:, :periods]
    poses = rollout(robot, goals, tilt_limit or math.inf).poses
    outcomes = motions(poses)
    if tilt_limit is not None:
        outcomes[~stays_level(poses, robot.body, tilt_limit)] = math.nan
    return outcomes
