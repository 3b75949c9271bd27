"""The navigator, on a robot that slides along arcs exactly as a test tells it to."""

import math
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from support.robots import HEXAPOD

from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import BodyPose, Circle, Pose, along_arc, compose, yaw_quaternion
from rte_ros.learning.outcomes import Ending
from rte_ros.methods import make_pilot
from rte_ros.navigation.mission import MissionState
from rte_ros.navigation.navigator import Navigator
from rte_ros.repertoire.table import Repertoire
from rte_ros.tracking.tracker import PoseTracker
from rte_ros.world.clearance import World
from rte_ros.world.drawing import draw_map

OUTCOMES = np.array(
    [
        along_arc(np.array([length / 100, 0, turn / 100]), 100.0)
        for length, turn in product((-0.8, -0.4, 0.05, 0.4, 0.8), np.linspace(-1.6, 1.6, 9))
    ]
)
REPERTOIRE = Repertoire(
    robot=HEXAPOD,
    parameters=np.repeat(np.arange(len(OUTCOMES))[:, None] / 100, 36, axis=1),
    outcomes=OUTCOMES,
)
ROOM = draw_map((0, 0, 6, 4), 0.05, (Circle(3, 2, 0.4),), ())
PERIOD = 0.02


class Slider:
    def __init__(self, method="rte", start=(1, 2, 0), effect=None, episode_steps=150, **options):
        self.pose, self.state, self.now = Pose(*start), GaitState.IDLE, 0.0
        self.roll, self.seen, self.heard, self.deaf = 0.0, True, True, False
        self.walks, self.stops, self.reports, self.trail = [], [], [], []
        self.effect, self.episode_steps = effect or OUTCOMES.__getitem__, episode_steps
        margin = options.pop("margin", None)
        self.pilot = make_pilot(method, repertoire=REPERTOIRE, iterations=300, margin=margin)
        self.navigator = Navigator(self.pilot, self, on_episode=self.reports.append, **options)
        self.navigator.set_map(ROOM, 0.0)

    def walk(self, parameters):
        self.walks.append(round(parameters[0] * 100))
        if not self.deaf:
            self.state, self.left = GaitState.WALKING, self.episode_steps

    def stop(self, kind):
        self.stops.append(kind)
        if self.state is GaitState.WALKING:
            self.state, self.left = GaitState.SETTLING, 10

    def step(self):
        self.now += PERIOD
        if self.state is GaitState.WALKING:
            motion = along_arc(np.array(self.effect(self.walks[-1])), 1 / self.episode_steps)
            self.pose = compose(self.pose, Pose(*motion))
        if self.state in (GaitState.WALKING, GaitState.SETTLING):
            self.left -= 1
            if not self.left:
                walking = self.state is GaitState.WALKING
                self.state, self.left = GaitState.SETTLING if walking else GaitState.IDLE, 10
        if self.heard:
            self.navigator.on_robot_state(self.state, self.now)
        if self.seen:
            self.navigator.on_pose(BodyPose(*self.pose, self.roll), self.now)
        self.navigator.tick(self.now)
        self.trail.append(self.pose)

    def run(self, seconds):
        for _ in range(round(seconds / PERIOD)):
            self.step()
        return self.navigator.status

    def go(self, *waypoints, seconds=0.0):
        self.navigator.set_route(waypoints, self.now)
        return self.run(seconds) if seconds else self.finish()

    def finish(self):
        for _ in range(1000):
            if self.run(0.5).state in (MissionState.REACHED, MissionState.FAILED):
                break
        return self.navigator.status

    def least_clearance(self, circles=()):
        return min(World(ROOM, circles).clearance(x, y, 1.0) for x, y, _ in self.trail)


@pytest.mark.parametrize("method", ["atlas", "rte", "mcts", "gp-texplore"])
def test_a_waypoint_that_the_robot_stands_on_needs_no_episode(method):
    robot = Slider(method)
    assert robot.go((1.1, 2)).state is MissionState.REACHED
    assert not robot.walks


