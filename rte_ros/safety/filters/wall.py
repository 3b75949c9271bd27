"""The way out from beside a wall, where a gait that goes astray would touch it."""

import math

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Floats, Pose, along_arc
from rte_ros.learning.evidence import evidence_from
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation, Prediction
from rte_ros.model.limits import WALL_MARGINS, WALL_MARGINS_AFTER_A_STOP
from rte_ros.model.profiles import RobotProfile
from rte_ros.world.clearance import World

_REMEMBERED = 60
_FIRST_STEPS = 0.25
"""Of an episode."""
_GOOD_ENOUGH = 0.7
"""Of the clearance that the best gait gains."""
_UNSEEN_TRUST = 0.4
"""What the gain of a gait counts for while only the model vouches for it."""
_BEARINGS = np.arange(24) * math.tau / 24


class WallFilter:
    """Each stop beside a wall leaves the robot a little nearer, so there it must first get away."""

    def __init__(self, profile: RobotProfile) -> None:
        self._profile = profile
        self._seen: dict[int, Floats] = {}
        self._stopped = False

    def record(self, observation: Observation) -> None:
        """Take an episode, and remember where its gait led."""
        gait, tipped = observation.gait, observation.ending is Ending.TIPPED
        self._stopped = tipped or observation.ending is Ending.OBSTACLE
        evidence = evidence_from(observation)
        if evidence is None or gait == NOT_IN_REPERTOIRE:
            return
        self._seen.pop(gait, None)
        if not tipped:
            self._seen[gait] = evidence.outcome
        if len(self._seen) > _REMEMBERED:
            del self._seen[next(iter(self._seen))]

    def narrowed(
        self,
        allowed: NDArray[np.bool_],
        prediction: Prediction,
        world: World,
        pose: Pose,
        widening: float = 0.0,
    ) -> NDArray[np.bool_]:
        """The allowed gaits that most surely lead away; all, if no wall is near or none does.

        `widening` is how many metres more than its own margin the robot keeps.
        """
        radius, margin = self._profile.radius, self._profile.margin
        margins = WALL_MARGINS_AFTER_A_STOP if self._stopped else WALL_MARGINS
        clearance = world.clearance(pose.x, pose.y, 2 * radius + widening)
        if clearance > radius + widening + margin * margins:
            return allowed
        gains = allowed * self.gains(prediction, world, pose)
        return gains >= _GOOD_ENOUGH * gains.max() if gains.max() > margin / 10 else allowed

    def gains(self, prediction: Prediction, world: World, pose: Pose) -> Floats:
        """The metres of clearance that each gait can be trusted to gain in its first steps."""
        outcomes, trust = prediction.mean.copy(), _UNSEEN_TRUST * (1 - prediction.risk)
        for gait, outcome in self._seen.items():
            outcomes[gait], trust[gait] = outcome, 1.0
        clearance = world.clearance(pose.x, pose.y, 3 * self._profile.radius)
        return np.asarray(trust * self._gains(outcomes, world, pose, clearance))

    def _gains(self, outcomes: Floats, world: World, pose: Pose, clearance: float) -> Floats:
        """The clearance that each gait's first steps gain, whether or not it turns as it should."""
        probe, headings = self._profile.radius / 2, pose.yaw + _BEARINGS
        places = np.column_stack([np.cos(headings), np.sin(headings)]) * probe + pose[:2]
        around = [world.clearance(x, y, clearance + probe) - clearance for x, y in places.tolist()]
        ahead, left, turn = along_arc(outcomes, _FIRST_STEPS).T
        bearings = np.arctan2(left, ahead) - np.outer([0, 0.5], turn)
        gains = np.interp(bearings, _BEARINGS, around, period=math.tau).mean(axis=0)
        return np.asarray(gains * np.minimum(np.hypot(ahead, left) / probe, 1.0))
