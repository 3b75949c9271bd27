"""Gaits that have just failed sit out for a while, whatever the model believes."""

import math

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation

_AFTER_TIPPING = 25
"""Episodes. It doubles each time that the same gait tips again."""
_AFTER_GETTING_NOWHERE = 8
_NOWHERE = 0.25
"""A gait got nowhere if it did less than this share of what was expected."""


class FailureFilter:
    """An action filter that leaves out gaits that have just tipped or got nowhere."""

    def __init__(self) -> None:
        self._episode = 0
        self._until: dict[int, int] = {}
        self._tips: dict[int, int] = {}

    def record(self, observation: Observation, expected: Pose | None, radius: float) -> None:
        """Take an episode, its expected motion in the body frame, and the robot's radius."""
        self._episode += 1
        gait, ending = observation.gait, observation.ending
        if gait == NOT_IN_REPERTOIRE:
            return
        if ending is Ending.TIPPED:
            self._tips[gait] = min(self._tips.get(gait, -1) + 1, 6)
            self._until[gait] = self._episode + (_AFTER_TIPPING << self._tips[gait])
        elif ending is Ending.COMPLETE:
            self._tips.pop(gait, None)
        if ending in (Ending.TIPPED, Ending.INTERRUPTED, Ending.ARRIVED) or expected is None:
            return
        least = max(_NOWHERE * _size(expected, radius), radius / 10)
        if _size(observation.outcome, radius) < least:
            self._until[gait] = self._episode + _AFTER_GETTING_NOWHERE

    def allowed(self, actions: int) -> NDArray[np.bool_]:
        """Never empty: when every gait is sitting out, the one that is due first comes back."""
        self._until = {gait: end for gait, end in self._until.items() if end > self._episode}
        allowed = np.ones(actions, dtype=np.bool_)
        allowed[list(self._until)] = False
        if not allowed.any():
            allowed[min(self._until, key=self._until.__getitem__)] = True
        return allowed


def _size(motion: Pose, radius: float) -> float:
    return math.hypot(motion.x, motion.y, motion.yaw * radius / 2)
