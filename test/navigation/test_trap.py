"""A body that lurches towards the wall whenever it sets off."""

import numpy as np
from support.robots import HEXAPOD
from support.rooms import prediction_of, room

from rte_ros.geometry import BodyPose, Pose
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.safety.filters.wall import WallFilter
from rte_ros.safety.guard import PathGuard

WORLD = room(8, 4)
BESIDE_THE_WALL = Pose(0.35, 2.0, 0.0)
AHEAD_AND_BACK = prediction_of([(0.5, 0, 0)] * 10 + [(-0.5, 0, 0)] * 10)
EVERY_GAIT = np.ones(20, bool)


def episode(gait, ending, share=1.0):
    outcome = Pose(*AHEAD_AND_BACK.mean[gait] * share)
    return Observation(gait=gait, parameters=(), outcome=outcome, share=share, ending=ending)


def allowed_after(episodes, pose=BESIDE_THE_WALL):
    walls = WallFilter(HEXAPOD)
    for each in episodes:
        walls.record(each)
    allowed = walls.narrowed(EVERY_GAIT, AHEAD_AND_BACK, WORLD, pose)
    return np.flatnonzero(allowed).tolist(), walls.escaping


FALSE_START = episode(0, Ending.OBSTACLE, 0.05)


def test_only_false_starts_in_a_row_make_a_trap():
    away, walked = list(range(10)), episode(10, Ending.COMPLETE)
    assert allowed_after([FALSE_START] * 3) == (away, True)
    assert allowed_after([FALSE_START, FALSE_START, walked, FALSE_START]) == (away, False)
    assert allowed_after([FALSE_START] * 3 + [walked] * 300 + [FALSE_START]) == (away, False)


def test_after_a_trap_only_proven_gaits_are_tried_near_a_wall():
    walks, near = [episode(gait, Ending.COMPLETE) for gait in range(6, 14)], Pose(0.55, 2.0, 0.0)
    assert allowed_after([FALSE_START] * 3 + walks, near) == (list(range(6, 14)), False)
    assert len(allowed_after(walks, near)[0]) == 20
    assert len(allowed_after([FALSE_START] * 3 + walks, Pose(2.0, 2.0, 0.0))[0]) == 20


def test_the_guard_lets_an_escape_lurch_but_not_walk_into_the_wall():
    def stopped(lurch, escaping, seconds=0.15):
        guard = PathGuard(HEXAPOD, WORLD, BodyPose(*BESIDE_THE_WALL), 0.0, escaping)
        guard.update(BodyPose(BESIDE_THE_WALL.x - lurch, 2.0, 0.0), seconds)
        return guard.too_close()

    assert stopped(0.04, escaping=False)
    assert not stopped(0.04, escaping=True)
    assert stopped(0.08, escaping=True)
    assert stopped(0.04, escaping=True, seconds=1.2)
