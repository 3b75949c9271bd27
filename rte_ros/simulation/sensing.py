"""Motion capture's flaws: noise, delay and dropouts."""

import math
from collections import deque

import numpy as np
from scipy.spatial.transform import Rotation

from rte_ros.geometry import Quaternion
from rte_ros.model.body import Vector

_MARKER_SPREAD = 0.1
"""Metres between the markers: noise in their places is noise in the angles too."""


class PoseSensor:
    """`noise` is a standard deviation in metres, and `delay` is in seconds.

    Dropouts come at random, `dropout_rate` of them a second, and last `dropout_seconds` each.
    """

    def __init__(
        self,
        *,
        period: float,
        noise: float = 0.0,
        delay: float = 0.0,
        dropout_rate: float = 0.0,
        dropout_seconds: float = 0.5,
        seed: int = 0,
    ) -> None:
        self._noise, self._rng = noise, np.random.default_rng([seed, 1])
        self._dropout_probability = dropout_rate * period
        self._dropout_periods = math.ceil(dropout_seconds / period)
        self._silent_for = 0
        late = math.ceil(delay / period - 1e-9)
        self._past: deque[tuple[Vector, Quaternion]] = deque(maxlen=late + 1)

    def read(self, position: Vector, orientation: Quaternion) -> tuple[Vector, Quaternion] | None:
        """Call once a period with the truth. Gives what is reported now, or None in a dropout."""
        self._past.append((position, orientation))
        may_drop_out = self._dropout_probability and not self._silent_for
        if may_drop_out and self._rng.random() < self._dropout_probability:
            self._silent_for = self._dropout_periods
        if self._silent_for:
            self._silent_for -= 1
            return None
        if not self._noise:
            return self._past[0]
        (x, y, z), turned = self._past[0]
        dx, dy, dz, *twist = self._rng.normal(0, self._noise, 6).tolist()
        error = Rotation.from_quat([*(value / _MARKER_SPREAD / 2 for value in twist), 1.0])
        i, j, k, w = (Rotation.from_quat(turned) * error).as_quat().tolist()
        return (x + dx, y + dy, z + dz), (i, j, k, w)
