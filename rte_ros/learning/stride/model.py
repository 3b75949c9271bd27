"""The stride learner: a belief about the robot, and a rival one whenever it may have changed."""

import math
from collections.abc import Collection

import numpy as np

from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.learning.stride.belief import Belief, StridePrediction
from rte_ros.learning.stride.prior import Prior
from rte_ros.model.body import LEG_PLACES
from rte_ros.repertoire.atlas import Atlas

_UNLIKELY_TIP = 0.12
_TIP_BEARINGS = np.radians([-120, 180, 120, 60, 0, -60])
"""Of a fall towards each leg, as atan2(pitch, roll)."""
_TOWARDS = math.cos(math.radians(45))
_USUAL_SURPRISE, _SURPRISE_OF_A_CHANGE = 5.5, 7.0
"""The drift and the threshold of the CUSUM test, in nats."""
_SETTLED_STRIDES = 4.0
"""Until a belief has seen so many, it is still finding out what the robot is."""
_CONTEST_STRIDES, _DECISIVE = (3, 20), 6.0
"""Two beliefs compete for this many strides, until one leads by so many nats."""
_HEALING = 0.2
"""The odds that a fault does not outlast a change."""
_REPORT_NATS = 8.0
_SURE_OF_A_LEG = 0.75


class StrideModel:
    """An observation's `parameters` are its weights over the steerings; `outcome` is a velocity.

    An unlikely tip, or a run of surprising strides, starts a fresh belief, which is acted on at
    once. The former one is kept for a while, and comes back if it proves no worse.
    """

    def __init__(self, atlas: Atlas, *, identifies: bool = True) -> None:
        """Unless it `identifies` the robot, a stride informs only its own gait."""
        self._prior, self._sharpness = Prior(atlas), float(identifies)
        self.top_speed = self._prior.top_speed
        self._lost_legs: list[int] = []
        self.forget()

    def forget(self) -> None:
        """Drop all that was learned."""
        self._belief = self._fresh_belief(0.0)
        self._former: Belief | None = None
        self._surprise = self._lead = 0.0
        self._seen = self._began_at = self._changed_at = 0
        self._tipped_at = -math.inf

    def observe(self, observation: Observation) -> None:
        """Learn from one stride, or from the lean with which it tipped."""
        self._seen += 1
        gait, weights = observation.gait, np.array(observation.parameters)
        if observation.ending is Ending.TIPPED:
            bearing = math.atan2(observation.lean[1], observation.lean[0])
            self._observe_tip(gait, weights, bearing, observation.share)
        else:
            seen = np.array([*observation.outcome, *observation.lean]) / self._prior.units
            self._observe_stride(gait, weights, seen, observation.share)

    def report_lost_legs(self, legs: Collection[int]) -> None:
        """Legs with a joint that the driver reports missing or limp."""
        suspects = self._belief.hurt_legs
        if set(legs) >= set(self._lost_legs) and (suspects[list(legs)] > _SURE_OF_A_LEG).all():
            self._lost_legs = sorted(legs)
        elif sorted(legs) != self._lost_legs:
            suspects[self._lost_legs], self._lost_legs = 0.0, sorted(legs)
            self._belief, self._former = self._fresh_belief(suspects), None
            self._changed_at = self._seen

    def predict(self) -> StridePrediction:
        """What each gait is expected to do now."""
        return self._belief.predict()

    @property
    def hint(self) -> dict[str, str]:
        """For the operator: which legs the likely robots agree on, and the last change."""
        legs = np.flatnonzero(self._belief.hurt_legs > _SURE_OF_A_LEG)
        hint = {"suspect_leg": ", ".join(f"{leg} ({LEG_PLACES[leg]})" for leg in legs) or "none"}
        if self._changed_at:
            hint["changed"] = f"{self._seen - self._changed_at} strides ago"
        return hint

    def _observe_tip(self, gait: int, weights: np.ndarray, bearing: float, blame: float) -> None:
        belief, tip = self._belief, (gait, weights, bearing, blame)
        settled = belief.strides.sum() >= _SETTLED_STRIDES
        # A robot now and then tips towards a leg that it is known to lack. Twice is a change.
        towards = np.cos(bearing - _TIP_BEARINGS) > _TOWARDS
        excused = blame < 1 or (belief.hurt_legs[towards] > _SURE_OF_A_LEG).any()
        again, self._tipped_at = self._seen - self._tipped_at <= _SETTLED_STRIDES, self._seen
        chance = belief.add_tip(*tip)
        if self._former is not None:
            self._lead += math.log(chance / self._former.add_tip(*tip))
        if settled and chance < _UNLIKELY_TIP and (again or not excused):
            self._begin_contest()
            self._belief.add_tip(*tip)

    def _observe_stride(
        self, gait: int, weights: np.ndarray, seen: np.ndarray, trust: float
    ) -> None:
        stride = (gait, weights, seen, trust)
        surprise = self._belief.surprise(*stride)
        if self._former is not None:
            self._lead += self._former.surprise(*stride) - surprise
            self._former.add_stride(*stride)
        elif self._belief.strides[gait] >= _SETTLED_STRIDES:
            self._surprise = max(0.0, self._surprise + min(surprise - _USUAL_SURPRISE, 5.0))
        self._belief.add_stride(*stride)
        if self._surprise > _SURPRISE_OF_A_CHANGE:
            self._begin_contest()
            self._belief.add_stride(*stride)
        elif self._former is not None:
            self._judge_contest(self._former)

    def _begin_contest(self) -> None:
        self._former, self._belief = self._belief, self._fresh_belief(self._belief.hurt_legs)
        self._belief.tips += self._former.tips / 3
        self._surprise, self._lead, self._began_at = 0.0, 0.0, self._seen

    def _judge_contest(self, former: Belief) -> None:
        age, (fewest, most) = self._seen - self._began_at, _CONTEST_STRIDES
        # Gaits that spare a leg cannot tell whether it is lost, so a tie needs the same suspects.
        agree = np.abs(former.hurt_legs - self._belief.hurt_legs).max() < 0.5
        if self._lead < -_DECISIVE or (agree and age >= fewest and self._lead < _DECISIVE / 2):
            self._belief, self._former = former, None
        elif self._lead > _DECISIVE or age >= most:
            self._former, self._changed_at = None, self._began_at

    def _fresh_belief(self, suspects: np.ndarray | float) -> Belief:
        sound = ~self._prior.hurt
        logs = np.log(1 - (1 - _HEALING) * np.minimum(suspects, 1.0) * sound).sum(axis=1)
        logs -= _REPORT_NATS * sound[:, self._lost_legs].sum(axis=1)
        return Belief(self._prior, logs, self._sharpness)
