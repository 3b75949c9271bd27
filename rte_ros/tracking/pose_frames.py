"""From a tracking system's axes, units and marker frame to the body's pose in a z-up world."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rte_ros.errors import InputError
from rte_ros.geometry import BodyPose, Quaternion

Vector = tuple[float, float, float]

UP_AXES = ("z", "y")
# Heights above the floor, in metres.
_STANDING_HEIGHTS = (-0.05, 0.4)
_LIKELY_HEIGHTS = (-0.15, 0.6)
_POSSIBLE_HEIGHT = 2.0
_MILLIMETRE_HEIGHT = 20.0


class Placement(NamedTuple):
    """A position in metres and an orientation, in a z-up world."""

    position: Vector
    orientation: Quaternion
    """Of unit length."""


@dataclass(frozen=True, kw_only=True)
class PoseFrame:
    """The names are those of the planner's parameters, which the messages cite."""

    pose_up_axis: str = "z"
    pose_scale: float = 1.0
    """Metres in one unit of the source: 0.001 for millimetres."""
    marker_offset: Vector = (0.0, 0.0, 0.0)
    """Where the tracked point is on the body, in metres: forward, left, up."""
    marker_rotation: Vector = (0.0, 0.0, 0.0)
    """The roll, pitch and yaw that are reported while the body is level and faces +x."""
    floor_height: float = 0.0

    def __post_init__(self) -> None:
        if self.pose_up_axis not in UP_AXES:
            raise InputError(f"pose_up_axis is {self.pose_up_axis!r}; choose from z, y")
        if not 0 < self.pose_scale < math.inf:
            raise InputError(f"pose_scale is {self.pose_scale}, not a number above zero")
        for name in ("marker_offset", "marker_rotation"):
            values = getattr(self, name)
            if len(values) != 3 or not all(map(math.isfinite, values)):
                raise InputError(f"{name} is {values}, not three finite numbers")

    def body(self, position: Vector, orientation: Quaternion) -> Placement:
        """The body's placement, from a sample in the source's own axes and unit."""
        x, y, z = position
        i, j, k, w = orientation
        if self.pose_up_axis == "y":
            y, z, j, k = -z, y, -k, j
        scale, norm = self.pose_scale, math.hypot(i, j, k, w)
        x, y, z, turn = x * scale, y * scale, z * scale, (i / norm, j / norm, k / norm, w / norm)
        if any(self.marker_rotation):
            turn = multiply(turn, self._marker_to_body)
        if any(self.marker_offset):
            east, north, up, _ = multiply(multiply(turn, (*self.marker_offset, 0.0)), inverse(turn))
            x, y, z = x - east, y - north, z - up
        return Placement((x, y, z - self.floor_height), turn)

    def mistake(self, body: Placement, *, at_rest: bool) -> str | None:
        """The likely wrong setting, if no robot on the floor can have this pose.

        A lean counts only `at_rest`, before any pose was trusted: later it is a real fall.
        """
        (_, y, z), (i, j, k, w) = body
        if abs(z) > _MILLIMETRE_HEIGHT:
            return (
                f"the pose is {z:.0f} m above the floor, so it is likely in millimetres: "
                "set pose_scale to 0.001 (or set floor_height)"
            )
        y_is_a_height = _STANDING_HEIGHTS[0] <= y - self.floor_height <= _STANDING_HEIGHTS[1]
        odd_height = not _LIKELY_HEIGHTS[0] <= z <= _LIKELY_HEIGHTS[1]
        upright = 1 - 2 * (i * i + j * j)
        if y_is_a_height and (odd_height or (at_rest and y > 0.03 and upright < math.cos(0.5))):
            other = "y" if self.pose_up_axis == "z" else "z"
            cure = f"the poses are likely {other.upper()}-up: set pose_up_axis to {other}"
            # How far the body's y axis, or its z axis, points along the world's y.
            if abs(1 - 2 * (i * i + k * k)) > math.cos(0.35):
                return f"the robot seems to lean or float, so {cure} (or set floor_height)"
            if abs(2 * (j * k - i * w)) > math.cos(0.35):
                return f"unless the robot lies on its side, {cure}, and check marker_rotation"
        if abs(z) > _POSSIBLE_HEIGHT:
            return (
                f"the pose is {z:.1f} m above the floor: it may be Y-up (pose_up_axis) or not in "
                "metres (pose_scale), or floor_height is wrong"
            )
        return None

    @cached_property
    def _marker_to_body(self) -> Quaternion:
        roll, pitch, yaw = self.marker_rotation
        return inverse(BodyPose(0.0, 0.0, yaw, roll, pitch).quaternion)


def multiply(first: Quaternion, second: Quaternion) -> Quaternion:
    """The Hamilton product: the rotation `second`, then `first`.

    Each pose needs several, at up to 500 Hz. With `inverse` it takes 0.5 us; `Rotation` takes 73.
    """
    a, b, c, d = first
    i, j, k, w = second
    return (
        d * i + a * w + b * k - c * j,
        d * j - a * k + b * w + c * i,
        d * k + a * j - b * i + c * w,
        d * w - a * i - b * j - c * k,
    )


def inverse(turn: Quaternion) -> Quaternion:
    """The opposite rotation, of a unit quaternion."""
    return (-turn[0], -turn[1], -turn[2], turn[3])
