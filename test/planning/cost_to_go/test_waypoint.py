import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from support.robots import HEXAPOD
from support.rooms import room

from rte_ros.geometry import Circle, Pose, compose
from rte_ros.planning.cost_to_go.waypoint import CostToGo

KEEP = HEXAPOD.radius + HEXAPOD.margin
MAZE = [(2.0, 0.0, 2.2, 3.6), (4.0, 1.3, 4.1, 5.0), (5.2, 2.0, 7.0, 2.3)]


def cost_to_go_of(world, goal, tolerance=0.25):
    return CostToGo(world, goal, HEXAPOD, tolerance)


def wall_with_gap(gap):
    walls = [(3.0, 0.0, 3.02, 2.0), (3.0, 2.0 + gap, 3.02, 5.0)]
    return room(6, 5, walls, resolution=0.01)


def shortest_paths(field):
    """SciPy's Dijkstra over the nodes with room, with 32 directions and the cost_to_go's prices."""
    roomy = field.clearance >= field.fit
    price = 1 + np.clip(1 - (field.clearance - field.fit) / HEXAPOD.radius, 0, None) ** 2
    number = np.arange(roomy.size).reshape(roomy.shape)
    rows, columns = np.nonzero(roomy)
    edges = []
    for up in range(4):
        for across in range(-3, 4):
            if math.gcd(up, across) == 1 and (up, across) > (0, 0):
                ends = rows + up, columns + across
                length = field.step * math.hypot(up, across)
                weight = length * (price[rows, columns] + price[ends]) / 2
                edges.append(
                    np.stack([weight, number[rows, columns], number[ends]])[:, roomy[ends]]
                )
    weights, starts, ends = np.concatenate(edges, axis=1)
    graph = coo_array((weights, (starts.astype("i4"), ends.astype("i4"))), shape=(roomy.size,) * 2)
    sources = np.flatnonzero(field.cost == 0)
    return roomy, dijkstra(graph.tocsr(), False, sources, min_only=True).reshape(roomy.shape)


def test_the_cost_is_that_of_scipys_shortest_paths():
    field = cost_to_go_of(room(7, 5, MAZE), (6.0, 1.0)).field
    roomy, expected = shortest_paths(field)
    assert expected[roomy].max() > 9
    np.testing.assert_allclose(field.cost[roomy], expected[roomy], rtol=0.035, atol=field.step)


def test_in_the_open_the_cost_is_the_distance_in_every_direction():
    cost_to_go = cost_to_go_of(room(12, 12), (6.0, 6.0))
    for angle in np.linspace(0, math.tau, 50):
        cost = cost_to_go.cost_to_go(6 + 5 * math.cos(angle), 6 + 5 * math.sin(angle))
        assert cost == pytest.approx(4.75, rel=0.012)
    assert cost_to_go.cost_to_go(6.1, 6.2) == 0


@pytest.mark.parametrize("origin", [Pose(0, 0, 0), Pose(-40.0, 13.0, 2.2)])
def test_the_path_keeps_clear_and_is_no_longer_than_its_cost(origin):
    world = room(7, 5, MAZE, origin=origin)
    start, goal = (compose(origin, Pose(x, 1.0, 0))[:2] for x in (1.0, 6.0))
    cost_to_go = cost_to_go_of(world, goal)
    path = cost_to_go.path(start)
    assert (path[0], path[-1]) == (start, goal)
    assert min(world.clearance(*point) for point in path) > KEEP + 0.05
    assert max(math.dist(*pair) for pair in pairwise(path)) < 0.45
    length = sum(math.dist(*pair) for pair in pairwise(path)) - 0.25
    assert 0.9 < length / cost_to_go.cost_to_go(*start) < 1.01


def test_a_roomier_way_is_preferred_to_a_slightly_shorter_one():
    world = room(8, 5, [(2.0, 0.8, 6.0, 2.0)])
    assert max(y for _, y in cost_to_go_of(world, (7.0, 1.2)).path((1.0, 1.2))) > 2.4


@pytest.mark.parametrize("start", [(1.0, 2.3), (2.7, 1.0), (2.93, 2.3)])
@pytest.mark.parametrize("gap", [0.3, 0.62, 0.71])
def test_no_route_leads_through_a_gap_that_is_too_narrow(gap, start):
    cost_to_go = cost_to_go_of(wall_with_gap(gap), (5.0, 2.3))
    assert "cut off" in cost_to_go.refusal(start)
    assert cost_to_go.path(start) == []


def test_a_gap_that_is_wide_enough_is_used():
    assert cost_to_go_of(wall_with_gap(0.78), (5.0, 2.3)).refusal((1.0, 1.0)) is None


def test_the_way_goes_round_a_narrow_gap_even_from_its_mouth():
    world = room(6, 5, [(3.0, 0.0, 3.05, 1.0), (3.0, 1.7, 3.05, 3.8)])
    path = cost_to_go_of(world, (5.0, 1.35)).path((2.92, 1.35))
    assert max(y for _, y in path) > 4.1


@pytest.mark.parametrize("start", [(0.1, 2.0), (0.2, 0.2), (0.33, 4.9), (3.0, 4.68)])
def test_a_start_without_room_is_led_out(start):
    world = room(7, 5, [(2.0, 2.0, 4.0, 4.35)])
    path = cost_to_go_of(world, (6.0, 1.0)).path(start)
    rooms = [world.clearance(*point) for point in path]
    assert min(rooms) >= rooms[0] - 0.03
    assert math.dist(path[-2], (6.0, 1.0)) < 0.45


@pytest.mark.parametrize("shift", np.linspace(0, 0.05, 4))
def test_a_goal_in_a_corner_needs_room_only_somewhere_within_the_tolerance(shift):
    world = room(4, 4, [(0, 0, 0.5 + shift, 4), (0, 0, 4, 0.5 + shift)], resolution=1 / 60)
    assert cost_to_go_of(world, (0.75 + shift, 0.75 + shift)).refusal((3.0, 3.0)) is None
    assert "too close" in cost_to_go_of(world, (0.6 + shift, 0.6 + shift)).refusal((3.0, 3.0))


def test_a_tolerance_smaller_than_the_lattice_works():
    assert cost_to_go_of(room(4, 4), (2.025, 2.025), 0.005).refusal((1.0, 1.0)) is None


@pytest.mark.parametrize(
    ("start", "goal", "reason"),
    [
        ((1.0, 1.0), (9.0, 1.0), "waypoint .* outside the map"),
        ((1.0, 1.0), (math.nan, 1.0), "waypoint .* outside the map"),
        ((1.0, 1.0), (2.1, 1.0), "waypoint .* in an obstacle"),
        ((1.0, 1.0), (6.0, 4.0), "waypoint .* in an obstacle"),
        ((-1.0, 1.0), (1.0, 3.0), "robot .* outside the map"),
        ((2.1, 1.0), (1.0, 3.0), "robot .* in an obstacle"),
    ],
)
def test_a_refusal_says_why(start, goal, reason):
    cost_to_go = cost_to_go_of(room(7, 5, MAZE, circles=[Circle(6.0, 4.0, 0.2)]), goal)
    who, what = reason.split(" .* ")
    assert who in cost_to_go.refusal(start)
    assert what in cost_to_go.refusal(start)