@pytest.mark.parametrize("method", ["atlas", "rte"])
def test_a_robot_that_veers_learns_and_walks_round_the_obstacle(method):
    robot = Slider(method, effect=lambda gait: OUTCOMES[gait] * 0.7 + (0, 0.05, 0.3))
    status = robot.go((5, 2), (1, 1))
    assert (status.state, status.reached) == (MissionState.REACHED, 2)
    assert math.dist(robot.pose[:2], (1, 1)) <= 0.25
    assert robot.least_clearance() > HEXAPOD.radius
    assert robot.pilot.episodes == status.episodes == len(robot.walks)


@pytest.mark.parametrize("method", ["atlas", "rte", "mcts"])
@pytest.mark.parametrize("yaw", [-2.4, 0.8, 0.0, 2.0])
def test_it_works_its_way_out_of_a_corner(method, yaw):
    robot = Slider(method, start=(0.33, 0.33, yaw))
    assert robot.go((2, 1)).state is MissionState.REACHED
    assert robot.least_clearance() > 0.29


def test_the_guard_stops_a_robot_that_does_the_opposite_of_the_plan():
    robot = Slider("mcts", start=(0.8, 2, 0), effect=lambda gait: (-0.8, 0, 0))
    robot.go((2.2, 2), seconds=3)
    assert robot.stops[0] is Stop.STAND
    assert robot.reports[0].observation.ending is Ending.OBSTACLE
    assert robot.reports[0].end.x > HEXAPOD.radius + 0.03


def test_an_obstacle_that_appears_reaches_the_guard_without_a_new_pose():
    robot = Slider()
    robot.go((2.2, 2), seconds=1)
    robot.navigator.set_obstacles([Circle(robot.pose.x + 0.45, robot.pose.y, 0.1)], robot.now)
    assert robot.stops == [Stop.STAND]


def test_a_blocked_way_is_waited_for():
    robot = Slider()
    robot.go((5, 2), seconds=1)
    robot.navigator.set_obstacles([Circle(5, 2, 0.5)], robot.now)
    status = robot.run(5)
    assert (status.state, status.reason[:18]) == (MissionState.WAITING, "the way is blocked")
    robot.navigator.set_obstacles([], robot.now)
    assert robot.finish().state is MissionState.REACHED


def test_it_crouches_on_tilt_and_rests_that_gait():
    robot = Slider("mcts", effect=lambda gait: (0, 0, 0))
    robot.go((2.2, 2), seconds=0.5)
    while not robot.stops:
        robot.roll += 0.02
        robot.step()
    assert robot.stops == [Stop.CROUCH]
    assert 0.3 < robot.roll < 0.45
    robot.roll = 0.0
    robot.run(30)
    assert robot.reports[0].observation.ending is Ending.TIPPED
    assert robot.walks[0] not in robot.walks[1:]


@pytest.mark.parametrize(("x", "tilt_at_sprawl"), [(1.0, (0.2, 0.45)), (0.4, (0.6, 0.7))])
def test_a_quick_topple_gets_one_more_crouch_and_beside_a_wall_only_late(x, tilt_at_sprawl):
    robot = Slider("mcts", effect=lambda gait: (0, 0, 0), start=(x, 2, 0))
    robot.go((2.2, 2), seconds=0.5)
    while len(robot.stops) < 2 and robot.roll < 1:
        robot.roll += 0.07
        robot.step()
    assert tilt_at_sprawl[0] < robot.roll < tilt_at_sprawl[1]
    robot.step()
    assert robot.stops == [Stop.CROUCH, Stop.CROUCH]


def test_a_fallen_robot_is_reported_and_left_alone():
    robot = Slider()
    robot.go((5, 2), seconds=1)
    robot.roll = 3.0
    assert "fallen" in robot.finish().reason
    assert len(robot.walks) == 1


def test_a_stuck_robot_tries_other_gaits_and_then_says_so():
    robot = Slider("mcts", effect=lambda gait: (0, 0, 0))
    assert "seems stuck" in robot.go((5, 2), seconds=25).reason
    assert len(set(robot.walks)) == len(robot.walks)
    status = robot.finish()
    assert status.state is MissionState.FAILED
    assert "is stuck" in status.reason


def test_a_waypoint_is_given_up():
    status = Slider(give_up_after=2).go((5, 2))
    assert (status.state, status.episodes) == (MissionState.FAILED, 2)


