"""The hexapod's body. Joints are ordered leg by leg: hip, femur, knee."""

import math
from typing import NamedTuple

import numpy as np


class Leg(NamedTuple):
    place: str
    hip_x: float
    hip_y: float
    hip_yaw: float

    @property
    def side(self) -> int:
        """+1 on the left, -1 on the right."""
        return 1 if self.hip_y > 0 else -1


class Segment(NamedTuple):
    length: float
    width: float
    mass: float


LEGS = (
    Leg("left rear", -0.13, 0.04, 0.3),
    Leg("left middle", -0.01, 0.08, 0.0),
    Leg("left front", 0.11, 0.04, -0.3),
    Leg("right front", 0.11, -0.04, 0.3),
    Leg("right middle", -0.01, -0.08, 0.0),
    Leg("right rear", -0.13, -0.04, -0.3),
)
JOINT_KINDS = ("hip", "femur", "knee")
JOINT_NAMES = tuple(
    name for leg in range(6) for name in (f"body_leg_{leg}", f"leg_{leg}_1_2", f"leg_{leg}_2_3")
)
JOINT_LIMITS = np.tile([math.pi / 2, math.pi / 4, math.pi / 4], 6)
"""Each joint moves from minus to plus this angle."""

BODY_SIZE = (0.24, 0.20, 0.04)
BODY_MASS = 1.031
COXA = Segment(0.06, 0.02, 0.02)
FEMUR = Segment(0.085, 0.02, 0.184)
TIBIA = Segment(0.14, 0.025, 0.04)
FOOT_RADIUS = 0.025
STANDING_HEIGHT = 0.1525

# An MX-28 at 12 V.
SERVO_TORQUE = 2.5
SERVO_SPEED = 5.8
CONTROL_PERIOD = 0.02
