"""Rough ground: a seeded height field that repeats without end."""

import numpy as np

from rte_ros.geometry import Floats, Point

BUMP_HEIGHT, BUMP_SPACING = 0.03, 0.15
"""Metres. The ground lies between z = -BUMP_HEIGHT and 0."""
_BUMPS_PER_REPEAT = 40
REPEAT = BUMP_SPACING * _BUMPS_PER_REPEAT
"""Metres. An engine holds a patch twice as wide, which is laid again as the robot walks."""


def bump_heights(seed: int) -> Floats:
    """Shape (rows along y, columns along x), from 0 to 1, over one patch."""
    bumps = np.random.default_rng(seed).random((_BUMPS_PER_REPEAT, _BUMPS_PER_REPEAT))
    return np.pad(bumps, (0, _BUMPS_PER_REPEAT + 1), mode="wrap")


def patch_centre(x: float, y: float) -> Point:
    """Where to lay the patch for a robot at this place, so that no bump moves."""
    return (round(x / REPEAT) * REPEAT, round(y / REPEAT) * REPEAT)
