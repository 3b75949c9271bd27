import math

import numpy as np
import pytest
from support.robots import HEXAPOD
from support.rooms import prediction_of, room

from rte_ros.geometry import Circle, Pose
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.dpw_mcts.search import DpwSearch
from rte_ros.planning.search import MOST_ITERATIONS, ROUND_ITERATIONS

STAR = [(0.8, 0, 0), (-0.8, 0, 0), (0, 0.8, 0), (0, -0.8, 0)]
MANY = prediction_of(np.random.default_rng(0).uniform(-1, 1, (500, 3)), spread=0.2)
START = Pose(2.0, 2.0, 0.0)


def chosen(prediction, world, goal, pose=START, *, banned=(), seed=0, **settings):
    allowed = np.ones(len(prediction.mean), bool)
    allowed[list(banned)] = False
    cost_to_go = CostToGo(world, goal, HEXAPOD, 0.25)
    return DpwSearch(HEXAPOD, **settings).choose(prediction, cost_to_go, pose, allowed, seed).action


def padded(*actions):
    """The given actions among so many useless ones that the best of 100 is often any of them."""
    return [*actions, *[(-1.2, 0, 0)] * 150]


@pytest.mark.parametrize(
    ("yaw", "best"), [(0, 0), (math.pi, 1), (-math.pi / 2, 2), (math.pi / 2, 3)]
)
def test_it_heads_for_the_goal_in_the_body_frame(yaw, best):
    assert chosen(prediction_of(STAR), room(6, 4), (4.4, 2.0), Pose(2.0, 2.0, yaw)) == best


def test_it_walks_away_from_the_goal_to_get_round_a_wall():
    world = room(6, 6, [(2.6, 0.0, 2.7, 4.0), (1.0, 2.6, 2.7, 2.7)])
    assert chosen(prediction_of(STAR), world, (4.0, 2.0)) == 1


def test_the_swept_arc_counts_and_not_only_its_end():
    # Both end at the goal: one bulges to the right, the other to the left.
    arcs = prediction_of([(2.0, 0, 2.5), (2.0, 0, -2.5)])
    assert chosen(arcs, room(6, 4, circles=[Circle(3.0, 1.3, 0.1)]), (4.0, 2.0)) == 1
    assert chosen(arcs, room(6, 4, circles=[Circle(3.0, 2.7, 0.1)]), (4.0, 2.0)) == 0


def test_passing_through_the_goal_reaches_it_even_with_a_wall_behind():
    assert chosen(prediction_of(padded((0.6, 0, 0), (1.8, 0, 0))), room(3.5, 4), (3.0, 2.0)) == 1


@pytest.mark.parametrize("flaw", ["spread", "risk"])
def test_a_sure_way_beats_a_nearer_but_doubtful_one(flaw):
    mean = padded((1.0, 0, 0), (0.85, 0, 0))
    prediction = prediction_of(mean, **{flaw: 0.5 * np.eye(len(mean))[0]})
    assert chosen(prediction, room(3.5, 4), (3.0, 2.0)) == 1


def test_it_finds_its_way_out_of_a_corner():
    world, pose = room(6, 4), Pose(0.31, 0.31, math.pi * 5 / 4)
    assert chosen(prediction_of(STAR), world, (4.0, 0.5), pose) == 1


def test_only_allowed_actions_are_chosen_even_if_they_collide():
    pose = Pose(0.5, 2.0, 0.0)
    assert chosen(prediction_of(STAR), room(6, 4), (4.0, 2.0), pose, banned=[0]) in (2, 3)
    assert chosen(prediction_of(STAR), room(6, 4), (4.0, 2.0), pose, banned=[0, 2, 3]) == 1


@pytest.mark.parametrize(
    ("settings", "visits"),
    [({}, 5000), ({"seconds": 1e-9}, ROUND_ITERATIONS), ({"seconds": 600.0}, MOST_ITERATIONS)],
)
def test_each_tree_spends_its_budget(settings, visits):
    cost_to_go = CostToGo(room(6, 4), (5.0, 3.0), HEXAPOD, 0.25)
    search = DpwSearch(HEXAPOD, threads=2, **settings)
    trees = search.grow_trees(MANY, cost_to_go, START, np.ones(500, bool), 0)
    assert [tree.nodes[0]["visits"] for tree in trees] == [visits] * 4
