"""Gaits from another simulator may rock the body so far that the guard stops nearly every one."""

import logging

import numpy as np
from numpy.typing import NDArray

from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation
from rte_ros.model.physics import NOMINAL, Condition
from rte_ros.model.profiles import HEXAPOD
from rte_ros.repertoire.table import Repertoire

_TIPS = 2
_TILT_LIMIT = 0.35
"""In the sketch. It stands for the guard's limit, which looks ahead."""
_FEWEST_GAITS = 10
_log = logging.getLogger(__name__)


class LevelFilter:
    """Once such gaits have tipped the robot, it tries only those that keep a sketch level."""

    def __init__(self, repertoire: Repertoire) -> None:
        self._gaits = repertoire.parameters
        # Our own algorithms keep no gait that tilts a sound robot far.
        self._foreign = repertoire.robot is HEXAPOD and "algorithm" not in repertoire.made_by
        self._tips = 0
        self._walked = np.zeros(len(repertoire), dtype=np.bool_)
        self._level: NDArray[np.bool_] | None = None

    def record(self, observation: Observation) -> None:
        if observation.gait != NOT_IN_REPERTOIRE:
            self._tips += observation.ending is Ending.TIPPED
            self._walked[observation.gait] |= observation.ending is Ending.COMPLETE

    def narrowed(self, allowed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        if not self._foreign or self._tips < _TIPS:
            return allowed
        if self._level is None:
            from rte_ros.simulation.backends.surrogate import sketch_gaits

            outcomes = sketch_gaits(self._gaits, Condition(), NOMINAL, None, _TILT_LIMIT)
            self._level = np.isfinite(outcomes[:, 0])
            counts = (self._level.sum(), len(allowed))
            _log.warning("only %d of these %d gaits seem to keep the body level", *counts)
        kept = allowed & (self._level | self._walked)
        return kept if kept.sum() >= _FEWEST_GAITS else allowed
