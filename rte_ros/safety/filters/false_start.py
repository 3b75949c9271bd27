"""Keeps a striding robot from edging into a wall by setting off the same way again and again."""

import math

import numpy as np

from rte_ros.geometry import Floats
from rte_ros.model.limits import FALSE_START_RADII

_DISCOUNT = 0.3
"""On a gait's worth, for each of its false starts."""
_FORGIVEN_SECONDS = 4.0
"""Of unbroken walking."""


class FalseStarts:
    """A false start is a walk from beside a wall that the guard ends, nearer than it began.

    It is too short to teach the model much, which would therefore choose the same gait again.
    """

    def __init__(self, gaits: int, radius: float) -> None:
        self._counts, self._near = np.zeros(gaits), FALSE_START_RADII * radius
        self._clearance, self._set_off_at = math.inf, 0.0
        self._stopped_in: int | None = None

    @property
    def count(self) -> int:
        """How many have not been forgiven."""
        return int(self._counts.sum())

    def stopped(self, gait: int) -> None:
        """The guard has stood the robot in this gait."""
        self._stopped_in = gait

    def update(self, clearance: float, now: float, *, standing: bool) -> None:
        """Take a decision's clearance in metres. Only that of a standing robot is free of sway."""
        if standing:
            if self._stopped_in is not None and clearance < self._clearance < self._near:
                self._counts[self._stopped_in] += 1
            self._clearance, self._set_off_at, self._stopped_in = clearance, now, None
        elif now - self._set_off_at > _FORGIVEN_SECONDS:
            self._counts[:] = 0

    def discounts(self) -> Floats:
        """Shape (gaits,): a factor on each one's worth."""
        return np.asarray(_DISCOUNT**self._counts)
