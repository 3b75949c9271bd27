"""What is measured of a stride, in the atlas and on the robot alike."""

import math

import numpy as np

from rte_ros.geometry import Floats

AHEAD, LEFT, TURN, ROLL, PITCH, ROLL_SWAY, PITCH_SWAY, PEAK_TILT, LOAD = range(9)
"""The velocity in the body frame (m/s, rad/s); the mean and the deviation of the lean (rad); the
greatest tilt; and the worst servo's load. Poses show only those before `PEAK_TILT`."""
VELOCITY = slice(AHEAD, TURN + 1)


def window_features(poses: Floats, seconds: float) -> Floats:
    """Shape (..., 7), from poses (..., times, 5 or more) that are evenly spread over `seconds`."""
    east, north, turn = np.moveaxis(np.diff(poses[..., :3], axis=-2), -1, 0)
    turn = (turn + math.pi) % math.tau - math.pi
    heading = poses[..., :-1, 2] + turn / 2
    cos, sin = np.cos(heading), np.sin(heading)
    steps = np.stack([cos * east + sin * north, cos * north - sin * east, turn], axis=-1)
    lean = poses[..., 1:, 3:5]
    return np.concatenate([steps.sum(axis=-2) / seconds, lean.mean(axis=-2), lean.std(axis=-2)], -1)
