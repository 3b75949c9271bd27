"""The guard: watches every pose of an episode, and says when the robot must stop."""

import math
from collections import deque

import numpy as np

from rte_ros.geometry import BodyPose, Floats, Point
from rte_ros.model.limits import (
    FALLEN_TILT,
    LAST_RESORT_TILT,
    LURCH_RADII,
    SPRAWL_RADII,
    TILT_BEYOND_REST,
    TILT_LIMIT,
    TOPPLING_TILT,
)
from rte_ros.model.profiles import RobotProfile
from rte_ros.world.clearance import World

_TILT_WINDOW = 0.06
_TILT_LOOKAHEAD = 0.05
_TOPPLING_LOOKAHEAD = 0.12
_SPEED_WINDOW = 0.12
_STOPPING_SECONDS = 0.12
_LURCH_SECONDS = 0.3
"""As the hips swing to their first place the body lurches, which says nothing of where it goes."""
_FIRST_STEP_SECONDS = 1.05
"""Just over one period of a gait, by when it has shown which way it goes."""
_ARRIVAL_DEPTH = 0.8
"""Standing up shifts the body, so the robot walks this far into the tolerance if it can."""
_SWAY_WINDOW = 0.3
"""Over less time, a gait's sway looks like walking away from the waypoint."""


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
    """Says when to crouch: when the tilt, at its present rate, is about to pass the limit."""

    def __init__(self, start: BodyPose, now: float, limit: float = TILT_LIMIT) -> None:
        self._limit = min(max(limit, start.tilt + TILT_BEYOND_REST), FALLEN_TILT)
        self._recent = Recent(_TILT_WINDOW, start, now)
        self.toppling = False
        """At the last pose the body was going over so fast that a crouch might not catch it."""

    def tipping(self, pose: BodyPose, now: float) -> bool:
        """Take a pose, and say whether to crouch."""
        old, age = self._recent.add(pose, now)
        tilt = pose.tilt
        rate = max(0.0, tilt - old.tilt) / age
        self.toppling = tilt + rate * _TOPPLING_LOOKAHEAD > self._limit + TOPPLING_TILT
        return self.toppling or tilt + rate * _TILT_LOOKAHEAD > self._limit


def tilts_ahead(tilts: Floats, period: float) -> Floats:
    """What `TiltGuard` holds against its limit, for tilts (..., times) `period` seconds apart."""
    back = round(_TILT_WINDOW / period)
    earlier = tilts[..., np.maximum(np.arange(tilts.shape[-1]) - back, 0)]
    rates = np.maximum(tilts - earlier, 0.0) / _TILT_WINDOW
    return tilts + np.maximum(rates * _TILT_LOOKAHEAD, rates * _TOPPLING_LOOKAHEAD - TOPPLING_TILT)


def may_sprawl(pose: BodyPose, world: World, radius: float) -> bool:
    """Beside a wall a sprawl may touch it, so there it is the last resort."""
    needed = SPRAWL_RADII * radius
    return pose.tilt > LAST_RESORT_TILT or world.clearance(pose.x, pose.y, needed) >= needed


class PathGuard:
    """Says when to stand: before an obstacle, and at the waypoint.

    A robot that begins too close to a wall may sway, as any gait does, and go any way but closer.
    """

    def __init__(
        self,
        profile: RobotProfile,
        world: World,
        start: BodyPose,
        now: float,
        wide_margin: float | None = None,
    ) -> None:
        """With a `wide_margin`, in metres, it keeps that one, and lets a first lurch pass."""
        self.world = world
        self._margin, self._keep = profile.margin, profile.radius + (wide_margin or profile.margin)
        self._limit = self._keep + 2 * profile.margin
        self._recent = Recent(_SPEED_WINDOW, start, now)
        self._past = Recent(_SWAY_WINDOW, start, now)
        self._before = self._here = self._soon = (start.x, start.y)
        clearance = world.clearance(*self._here, self._limit)
        sway = (
            min(max(clearance - profile.radius, 0.7 * profile.margin), 1.2 * profile.margin) * 0.6
        )
        self._least = min(self._keep, clearance - sway)
        self._lurch_ends = now + _LURCH_SECONDS
        self._first_step_ends, self._least_at_first = now, self._least
        if wide_margin is not None:
            self._first_step_ends = now + _FIRST_STEP_SECONDS
            self._least_at_first = min(self._least, clearance - LURCH_RADII * profile.radius)
        self._setting_off = False

    def update(self, pose: BodyPose, now: float) -> None:
        """Take a pose in the world frame, at `now` seconds."""
        old, age = self._recent.add(pose, now)
        self._before = self._past.add(pose, now)[0][:2]
        self._here, ahead = (pose.x, pose.y), (now >= self._lurch_ends) * _STOPPING_SECONDS / age
        if self._least < self._keep:
            # Clearance that was gained is not given up again.
            clearance = self.world.clearance(*self._here, self._limit)
            self._least = min(self._keep, max(self._least, clearance - self._margin))
            ahead /= 2
        self._setting_off = now < self._first_step_ends
        self._soon = (pose.x + (pose.x - old.x) * ahead, pose.y + (pose.y - old.y) * ahead)

    def too_close(self) -> bool:
        """Whether the robot, if told to stand now, would stop with too little clearance."""
        if self._setting_off:
            return self.world.clearance(*self._here, self._limit) < self._least_at_first
        return self.world.clearance(*self._soon, self._limit) < self._least

    def arrived(self, goal: Point, tolerance: float) -> bool:
        """Whether the robot is well within `tolerance` metres, or within it and leaving."""
        distance = math.dist(self._here, goal)
        if distance < _ARRIVAL_DEPTH * tolerance:
            return True
        return math.dist(self._before, goal) < distance < tolerance