@pytest.mark.parametrize(
    ("bad", "cause"), [((3, 2), "in an obstacle"), ((7, 2), "outside the map")]
)
def test_a_route_with_a_bad_waypoint_is_refused_before_the_first_step(bad, cause):
    robot = Slider()
    status = robot.go((2, 1), bad)
    assert status.state is MissionState.FAILED
    assert "waypoint 2" in status.reason
    assert cause in status.reason
    assert not robot.walks


@pytest.mark.parametrize(("sense", "reason"), [("seen", "tracking lost"), ("heard", "silent")])
def test_silence_stops_the_robot_teaches_nothing_and_passes(sense, reason):
    robot = Slider()
    robot.go((5, 2), seconds=1)
    setattr(robot, sense, False)
    status = robot.run(0.5 if sense == "seen" else 1.1)
    assert robot.stops == [Stop.STAND]
    assert status.state is MissionState.WAITING
    assert reason in status.reason
    robot.run(12)
    assert (len(robot.walks), robot.pilot.episodes) == (1, 0)
    setattr(robot, sense, True)
    assert robot.finish().state is MissionState.REACHED


def test_estop_halts_until_it_is_released():
    robot = Slider()
    robot.go((5, 2), seconds=1)
    robot.navigator.set_estop(True, robot.now)
    assert robot.run(5).state is MissionState.HALTED
    assert (robot.stops, len(robot.walks)) == ([Stop.STAND], 1)
    robot.navigator.set_estop(False, robot.now)
    assert robot.finish().state is MissionState.REACHED


def test_an_empty_route_cancels_and_a_waypoint_can_be_added():
    robot = Slider()
    robot.go((5, 2), seconds=1)
    assert robot.go(seconds=5).state is MissionState.IDLE
    assert (robot.stops, len(robot.walks)) == ([Stop.STAND], 1)
    for waypoint in ((2, 1), (1, 3)):
        robot.navigator.add_waypoint(waypoint, robot.now)
    assert robot.finish().reached == 2


def test_a_lost_command_is_decided_again():
    robot = Slider()
    robot.deaf = True
    assert "did not take" in robot.go((5, 2), seconds=2).reason
    robot.deaf = False
    assert robot.finish().state is MissionState.REACHED
    assert robot.pilot.episodes == len(robot.reports) < len(robot.walks)


@pytest.mark.parametrize("upset", ["restart", "moved"])
def test_an_upset_episode_teaches_nothing(upset):
    robot = Slider()
    robot.go((5, 2), seconds=1)
    if upset == "restart":
        robot.state = GaitState.IDLE
    else:
        robot.navigator.on_moved(robot.now)
    robot.run(0.5)
    assert robot.reports[0].observation.ending is Ending.INTERRUPTED
    assert robot.pilot.episodes == 0


def test_a_robot_on_a_faster_clock_is_learned_from():
    robot = Slider(episode_steps=50)
    assert robot.go((5, 2)).state is MissionState.REACHED
    assert robot.pilot.episodes == len(robot.walks) - 1


def test_a_slow_search_holds_up_nothing_and_its_stale_plan_is_dropped():
    with ThreadPoolExecutor(1) as worker:
        release = threading.Event()
        worker.submit(release.wait, 60)
        robot = Slider(executor=worker)
        assert robot.go((5, 2), seconds=1).reason == "planning"
        robot.go((1, 1), seconds=1)
        release.set()
        worker.submit(int).result()
        robot.step()
    assert len(robot.walks) == 1
    assert robot.navigator.plan.goal == (1, 1)


class LateSlider(Slider):
    """Its poses pass through a tracker, `delay` seconds late."""

    def __init__(self, delay, noise, **options):
        super().__init__(max_pose_delay=0.4, **options)
        self.seen, self.delay, self.noise = False, delay, noise
        self.tracker, self.rng = PoseTracker(self.navigator), np.random.default_rng(0)

    def step(self):
        super().step()
        x, y, yaw = self.trail[max(0, len(self.trail) - 1 - round(self.delay / PERIOD))]
        position = tuple(self.rng.normal((x, y, 0.15), self.noise))
        walking = self.state is GaitState.WALKING
        self.tracker.on_sample(position, yaw_quaternion(yaw), self.now, walking=walking)


