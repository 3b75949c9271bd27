"""A plain tripod gait, written by its geometry."""

import numpy as np
from support.robots import BODY

from rte_ros.gaits.player import GaitState
from rte_ros.model.damage import parse_damage
from rte_ros.model.limits import ELITE_TILT
from rte_ros.model.physics import Physics, SampledRobot
from rte_ros.simulation.rollout import episode_outcomes


def tripod(lift=0.4):
    legs = []
    for leg in range(6):
        phase = 0.5 * (leg % 2)
        legs += [1.0, (phase + (0.75 if leg < 3 else 0.25)) % 1, 0.5, lift, phase, 0.5]
    return np.array(legs)


def walk(robot, gait):
    """One whole episode. Gives the pose at each step."""
    robot.walk(gait)
    poses = []
    while robot.state is not GaitState.IDLE:
        robot.step()
        poses.append(robot.pose)
    return poses


def outcomes_on(damage, gaits, tilt_limit=ELITE_TILT, **physics):
    """Of one episode each on the shipped body; NaN for a gait that is not level."""
    robot = SampledRobot(BODY, parse_damage(damage), Physics(**physics))
    return episode_outcomes(np.array(gaits), robot, tilt_limit)
