"""The navigator with the real learner, search and guard, on a point robot."""

import math

import numpy as np
import pytest
from support.robots import HEXAPOD
from support.rooms import room
from support.strides import STRIDES, PointRobot, atlas_of

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.learning.stride.model import StrideModel
from rte_ros.navigation.mission import MissionState
from rte_ros.navigation.navigator import Navigator
from rte_ros.navigation.stride.learning_pilot import StridePilot
from rte_ros.planning.stride_mcts.search import StrideSearch

ROOM = room(12, 12)


class Walker:
    def __init__(self, route=(), damage="", start=(3.0, 6.0, 0.0), **options):
        self.robot = PointRobot(start, damage)
        self.pilot = StridePilot(STRIDES, StrideModel(atlas_of()), StrideSearch(HEXAPOD), **options)
        self.navigator = Navigator(self.pilot, self.robot)
        self.navigator.set_map(ROOM.map, 0.0)
        self.navigator.set_route(route, 0.0)
        self.states, self.velocities = [], []

    def run(self, seconds, *, seen=True, velocity=None):
        robot, navigator = self.robot, self.navigator
        for step in range(round(seconds / 0.02)):
            robot.step()
            navigator.on_robot_state(robot.player.state, robot.now)
            if seen:
                navigator.on_pose(robot.pose, robot.now)
            if velocity and step % 5 == 0:
                navigator.set_velocity(*velocity, robot.now)
            self.states.append(robot.player.state)
            self.velocities.append(robot.velocity.copy())
        return self

    def finish(self):
        while self.navigator.status.state is not MissionState.REACHED:
            assert self.robot.now < 40, self.navigator.status
            self.run(0.02)
        return self

    @property
    def walking(self):
        return self.robot.player.state is GaitState.WALKING


def test_it_never_stands_between_waypoints_and_replans_five_times_a_second():
    walker = Walker([(5, 6), (5, 8), (5, 6.5)]).finish()
    assert set(walker.states[5:]) == {GaitState.WALKING}
    assert walker.robot.stops == []
    assert np.diff(walker.robot.commands).max() <= 0.2
    assert walker.robot.now < 13
    assert walker.run(1.5).states[-1] is GaitState.IDLE
    assert math.dist(walker.robot.pose[:2], (5, 6.5)) < 0.3


def test_it_finds_the_gait_for_a_leg_lost_on_the_way():
    walker = Walker([(11, 6)]).run(4)
    walker.robot.damage = "remove:4"
    walker.run(6)
    assert abs(np.mean(walker.velocities[-75:], axis=0)[0]) > 0.4
    assert walker.pilot.hint["suspect_leg"].startswith("4 ")


def test_the_speed_limit_holds():
    velocities = np.array(Walker([(5, 7)], speed_limit=0.25).finish().velocities)
    assert 0.15 < np.abs(velocities[:, 0]).max() < 0.25 * 1.15


def test_hot_servos_make_it_rest():
    cool, hot = Walker([(9, 6)], load_limit=0.28), Walker([(9, 6)], load_limit=0.28)
    hot.pilot.heat = 1.0
    assert GaitState.IDLE not in cool.run(6).states[5:]
    assert GaitState.IDLE in hot.run(6).states[5:]


def test_an_estop_stands_it_at_once_until_it_is_released():
    walker = Walker([(6, 6)]).run(1)
    walker.navigator.set_estop(True, walker.robot.now)
    assert (walker.robot.stops, walker.walking) == ([Stop.STAND], False)
    sent = len(walker.robot.commands)
    assert len(walker.run(2).robot.commands) == sent
    assert walker.navigator.status.state is MissionState.HALTED
    walker.navigator.set_estop(False, walker.robot.now)
    walker.finish()


@pytest.mark.parametrize("announced", [True, False])
def test_it_stands_while_tracking_is_lost(announced):
    walker = Walker([(6, 6)]).run(1)
    if announced:
        walker.navigator.on_tracking_lost("the pose is frozen", walker.robot.now)
    assert not walker.run(0.02 if announced else 0.5, seen=False).walking
    assert walker.run(1, seen=False).states[-1] is GaitState.IDLE
    assert walker.navigator.status.state is MissionState.WAITING
    walker.finish()


def test_a_tip_crouches_it():
    walker = Walker([(6, 6)]).run(1)
    walker.robot.pose = walker.robot.pose._replace(roll=0.8)
    assert walker.run(0.08).robot.stops[:1] == [Stop.CROUCH]


@pytest.mark.parametrize(("ahead", "turn"), [(0.3, 0.0), (-0.25, 0.4), (0.0, -0.8)])
def test_it_follows_a_velocity_and_stands_when_that_stops_coming(ahead, turn):
    walker = Walker([(9, 9)], damage="remove:1").run(6, velocity=(ahead, 0.0, turn))
    followed = np.mean(walker.velocities[-100:], axis=0)
    assert followed == pytest.approx((ahead, turn), rel=0.15, abs=0.04)
    assert not walker.run(0.6).walking
    assert walker.run(1).states[-1] is GaitState.IDLE, "the mission was replaced"


def test_a_velocity_does_not_drive_it_into_a_wall():
    walker = Walker(start=(10.0, 6.0, 0.0)).run(7, velocity=(0.6, 0.0, 0.0))
    assert 11 < walker.robot.pose.x < 12 - HEXAPOD.radius
    assert abs(walker.robot.velocity[0]) < 0.05
