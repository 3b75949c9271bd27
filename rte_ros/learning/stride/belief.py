"""The posterior: a mixture over the atlas's robots, and a Gaussian process for each gait.

One stride of gait g, at a steering with weights w over the measured ones, shows the features

    y = w' (c[m, g] + d[g]) + noise,    d[g] ~ N(0, K),

if the robot is like the atlas's robot m. The mixture over m lets one stride inform every gait, and
d[g] learns what the atlas lacks. Only sums for each gait are kept, so nothing grows with time.
Features are in units of their noise.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from rte_ros.gaits.stride import STEERINGS
from rte_ros.geometry import Floats
from rte_ros.learning.stride.features import AHEAD, ROLL, VELOCITY
from rte_ros.learning.stride.prior import Prior
from rte_ros.model.limits import STRIDE_TILT_LIMIT

_KERNEL = 0.15 + 0.6 * STEERINGS @ STEERINGS.T + 0.3 * np.eye(len(STEERINGS))
"""K: a shift of the whole gait, a change of its gains, and a change of one steering alone."""
_PRECISION = np.linalg.inv(_KERNEL)
_FADING, _TIP_FADING = 0.97, 0.992
"""Of a stride's weight, with each later one of the same gait; of a tip's, with each stride."""
_TAIL = 6.0
_TEMPERATURE, _MISFIT_PER_DEGREE = 2.0, 14.0
"""No robot of the atlas is the real one, so much data must not make the mixture sure of one."""
_DRAWS = (np.arange(40) + 0.5) / 40
_STRAY_TIP = 0.015
"""The chance of a tip that no robot of the atlas explains."""


@dataclass(frozen=True, eq=False, kw_only=True)
class StridePrediction:
    """What each gait is expected to do at each of `STEERINGS`, on a few draws of the robot."""

    velocities: Floats
    """Shape (robots, gaits, steerings, 3): ahead and to the left in m/s, and the turn in rad/s."""
    risks: Floats
    """Shape (robots, gaits, steerings): the chance that the guard has to crouch within 1.5 s."""
    loads: Floats
    """Shape (robots, gaits, steerings): the worst servo's RMS torque, as a share of stall."""
    chances: Floats
    """Shape (robots,), summing to 1."""
    strides: Floats
    """Shape (gaits,): how many strides of each the prediction rests on."""