@pytest.mark.parametrize("noise", [0, 0.0002, 0.002])
@pytest.mark.parametrize("delay", [0.6, 1.5, 4.0])
def test_late_poses_are_named_and_the_robot_stands_until_it_is_sent_again(delay, noise):
    robot = LateSlider(delay, noise)
    status = robot.go((5, 2), seconds=20)
    assert status.state is MissionState.WAITING
    assert float(re.search(r"about (.*) s late", status.reason)[1]) == pytest.approx(delay, abs=0.2)
    assert (len(robot.walks), robot.pilot.episodes, robot.navigator.in_hand) == (1, 0, False)
    assert math.dist(robot.pose[:2], (1, 2)) < 0.25
    robot.delay = 0
    assert robot.go((2, 2)).state is MissionState.REACHED


@pytest.mark.parametrize("noise", [0, 0.001])
def test_a_delay_that_sets_in_later_is_noticed(noise):
    robot = LateSlider(0, noise)
    robot.go((5, 2), seconds=4)
    for robot.delay in np.linspace(0, 1.5, 100):
        robot.run(0.04)
    assert "s late" in robot.run(10).reason


@pytest.mark.parametrize("noise", [0, 0.002])
@pytest.mark.parametrize("delay", [0, 0.1, 0.2])
def test_ordinary_latency_costs_no_episode(delay, noise):
    robot = LateSlider(delay, noise)
    assert robot.go((5, 2)).state is MissionState.REACHED
    assert robot.pilot.episodes == len(robot.walks)


@pytest.mark.parametrize("share", [0, 0.01, 0.05])
def test_a_robot_that_hardly_moves_is_not_taken_for_late_poses(share):
    robot = LateSlider(0.1, 0.001, effect=lambda gait: OUTCOMES[gait] * share)
    assert robot.go((5, 2), seconds=40).state is MissionState.WALKING
    assert robot.pilot.episodes >= len(robot.walks) - 2 > 5


def test_a_crouch_just_as_the_robot_stands_is_finished_before_the_next_gait():
    robot = Slider()
    robot.go((5, 2), seconds=1)
    while not (robot.state is GaitState.SETTLING and robot.left == 1):
        robot.step()
    robot.roll = 0.6
    robot.step()
    assert (robot.stops[-1], len(robot.walks)) == (Stop.CROUCH, 1)
    robot.roll = 0.0
    robot.run(0.1)
    assert len(robot.walks) == 2


def slam_map(*patches):
    cells = np.zeros_like(ROOM.cells)
    cells[np.random.default_rng(0).random(cells.shape) < 0.03] = -1
    for left, bottom, right, top in (np.multiply(patches, 20)).round().astype(int):
        cells[bottom:top, left:right] = -1
    return replace(ROOM, cells=cells, circles=())


def test_it_walks_over_specks_and_out_of_the_hole_that_it_stands_in_and_back():
    robot, patches = Slider(), ((0.5, 1.5, 1.5, 2.5), (4, 1.5, 5, 2.5))
    robot.navigator.set_map(slam_map(*patches), 0.0)
    assert robot.go((3, 2)).state is MissionState.REACHED
    robot.navigator.set_map(slam_map(*patches), robot.now)
    assert robot.go((1, 2)).state is MissionState.REACHED
    assert "unknown space" in robot.go((4.5, 2)).reason


def test_standing_in_a_large_unknown_area_does_not_open_it():
    robot = Slider()
    robot.navigator.set_map(slam_map((0, 0, 2.5, 4)), 0.0)
    assert robot.go((4, 2)).state is MissionState.FAILED
    assert not robot.walks


@pytest.mark.parametrize(("tilt_limit", "crouches"), [(None, False), (0.2, True)])
def test_the_limit_on_tilt_is_a_parameter(tilt_limit, crouches):
    robot = Slider(tilt_limit=tilt_limit)
    robot.go((2.2, 2), seconds=0.3)
    for robot.roll in np.linspace(0, 0.25, 60):
        robot.step()
    assert (Stop.CROUCH in robot.stops) == crouches


def test_a_wider_margin_keeps_the_robot_further_from_obstacles():
    usual, wary = Slider(), Slider(margin=0.35)
    assert {robot.go((5, 2)).state for robot in (usual, wary)} == {MissionState.REACHED}
    assert wary.least_clearance() > HEXAPOD.radius + 0.3 > usual.least_clearance()
