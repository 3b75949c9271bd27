"""The paper's Monte Carlo tree search. docs/paper-search.md lists its settings."""

import time
from functools import cached_property, partial

import numpy as np

from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import Prediction
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.dpw_mcts.moves import Moves, mark_clear
from rte_ros.planning.dpw_mcts.tree import Rules, Tree, grow, make_rules, new_tree, root_branches
from rte_ros.planning.search import Choice, Search, move_table
from rte_ros.world.distances import Mask

EXPLORATION = 150.0
MERGE_RADII = 0.25 / 0.30
MERGE_ANGLE = 0.3
REACH_QUANTILE = 0.9


class DpwSearch(Search):
    """Root-parallel MCTS with double progressive widening (the paper's section 6.3)."""

    iterations = 5000
    trees = 4
    exploration = EXPLORATION
    repeats_count = True

    def choose(
        self, prediction: Prediction, cost_to_go: CostToGo, pose: Pose, allowed: Mask, seed: int
    ) -> Choice:
        """The root action with the best mean return over all the trees."""
        trees = self.grow_trees(prediction, cost_to_go, pose, allowed, seed)
        branches = np.concatenate([root_branches(tree) for tree in trees])
        actions, groups = np.unique(branches["action"], return_inverse=True)
        returns = np.bincount(groups, branches["mean"] * branches["visits"])
        return Choice(int(actions[np.argmax(returns / np.bincount(groups, branches["visits"]))]))

    def grow_trees(
        self, prediction: Prediction, cost_to_go: CostToGo, pose: Pose, allowed: Mask, seed: int
    ) -> list[Tree]:
        """Independent trees. Their roots leave out actions expected to collide, unless all are."""
        began, field, moves = time.monotonic(), cost_to_go.field, make_moves(prediction)
        clear = np.empty(len(allowed), dtype=np.bool_)
        mark_clear(field, moves, float(pose.x), float(pose.y), float(pose.yaw), clear)
        actions = np.flatnonzero(allowed & clear if (allowed & clear).any() else allowed)
        if not len(actions):
            raise ValueError("no action is allowed")
        trees = [new_tree(field, pose, self.iterations, seed, i) for i in range(self.trees)]
        problem = (field, moves, self._rules, actions, moves.ends[actions])
        self._spend_budget([partial(grow, tree, *problem) for tree in trees], began)
        return trees

    @cached_property
    def _rules(self) -> Rules:
        merge_distance = MERGE_RADII * self.profile.radius
        return make_rules(
            self.iterations, self.exploration, merge_distance, MERGE_ANGLE, self.repeats_count
        )


class AuthorsSearch(DpwSearch):
    """As the authors' code has it: it widens until children differ, and explores twice as much."""

    exploration = 2 * EXPLORATION
    repeats_count = False


def make_moves(prediction: Prediction) -> Moves:
    """The prediction, packed for the kernels."""
    table = move_table(prediction.mean, prediction.spread, prediction.risk)
    lengths = np.hypot(table[:, 0], table[:, 1])
    rank = int(REACH_QUANTILE * len(lengths))
    reach = float(np.partition(lengths, rank)[rank])
    return Moves(table, np.ascontiguousarray(table[:, :2], dtype=np.float32), reach)
