"""The GP-TEXPLORE baseline: no repertoire, and a Gaussian process over whole controllers."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel

from rte_ros.geometry import Floats
from rte_ros.learning.blas import one_thread
from rte_ros.learning.evidence import Evidence, evidence_from
from rte_ros.learning.gp.model import NOISE_VARIANCE, SIGNAL_VARIANCE, to_outcomes, to_targets
from rte_ros.learning.outcomes import Ending, Observation, Prediction
from rte_ros.model.profiles import RobotProfile

POOL_SIZE = 1000
MOST_TRIALS = 1000
"""Older trials are dropped, since a fit costs the cube of their number."""
_STANDING_STILL = np.array([0.0, 0.0, 1.0, 0.0])


class _Trial(NamedTuple):
    """One controller, and what it did."""

    parameters: tuple[float, ...]
    evidence: Evidence
    tipped: bool


class ControllerSpaceModel:
    """Controller to (x, y, cos, sin), with standing still as the prior mean, and no spread.

    The search cannot range over a continuum of controllers, so each prediction offers it a fresh
    uniform sample of them.
    """

    def __init__(self, profile: RobotProfile, seed: int = 0) -> None:
        self.profile, self._seed = profile, seed
        low, high = profile.parameter_range
        # The typical distance between two random controllers: 1.15 for the wheeled robot, where
        # the paper has 1. The paper's 0.03 would share nothing among 36 parameters.
        length = (high - low) * math.sqrt(profile.parameter_count / 6)
        self._kernel = ConstantKernel(SIGNAL_VARIANCE, "fixed") * RBF(length, "fixed")
        self.forget()

    def forget(self) -> None:
        """Drop the trials, and draw the same controllers again."""
        self._trials: deque[_Trial] = deque(maxlen=MOST_TRIALS)
        self._rng = np.random.default_rng(self._seed)

    def observe(self, observation: Observation) -> None:
        """Keep the episode for the next fit."""
        if (evidence := evidence_from(observation)) is not None:
            tipped = observation.ending is Ending.TIPPED
            self._trials.append(_Trial(observation.parameters, evidence, tipped))

    def predict(self) -> Prediction:
        """Fit the trials, and predict `POOL_SIZE` new random controllers."""
        shape = (POOL_SIZE, self.profile.parameter_count)
        pool = self._rng.uniform(*self.profile.parameter_range, shape)
        learned = self._learned(pool)
        return Prediction(
            parameters=pool,
            mean=to_outcomes(learned[:, :4] + _STANDING_STILL, learned[:, 4]),
            spread=np.zeros((POOL_SIZE, 3)),
            risk=np.clip(learned[:, 5], 0.0, 1.0),
        )

    def _learned(self, pool: Floats) -> Floats:
        """The change from the prior mean; the yaw, only to count whole turns; and tipping."""
        if not self._trials:
            return np.zeros((len(pool), 6))
        parameters, evidence, tipped = zip(*self._trials, strict=True)
        outcomes, noise_factors = map(np.array, zip(*evidence, strict=True))
        targets = np.column_stack([to_targets(outcomes) - _STANDING_STILL, outcomes[:, 2], tipped])
        process = GaussianProcessRegressor(
            self._kernel, alpha=NOISE_VARIANCE * noise_factors, optimizer=None
        )
        with one_thread():
            return np.asarray(process.fit(np.array(parameters), targets).predict(pool))
