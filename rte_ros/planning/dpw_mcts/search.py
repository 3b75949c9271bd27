"""The paper's Monte Carlo tree search. docs/paper-search.md lists its settings."""

import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import Prediction
from rte_ros.model.profiles import RobotProfile
from rte_ros.planning.cost_to_go.waypoint import CostToGo, small_cost_to_go
from rte_ros.planning.dpw_mcts.moves import RISK, SPREAD_X, Moves, mark_clear
from rte_ros.planning.dpw_mcts.tree import Tree, grow, make_rules, new_tree, root_branches
from rte_ros.planning.search import Choice

EXPLORATION = 150.0
MERGE_RADII = 0.25 / 0.30
MERGE_ANGLE = 0.3
REACH_QUANTILE = 0.9
ROUND_ITERATIONS = 200
"""With a time budget, the clock is read after each tree has grown by this much."""
MOST_ITERATIONS = 100_000
"""For one tree. It bounds the memory that a time budget can take."""


class DpwSearch:
    """Grows `trees` independent trees and takes the root action with the best mean return.

    Each tree gets `iterations`, and the choice then depends on the seed and not on `threads`.
    With `seconds`, the trees grow until that time is up instead.
    """

    def __init__(
        self,
        profile: RobotProfile,
        *,
        threads: int = 1,
        iterations: int = 5000,
        trees: int = 4,
        seconds: float | None = None,
    ) -> None:
        if min(threads, trees) < 1 or not 1 <= iterations <= MOST_ITERATIONS:
            raise InputError(
                f"a search needs a thread, a tree, and 1 to {MOST_ITERATIONS} iterations"
            )
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"the search's time budget must be above 0 seconds, not {seconds}")
        self.profile, self.trees, self.seconds = profile, trees, seconds
        self.threads = min(threads, trees)
        self.iterations = iterations if seconds is None else MOST_ITERATIONS
        self._rules = make_rules(
            self.iterations, EXPLORATION, MERGE_RADII * profile.radius, MERGE_ANGLE
        )
        # Its threads start on first use, and end when this search is dropped.
        self._helpers = ThreadPoolExecutor(max(1, self.threads - 1), "search")

    def warm_up(self) -> None:
        """Compile or load all that `choose` and a new `CostToGo` need, so that neither pauses."""
        still = np.zeros((1, 3))
        prediction = Prediction(parameters=still, mean=still, spread=still, risk=np.zeros(1))
        brief = DpwSearch(self.profile, iterations=1, trees=1)
        brief.choose(prediction, small_cost_to_go(self.profile), Pose(0, 0, 0), np.ones(1, bool), 0)

    def choose(
        self,
        prediction: Prediction,
        guide: CostToGo,
        pose: Pose,
        allowed: NDArray[np.bool_],
        seed: int,
    ) -> Choice:
        trees = self.grow_trees(prediction, guide, pose, allowed, seed)
        branches = np.concatenate([root_branches(tree) for tree in trees])
        actions, groups = np.unique(branches["action"], return_inverse=True)
        returns = np.bincount(groups, branches["mean"] * branches["visits"])
        return Choice(int(actions[np.argmax(returns / np.bincount(groups, branches["visits"]))]))

    def grow_trees(
        self,
        prediction: Prediction,
        guide: CostToGo,
        pose: Pose,
        allowed: NDArray[np.bool_],
        seed: int,
    ) -> list[Tree]:
        deadline = time.monotonic() + (self.seconds or math.inf)
        course, moves = guide.course, make_moves(prediction)
        clear = np.empty(len(allowed), dtype=np.bool_)
        mark_clear(course, moves, float(pose.x), float(pose.y), float(pose.yaw), clear)
        actions = np.flatnonzero(allowed & clear if (allowed & clear).any() else allowed)
        if not len(actions):
            raise ValueError("no action is allowed")
        ends = moves.ends[actions]
        trees = [new_tree(course, pose, self.iterations, seed, i) for i in range(self.trees)]
        size = ROUND_ITERATIONS if self.seconds else self.iterations

        def tend(own: list[Tree]) -> None:
            for _ in range(self.iterations // size):
                for tree in own:
                    grow(tree, course, moves, self._rules, actions, ends, size)
                if time.monotonic() >= deadline:
                    return

        shares = [trees[thread :: self.threads] for thread in range(self.threads)]
        helping = [self._helpers.submit(tend, share) for share in shares[1:]]
        tend(shares[0])
        for helper in helping:
            helper.result()
        return trees


def make_moves(prediction: Prediction) -> Moves:
    table = np.zeros((len(prediction.mean), 8))
    table[:, :SPREAD_X], table[:, SPREAD_X:RISK] = prediction.mean, prediction.spread
    table[:, RISK] = prediction.risk
    lengths = np.hypot(table[:, 0], table[:, 1])
    rank = int(REACH_QUANTILE * len(lengths))
    reach = float(np.partition(lengths, rank)[rank])
    return Moves(table, np.ascontiguousarray(table[:, :2], dtype=np.float32), reach)
