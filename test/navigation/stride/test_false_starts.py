"""A robot beside a wall, whose favourite gaits throw it towards that wall."""

import math

import pytest
from support.robots import HEXAPOD
from support.rooms import room
from support.strides import SPARES_1, STRIDES, PointRobot, atlas_of

from rte_ros.gaits.player import GaitState
from rte_ros.geometry import BodyPose
from rte_ros.learning.stride.model import StrideModel
from rte_ros.navigation.mission import MissionState
from rte_ros.navigation.navigator import Navigator
from rte_ros.navigation.stride.learning_pilot import StridePilot
from rte_ros.navigation.stride.observer import Observer, Sample
from rte_ros.planning.stride_mcts.actions import Action
from rte_ros.planning.stride_mcts.search import StrideSearch
from rte_ros.safety.filters.false_start import FalseStarts

WORLD = room(8, 4, walls=[(0, 0, 8, 1)])


def test_it_takes_another_gait_in_place_of_edging_into_the_wall():
    robot = PointRobot((2.0, 1.02 + HEXAPOD.radius, 0.0))
    pilot = StridePilot(STRIDES, StrideModel(atlas_of()), StrideSearch(HEXAPOD))
    navigator = Navigator(pilot, robot)
    navigator.set_map(WORLD.map, 0.0)
    navigator.set_route([(5.0, 1.6)], 0.0)
    nearest = math.inf
    while navigator.status.state is not MissionState.REACHED:
        assert robot.now < 20
        robot.step()
        if robot.player.state is GaitState.WALKING and navigator.plan.action.gait < SPARES_1:
            robot.pose = robot.pose._replace(y=robot.pose.y - 0.004)
        navigator.on_robot_state(robot.player.state, robot.now)
        navigator.on_pose(robot.pose, robot.now)
        nearest = min(nearest, robot.pose.y - 1)
    assert 1 <= len(robot.stops) <= 3
    assert nearest > 0.8 * HEXAPOD.radius


def test_only_lost_ground_beside_a_wall_counts_and_a_long_walk_forgives_it():
    def discounts(before, after, *, stopped=True, walked=0.0):
        false_starts = FalseStarts(2, 0.3)
        false_starts.update(before, 0.0, standing=True)
        if stopped:
            false_starts.stopped(1)
        false_starts.update(after, 1.0, standing=True)
        false_starts.update(after, 1.0 + walked, standing=False)
        return false_starts.discounts().tolist()

    assert discounts(0.33, 0.31, walked=2.0) == [1, 0.3]
    assert discounts(0.33, 0.31, walked=5.0) == [1, 1]
    assert discounts(0.33, 0.31, stopped=False) == [1, 1]
    assert discounts(0.33, 0.34) == discounts(1.0, 0.31) == [1, 1]


def test_a_walk_too_short_for_a_stride_still_shows_its_drift():
    observer, action = Observer([0.5]), Action(0, 1.0, 0.0, (0.2, 0.0, 0.0))
    samples = [Sample(0.02 * step, BodyPose(0, 0.002 * step, 0), action) for step in range(19)]
    assert observer.update(samples[:7]) == observer.last_steps() == []
    assert observer.update(samples[7:]) == []
    (steps,) = observer.last_steps()
    assert (*steps.outcome, steps.share) == pytest.approx((0, 0.1, 0, 0.6))
