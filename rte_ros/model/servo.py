"""A position servo, as a DC motor behind a proportional loop."""

from dataclasses import dataclass

import numpy as np

from rte_ros.geometry import Floats

CONTROL_PERIOD = 0.02
"""Seconds between two goals."""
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
