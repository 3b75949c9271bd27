"""A hexapod's body: one immutable description, passed to whatever needs it.

Metres, kilograms and radians. Joints are ordered leg by leg: hip, femur, knee. Every joint's
angle is 0 when the robot stands, and all three links of a leg then share the leg's axes.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

import numpy as np
from numpy.typing import ArrayLike

from rte_ros.geometry import Floats, rotation_about
from rte_ros.model.servo import Servo

Vector = tuple[float, float, float]

LEG_PLACES = ("left rear", "left middle", "left front", "right front", "right middle", "right rear")
JOINT_KINDS = ("hip", "femur", "knee")
LEG_COUNT = len(LEG_PLACES)
JOINT_COUNT = LEG_COUNT * len(JOINT_KINDS)


@dataclass(frozen=True, kw_only=True)
class Joint:
    """A positive angle turns a hip about +z, raises a femur, and swings a foot under the body."""

    name: str
    axis: Vector
    limits: tuple[float, float]
    servo_id: int
    servo_zero: float
    """The servo's own angle when the robot stands, until a calibration says otherwise."""
    standing: float = 0.0
    """The angle in the owner's URDF when the robot stands."""
    direction: int = 1
    """1 if the URDF's angle grows with ours, and -1 if it falls."""


@dataclass(frozen=True, kw_only=True)
class Link:
    """A uniform square bar, from its joint to `end`."""

    end: Vector
    width: float
    mass: float
    offset: float = 0.0
    """How far the bar lies ahead of that line."""

    @property
    def length(self) -> float:
        """From the joint to `end`."""
        return math.hypot(*self.end)


@dataclass(frozen=True, kw_only=True)
class Leg:
    """Its axes are the torso's, moved to `position` and turned by `yaw`."""

    position: Vector
    yaw: float
    joints: tuple[Joint, Joint, Joint]
    links: tuple[Link, Link, Link]
    """The coxa, the femur and the tibia."""
    foot_radius: float

    @property
    def foot(self) -> Vector:
        """The centre of the foot's sphere, from the knee: half a width short of the tibia's end."""
        tibia = self.links[2]
        x, y, z = (each - each / tibia.length * tibia.width / 2 for each in tibia.end)
        return (x + tibia.offset, y, z)

    def points(self, angles: ArrayLike) -> Floats:
        """Shape (4, 3): the three joints and the foot's centre in the torso's frame."""
        turn, points = rotation_about((0, 0, 1), self.yaw), [np.array(self.position, dtype=float)]
        ends = (self.links[0].end, self.links[1].end, self.foot)
        for joint, angle, end in zip(self.joints, np.asarray(angles), ends, strict=True):
            turn = turn @ rotation_about(joint.axis, angle)
            points.append(points[-1] + turn @ end)
        return np.array(points)


@dataclass(frozen=True, kw_only=True)
class RootLink:
    """The root link of the robot's URDF, and the pose of the torso's frame in it."""

    name: str = "body"
    torso_position: Vector = (0.0, 0.0, 0.0)
    torso_rpy: Vector = (0.0, 0.0, 0.0)
    """Roll, pitch and yaw about fixed axes, as in a URDF."""


@dataclass(frozen=True, kw_only=True)
class Body:
    """The torso is a uniform box about the origin, with x forward, y left and z up."""

    name: str
    torso_size: Vector
    torso_mass: float
    legs: tuple[Leg, ...]
    """In the order of `LEG_PLACES`."""
    servo: Servo
    radius: float
    """Of the footprint: the circle that holds the whole robot, swinging legs included."""
    root: RootLink = RootLink()

    @cached_property
    def joints(self) -> tuple[Joint, ...]:
        """All 18, in order."""
        return tuple(joint for leg in self.legs for joint in leg.joints)

    @property
    def joint_limits(self) -> Floats:
        """Shape (2, 18): the lowest angles, then the highest."""
        return np.array([joint.limits for joint in self.joints]).T

    def to_urdf_angles(self, angles: ArrayLike) -> Floats:
        """From our angles (..., 18) to the URDF's own zeros and signs."""
        standing, directions = self._urdf_convention
        return np.asarray(standing + directions * np.asarray(angles))

    def from_urdf_angles(self, angles: ArrayLike) -> Floats:
        """The inverse of `to_urdf_angles`."""
        standing, directions = self._urdf_convention
        return np.asarray(directions * (np.asarray(angles) - standing))

    @cached_property
    def _urdf_convention(self) -> Floats:
        return np.array([(joint.standing, joint.direction) for joint in self.joints], float).T

    @property
    def mass(self) -> float:
        """Of the whole robot."""
        return self.torso_mass + sum(link.mass for leg in self.legs for link in leg.links)

    @property
    def standing_height(self) -> float:
        """Of the torso's centre, when the lowest foot touches the floor."""
        depths = (
            leg.foot_radius - sum(z for *_, z in (leg.position, coxa.end, femur.end, leg.foot))
            for leg in self.legs
            for coxa, femur, _ in [leg.links]
        )
        return round(max(depths), 6)

    @cached_property
    def fingerprint(self) -> str:
        """Names what decides how the body walks. Names, servo IDs and the footprint do not."""
        values = [*self.torso_size, self.torso_mass, self.servo.stall_torque]
        values.append(self.servo.no_load_speed)
        for leg in self.legs:
            values += [*leg.position, leg.yaw, leg.foot_radius]
            for joint, link in zip(leg.joints, leg.links, strict=True):
                values += [*joint.axis, *joint.limits, *link.end, link.mass, link.offset]
        return _digest(values)

    @cached_property
    def stance_fingerprint(self) -> str:
        """Names the legs' standing pose, from which a calibration measures. Masses play no part."""
        values = [each for leg in self.legs for link in leg.links[:2] for each in link.end]
        values += [leg.yaw for leg in self.legs]
        return _digest([*values, *self._urdf_convention.ravel()])


def _digest(values: list[float]) -> str:
    return sha256(np.rint(np.array(values) * 1e4).astype("<i8").tobytes()).hexdigest()[:16]
