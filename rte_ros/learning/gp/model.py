"""The paper's Gaussian processes, updated in place: the cost never grows with the mission."""

import math

import numpy as np
from scipy.linalg.blas import dspr

from rte_ros.geometry import Floats
from rte_ros.learning.blas import one_thread
from rte_ros.learning.evidence import evidence_from
from rte_ros.learning.gp.basis import smallest_basis
from rte_ros.learning.outcomes import Ending, Observation, Prediction
from rte_ros.repertoire.table import Repertoire

SIGNAL_VARIANCE = 0.5
NOISE_VARIANCE = 0.01


def to_targets(outcomes: Floats) -> Floats:
    """(x, y, yaw) in the last axis becomes (x, y, cos, sin), which has no seam."""
    yaw = outcomes[..., 2:]
    return np.concatenate([outcomes[..., :2], np.cos(yaw), np.sin(yaw)], axis=-1)


def to_outcomes(targets: Floats, near_yaw: Floats) -> Floats:
    """Undoes `to_targets`, with the whole turns that bring each yaw nearest to `near_yaw`."""
    yaw = np.arctan2(targets[:, 3], targets[:, 2])
    return np.column_stack([targets[:, :2], yaw + math.tau * np.rint((near_yaw - yaw) / math.tau)])


class GaussianProcessModel:
    """Descriptor to (x, y, cos, sin), with the repertoire as the prior mean M (section 4.3).

        mean(a) = M(a) + k' (K + noise I)^-1 (D - M),  variance(a) = k(a, a) - k' (K + noise I)^-1 k

    The kernel is SIGNAL_VARIANCE * exp(-distance**2 / (2 length**2)). The four outputs share it, so
    they share one covariance.
    """

    mean: Floats
    """Shape (gaits, 4): the posterior mean."""
    variance: Floats
    """Shape (gaits,): the posterior variance, without the noise."""

    @one_thread()
    def __init__(self, repertoire: Repertoire) -> None:
        self.repertoire = repertoire
        descriptors = np.clip(repertoire.descriptors, 0.0, 1.0)
        self._basis = smallest_basis(descriptors, repertoire.robot.kernel_length)
        self.forget()

    def forget(self) -> None:
        """Go back to the prior."""
        count = len(self.repertoire)
        self.mean = to_targets(self.repertoire.outcomes)
        self.variance = np.full(count, SIGNAL_VARIANCE)
        self._covariance = self._basis.prior()
        self._covariance *= SIGNAL_VARIANCE
        self._trials, self._tips = np.zeros(count), np.zeros(count)

    def observe(self, observation: Observation) -> None:
        """Condition the processes on one episode, and count whether it tipped."""
        evidence, gait = evidence_from(observation), observation.gait
        if evidence is None or not 0 <= gait < len(self.repertoire):
            return
        self._trials[gait] += 1
        self._tips[gait] += observation.ending is Ending.TIPPED
        self._update(gait, to_targets(evidence.outcome), NOISE_VARIANCE * evidence.noise_factor)

    def predict(self) -> Prediction:
        """The spread is the variance, as in the authors' code: see docs/paper-search.md."""
        spread = self.variance + NOISE_VARIANCE
        return Prediction(
            parameters=self.repertoire.parameters,
            mean=to_outcomes(self.mean, self.repertoire.outcomes[:, 2]),
            spread=np.repeat(spread[:, None], 3, axis=1),
            risk=self._tips / (self._trials + 1),
        )

    @one_thread()
    def _update(self, gait: int, target: Floats, noise: float) -> None:
        """One Kalman step. BLAS's packed upper triangle, by columns, is our lower one, by rows."""
        gain = self._basis.gain(self._covariance, gait)
        shared = self._basis.values(gain)
        total = shared[gait] + noise
        self.mean = self.mean + np.outer(shared / total, target - self.mean[gait])
        self.variance = np.maximum(self.variance - shared**2 / total, 0.0)
        self._covariance = dspr(len(gain), -1 / total, gain, self._covariance, overwrite_ap=True)
