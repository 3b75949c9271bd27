"""The hexapod's gait: 36 parameters in, joint angles over one period out."""

import numpy as np
from numpy.typing import ArrayLike

from rte_ros.errors import InputError
from rte_ros.geometry import Floats

GAIT_PARAMETERS = 36
SAMPLES_PER_PERIOD = 100
PERIOD_SECONDS = 1.0
EPISODE_SECONDS = 3.0
HIP_SWING = np.pi / 8
LIFT_SWING = np.pi / 4

_SAMPLES = np.arange(SAMPLES_PER_PERIOD)


def _smoothed_square_waves() -> Floats:
    """Row n: +1 for n samples, then -1, smoothed around the circle."""
    offsets = np.arange(-10, 11)
    weights = np.exp(-0.5 * (offsets / 3.0) ** 2)
    waves = np.where(np.arange(SAMPLES_PER_PERIOD + 1)[:, None] > _SAMPLES, 1.0, -1.0)
    neighbours = (_SAMPLES[:, None] + offsets) % SAMPLES_PER_PERIOD
    return np.asarray(waves[:, neighbours] @ (weights / weights.sum()))


WAVES = _smoothed_square_waves()


def checked_gait(parameters: ArrayLike) -> Floats:
    """The parameters as an array, or an `InputError` that says what is wrong with them."""
    values = np.asarray(parameters, dtype=np.float64)
    if values.shape != (GAIT_PARAMETERS,):
        raise InputError(f"a gait has {GAIT_PARAMETERS} values, not {values.size}")
    wrong = np.flatnonzero(~((values >= 0) & (values <= 1)))
    if wrong.size:
        raise InputError(f"gait value {wrong[0]} is {values[wrong[0]]}, not a number from 0 to 1")
    return values


def joint_angles(parameters: ArrayLike) -> Floats:
    """One period, shape (100, 18): hip, femur and knee of each leg in turn, in radians."""
    amplitude, phase, duty = checked_gait(parameters).reshape(12, 3).T
    high_samples = (SAMPLES_PER_PERIOD * duty).astype(int)
    shift = np.floor(SAMPLES_PER_PERIOD * phase).astype(int)
    signals = amplitude * WAVES[high_samples, (_SAMPLES[:, None] + shift) % SAMPLES_PER_PERIOD]
    hip, lift = -HIP_SWING * signals[:, 0::2], LIFT_SWING * signals[:, 1::2]
    return np.stack([hip, lift, lift], axis=-1).reshape(SAMPLES_PER_PERIOD, 18)
