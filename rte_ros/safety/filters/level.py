"""Gaits from another simulator may rock the body so far that the guard stops nearly every one."""

import logging
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation

_TIPS = 2
_FEWEST_GAITS = 10
_log = logging.getLogger(__name__)

LevelGaits = Callable[[], NDArray[np.bool_]]
"""Simulates the repertoire, and marks the gaits that keep a sound robot level."""


class LevelFilter:
    """Once such gaits have tipped the robot, it allows only the level ones. None allows all."""

    def __init__(self, gaits: int, level_gaits: LevelGaits | None) -> None:
        self._level_gaits, self._tips = level_gaits, 0
        self._walked = np.zeros(gaits, dtype=np.bool_)
        self._level: NDArray[np.bool_] | None = None

    def record(self, observation: Observation) -> None:
        """Take an episode."""
        if observation.gait != NOT_IN_REPERTOIRE:
            self._tips += observation.ending is Ending.TIPPED
            self._walked[observation.gait] |= observation.ending is Ending.COMPLETE

    def narrowed(self, allowed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Those of the `allowed` that are level or have been walked, if enough are."""
        if self._level_gaits is None or self._tips < _TIPS:
            return allowed
        if self._level is None:
            self._level = self._level_gaits()
            counts = (self._level.sum(), len(allowed))
            _log.warning("only %d of these %d gaits seem to keep the body level", *counts)
        kept = allowed & (self._level | self._walked)
        return kept if kept.sum() >= _FEWEST_GAITS else allowed
