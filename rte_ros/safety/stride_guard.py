"""The guard's part for a robot that does not stand between commands: its stopping distance."""

import math

from rte_ros.geometry import BodyPose
from rte_ros.model.limits import GUARDED_MARGIN_RADII, STOP_SECONDS
from rte_ros.model.profiles import RobotProfile
from rte_ros.safety.guard import Recent
from rte_ros.world.clearance import World

_SPEED_WINDOW = 0.3
"""About one stride, over which the sway cancels."""
_SWAY_RADII = 0.1
_FIRST_STEP_SECONDS = 0.7
"""Until then, a velocity is mostly sway."""


class StoppingGuard:
    """Says when the robot, stood now, would come to rest too close to an obstacle.

    It trusts only the poses. A robot that begins too close may sway, and go any way but closer.
    Its first step is judged by where it is, since each stop in mid-sway would leave it nearer.
    """

    def __init__(self, profile: RobotProfile, world: World, start: BodyPose, now: float) -> None:
        self.world = world
        self.delay = 0.0
        """Seconds by which the poses trail the robot, and a command trails its sending."""
        self._keep = profile.radius * (1 + GUARDED_MARGIN_RADII)
        self._sway = profile.radius * _SWAY_RADII
        self._recent = Recent(_SPEED_WINDOW, start, now)
        self._here = self._rest = (start.x, start.y)
        self._least, self._first_step_ends = -math.inf, now + _FIRST_STEP_SECONDS
        self.update(start, now)

    def update(self, pose: BodyPose, now: float) -> None:
        """Take a pose."""
        old, age = self._recent.add(pose, now)
        setting_off = now < self._first_step_ends and self._least < self._keep
        ahead = 0.0 if setting_off else (STOP_SECONDS + self.delay) / age
        self._here = (pose.x, pose.y)
        self._rest = (pose.x + (pose.x - old.x) * ahead, pose.y + (pose.y - old.y) * ahead)
        if self._least < self._keep:
            # Clearance that was gained is not given up again.
            clearance = self.world.clearance(*self._here, self._keep + self._sway)
            self._least = min(self._keep, max(self._least, clearance - self._sway + 1e-9))

    def too_close(self) -> bool:
        """Whether to stand."""
        return self.world.clearance(*self._rest, self._keep) < self._least
