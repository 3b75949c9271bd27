"""A stride atlas, arranged for the learner."""

import numpy as np
from scipy.special import expit

from rte_ros.learning.stride.features import AHEAD, LEFT, LOAD, PEAK_TILT, PITCH, ROLL, VELOCITY
from rte_ros.model.body import LEG_COUNT
from rte_ros.model.limits import STRIDE_TILT_LIMIT
from rte_ros.repertoire.atlas import Atlas

_NOISE = np.array([0.085, 0.08, 0.3, 0.022, 0.022, 0.016, 0.016])
"""Of each feature from stride to stride. The two speeds' are shares of the top speed."""
_MOST_LOAD = 1.3
"""Times the atlas's median. Poses say too little of a load to justify resting for more."""
_NEAR_TIP, _TIP_WIDTH = 0.03, 0.03
"""Radians. A gait that came this close to the guard's limit once will tip every other time."""


class Prior:
    """Arrays are (robots, gaits, steerings, ...), except `centres`, which has the gaits first."""

    def __init__(self, atlas: Atlas) -> None:
        features = atlas.features
        level = (features[..., PEAK_TILT] < STRIDE_TILT_LIMIT)[..., None]
        # Where a gait tipped, it is taken to move as it does on the robots that it does not tip.
        usual = (features * level).sum(axis=0) / np.maximum(level.sum(axis=0), 1)
        filled = np.where(level, features, usual.astype(np.float32))
        self.top_speed = float(np.percentile(np.abs(filled[:, :, 0, AHEAD]).max(axis=1), 95))
        """Of a sound robot, in m/s."""
        self.units = _NOISE * np.where(np.arange(len(_NOISE)) <= LEFT, self.top_speed, 1.0)
        """The noise of each feature that poses show, in its own unit."""
        self.centres = np.moveaxis(filled[..., :PEAK_TILT] / self.units.astype("f4"), 0, 1).copy()
        """Those features, in units of their noise."""
        self.velocities, loads = filled[..., VELOCITY].copy(), filled[..., LOAD]
        self.loads = np.minimum(loads, _MOST_LOAD * np.median(loads[:, :, 0]))
        self.level = level[:, :, 0, 0]
        """Shape (robots, gaits): whether it walked straight without a tip."""
        self.risks = expit((features[..., PEAK_TILT] - STRIDE_TILT_LIMIT + _NEAR_TIP) / _TIP_WIDTH)
        self.tip_bearings = np.arctan2(features[..., PITCH], features[..., ROLL])
        self.hurt = np.array(
            [
                [any(f.on_a_leg and f.leg == leg for f in damage) for leg in range(LEG_COUNT)]
                for damage in atlas.damages
            ]
        )
        """Shape (robots, 6): the legs with a fault."""
