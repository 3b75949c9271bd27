"""Which servo drives each joint, and how it is mounted. Stored as a ROS 2 parameter file."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

from rte_ros.errors import InputError
from rte_ros.files.numbers import number
from rte_ros.files.reading import blamed_on
from rte_ros.files.versions import check_version
from rte_ros.files.writing import write_atomically
from rte_ros.files.yaml_text import read_yaml
from rte_ros.hardware.dynamixel.tables import LAST_ID
from rte_ros.model.body import JOINT_COUNT, JOINT_KINDS, LEG_PLACES, Body
from rte_ros.model.body_file import default_body

CALIBRATION_VERSION = 1
FIELDS = ("servo_ids", "zeros", "directions")
BODY_KEY = "calibration_body"
_NODE_KEY = "/**/rte_driver"
_FULL_TURN = round(math.tau, 5)
"""As it is written, which is a little over."""


def joint_title(joint: int) -> str:
    """As in `leg 4 (right middle) knee`."""
    leg, kind = divmod(joint, 3)
    return f"leg {leg} ({LEG_PLACES[leg]}) {JOINT_KINDS[kind]}"


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """One value a joint. A servo's angle is its zero plus its direction times the joint's angle."""

    servo_ids: tuple[int, ...]
    zeros: tuple[float, ...]
    body: Body = field(default_factory=default_body, compare=False, repr=False)
    directions: tuple[int, ...] = (1,) * JOINT_COUNT

    @classmethod
    def of(cls, body: Body) -> "Calibration":
        """As the body's file has it, before anything is measured."""
        ids, zeros = zip(*((each.servo_id, each.servo_zero) for each in body.joints), strict=True)
        directions = tuple(each.direction for each in body.joints)
        return cls(servo_ids=ids, zeros=zeros, directions=directions, body=body)

    def __post_init__(self) -> None:
        rules = {
            "servo_ids": (lambda v: v in range(LAST_ID + 1), f"an ID from 0 to {LAST_ID}"),
            "zeros": (lambda v: 0 <= v <= _FULL_TURN, "an angle from 0 to 2 pi, in radians"),
            "directions": (lambda v: v in (1, -1), "1 or -1"),
        }
        for name, (allowed, wording) in rules.items():
            values = getattr(self, name)
            if not isinstance(values, tuple | list) or len(values) != JOINT_COUNT:
                raise InputError(f"needs a list of {JOINT_COUNT} values, one a joint", place=name)
            for joint, value in enumerate(values):
                if type(value) not in (int, float) or not allowed(value):
                    cause = f"{joint_title(joint)} has {value!r:.40}, which is not {wording}"
                    raise InputError(cause, place=name)
            object.__setattr__(self, name, tuple(map(float if name == "zeros" else int, values)))
        for joint, servo_id in enumerate(self.servo_ids):
            if (first := self.servo_ids.index(servo_id)) != joint:
                cause = f"{joint_title(first)} and {joint_title(joint)} both have ID {servo_id}"
                raise InputError(cause, place="servo_ids")

    def joint_angle(self, joint: int, servo_angle: float) -> float:
        """The joint's angle from standing, for its servo's own angle. Both in radians."""
        return self.directions[joint] * (servo_angle - self.zeros[joint])

    def servo_angle(self, joint: int, joint_angle: float) -> float:
        """The servo's own angle, for the joint's angle from standing. Both in radians."""
        return self.zeros[joint] + self.directions[joint] * joint_angle


def load_calibration(
    path: str | PathLike[str], body: Body | None = None, *, any_body: bool = False
) -> Calibration:
    """For `body`, or the shipped one, from a parameter file such as `save_calibration` writes.

    With `any_body`, one that was made for another is read all the same.
    """
    values = _parameters(read_yaml(path))
    if values is None:
        raise InputError(
            "not a calibration: it has no calibration_version under ros__parameters;"
            " `rte servos calibrate` writes one",
            source=path,
        )
    with blamed_on(path, key := "calibration_version"):
        check_version(values[key], CALIBRATION_VERSION, "calibration", key)
    body = body or default_body()
    with blamed_on(path, BODY_KEY):
        check_body("" if any_body else str(values.get(BODY_KEY) or ""), body)
    with blamed_on(path, key):
        lists = {name: _unquoted(values.get(name, ())) for name in FIELDS}
        return Calibration(**lists, body=body)


def check_body(made_for: str, body: Body) -> None:
    """Refuse the `BODY_KEY` of another body. A calibration that has none is taken on trust."""
    if made_for and made_for != _stance(body):
        raise InputError(
            f"this calibration is of another body than {body.name}, or of another standing pose; "
            "name its robot, or make a new one with `rte servos calibrate --robot DIR`"
        )


def _stance(body: Body) -> str:
    return f"stance {body.stance_fingerprint}"


def _unquoted(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_unquoted, value))
    with suppress(InputError):
        return number(value, "") if isinstance(value, str) else value
    return value


def save_calibration(calibration: Calibration, path: str | PathLike[str]) -> None:
    """Write a ROS 2 parameter file for `rte_driver`, whole or not at all."""
    lines = [
        "# Servo calibration for rte_driver. One row a leg: hip, femur, knee.",
        "# A servo's angle is its zero plus its direction times the joint's angle, in radians.",
        f"{_NODE_KEY}:",
        "  ros__parameters:",
        f"    calibration_version: {CALIBRATION_VERSION}",
        f'    {BODY_KEY}: "{_stance(calibration.body)}"',
    ]
    for name in FIELDS:
        words = [f"{v:.5f}" if name == "zeros" else str(v) for v in getattr(calibration, name)]
        lines.append(f"    {name}: [")
        for leg, place in enumerate(LEG_PLACES):
            end = "]" if place == LEG_PLACES[-1] else ","
            lines.append(f"      {', '.join(words[3 * leg : 3 * leg + 3])}{end}  # {place}")
    write_atomically(path, "\n".join(lines) + "\n")


def _parameters(document: object) -> dict[str, Any] | None:
    for node in document.values() if isinstance(document, dict) else ():
        values = node.get("ros__parameters") if isinstance(node, dict) else None
        if isinstance(values, dict) and "calibration_version" in values:
            return values
    return None
