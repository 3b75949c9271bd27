"""Poses in the plane and in space. Metres and radians, x forward, y left, z up."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Point = tuple[float, float]
Quaternion = tuple[float, float, float, float]
"""x, y, z, w."""


class Pose(NamedTuple):
    """A place and heading in the plane, or the motion from one to another."""

    x: float
    y: float
    yaw: float


ORIGIN = Pose(0.0, 0.0, 0.0)


class Circle(NamedTuple):
    """A round obstacle, in the world frame."""

    x: float
    y: float
    radius: float


class BodyPose(NamedTuple):
    """A pose in the plane, with the body's lean: yaw, then pitch, then roll."""

    x: float
    y: float
    yaw: float
    roll: float = 0.0
    pitch: float = 0.0

    @classmethod
    def from_quaternion(cls, x: float, y: float, orientation: Quaternion) -> "BodyPose":
        """The quaternion may have either sign and any length but zero.

        This runs for every pose and simulated step: 1.5 us by hand, and 21 by SciPy's `Rotation`.
        """
        i, j, k, w = orientation
        norm = i * i + j * j + k * k + w * w
        return cls(
            x,
            y,
            math.atan2(2 * (w * k + i * j), w * w + i * i - j * j - k * k),
            math.atan2(2 * (w * i + j * k), w * w - i * i - j * j + k * k),
            math.asin(max(-1.0, min(1.0, 2 * (w * j - k * i) / norm))),
        )

    @property
    def planar(self) -> Pose:
        """Without the lean."""
        return Pose(self.x, self.y, self.yaw)

    @property
    def quaternion(self) -> Quaternion:
        """The orientation, of unit length. By hand it takes 1 us, and by SciPy's `Rotation` 27."""
        (cr, sr), (cp, sp), (cy, sy) = (
            (math.cos(angle / 2), math.sin(angle / 2))
            for angle in (self.roll, self.pitch, self.yaw)
        )
        return (
            sr * cp * cy - cr * sp * sy,
            cr * sp * cy + sr * cp * sy,
            cr * cp * sy - sr * sp * cy,
            cr * cp * cy + sr * sp * sy,
        )

    @property
    def tilt(self) -> float:
        """The angle between the body's z axis and the vertical."""
        return math.acos(math.cos(self.roll) * math.cos(self.pitch))


def euler_angles(quaternions: Floats) -> Floats:
    """Yaw, roll and pitch (..., 3), as in `BodyPose`, of quaternions (..., 4)."""
    from scipy.spatial.transform import Rotation

    angles = Rotation.from_quat(quaternions.reshape(-1, 4)).as_euler("ZYX")[:, [0, 2, 1]]
    return np.asarray(angles.reshape(*quaternions.shape[:-1], 3))


def wrap_angle(angle: float) -> float:
    """The same direction, in [-pi, pi)."""
    return (angle + math.pi) % math.tau - math.pi


def yaw_quaternion(yaw: float) -> Quaternion:
    """The turn by `yaw` radians about the z axis."""
    return (0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2))


def rotation_about(axis: Iterable[float], angle: float) -> Floats:
    """The 3 x 3 matrix, by Rodrigues' formula. The axis may have any length."""
    x, y, z = axis
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]]) / math.hypot(x, y, z)
    return np.asarray(np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross)


def compose(start: Pose, motion: Pose) -> Pose:
    """Where `motion`, given in the frame of `start`, ends in the world."""
    cos, sin = math.cos(start.yaw), math.sin(start.yaw)
    return Pose(
        start.x + cos * motion.x - sin * motion.y,
        start.y + sin * motion.x + cos * motion.y,
        wrap_angle(start.yaw + motion.yaw),
    )


def relative(start: Pose, end: Pose) -> Pose:
    """The motion from `start` to `end`, in the frame of `start`. Undoes `compose`."""
    cos, sin = math.cos(start.yaw), math.sin(start.yaw)
    east, north = end.x - start.x, end.y - start.y
    return Pose(cos * east + sin * north, cos * north - sin * east, wrap_angle(end.yaw - start.yaw))


def along_arc(motions: Floats, share: float | Floats) -> Floats:
    """Each motion (..., 3) after `share` of its time, at a steady speed and rate of turn.

    A periodic gait repeats one small motion, so its path is this circular arc.
    A share above 1 extends the arc.
    """
    half_turn = motions[..., 2] / 2
    # Near a full circle the chord vanishes and no longer tells the size of the arc.
    chord_ratio = np.maximum(np.sinc(half_turn / np.pi), 0.2)
    scale = share * np.sinc(share * half_turn / np.pi) / chord_ratio
    swing = (share - 1) * half_turn
    cos, sin = scale * np.cos(swing), scale * np.sin(swing)
    x, y = motions[..., 0], motions[..., 1]
    return np.stack([cos * x - sin * y, sin * x + cos * y, share * motions[..., 2]], axis=-1)
