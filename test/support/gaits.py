"""A plain tripod gait, written by its geometry."""

import numpy as np

from rte_ros.gaits.player import GaitState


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
