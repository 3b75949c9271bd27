"""A robot that keeps tipping, or lurches towards the wall whenever it sets off."""

import math

import pytest
from support.robots import HEXAPOD
from support.rooms import room

from rte_ros.experiments.mission import MissionSettings, run_mission
from rte_ros.geometry import ORIGIN, BodyPose, Pose
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation
from rte_ros.methods import make_pilot
from rte_ros.safety.guard import PathGuard
from rte_ros.safety.margin import AdaptiveMargin

WORLD = room(8, 4)
BESIDE_THE_WALL, MIDDLE, GOAL = Pose(0.4, 2.0, 0.0), Pose(4.0, 2.0, 0.0), (6.0, 2.0)


def episode(ending, share=1.0, gait=0):
    return Observation(gait=gait, parameters=(), outcome=ORIGIN, share=share, ending=ending)


TIP, FALSE_START = episode(Ending.TIPPED), episode(Ending.OBSTACLE, 0.05)
WALK, LATE_STOP = episode(Ending.COMPLETE), episode(Ending.OBSTACLE, 0.8)


def margins_after(episodes, goal=GOAL, start=MIDDLE[:2]):
    margin = AdaptiveMargin(HEXAPOD)
    for each in episodes:
        margin.record(each)
    return [round(each.margin, 2) for each in margin.profiles(WORLD, goal, 0.25, start)]


def unsteady_pilot():
    pilot = make_pilot("mcts", iterations=200)
    for _ in range(3):
        pilot.learn(TIP)
    return pilot


def test_only_frequent_mishaps_widen_the_margin_and_it_narrows_again():
    assert margins_after([TIP, FALSE_START, TIP]) == [0.24, 0.18, 0.12, 0.06]
    assert margins_after([*[WALK] * 7, TIP] * 20) == [0.06]
    assert margins_after([LATE_STOP] * 5) == [0.06]
    assert len(margins_after([TIP] * 3 + [WALK] * 8)) == 4
    assert margins_after([TIP] * 3 + [WALK] * 20) == [0.06]


def test_a_near_miss_widens_the_margin_only_of_a_robot_that_has_had_mishaps():
    for episodes, wide in (([WALK] * 5, False), ([WALK, TIP, WALK, TIP, WALK], True)):
        margin = AdaptiveMargin(HEXAPOD)
        for each in episodes:
            margin.record(each)
        margin.stands_at(WORLD, BESIDE_THE_WALL[:2])
        assert not margin.wide
        margin.stands_at(WORLD, (0.32, 2.0))
        assert margin.wide is wide


def test_an_escape_that_was_stopped_at_once_is_not_repeated():
    pilot, tried = unsteady_pilot(), set()
    for _ in range(5):
        plan = pilot.plan(WORLD, GOAL, 0.25, BESIDE_THE_WALL)
        pilot.learn(episode(Ending.OBSTACLE, 0.05, plan.gait))
        tried.add(plan.parameters)
    assert len(tried) == 5


def test_on_the_last_stretch_the_margin_leaves_room_at_the_waypoint():
    assert margins_after([TIP] * 3, (0.32, 2.0)) == [0.24, 0.18, 0.12, 0.06]
    assert margins_after([TIP] * 3, (0.32, 2.0), start=(1.0, 2.0)) == [0.12, 0.06]


def test_a_wide_margin_gives_way_where_it_leaves_no_route():
    pilot = unsteady_pilot()
    assert pilot.plan(WORLD, GOAL, 0.25, MIDDLE).guide.profile.margin == pytest.approx(0.24)
    plan = pilot.plan(room(8, 0.8), (6.0, 0.4), 0.25, Pose(2.0, 0.4, 0.0))
    assert plan.guide.profile.margin == HEXAPOD.margin


def test_the_escape_leads_away_from_the_wall_and_teaches_the_method_nothing():
    pilot = unsteady_pilot()
    for yaw in (0.0, math.pi):
        plan = pilot.plan(WORLD, GOAL, 0.25, BESIDE_THE_WALL._replace(yaw=yaw))
        assert plan.gait == NOT_IN_REPERTOIRE
        assert plan.motion.x * math.cos(yaw) > 0.05
        pilot.learn(episode(Ending.STEERED, plan.share, plan.gait))
    assert pilot.episodes == 3
    assert pilot.plan(WORLD, GOAL, 0.25, MIDDLE).gait >= 0
    pilot.forget()
    assert pilot.plan(WORLD, GOAL, 0.25, BESIDE_THE_WALL).gait >= 0


def test_the_guard_lets_an_unsteady_robot_lurch_but_not_walk_into_the_wall():
    def stopped(lurch, wide_margin, seconds=0.15):
        guard = PathGuard(HEXAPOD, WORLD, BodyPose(*BESIDE_THE_WALL), 0.0, wide_margin)
        guard.update(BodyPose(BESIDE_THE_WALL.x - lurch, 2.0, 0.0), seconds)
        return guard.too_close()

    assert stopped(0.07, None)
    assert not stopped(0.07, 0.18)
    assert stopped(0.1, 0.18)
    assert stopped(0.07, 0.18, seconds=1.2)


def test_a_robot_that_learns_nothing_and_keeps_tipping_stays_off_the_walls():
    endings = []
    settings = MissionSettings(
        method="mcts",
        damage="shorten:0,remove:4",
        terrain="rough",
        start=(0.72, 0.72, math.pi),
        waypoints=((0.7, 4.0),),
        give_up_after=50,
        iterations=300,
        seed=2,
    )
    result = run_mission(settings, on_episode=lambda e: endings.append(e.report.observation.ending))
    assert endings.count(Ending.TIPPED) > 10
    assert (result.contacts, result.falls) == (0, 0)
