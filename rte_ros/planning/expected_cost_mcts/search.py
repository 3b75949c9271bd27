"""Monte Carlo tree search for the fewest episodes. docs/method.md explains it."""

import time
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from rte_ros.geometry import Floats, Pose, along_arc
from rte_ros.learning.outcomes import Prediction
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.expected_cost_mcts.heading import pace_of, shortlist
from rte_ros.planning.expected_cost_mcts.tree import ROOT_OUTCOMES, Problem, grow, new_tree, plant
from rte_ros.planning.search import RISK, SPREAD_X, Choice, Search, move_table
from rte_ros.world.distances import Mask

SHARES = (1.0, 2 / 3, 1 / 3)
"""An episode may be planned to end after any whole period of the gait."""
_AIM = 0.85
"""A path that only grazes the tolerance would not be stopped inside it."""
_LEAST_SPREAD = 0.03
"""In radians, and as a share of the stride: a model without a spread is not exact either."""


class ExpectedCostSearch(Search):
    """MCTS that backs up expected costs, in episodes. It grows one tree, so it takes one thread.

        Q(s, a) = 1 + (1 - risk) E[penalty + V(s')] + risk (tipping cost + h(s))
        V(s) = min Q + (h(s) - min Q) / (1 + visits)

    The estimate h is `episodes_to_go`, which stands in for rollouts.
    """

    iterations = 1500

    def choose(
        self, prediction: Prediction, cost_to_go: CostToGo, pose: Pose, allowed: Mask, seed: int
    ) -> Choice:
        """The action, and the share of its episode, with the least expected cost."""
        began, actions = time.monotonic(), np.flatnonzero(allowed)
        problem = self._problem(prediction, cost_to_go, actions, seed)
        tree = new_tree(self.iterations)
        plant(tree, problem, float(pose.x), float(pose.y), float(pose.yaw))
        self._spend_budget([partial(grow, tree, problem)], began)
        branches = tree.branches[: tree.states[0]["opened"]]
        # A move that was hardly searched may only look cheap.
        branches = branches[branches["visits"] * 2 >= branches["visits"].max()]
        share, row = divmod(
            branches["move"][branches["cost"].argmin()] - problem.later_moves, len(actions)
        )
        return Choice(int(actions[row]), SHARES[share])

    def _problem(
        self, prediction: Prediction, cost_to_go: CostToGo, actions: NDArray[np.intp], seed: int
    ) -> Problem:
        mean, risk = prediction.mean[actions], prediction.risk[actions]
        lengths = np.hypot(mean[:, 0], mean[:, 1])[:, None]
        least = _LEAST_SPREAD * np.hstack([lengths, lengths, np.ones_like(lengths)])
        spread = np.maximum(prediction.spread[actions], least)
        table = move_table(mean, spread, risk)
        best = shortlist(mean, spread, risk)
        pace = pace_of(mean[best], spread[best], risk[best])
        whole = cost_to_go.field.whole_episodes
        later = [table[best]] if whole else [table[best], _cut_short(table[best], 0.5)]
        first = [_cut_short(table, share) for share in SHARES[: 1 if whole else None]]
        return Problem(
            field=cost_to_go.field._replace(tolerance=_AIM * cost_to_go.tolerance),
            moves=np.concatenate(later + first),
            later_moves=len(later) * len(best),
            draws=_draws(seed),
            stride=pace.stride,
            turning=pace.turning,
            rim=(1 - _AIM) * cost_to_go.tolerance,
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