class Belief:
    """`log_prior` (robots,) is up to a constant. With a `sharpness` of 0, no robot is preferred."""

    def __init__(self, prior: Prior, log_prior: Floats, sharpness: float) -> None:
        gaits, robots, steerings, features = prior.centres.shape
        self._prior, self._log_prior, self._sharpness = prior, log_prior.copy(), sharpness
        self.strides, self.tips = np.zeros(gaits), np.zeros((gaits, steerings))
        self._gram = np.zeros((gaits, steerings, steerings))
        self._sums = np.zeros((gaits, steerings, features))
        self._gains = np.tile(_KERNEL, (gaits, 1, 1))
        self._misfits = np.zeros((gaits, robots))
        self._weigh_robots()

    @property
    def hurt_legs(self) -> Floats:
        """Shape (6,): the chance that each has a fault."""
        return np.asarray(self.chances @ self._prior.hurt)

    def surprise(self, gait: int, weights: Floats, seen: Floats, trust: float) -> float:
        """Minus the log density of a stride, with heavy tails and up to a constant."""
        robots, chances = self._draws()
        means = weights @ self._means(np.array([gait]), robots)[0]
        variance = 1 / trust + weights @ self._gains[gait] @ weights
        logs = -_misfit((seen - means) ** 2 / variance) / 2 + np.log(chances)
        return float(len(seen) / 2 * np.log(variance * trust) - np.logaddexp.reduce(logs))

    def add_stride(self, gait: int, weights: Floats, seen: Floats, trust: float) -> None:
        """`trust` is 1 for a stride with the usual noise."""
        gram = self._gram[gait] = _FADING * self._gram[gait] + trust * np.outer(weights, weights)
        self._sums[gait] = _FADING * self._sums[gait] + trust * np.outer(weights, seen)
        self.strides[gait] = _FADING * self.strides[gait] + trust
        self.tips *= _TIP_FADING
        self._gains[gait] = np.linalg.inv(_PRECISION + gram)
        misses = self._sums[gait] - gram @ self._prior.centres[gait]
        form = np.linalg.inv(gram + 1e-3 * np.eye(len(gram))) - self._gains[gait]
        misfits = _misfit(np.maximum(np.einsum("rsf,rsf->rf", misses, form @ misses), 0))
        # On a robot that this gait tips, each stride without a tip counts against it.
        level = self._prior.level[:, gait]
        typical = np.sort(misfits[level])[level.sum() // 5] if level.any() else 0.0
        self._misfits[gait] = np.where(level, misfits, typical + 4 * min(self.strides[gait], 4))
        self._weigh_robots()

    def add_tip(self, gait: int, weights: Floats, bearing: float, blame: float) -> float:
        """Take a tip towards atan2(pitch, roll), with a share of the blame. Gives its chance."""
        apart = self._prior.tip_bearings[:, gait] - bearing
        alike = self._prior.risks[:, gait] * (0.05 + np.exp(3 * (np.cos(apart) - 1)))
        likelihoods = _STRAY_TIP + alike @ (0.5 * weights + 0.5 / len(weights))
        chance = float(self.chances @ likelihoods)
        self._log_prior += blame * np.log(likelihoods)
        self.tips[gait] += blame * (0.3 + 0.7 * weights / weights.max())
        self._weigh_robots()
        return chance

    def predict(self) -> StridePrediction:
        """The posterior, for evenly spaced draws of the robot."""
        prior, (robots, chances), tried = self._prior, self._draws(), np.flatnonzero(self.strides)
        velocities, means = prior.velocities[robots], self._means(tried, robots) * prior.units
        expected = np.abs(chances @ velocities[:, tried, 0, AHEAD])
        velocities[:, tried] = np.moveaxis(means[..., VELOCITY], 0, 1)
        # What has made the tried gaits quicker or slower than the atlas's does so to the others.
        found, runs = np.abs(chances @ velocities[:, tried, 0, AHEAD]), self._gram[:, 0, 0]
        known = np.minimum(runs[tried], 3.0)
        gain = known @ (found - expected) / (known @ expected + prior.top_speed / 2)
        velocities *= (1 + self._sharpness * gain / (1 + 2 * runs))[:, None, None]
        clean = np.diagonal(self._gram, axis1=1, axis2=2) + self.strides[:, None] / 8
        tips = 2 * self.tips
        risks = (prior.risks[robots] + tips) / (1 + tips + clean / 2)
        # A gait that sways close to the guard's limit will pass it before long.
        lean = np.abs(np.tensordot(chances, means[..., ROLL:], (0, 1)))
        sway = np.linalg.norm(lean[..., :2] + 3 * lean[..., 2:], axis=-1)
        risks[:, tried] = np.maximum(risks[:, tried], expit((sway - STRIDE_TILT_LIMIT) / 0.03))
        return StridePrediction(
            velocities=velocities,
            risks=risks,
            loads=prior.loads[robots],
            chances=chances,
            strides=self.strides.copy(),
        )

    def _draws(self) -> tuple[NDArray[np.intp], Floats]:
        drawn = np.searchsorted(np.cumsum(self.chances), _DRAWS)
        robots, counts = np.unique(np.minimum(drawn, len(self.chances) - 1), return_counts=True)
        return robots, counts / counts.sum()

    def _means(self, gaits: NDArray[np.intp], robots: NDArray[np.intp]) -> Floats:
        """Shape (gaits, robots, steerings, features): c + (K^-1 + W'W)^-1 W'(y - W c)."""
        centres = self._prior.centres[gaits[:, None], robots]
        misses = self._sums[gaits, None] - self._gram[gaits, None] @ centres
        return np.asarray(centres + self._gains[gaits, None] @ misses)

    def _weigh_robots(self) -> None:
        misfits = self._misfits[self.strides > 0].sum(axis=0)
        temperature = max(_TEMPERATURE, misfits.min() / _MISFIT_PER_DEGREE)
        logs = self._log_prior - misfits / (2 * temperature)
        chances = np.exp((logs - logs.max()) * self._sharpness)
        self.chances: Floats = chances / chances.sum()


def _misfit(squares: Floats) -> Floats:
    """Summed over the features as Student's t has it, so that one wild feature does not decide."""
    return np.asarray((_TAIL * np.log1p(squares / _TAIL)).sum(axis=-1))
