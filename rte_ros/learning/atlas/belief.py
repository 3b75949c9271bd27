"""The posterior of the model in `prior`: a mixture of Gaussians that share one covariance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Floats
from rte_ros.learning.atlas.prior import Prior

_FADING = 0.99
"""Of an episode's weight, with each later one: slow wear and a new floor are followed."""
_MOST_GAITS = 48
"""Only so many of the best-known gaits inform the others, which bounds the cost."""
_MOST_ROBOTS = 16
_TEMPERATURE = 2.0
_MISFIT_PER_DEGREE = 16.0
"""No robot of the atlas is the real one, so much data must not make the mixture sure of one."""


class Forecast(NamedTuple):
    """Shape (gaits, features) each, in units of the noise, which is left out."""

    mean: Floats
    variance: Floats


class Belief:
    """All that was seen is a weighted sum for each gait, so nothing grows with the mission."""

    def __init__(self, prior: Prior) -> None:
        self._prior = prior
        self.weights = np.zeros(prior.centres.shape[:2])
        self._sums = np.zeros_like(self.weights)
        self._solve()

    def add(self, gait: int, features: Floats, weights: Floats) -> None:
        """`weights` is 1 for a feature seen with the usual noise, and 0 for one not seen."""
        self.weights *= _FADING
        self._sums *= _FADING
        self.weights[gait] += weights
        self._sums[gait] += weights * features
        self._solve()

    def forecast(self, gaits: NDArray[np.intp] | slice, features: slice = slice(None)) -> Forecast:
        """The mixture's mean and variance for these gaits and features."""
        prior = self._prior
        basis = prior.basis[gaits, features]
        shape, flat = basis.shape[:2], basis.reshape(-1, basis.shape[2])
        means = prior.centres[gaits, features][..., self.robots] + (flat @ self._shifts).reshape(
            *shape, -1
        )
        shared = means @ self.probabilities
        variance = (means - shared[..., None]) ** 2 @ self.probabilities
        variance += np.einsum("ij,ij->i", flat @ self._covariance, flat).reshape(shape)
        own, weights = prior.own_variance[features], self.weights[gaits, features]
        unseen = 1 / (1 + own * weights)
        mean = unseen * (shared + own * self._sums[gaits, features])
        return Forecast(mean, unseen * (own + unseen * variance))

    def _solve(self) -> None:
        prior, known = self._prior, self.weights.sum(axis=1)
        gaits = np.argsort(-known, kind="stable")[:_MOST_GAITS]
        weights = self.weights[gaits]
        seen = self._sums[gaits] / np.maximum(weights, 1e-12)
        trust = np.sqrt(weights / (1 + prior.own_variance * weights))[..., None]
        basis = (trust * prior.basis[gaits]).reshape(-1, prior.basis.shape[2])
        misses = (trust * (seen[..., None] - prior.centres[gaits])).reshape(len(basis), -1)
        self._covariance = np.linalg.inv(np.eye(basis.shape[1]) + basis.T @ basis)
        pulls = basis.T @ misses
        shifts = self._covariance @ pulls
        misfits = np.einsum("ij,ij->j", misses, misses) - np.einsum("ij,ij->j", pulls, shifts)
        temperature = max(_TEMPERATURE, misfits.min() / _MISFIT_PER_DEGREE)
        probabilities = np.exp((misfits.min() - misfits) / (2 * temperature))
        self.robot_probabilities: Floats = probabilities / probabilities.sum()
        # Evenly spaced draws stand for the mixture, however many robots are still in question.
        marks = (np.arange(_MOST_ROBOTS * 4) + 0.5) / (_MOST_ROBOTS * 4)
        drawn = np.searchsorted(np.cumsum(self.robot_probabilities), marks)
        self.robots, counts = np.unique(np.minimum(drawn, len(misfits) - 1), return_counts=True)
        self.probabilities: Floats = counts / counts.sum()
        self._shifts = shifts[:, self.robots]
