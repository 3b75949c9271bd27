"""The widening rules, the sampling policies and the returns, read back from grown trees."""

import math

import numpy as np
import pytest
from scipy import stats
from support.robots import HEXAPOD
from support.rooms import prediction_of, room

from rte_ros.geometry import Pose
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.dpw_mcts.moves import State, best_of_random, rollout
from rte_ros.planning.dpw_mcts.search import AuthorsSearch, DpwSearch, make_moves
from rte_ros.planning.dpw_mcts.tree import root_branches
from rte_ros.planning.rng import new_generator


@pytest.fixture(scope="module")
def cost_to_go():
    return CostToGo(room(8, 4), (5.0, 2.0), HEXAPOD, 0.25)


def grown(prediction, cost_to_go, pose, iterations, kind=DpwSearch):
    search = kind(HEXAPOD, iterations=iterations)
    search.trees = 1
    return search.grow_trees(prediction, cost_to_go, pose, np.ones(len(prediction.mean), bool), 0)[
        0
    ]


def linked(records, slot):
    while slot:
        yield records[slot]
        slot = records[slot]["next"]


def test_every_node_and_branch_widens_by_the_papers_rules(cost_to_go):
    prediction = prediction_of(np.random.default_rng(0).uniform(-1, 1, (2000, 3)), spread=0.3)
    tree = grown(prediction, cost_to_go, Pose(2.0, 2.0, 0.0), 3000)
    assert tree.nodes[0]["visits"] == 3000
    assert len(root_branches(tree)) > 20
    for node in tree.nodes[: tree.sizes[0]]:
        branches = list(linked(tree.branches, node["first"]))
        assert node["draws"] == math.ceil(node["visits"] ** 0.5)
        assert len({branch["action"] for branch in branches}) == len(branches) <= node["draws"]
        assert sum(branch["visits"] for branch in branches) == node["visits"]
    for branch in tree.branches[1 : tree.sizes[1]]:
        outcomes = list(linked(tree.nodes, branch["first"]))
        assert branch["draws"] == math.ceil(branch["visits"] ** 0.6 - 1e-9)
        assert 1 <= len(outcomes) <= branch["draws"]
        assert sum(outcome["arrivals"] for outcome in outcomes) == branch["visits"]


def test_the_authors_search_widens_until_the_actions_differ(cost_to_go):
    prediction = prediction_of(np.random.default_rng(0).uniform(-1, 1, (2000, 3)), spread=0.3)
    ours, theirs = (
        len(root_branches(grown(prediction, cost_to_go, Pose(2.0, 2.0, 0.0), 890, kind)))
        for kind in (DpwSearch, AuthorsSearch)
    )
    assert ours < theirs == math.ceil(890**0.5)


@pytest.mark.parametrize(("whole", "value"), [(False, 100), (True, -1000 * 0.9**2)])
def test_a_whole_episode_walks_on_through_the_goal(whole, value):
    field = CostToGo(room(8, 4), (5.0, 2.0), HEXAPOD, 0.25, whole_episodes=whole).field
    moves, start = make_moves(prediction_of([(1.2, 0, 0)])), State(4.4, 2.0, 0.0, 2.0)
    assert rollout(field, moves, new_generator(0), start) == pytest.approx(value)
    assert rollout(field, moves, new_generator(0), start._replace(x=3.8)) == 100


def test_returns_are_discounted_by_depth(cost_to_go):
    (branch,) = root_branches(
        grown(prediction_of([(1.0, 0, 0)]), cost_to_go, Pose(2.0, 2.0, 0.0), 50)
    )
    assert branch["mean"] == pytest.approx(100 * 0.9**2)


def test_a_rollout_into_a_wall_returns_the_discounted_penalty(cost_to_go):
    moves = make_moves(prediction_of([(1.0, 0, 0)]))
    value = rollout(cost_to_go.field, moves, new_generator(0), State(4.0, 1.0, math.pi, 1.0))
    assert value == pytest.approx(-1000 * 0.9**3)


def test_tipping_fails_as_often_as_its_risk(cost_to_go):
    moves, rng = make_moves(prediction_of([(1.0, 0, 0)], risk=0.2)), new_generator(0)
    values = [rollout(cost_to_go.field, moves, rng, State(4.0, 2.0, 0.0, 2.0)) for _ in range(3000)]
    assert np.mean(values) == pytest.approx(0.8 * 100 - 0.2 * 1000, abs=25)


def test_a_new_action_is_the_best_of_a_hundred():
    ends = np.column_stack([np.arange(1000), np.zeros(1000)]).astype(np.float32)
    rng = new_generator(1)
    ranks = np.array([best_of_random(ends, rng, 0.0, 0.0) for _ in range(4000)])
    edges = np.array([0, 2, 5, 10, 20, 40, 1000])
    expected = -np.diff((1 - edges / 1000) ** 100) * len(ranks)
    assert stats.chisquare(np.histogram(ranks, edges)[0], expected).pvalue > 0.01
