"""The way out from beside a wall, where a gait that goes astray would touch it."""

import numpy as np

from rte_ros.geometry import Floats, Pose, along_arc, compose
from rte_ros.learning.evidence import evidence_from
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation
from rte_ros.robots.profiles import RobotProfile
from rte_ros.world.clearance import World

_REMEMBERED = 60
_FIRST_STEPS = 0.25
"""Of an episode."""
_GOOD_ENOUGH = 0.6
"""Of the room that the best gait gains."""


class Escape:
    """Once the guard has stopped the robot, only gaits that it has seen work may take it away."""

    def __init__(self, profile: RobotProfile) -> None:
        self._profile = profile
        self._seen: dict[int, Floats] = {}
        self._stopped = False

    def record(self, observation: Observation) -> None:
        self._stopped = observation.ending is Ending.OBSTACLE
        self._seen.pop(observation.gait, None)
        evidence = evidence_from(observation)
        if (
            evidence
            and observation.gait != NOT_IN_REPERTOIRE
            and observation.ending is not Ending.TIPPED
        ):
            self._seen[observation.gait] = along_arc(evidence.outcome, _FIRST_STEPS)
        if len(self._seen) > _REMEMBERED:
            del self._seen[next(iter(self._seen))]

    def gaits(self, world: World, pose: Pose) -> list[int]:
        """Empty if the robot has room, or if no gait that it knows leads away."""
        radius, margin = self._profile.radius, self._profile.margin
        room = world.clearance(pose.x, pose.y, 2 * radius)
        if not self._seen or room > radius + margin * (1.5 if self._stopped else 0.75):
            return []
        ends = (compose(pose, Pose(*motion)) for motion in self._seen.values())
        gains = np.array([world.clearance(end.x, end.y, 2 * radius) - room for end in ends])
        least = max(margin / 2, _GOOD_ENOUGH * gains.max())
        return [gait for gait, gain in zip(self._seen, gains, strict=True) if gain >= least]
