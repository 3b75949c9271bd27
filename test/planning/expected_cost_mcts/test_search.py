import math

import numpy as np
import pytest
from support.robots import HEXAPOD
from support.rooms import prediction_of, room

from rte_ros.geometry import Circle, Pose
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.expected_cost_mcts.heading import BEARINGS, pace_of
from rte_ros.planning.expected_cost_mcts.search import ExpectedCostSearch

STAR = [(0.8, 0, 0), (-0.8, 0, 0), (0, 0.8, 0), (0, -0.8, 0)]
TURNS = [(0, 0, 0.8), (0, 0, -0.8)]
START = Pose(2.0, 2.0, 0.0)


def choice(prediction, world, goal, pose=START, *, banned=(), **settings):
    allowed = np.ones(len(prediction.mean), bool)
    allowed[list(banned)] = False
    cost_to_go = CostToGo(world, goal, HEXAPOD, 0.25)
    return ExpectedCostSearch(HEXAPOD, **settings).choose(prediction, cost_to_go, pose, allowed, 0)


def test_the_pace_counts_the_episodes_that_turning_takes():
    mean = np.array([(0.8, 0, 0), (0, 0, math.pi / 2), (0, 0, -math.pi / 2)])
    pace = pace_of(mean, np.zeros((3, 3)), np.zeros(3))
    assert pace.stride == pytest.approx(0.8, rel=0.1)
    assert pace.turning[[0, BEARINGS // 4, BEARINGS // 2]] == pytest.approx([0, 1, 2], abs=0.25)


@pytest.mark.parametrize(
    ("yaw", "best"), [(0, 0), (math.pi, 1), (-math.pi / 2, 2), (math.pi / 2, 3)]
)
def test_it_heads_for_the_goal_in_the_body_frame(yaw, best):
    assert choice(prediction_of(STAR), room(6, 4), (4.4, 2), Pose(2, 2, yaw)) == (best, 1.0)


def test_it_turns_round_for_a_long_way_and_backs_up_for_a_short_one():
    gaits = prediction_of([(1.0, 0, 0), (-0.35, 0, 0), (0, 0, math.pi / 2)])
    assert choice(gaits, room(12, 4), (10, 2), Pose(2, 2, math.pi)).action == 2
    assert choice(gaits, room(12, 4), (2.5, 2), Pose(2, 2, math.pi)).action == 1


def test_it_walks_away_from_the_goal_to_get_round_a_wall():
    world = room(6, 6, [(2.6, 0.0, 2.7, 4.0), (1.0, 2.6, 2.7, 2.7)])
    assert choice(prediction_of(STAR), world, (4.0, 2.0)).action == 1


def test_the_swept_arc_counts_and_not_only_its_end():
    arcs = prediction_of([(2.0, 0, 2.5), (2.0, 0, -2.5)])
    assert choice(arcs, room(6, 4, circles=[Circle(3.0, 1.3, 0.1)]), (4.0, 2.0)).action == 1
    assert choice(arcs, room(6, 4, circles=[Circle(3.0, 2.7, 0.1)]), (4.0, 2.0)).action == 0


@pytest.mark.parametrize(("risk", "best"), [(0.0, 0), (0.3, 1)])
def test_a_gait_that_may_tip_loses_to_a_slower_one(risk, best):
    gaits = prediction_of([(1.0, 0, 0), (0.7, 0, 0), *TURNS], risk=[risk, 0, 0, 0])
    assert choice(gaits, room(12, 4), (10, 2)).action == best


def test_a_wild_gait_is_for_open_ground_and_a_sure_one_for_a_corridor():
    gaits = prediction_of([(1.0, 0, 0), (0.75, 0, 0), *TURNS], spread=[0.15, 0.01, 0.01, 0.01])
    assert choice(gaits, room(12, 4), (10, 2)).action == 0
    assert choice(gaits, room(12, 0.9), (10, 0.45), Pose(2, 0.45, 0)).action == 1


def test_it_plans_to_stop_a_turn_that_would_go_too_far():
    gaits = prediction_of([(1.0, 0, 0), (0, 0, 2.4)])
    assert choice(gaits, room(12, 4), (10, 2), Pose(2, 2, -1.6)) == (1, 2 / 3)


def test_a_small_risk_of_tipping_is_taken_in_the_open_but_not_beside_a_wall():
    gaits = prediction_of([(1.0, 0, 0), (0.7, 0, 0), *TURNS], risk=[0.04, 0, 0, 0])
    assert choice(gaits, room(12, 4), (10, 2)).action == 0
    assert choice(gaits, room(12, 0.9), (10, 0.45), Pose(2, 0.45, 0)).action == 1


def test_a_banned_gait_is_not_chosen_and_a_time_budget_is_enough():
    gaits = prediction_of([(1.0, 0, 0), (0.7, 0, 0), *TURNS])
    assert choice(gaits, room(12, 4), (10, 2), banned=[0], seconds=0.001).action == 1
