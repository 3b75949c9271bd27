"""How fast the robot can travel, and what it costs to face the wrong way, by the present model."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Floats

BEARINGS = 32
TIP_COST = 3.0
"""Episodes that tipping counts for, beyond the one that it wastes."""
_SWEEPS = 12
_ANGLES = np.arange(BEARINGS) * 2 * np.pi / BEARINGS


class Pace(NamedTuple):
    """The robot's progress on open ground: metres an episode, and the cost of each heading."""

    stride: float
    """The distance that an episode gains in the long run."""
    turning: Floats
    """The extra episodes when the way lies at each of `BEARINGS` angles from the heading."""


def shortlist(mean: Floats, spread: Floats, risk: Floats) -> NDArray[np.intp]:
    """The two surest long strides for each direction of travel and rate of turn."""
    length = np.hypot(mean[:, 0], mean[:, 1])
    worth = length - np.hypot(spread[:, 0], spread[:, 1]) / 3 - risk * (1 + TIP_COST) * length.max()
    travel = np.arctan2(mean[:, 1], mean[:, 0]) - mean[:, 2] / 2
    kind = np.rint(travel * 2 / np.pi) % 4 * 16 + np.clip(np.rint(mean[:, 2] / 0.45), -5, 5)
    order = np.lexsort((-worth, kind))
    best = order[np.concatenate([[True, True], kind[order[2:]] != kind[order[:-2]]])[: len(order)]]
    return best[np.argsort(-worth[best], kind="stable")[:36]]


def pace_of(mean: Floats, spread: Floats, risk: Floats) -> Pace:
    """Relative value iteration over the bearing of a goal that is far away on open ground."""
    gain = np.outer(mean[:, 0], np.cos(_ANGLES)) + np.outer(mean[:, 1], np.sin(_ANGLES))
    longest = max(float(gain.max()), 1e-9)
    gain = gain * (1 - risk[:, None]) - (risk * TIP_COST * longest / 2)[:, None]
    # Turning by an uncertain angle is a shift and a blur: one factor on each Fourier term.
    orders = np.arange(BEARINGS // 2 + 1)
    blur = np.exp(-0.5 * np.outer(np.maximum(spread[:, 2], 0.1), orders) ** 2)
    turn = (1 - risk[:, None]) * blur * np.exp(-1j * np.outer(mean[:, 2], orders)) + risk[:, None]
    value, stride = np.zeros(BEARINGS), longest
    for _ in range(_SWEEPS):
        better = (gain + np.fft.irfft(turn * np.fft.rfft(value), BEARINGS)).max(axis=0)
        stride = float((better - value).max() + (better - value).mean()) / 2
        value = (better + value) / 2
        value -= value.max()
    # A robot that seems able to do nothing safely must still tell better from worse.
    stride = max(stride, longest / 4)
    return Pace(stride, -value / stride)
