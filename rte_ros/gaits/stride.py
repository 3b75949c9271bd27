"""Strides: a gait's 36 parameters and its period, how one is steered, and how two are blended."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rte_ros.errors import InputError
from rte_ros.gaits.gait import SAMPLES_PER_PERIOD, checked_gait, joint_angles
from rte_ros.gaits.symmetry import AMPLITUDE, DUTY, HIP, LIFT, hips_negated, signals_of
from rte_ros.geometry import Floats
from rte_ros.model.profiles import GAIT_PARAMETERS
from rte_ros.model.servo import CONTROL_PERIOD

PERIOD = GAIT_PARAMETERS
"""The index of the period, in seconds."""
PERIOD_RANGE = (0.1, 10.0)
STEERINGS = np.array([(1, 0), (0.5, 0.5), (0.5, -0.5), (0, 1), (0, -1), (0.5, 0), (0, 0)], float)
"""The (drive, turn) pairs at which a gait is measured. Any other lies between three of them."""
_MIRRORED_STEERINGS = [0, 2, 1, 4, 3, 5, 6]
_BLEND_SECONDS = 0.06


def checked_stride(values: ArrayLike) -> Floats:
    """The 37 values as an array, or an `InputError` that says what is wrong with them."""
    stride = np.asarray(values, dtype=np.float64)
    if stride.shape != (PERIOD + 1,):
        raise InputError(f"a stride has a gait's 36 values and a period, not {stride.size} values")
    checked_gait(stride[:PERIOD])
    low, high = PERIOD_RANGE
    if not low <= stride[PERIOD] <= high:
        raise InputError(f"the period is {stride[PERIOD]}, not from {low:g} to {high:g} seconds")
    return stride


def transformed(strides: Floats, change: Callable[[Floats], Floats]) -> Floats:
    """Strides (n, 37) whose gaits have been through `change`, such as a symmetry."""
    return np.column_stack([change(strides[:, :PERIOD]), strides[:, PERIOD]])


def tripod(period: float, lift: float) -> Floats:
    """The alternating tripod, ahead, at full swing. `lift` is from 0 to 1."""
    legs = [(leg % 2 / 2, 0.75 if leg < 3 else 0.25) for leg in range(6)]
    gait = [(1.0, (phase + lead) % 1, 0.5, lift, phase, 0.5) for phase, lead in legs]
    return np.append(gait, period)


def steered(strides: Floats, drive: float, turn: float) -> Floats:
    """The left hips' swing times drive - turn, and the right hips' times drive + turn.

    Strides are (n, 37), and |drive| + |turn| is at most 1. The result is a stride like any other.
    """
    scales = np.repeat([drive - turn, drive + turn], 3)
    signals = signals_of(strides[:, :PERIOD])
    if (negative := scales < 0).any():
        signals[:, negative, HIP] = signals_of(hips_negated(signals))[:, negative, HIP]
    signals[:, :, HIP, AMPLITUDE] *= np.minimum(np.abs(scales), 1.0)
    return np.column_stack([signals.reshape(-1, PERIOD), strides[:, PERIOD]])


def lowered(strides: Floats, share: float) -> Floats:
    """With this share of each step's height. A leg that is held up or down stays so."""
    signals = signals_of(strides[:, :PERIOD])
    lifts = signals[:, :, LIFT]
    lifts[..., AMPLITUDE] *= np.where(np.abs(lifts[..., DUTY] - 0.5) < 0.49, share, 1.0)
    return np.column_stack([signals.reshape(-1, PERIOD), strides[:, PERIOD]])


def steering_weights(drive: float, turn: float) -> Floats:
    """Shape (7,): this steering, with drive >= 0, as a mean of its three nearest `STEERINGS`."""
    weights, side, turn = np.zeros(len(STEERINGS)), int(turn < 0), abs(turn)
    if turn > drive:
        weights[[1 + side, 3 + side, 6]] = 2 * drive, turn - drive, 1 - drive - turn
    elif drive > 0.5:
        weights[[0, 1 + side, 5]] = 2 * drive - 1, 2 * turn, 2 * (1 - drive - turn)
    else:
        weights[[1 + side, 5, 6]] = 2 * turn, 2 * (drive - turn), 1 - 2 * drive
    return weights


def mirrored_steerings(table: NDArray[Any], axis: int) -> NDArray[Any]:
    """A table over `STEERINGS`, with left turns for right."""
    return np.take(table, _MIRRORED_STEERINGS, axis=axis)


class Blender:
    """The angles that n robots should have, as their strides follow one another with no jump.

    A new stride is entered at the phase where its feet rise and fall most like the old one's. What
    then differs between the two fades with a time constant of 60 ms.
    """

    def __init__(self, angles: Floats) -> None:
        """`angles` (n, 18) is where the joints are."""
        self._angles, self._offset = angles, np.zeros_like(angles)
        self._rows, self._phase = np.arange(len(angles)), np.zeros(len(angles))
        self._waves = np.zeros((len(angles), SAMPLES_PER_PERIOD, angles.shape[1]))
        self._rate = np.zeros(len(angles))

    def follow(self, strides: Floats) -> None:
        """Go on with these strides (n, 37)."""
        waves = joint_angles(strides[:, :PERIOD])
        old, new = self._waves[..., 1::3], waves[..., 1::3]
        if not np.array_equal(old, new):
            spectrum = (np.fft.rfft(new, axis=1) * np.fft.rfft(old, axis=1).conj()).sum(axis=2)
            self._phase = self._phase + np.fft.irfft(spectrum).round(9).argmax(axis=1)
        self._waves, self._rate = waves, SAMPLES_PER_PERIOD * CONTROL_PERIOD / strides[:, PERIOD]
        self._offset = self._angles - self._sample()

    def step(self) -> Floats:
        """The angles (n, 18), one control period on."""
        self._phase = (self._phase + self._rate) % SAMPLES_PER_PERIOD
        self._offset *= math.exp(-CONTROL_PERIOD / _BLEND_SECONDS)
        self._angles = self._sample() + self._offset
        return self._angles

    def _sample(self) -> Floats:
        return self._waves[self._rows, self._phase.astype(int) % SAMPLES_PER_PERIOD]
