"""Which few gaits the search considers: the best each way, or one that is worth a trial."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Floats
from rte_ros.learning.stride.belief import StridePrediction
from rte_ros.model.servo import walking_share

TIP_SECONDS = 6.0
"""What a crouch costs: the time that it takes, and the small chance that it comes too late."""
RISK_SECONDS = 1.5
"""The time over which a prediction's risk runs."""
_USE = np.array([0.5, 0.15, 0.15, 0.04, 0.04, 0.1, 0.02])
"""About the share of a mission spent at each of the measured steerings."""
_TURNING_PER_METRE = 0.35
_LOYALTY, _CRAMPED_LOYALTY = 1.05, 1.3
"""A gait in use stays until another is this much better, since a switch costs time."""
_TRIAL_STRIDES = 3.0
_PAYBACK_SECONDS, _TRIAL_SECONDS = 25.0, 1.2
_PLAUSIBLE = 0.7
"""Of the best gait's mean. One that promises less is not tried for the sake of a few draws."""
_OPTIMISM = 0.04
"""Of the speed of a gait that has not been tried."""


class Shortlist(NamedTuple):
    """Rows of the repertoire, ahead then astern; -1 where no gait goes that way."""

    best: tuple[int, int]
    trials: tuple[int, int]
    """The same, with a gait that may prove better in place of the best, where there is one."""


def useful_speeds(prediction: StridePrediction, load_limit: float, speed_limit: float) -> Floats:
    """Shape (robots, gaits): m/s towards a goal, with turning, resting and tipping on the way."""
    ahead, left, veer = np.moveaxis(prediction.velocities[:, :, 0], -1, 0)
    spins = prediction.velocities[:, :, 3, 2], prediction.velocities[:, :, 4, 2]
    leftwards, rightwards = np.maximum(*spins).clip(0.01), (-np.minimum(*spins)).clip(0.01)
    against = np.where(veer > 0, rightwards, leftwards)
    speed = np.hypot(ahead, left * 0.7) * against / (against + np.abs(veer)) + 1e-4
    # Under a speed limit, what is left to choose by is the load.
    loads = np.sqrt(prediction.loads**2 @ _USE)
    speed = np.minimum(speed, speed_limit * (1.3 - loads) + 0.05 * speed)
    speed = 1 / (1 / speed + 2 * _TURNING_PER_METRE / (leftwards + rightwards))
    tipping = prediction.risks @ _USE * (TIP_SECONDS / RISK_SECONDS)
    return np.asarray(speed * walking_share(loads, load_limit) / (1 + tipping) ** 2)


def shortlist(
    prediction: StridePrediction,
    last: Shortlist | None,
    load_limit: float,
    speed_limit: float,
    clear: bool,
    discounts: Floats | float = 1.0,
) -> Shortlist:
    """A trial is made if its expected improvement pays, within some seconds, for what it risks.

    A robot that is not `clear` of the walls is slower to give up a gait. Each gait's speed counts
    for its share in `discounts`.
    """
    chances = prediction.chances
    speeds = discounts * useful_speeds(prediction, load_limit, speed_limit)
    risks = chances @ (prediction.risks @ _USE)
    # A gait that fails costs more than its share of the mean.
    means = chances @ speeds / (1 + 2 * risks)
    ahead = chances @ prediction.velocities[:, :, 0, 0] > 0
    untried = prediction.strides < _TRIAL_STRIDES
    chosen, loyalty = [], _LOYALTY if clear else _CRAMPED_LOYALTY
    for way, gaits in enumerate((np.flatnonzero(ahead), np.flatnonzero(~ahead))):
        old, old_trial = (last.best[way], last.trials[way]) if last else (-1, -1)
        if not len(gaits):
            chosen.append((-1, -1))
            continue
        best = int(gaits[np.argmax(means[gaits] * np.where(gaits == old, loyalty, 1.0))])
        gains = speeds[:, gaits] * (1 + _OPTIMISM) - speeds[:, best, None] * _LOYALTY
        worth = _PAYBACK_SECONDS * (chances @ gains.clip(0)) * untried[gaits] * (not untried[best])
        worth -= _TRIAL_SECONDS * (means[best] - means[gaits]).clip(0)
        worth[means[gaits] < _PLAUSIBLE * means[best]] = 0.0
        worth -= means[best] * (0.3 + 2 * TIP_SECONDS * risks[gaits])
        chosen.append((best, _worthiest(gaits, worth, old_trial, best)))
    (first, first_trial), (second, second_trial) = chosen
    return Shortlist((first, second), (first_trial, second_trial))


def _worthiest(gaits: NDArray[np.intp], worth: Floats, under_way: int, otherwise: int) -> int:
    worth = worth * np.where(gaits == under_way, 10.0, 1.0)
    return int(gaits[worth.argmax()]) if worth.max() > 0 else otherwise
