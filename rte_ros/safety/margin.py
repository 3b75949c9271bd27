"""The gap to keep from obstacles, which widens for a robot that keeps tipping or lurching."""

import math
from dataclasses import replace

from rte_ros.geometry import Point
from rte_ros.learning.evidence import evidence_from
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.model.limits import NEAR_MISS_MARGINS, WIDE_MARGIN_RADII
from rte_ros.model.profiles import RobotProfile
from rte_ros.world.clearance import World

_FADING = 0.97
"""Of an episode's weight, with each later one."""
_CALM_START = 4.0
"""A robot begins as if it had walked so many episodes without a mishap."""
_WIDEN_FROM, _WIDEN_AT_A_NEAR_MISS, _NARROW_FROM = 0.33, 0.15, 0.13
"""Shares of recent episodes. On rough ground, even a sound robot has a mishap in one of eight."""
_LAST_STRETCH_RADII = 3.0
"""From the waypoint."""


class AdaptiveMargin:
    """A mishap is a tip, or a stop beside a wall before the gait has taken a step.

    A tip throws the body aside and spreads its legs, and a damaged body lurches as it sets off.
    The usual margin has room for neither, so each stop would leave the robot nearer the wall.
    A wide margin costs episodes, so it waits for frequent mishaps, or for some and a near miss.
    """

    def __init__(self, profile: RobotProfile) -> None:
        self._profile, self._share, self._episodes = profile, 0.0, _CALM_START
        self._was_clear = False
        """Being set down beside a wall is no near miss."""
        self.wide = False
        """Whether the robot needs more than its own margin now."""

    def record(self, observation: Observation) -> None:
        """Take an episode."""
        if self._profile.body is None:
            return
        false_start = observation.ending is Ending.OBSTACLE and evidence_from(observation) is None
        mishap = false_start or observation.ending is Ending.TIPPED
        self._episodes = _FADING * self._episodes + 1
        self._share += (mishap - self._share) / self._episodes
        self.wide = self._share > (_NARROW_FROM if self.wide else _WIDEN_FROM)

    def stands_at(self, world: World, place: Point) -> None:
        """Take the place from which the next episode will start."""
        least = self._profile.radius + NEAR_MISS_MARGINS * self._profile.margin
        if world.clearance(*place, 2 * least) >= least:
            self._was_clear = True
        elif self._was_clear and self._share > _WIDEN_AT_A_NEAR_MISS:
            self.wide = True

    def profiles(
        self, world: World, goal: Point, tolerance: float, start: Point
    ) -> list[RobotProfile]:
        """The robot with each margin to try, the widest first. The last is its own.

        On the last stretch, a margin must leave room well within the waypoint's tolerance.
        """
        own = self._profile
        if not self.wide:
            return [own]
        room = math.inf
        if math.dist(start, goal) < _LAST_STRETCH_RADII * own.radius:
            room = world.clearance(*goal, 2 * own.radius) + tolerance / 2 - own.radius
        margins = (each * own.radius for each in WIDE_MARGIN_RADII)
        return [*(replace(own, margin=each) for each in margins if own.margin < each <= room), own]
