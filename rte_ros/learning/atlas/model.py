"""The atlas learner: one trial informs every gait, and a changed robot is learned afresh."""

import math

import numpy as np

from rte_ros.geometry import Floats
from rte_ros.learning.atlas.belief import Belief, Forecast
from rte_ros.learning.atlas.prior import LEAN, MOTION, make_prior
from rte_ros.learning.blas import one_thread
from rte_ros.learning.evidence import evidence_from
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, REGION_90, Ending, Observation, Prediction
from rte_ros.model.body import LEG_PLACES
from rte_ros.repertoire.atlas import FEATURES, TIPPED, Atlas
from rte_ros.repertoire.table import Repertoire

_CALIBRATION_RATE = 0.22
_CHANGE_EVIDENCE = 9.0
"""The log odds, for a fresh start against all that was learned, that count as a changed robot."""
_UNTRIED_EVIDENCE = 0.25
"""A surprise from a gait's first trial may only mean that the atlas lacks this robot."""
_TAIL_DEGREES = 5.0
_TIPPED_LEAN_WEIGHT = 0.1
_SURE_OF_A_LEG = 0.75


class AtlasModel:
    """An outcome model whose prior is a mixture over the atlas's simulated robots.

    `prior` and docs/method.md give its equation. Without an atlas, it starts from the repertoire.
    """

    @one_thread()
    def __init__(self, repertoire: Repertoire, atlas: Atlas | None) -> None:
        self._repertoire = repertoire
        self._prior = make_prior(repertoire, atlas)
        self._blank = Belief(self._prior)
        self._full_speed = _top_speed(repertoire.outcomes, np.zeros(len(repertoire)))
        self.forget()

    @one_thread()
    def forget(self) -> None:
        """Go back to the prior."""
        self._belief = Belief(self._prior)
        self._fresh: Belief | None = None
        """What the last few surprising episodes say by themselves."""
        self._surprise = 0.0
        self._spread_scale = 1.0
        self._episodes = self._changed_at = 0

    @one_thread()
    def observe(self, observation: Observation) -> None:
        """Learn from the episode's motion, lean and tipping, and test for a changed robot."""
        evidence, gait = evidence_from(observation), observation.gait
        if evidence is None or gait == NOT_IN_REPERTOIRE:
            return
        tipped = observation.ending is Ending.TIPPED
        features = np.array([*evidence.outcome, *observation.lean, tipped]) / self._prior.units
        weights = np.full(len(FEATURES), 1 / evidence.noise_factor)
        if tipped:
            # Where it stopped says nothing of where the gait leads; the lean says why it tipped.
            weights[MOTION], weights[LEAN] = 0.0, _TIPPED_LEAN_WEIGHT
        expected = self._belief.forecast(np.array([gait]))
        if observation.ending is Ending.COMPLETE:
            self._calibrate(features, expected)
        self._episodes += 1
        telling = 1.0 if self._belief.weights[gait].any() else _UNTRIED_EVIDENCE
        self._belief.add(gait, features, weights)
        self._watch_for_change(gait, features, weights, expected, telling)

    @one_thread()
    def predict(self) -> Prediction:
        """Every gait's outcome, with a spread that aims to hold nine in ten in its 90% region."""
        units, everything = self._prior.units, slice(None)
        motion = self._belief.forecast(everything, MOTION)
        tipping = self._belief.forecast(everything, slice(TIPPED, None))
        mean = motion.mean * units[MOTION]
        risk = np.clip(tipping.mean[:, 0] * units[TIPPED], 0.0, 1.0)
        return Prediction(
            parameters=self._repertoire.parameters,
            mean=mean,
            spread=self._spread_scale * np.sqrt(motion.variance + 1) * units[MOTION],
            risk=risk,
            hint=self._hint(mean, risk),
        )

    def _calibrate(self, features: Floats, expected: Forecast) -> None:
        """Widen after a miss and narrow after a hit, at rates that balance at nine hits in ten."""
        distance = np.sum((features - expected.mean[0])[:2] ** 2 / (expected.variance[0, :2] + 1))
        missed = distance > REGION_90 * self._spread_scale**2
        scale = self._spread_scale * math.exp(_CALIBRATION_RATE * (missed - 0.1))
        self._spread_scale = min(4.0, max(0.1, scale))

    def _watch_for_change(
        self, gait: int, features: Floats, weights: Floats, expected: Forecast, telling: float
    ) -> None:
        """A CUSUM test of the old belief against one that begins with the surprises."""
        afresh = (self._fresh or self._blank).forecast(np.array([gait]))
        new, old = (_log_density(features, weights, each) for each in (afresh, expected))
        self._surprise += telling * (new - old)
        if self._surprise <= 0:
            self._surprise, self._fresh = 0.0, None
            return
        self._fresh = self._fresh or Belief(self._prior)
        self._fresh.add(gait, features, weights)
        if self._surprise > _CHANGE_EVIDENCE:
            self._belief, self._fresh, self._surprise = self._fresh, None, 0.0
            self._changed_at, self._spread_scale = self._episodes, max(1.0, self._spread_scale)

    def _hint(self, mean: Floats, risk: Floats) -> dict[str, str]:
        if not self._episodes:
            return {}
        legs = self._belief.robot_probabilities @ self._prior.hurt
        suspects = [f"{leg} ({LEG_PLACES[leg]})" for leg in np.flatnonzero(legs > _SURE_OF_A_LEG)]
        hint = {
            "speed_left": f"{min(1.0, _top_speed(mean, risk) / self._full_speed):.0%}",
            "suspect_leg": ", ".join(suspects) or "none",
        }
        if self._changed_at:
            hint["changed"] = f"{self._episodes - self._changed_at} episodes ago"
        return hint


def _top_speed(outcomes: Floats, risk: Floats) -> float:
    """The mean of the three longest strides, so that one outlying gait does not set it."""
    return max(float(np.sort(np.hypot(*outcomes.T[:2]) * (1 - risk))[-3:].mean()), 1e-9)


def _log_density(features: Floats, weights: Floats, forecast: Forecast) -> float:
    """Student's t, up to a constant: one wild episode is not yet a changed robot."""
    seen = weights > 0
    variance = forecast.variance[0, seen] + 1 / weights[seen]
    squares = (features - forecast.mean[0])[seen] ** 2 / variance
    tails = (_TAIL_DEGREES + 1) * np.log1p(squares / _TAIL_DEGREES)
    return float(-0.5 * np.sum(np.log(variance) + tails))
