import math

import pytest
from support.robots import HEXAPOD
from support.rooms import room
from support.strides import QUICK, atlas_of

from rte_ros.learning.stride.model import StrideModel
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.stride_mcts.actions import ActionTable
from rte_ros.planning.stride_mcts.search import StrideSearch

OPEN = room(10, 10)
PREDICTION = StrideModel(atlas_of("")).predict()


def chosen(goal, *, world=OPEN, speed=0.0, speed_limit=math.inf, seed=0):
    """The velocity, for a robot at (5, 5) that faces east."""
    table = ActionTable(PREDICTION, [QUICK, QUICK + 1], speed_limit, HEXAPOD.radius)
    field, state = CostToGo(world, goal, HEXAPOD, 0.25).field, (5.0, 5.0, 0.0, speed, 0.0, 0.0)
    return StrideSearch(HEXAPOD, seed=seed).choose(table, field, state, None, 0.06, 0.0).velocity


@pytest.mark.parametrize("seed", range(3))
def test_it_goes_ahead_or_astern_whichever_is_quicker(seed):
    assert chosen((9.0, 5.0), seed=seed)[0] > 0.6
    assert chosen((1.0, 5.0), seed=seed)[0] < -0.6


def test_it_turns_its_nearer_end_to_the_goal():
    assert chosen((7.0, 8.0))[2] > 0.3
    assert chosen((7.0, 2.0))[2] < -0.3
    assert chosen((3.0, 8.0))[2] < -0.3


def test_it_slows_before_a_wall_and_between_walls():
    free = chosen((5.6, 5.0), speed=0.7)[0]
    assert chosen((5.6, 5.0), speed=0.7, world=room(10, 10, [(5.7, 0, 6, 10)]))[0] < 0.8 * free
    passage = room(10, 10, [(0, 4, 10, 4.6), (0, 5.4, 10, 6)])
    assert 0.05 < chosen((9.0, 5.0), speed=0.4, world=passage)[0] < 0.55


@pytest.mark.parametrize("limit", [0.15, 0.25, 0.5])
def test_it_keeps_the_speed_limit_and_uses_most_of_it(limit):
    assert 0.6 * limit < chosen((9.0, 5.0), speed_limit=limit)[0] <= limit
