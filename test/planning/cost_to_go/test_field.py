import math

import numpy as np
import pytest
from support.robots import HEXAPOD
from support.rooms import room

from rte_ros.geometry import Circle, along_arc
from rte_ros.planning.cost_to_go.field import (
    BLOCKED,
    CLEAR,
    REACHED,
    clearance_at,
    cost_at,
    direction_at,
    sin_cos,
    sweep,
)
from rte_ros.planning.cost_to_go.waypoint import CostToGo

GOAL = (3.0, 3.0)


@pytest.fixture(scope="module")
def cost_to_go():
    return CostToGo(
        room(5, 5, [(1.5, 1.0, 1.55, 3.0)], circles=[Circle(3.5, 1.5, 0.1)]), GOAL, HEXAPOD, 0.25
    )


def swept(field, x, y, east, north, turn):
    return sweep(field, x, y, east, north, turn, clearance_at(field, x, y))


def test_sin_cos_is_the_librarys():
    for angle in np.linspace(-40, 40, 1001):
        assert sin_cos(angle) == pytest.approx((math.sin(angle), math.cos(angle)), abs=1e-6)


def test_a_sweep_ends_as_a_dense_exact_check_does(cost_to_go):
    random, shares = np.random.default_rng(0), np.linspace(0, 1, 120)
    seen = []
    while len(seen) < 400:
        start, motion = random.uniform(0, 5, 2), random.uniform(-1, 1, 3) * (1.5, 1.5, 5.0)
        points = start + along_arc(np.tile(motion, (len(shares), 1)), shares)[:, :2]
        spare = np.array([cost_to_go.world.clearance(*point, 1.0) for point in points]) - 0.36
        gap = np.hypot(*(points - GOAL).T) - 0.25
        ending = np.minimum(spare, gap)
        # Grazes within the stated accuracy may go either way.
        dips = ending[np.r_[False, np.diff(ending) < 0] & np.r_[np.diff(ending) >= 0, True]]
        if ending[0] < 0.02 or (np.abs(dips) < 0.012).any():
            continue
        first = np.argmax(ending < 0)
        expected = CLEAR if ending.min() > 0 else BLOCKED if spare[first] < 0 else REACHED
        status, share, _ = swept(cost_to_go.field, *start, *motion)
        assert status == expected
        assert share >= shares[first] - 0.02
        seen.append(status)
    assert min(np.bincount(seen)) > 10


def test_from_too_close_any_way_but_closer_is_clear(cost_to_go):
    assert swept(cost_to_go.field, 0.31, 4.0, 0.5, 0.0, 0.0)[0] == CLEAR
    assert swept(cost_to_go.field, 0.31, 4.0, 0.0, -0.5, 0.0)[0] == CLEAR
    assert swept(cost_to_go.field, 0.31, 4.0, -0.02, -0.5, 0.0)[0] == BLOCKED


def test_the_direction_is_toward_a_goal_in_plain_view(cost_to_go):
    for angle in np.linspace(-0.5, 2.5, 20):
        east, north = math.cos(angle), math.sin(angle)
        found = direction_at(cost_to_go.field, 3.0 + east, 3.0 + north)
        assert found == pytest.approx((-east, -north), abs=0.08)


@pytest.mark.parametrize("x", [math.nan, math.inf, -math.inf, 1e300, -7.0, 5.5])
def test_everything_off_the_lattice_is_blocked(cost_to_go, x):
    assert clearance_at(cost_to_go.field, x, 2.0) < 1e-4
    assert swept(cost_to_go.field, 4.0, 4.0, x, 0.0, 0.0)[0] == BLOCKED
    assert not cost_at(cost_to_go.field, x, 2.0) < math.inf
