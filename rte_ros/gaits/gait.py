"""The hexapod's gait: 36 parameters in, joint angles over one period out."""

import numpy as np
from numpy.typing import ArrayLike

from rte_ros.errors import InputError
from rte_ros.geometry import Floats
from rte_ros.model.profiles import GAIT_PARAMETERS

SAMPLES_PER_PERIOD = 100
PERIOD_SECONDS = 1.0
HIP_SWING = np.pi / 8
LIFT_SWING = np.pi / 4

_SAMPLES = np.arange(SAMPLES_PER_PERIOD)
_SIGNAL_OF_JOINT = np.repeat(np.arange(12), [1, 2] * 6)
_SWINGS = np.tile([-HIP_SWING, LIFT_SWING, LIFT_SWING], 6)


def _smoothed_square_waves() -> Floats:
    """Row n: +1 for n samples, then -1, smoothed around the circle."""
    offsets = np.arange(-10, 11)
    weights = np.exp(-0.5 * (offsets / 3.0) ** 2)
    waves = np.where(np.arange(SAMPLES_PER_PERIOD + 1)[:, None] > _SAMPLES, 1.0, -1.0)
    neighbours = (_SAMPLES[:, None] + offsets) % SAMPLES_PER_PERIOD
    return np.asarray(waves[:, neighbours] @ (weights / weights.sum()))


_WAVES = _smoothed_square_waves()


def checked_gait(parameters: ArrayLike) -> Floats:
    """The parameters as an array, or an `InputError` that says what is wrong with them."""
    values = np.asarray(parameters, dtype=np.float64)
    if values.shape != (GAIT_PARAMETERS,):
        raise InputError(f"a gait has {GAIT_PARAMETERS} values, not {values.size}")
    wrong = np.flatnonzero(~((values >= 0) & (values <= 1)))
    if wrong.size:
        raise InputError(f"gait value {wrong[0]} is {values[wrong[0]]}, not a number from 0 to 1")
    return values


def joint_angles(gaits: ArrayLike, samples: ArrayLike = _SAMPLES) -> Floats:
    """Radians at these samples of the period, by default all 100; section 7.1 of the paper.

    Gaits (..., 36) and samples (..., times) give (..., times, 18): each leg's hip, femur and knee.
    """
    gaits = np.asarray(gaits, dtype=np.float64)[..., None, :]
    amplitude, phase, duty = gaits[..., 0::3], gaits[..., 1::3], gaits[..., 2::3]
    high_samples = (SAMPLES_PER_PERIOD * duty).astype(int)
    at = np.asarray(samples)[..., None] + (SAMPLES_PER_PERIOD * phase).astype(int)
    signals = amplitude * _WAVES[high_samples, at % SAMPLES_PER_PERIOD]
    return np.asarray(signals[..., _SIGNAL_OF_JOINT] * _SWINGS)
