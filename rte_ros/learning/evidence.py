"""What an episode, whole or cut short, says about a whole episode of its gait."""

from typing import NamedTuple

import numpy as np

from rte_ros.geometry import Floats, along_arc
from rte_ros.learning.outcomes import Ending, Observation

LEAST_SHARE = 1 / 3
"""One period of the hexapod's gait. Less shows mostly the start and the stop."""


class Evidence(NamedTuple):
    """A whole episode's outcome, in metres and radians, in the body frame at its start."""

    outcome: Floats
    """x, y and yaw."""
    noise_factor: float
    """How many times the variance of a whole episode's noise it carries."""


def evidence_from(observation: Observation) -> Evidence | None:
    """None if nothing sound can be said.

    A gait that tipped will tip again, so where it stopped is its outcome. Any other episode that
    was cut short is extended along its arc, which magnifies its noise as much.
    """
    outcome = np.array(observation.outcome, dtype=np.float64)
    if observation.ending is Ending.INTERRUPTED or not np.isfinite(outcome).all():
        return None
    if observation.ending in (Ending.COMPLETE, Ending.TIPPED) or observation.share >= 1:
        return Evidence(outcome, 1.0)
    if not observation.share >= LEAST_SHARE:
        return None
    return Evidence(along_arc(outcome, 1 / observation.share), observation.share**-2)
