"""Makes a striding robot that tips again and again try other gaits, whatever the model believes."""

import numpy as np

from rte_ros.geometry import Floats
from rte_ros.learning.outcomes import Ending, Observation

_FADING = 0.9
"""Of a tip's weight, with each stride that does not tip."""
_STREAK = 4.5
"""Tips, so weighted."""
_COST = 4.0


class TipStreak:
    """A model that expects every gait to tip learns nothing from one more tip, and repeats it."""

    def __init__(self, gaits: int) -> None:
        self._tips = np.zeros(gaits)

    def record(self, observation: Observation) -> None:
        """Take a stride, or a tip."""
        if observation.ending is Ending.TIPPED:
            self._tips[observation.gait] += 1
        else:
            self._tips *= _FADING

    def discounts(self) -> Floats:
        """Shape (gaits,): a factor on each one's worth, which is 1 unless a streak is on."""
        return np.asarray(1 / (1 + _COST * self._tips * (self._tips.sum() > _STREAK)))
