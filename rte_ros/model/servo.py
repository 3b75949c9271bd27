"""A position servo, as a DC motor behind a proportional loop."""

from dataclasses import dataclass

import numpy as np

from rte_ros.geometry import Floats

CONTROL_PERIOD = 0.02
"""Seconds between two goals."""
LOAD_LIMIT = 0.35
"""The default for a servo's RMS torque, as a share of stall. It is our choice, not the maker's."""
_STANDING_LOAD = 0.16
SERVO_MODELS = ("ideal", "motor")
"""An ideal servo has its stall torque at every speed. A motor follows `Servo.torque_share`."""


@dataclass(frozen=True, kw_only=True)
class Servo:
    """duty = clip(gain * angle error, -1, 1), and torque = stall * (duty - speed / no-load)."""

    name: str
    stall_torque: float
    """N m."""
    no_load_speed: float
    """rad/s."""
    gain: float
    """Duty for each radian of error."""
    rotor_inertia: float
    """kg m^2, at the output shaft."""
    gear_friction: float
    """N m."""

    def duty(self, error: Floats) -> Floats:
        """The drive, from -1 to 1, at these errors of angle in radians."""
        return np.minimum(np.maximum(self.gain * error, -1.0), 1.0)

    def torque_share(self, error: Floats, speed: Floats) -> Floats:
        """The torque as a share of stall. Its RMS is the servo's load, which heats it."""
        return self.duty(error) - speed / self.no_load_speed


def standing_load(limit: float) -> float:
    """About what the worst servo bears while the robot rests; always well under `limit`."""
    return min(_STANDING_LOAD, 0.7 * limit)


def walking_share(loads: Floats, limit: float) -> Floats:
    """The share of the time that a robot may walk at these loads, if it rests for the remainder."""
    rest = standing_load(limit) ** 2
    return np.asarray((limit**2 - rest) / (np.maximum(loads, limit) ** 2 - rest))
