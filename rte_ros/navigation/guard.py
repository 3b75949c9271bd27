"""The guard: watches every pose of an episode, and says when the robot must stop."""

import math
from collections import deque

from rte_ros.geometry import BodyPose, Point
from rte_ros.robots.profiles import RobotProfile
from rte_ros.world.clearance import World

TILT_LIMIT = 0.42
"""Radians. From here a crouch still catches a hexapod that lacks a corner leg."""
FALLEN_TILT = 1.1
"""A robot that rests at more than this cannot stand again."""
_TILT_BEYOND_REST = 0.15
_TILT_WINDOW = 0.06
_TILT_LOOKAHEAD = 0.05
_SPEED_WINDOW = 0.12
_STOPPING_SECONDS = 0.12
_ARRIVAL_DEPTH = 0.8
"""Standing up shifts the body, so the robot walks this far into the tolerance if it can."""


class Recent:
    """The poses of the last `seconds`, for rates that do not depend on how often poses come."""

    def __init__(self, seconds: float, pose: BodyPose, now: float) -> None:
        self._seconds = seconds
        self._poses = deque([(now - seconds, pose)], maxlen=1000)

    def add(self, pose: BodyPose, now: float) -> tuple[BodyPose, float]:
        """The oldest pose that still counts, and its age."""
        self._poses.append((now, pose))
        while len(self._poses) > 2 and now - self._poses[1][0] >= self._seconds - 1e-9:
            self._poses.popleft()
        then, old = self._poses[0]
        return old, max(now - then, self._seconds)


class TiltGuard:
    def __init__(self, start: BodyPose, now: float) -> None:
        # A robot that leans even when it stands must still be let walk.
        self._limit = max(TILT_LIMIT, start.tilt + _TILT_BEYOND_REST)
        self._recent = Recent(_TILT_WINDOW, start, now)

    def tipping(self, pose: BodyPose, now: float) -> bool:
        old, age = self._recent.add(pose, now)
        tilt = pose.tilt
        return tilt + max(0.0, tilt - old.tilt) / age * _TILT_LOOKAHEAD > self._limit


class PathGuard:
    """Says when to stand: before an obstacle, and at the waypoint."""

    def __init__(self, profile: RobotProfile, world: World, start: BodyPose, now: float) -> None:
        self._profile, self._start = profile, start
        self._recent = Recent(_SPEED_WINDOW, start, now)
        self._here = self._soon = (start.x, start.y)
        self.set_world(world)

    def set_world(self, world: World) -> None:
        """A robot that began too close to a wall may go any way but closer."""
        radius, margin = self._profile.radius, self._profile.margin
        self._world, self._limit = world, radius + 4 * margin
        if self._here == (self._start.x, self._start.y):
            room = world.clearance(*self._here, self._limit)
            sway = max(margin / 3, (room - radius) / 2)
            self._keep_out = min(radius + margin, room - sway)

    def update(self, pose: BodyPose, now: float) -> None:
        old, age = self._recent.add(pose, now)
        ahead = _STOPPING_SECONDS / age
        self._here = (pose.x, pose.y)
        self._soon = (pose.x + (pose.x - old.x) * ahead, pose.y + (pose.y - old.y) * ahead)

    def too_close(self) -> bool:
        return self._world.clearance(*self._soon, self._limit) < self._keep_out

    def arrived(self, goal: Point, tolerance: float) -> bool:
        distance = math.dist(self._here, goal)
        if distance < _ARRIVAL_DEPTH * tolerance:
            return True
        return distance < tolerance and math.dist(self._soon, goal) > distance
