"""Monte Carlo tree search for the fewest episodes. docs/method.md explains it."""

import math
import time

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from rte_ros.geometry import Floats, Pose, along_arc
from rte_ros.learning.outcomes import Prediction
from rte_ros.model.profiles import RobotProfile
from rte_ros.planning.cost_to_go.waypoint import CostToGo, small_cost_to_go
from rte_ros.planning.expected_cost_mcts import tree as swift_tree
from rte_ros.planning.expected_cost_mcts.heading import pace_of, shortlist
from rte_ros.planning.expected_cost_mcts.tree import RISK, ROOT_OUTCOMES, SPREAD_X, Problem
from rte_ros.planning.search import Choice

ITERATIONS = 1500
SHARES = (1.0, 2 / 3, 1 / 3)
"""An episode may be planned to end after any whole period of the gait."""
_MOST_ITERATIONS = 100_000
_ROUND = 100
_AIM = 0.85
"""A path that only grazes the tolerance would not be stopped inside it."""
_LEAST_SPREAD = 0.03
"""In radians, and as a share of the stride: a model without a spread is not exact either."""


class ExpectedCostSearch:
    """With `seconds`, the tree grows until that time is up, in place of `iterations`."""

    def __init__(
        self, profile: RobotProfile, *, iterations: int = ITERATIONS, seconds: float | None = None
    ) -> None:
        self.profile, self.seconds = profile, seconds
        self.iterations = min(iterations, _MOST_ITERATIONS) if seconds is None else _MOST_ITERATIONS

    def warm_up(self) -> None:
        still = np.zeros((1, 3))
        prediction = Prediction(parameters=still, mean=still, spread=still, risk=np.zeros(1))
        brief = ExpectedCostSearch(self.profile, iterations=1)
        brief.choose(prediction, small_cost_to_go(self.profile), Pose(0, 0, 0), np.ones(1, bool), 0)

    def choose(
        self,
        prediction: Prediction,
        guide: CostToGo,
        pose: Pose,
        allowed: NDArray[np.bool_],
        seed: int,
    ) -> Choice:
        deadline = time.monotonic() + (self.seconds or math.inf)
        actions = np.flatnonzero(allowed)
        problem = self._problem(prediction, guide, actions, seed)
        tree = swift_tree.new_tree(self.iterations)
        swift_tree.plant(tree, problem, float(pose.x), float(pose.y), float(pose.yaw))
        for done in range(0, self.iterations, _ROUND):
            swift_tree.grow(tree, problem, min(_ROUND, self.iterations - done))
            if time.monotonic() >= deadline:
                break
        branches = tree.branches[: tree.states[0]["opened"]]
        # A move that was hardly searched may only look cheap.
        branches = branches[branches["visits"] * 2 >= branches["visits"].max()]
        share, row = divmod(
            branches["move"][branches["cost"].argmin()] - problem.later_moves, len(actions)
        )
        return Choice(int(actions[row]), SHARES[share])

    def _problem(
        self, prediction: Prediction, guide: CostToGo, actions: NDArray[np.intp], seed: int
    ) -> Problem:
        table = np.zeros((len(actions), RISK + 1))
        mean, risk = prediction.mean[actions], prediction.risk[actions]
        lengths = np.hypot(mean[:, 0], mean[:, 1])[:, None]
        spread = np.maximum(
            prediction.spread[actions],
            _LEAST_SPREAD * np.hstack([lengths, lengths, 1 + 0 * lengths]),
        )
        table[:, :SPREAD_X], table[:, SPREAD_X:RISK], table[:, RISK] = mean, spread, risk
        best = shortlist(mean, spread, risk)
        pace = pace_of(mean[best], spread[best], risk[best])
        later = [table[best], _cut_short(table[best], 0.5)]
        return Problem(
            course=guide.course._replace(tolerance=_AIM * guide.tolerance),
            moves=np.concatenate(later + [_cut_short(table, share) for share in SHARES]),
            later_moves=2 * len(best),
            draws=_draws(seed),
            stride=pace.stride,
            turning=pace.turning,
            radius=float(self.profile.radius),
            rim=(1 - _AIM) * guide.tolerance,
        )


def _cut_short(table: Floats, share: float) -> Floats:
    moves = table.copy()
    moves[:, :SPREAD_X] = along_arc(table[:, :SPREAD_X], share)
    moves[:, SPREAD_X:RISK] *= share**0.75
    return moves


def _draws(seed: int) -> Floats:
    """Opposite pairs from a low-discrepancy sequence, so that every few are a fair sample."""
    steps = 1.2207440846 ** -np.arange(1.0, 4.0)
    start = np.random.default_rng(seed % 2**64).random(3)
    points = (start + np.arange(ROOT_OUTCOMES // 2)[:, None] * steps) % 1.0
    normals = ndtri(np.clip(points, 0.005, 0.995))
    return np.stack([normals, -normals], axis=1).reshape(-1, 3)
