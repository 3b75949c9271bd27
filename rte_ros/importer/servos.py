"""The servo model and the servos' IDs, which a URDF only hints at."""

from dataclasses import replace
from typing import Any

import numpy as np

from rte_ros.errors import InputError
from rte_ros.files.reading import shown
from rte_ros.importer.expansion import Element
from rte_ros.model.body import JOINT_COUNT
from rte_ros.model.body_file import default_body
from rte_ros.model.servo import Servo

_XL430 = Servo(
    name="XL430-W250",
    stall_torque=1.5,
    no_load_speed=6.4,
    gain=3.7,
    rotor_inertia=0.006,
    gear_friction=0.05,
)
_PLAUSIBLE_STRENGTH = (0.5, 8.0)
"""Stall torque, over the robot's weight times its femur's length."""
_PLAUSIBLE_SPEED = (2.0, 20.0)


def servo_named(text: str) -> Servo:
    """A known model, or ``TORQUE,SPEED``: stall in N m and no-load speed in rad/s."""
    models = (default_body().servo, _XL430)
    for model in models:
        if text.upper().replace("-", "") in (model.name.replace("-", ""), model.name[:5]):
            return model
    try:
        torque, speed = map(float, text.split(","))
        if 0.01 <= torque <= 500 and 0.1 <= speed <= 100:
            return _scaled("custom", torque, speed)
    except ValueError:
        pass
    names = ", ".join(model.name for model in models)
    raise InputError(f"--servo {shown(text)} is not {names}, or TORQUE,SPEED in N m and rad/s")


def guess_servo(joints: list[Any], moment: float, warnings: list[str]) -> Servo:
    """From the 18 leg joints' limits. `moment` is the robot's weight times its femur, in N m."""
    rated = [(each.limit.effort, each.limit.velocity) if each.limit else (0, 0) for each in joints]
    ratings = np.nan_to_num(np.array(rated, dtype=float))
    # One model serves every joint, so it is the weakest of those that bear the weight.
    torque, speed = ratings.reshape(-1, 3, 2)[:, 1:, 0].min(), ratings[:, 1].min()
    (weakest, strongest), (slowest, fastest) = _PLAUSIBLE_STRENGTH, _PLAUSIBLE_SPEED
    stated = f"effort of {torque:.3g} N m and velocity of {speed:.3g} rad/s"
    if weakest <= torque / moment <= strongest and slowest <= speed <= fastest:
        least = "least " if np.ptp(ratings, axis=0).any() else ""
        warnings.append(
            f"The URDF's {least}{stated} are taken as the servos' stall torque and no-load speed, "
            "and the rest is scaled from an MX-28. Check the data sheet (see --servo)."
        )
        return _scaled("from the URDF", float(torque), float(speed))
    servo = default_body().servo
    if not 1 <= servo.stall_torque / moment <= strongest:
        servo = _scaled("guessed", float(f"{2 * moment:.2g}"), servo.no_load_speed)
    if weakest * moment <= torque < servo.stall_torque:
        # Gaits for a servo that is too weak still work. Those for one too strong do not.
        servo = _scaled("guessed", float(torque), servo.no_load_speed)
    warnings.append(
        f"The URDF's {stated} are not a plausible servo's for this robot. The guess is "
        f"{servo.stall_torque:g} N m and {servo.no_load_speed:g} rad/s (see --servo)."
    )
    return servo


def servo_ids(robot: Element, names: list[str], warnings: list[str]) -> list[int]:
    """From ros2_control's `id` parameters if every joint has one, else the shipped body's."""
    path = "string(ros2_control/joint[@name=$name]/param[@name='id'])"
    texts = [robot.xpath(path, name=name).strip() for name in names]
    ids = [int(text) for text in texts if text.isdecimal() and len(text) < 4 and int(text) <= 252]
    found = len(set(ids)) == JOINT_COUNT
    warnings.append(
        f"Servo {'zeros' if found else 'IDs and zeros'} are guesses, which only rte_driver uses. "
        "Calibrate before it moves the robot."
    )
    return ids if found else [joint.servo_id for joint in default_body().joints]


def _scaled(name: str, torque: float, speed: float) -> Servo:
    model = default_body().servo
    share = torque / model.stall_torque
    return replace(
        model,
        name=name,
        stall_torque=round(torque, 4),
        no_load_speed=round(speed, 4),
        rotor_inertia=round(max(model.rotor_inertia * share, 1e-5), 6),
        gear_friction=round(model.gear_friction * share, 5),
    )
