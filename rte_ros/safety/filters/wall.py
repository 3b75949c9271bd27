"""The way out from beside a wall, where a gait that goes astray would touch it."""

import math

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Floats, Pose, along_arc
from rte_ros.learning.evidence import evidence_from
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation, Prediction
from rte_ros.model.limits import WALL_MARGINS, WALL_MARGINS_AFTER_A_STOP, WALL_MARGINS_AFTER_A_TRAP
from rte_ros.model.profiles import RobotProfile
from rte_ros.world.clearance import World

_REMEMBERED = 60
_FIRST_STEPS = 0.25
"""Of an episode."""
_GOOD_ENOUGH = 0.7
"""Of the clearance that the best gait gains."""
_UNSEEN_TRUST = 0.4
"""What the gain of a gait counts for while only the model vouches for it."""
_TRAPPED_AFTER = 3
"""Episodes in a row that the guard stopped before the gait had taken a step."""
_WARY_EPISODES = 300
"""For so long after a trap, the robot is taken to lurch whenever it sets off."""
_FEWEST_PROVEN = 8
_BEARINGS = np.arange(24) * math.tau / 24


class WallFilter:
    """Each stop beside a wall leaves the robot a little nearer, so there it must first get away.

    A damaged body may lurch further, as it sets off, than the guard allows beside a wall. Every
    gait is then stopped at once, and teaches nothing. After such a trap the filter turns the robot
    away sooner, and says when it is `escaping`, so that the guard lets the lurch pass.
    """

    def __init__(self, profile: RobotProfile) -> None:
        self._profile = profile
        self._seen: dict[int, Floats] = {}
        self._stopped = self.escaping = False
        self._false_starts = self._wary = 0

    def record(self, observation: Observation) -> None:
        """Take an episode, and remember where its gait led."""
        gait, tipped = observation.gait, observation.ending is Ending.TIPPED
        self._stopped = tipped or observation.ending is Ending.OBSTACLE
        evidence = evidence_from(observation)
        false_start = evidence is None and observation.ending is Ending.OBSTACLE
        self._false_starts = self._false_starts + 1 if false_start else 0
        trapped = self._false_starts >= _TRAPPED_AFTER and self._profile.body is not None
        self._wary = _WARY_EPISODES if trapped else max(self._wary - 1, 0)
        if evidence is None or gait == NOT_IN_REPERTOIRE:
            return
        self._seen.pop(gait, None)
        if not tipped:
            self._seen[gait] = evidence.outcome
        if len(self._seen) > _REMEMBERED:
            del self._seen[next(iter(self._seen))]

    def narrowed(
        self, allowed: NDArray[np.bool_], prediction: Prediction, world: World, pose: Pose
    ) -> NDArray[np.bool_]:
        """The allowed gaits that most surely lead away; all, if no wall is near or none does."""
        radius, margin = self._profile.radius, self._profile.margin
        clearance = world.clearance(pose.x, pose.y, 2 * radius)
        margins = WALL_MARGINS_AFTER_A_STOP if self._stopped else WALL_MARGINS
        if self._wary and self._stopped:
            margins = WALL_MARGINS_AFTER_A_TRAP
        self.escaping = False
        if clearance > radius + margin * margins:
            return self._proven(allowed) if self._wary and clearance < 2 * radius else allowed
        outcomes, trust = prediction.mean.copy(), _UNSEEN_TRUST * (1 - prediction.risk)
        for gait, outcome in self._seen.items():
            outcomes[gait], trust[gait] = outcome, 1.0
        gains = allowed * trust * self._gains(outcomes, world, pose, clearance)
        if not gains.max() > margin / 10:
            return allowed
        self.escaping = self._wary > 0
        return np.asarray(gains >= _GOOD_ENOUGH * gains.max())

    def _proven(self, allowed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Those that were seen not to tip, if enough were: a tip may throw it against the wall."""
        proven = np.zeros_like(allowed)
        proven[list(self._seen)] = True
        proven &= allowed
        return proven if proven.sum() >= _FEWEST_PROVEN else allowed

    def _gains(self, outcomes: Floats, world: World, pose: Pose, clearance: float) -> Floats:
        """The clearance that each gait's first steps gain, whether or not it turns as it should."""
        probe, headings = self._profile.radius / 2, pose.yaw + _BEARINGS
        places = np.column_stack([np.cos(headings), np.sin(headings)]) * probe + pose[:2]
        around = [world.clearance(x, y, clearance + probe) - clearance for x, y in places.tolist()]
        ahead, left, turn = along_arc(outcomes, _FIRST_STEPS).T
        bearings = np.arctan2(left, ahead) - np.outer([0, 0.5], turn)
        gains = np.interp(bearings, _BEARINGS, around, period=math.tau).mean(axis=0)
        return np.asarray(gains * np.minimum(np.hypot(ahead, left) / probe, 1.0))
