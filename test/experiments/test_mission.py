"""Whole missions in PyBullet, on the shipped repertoires."""

import pytest

from rte_ros.experiments.mission import MissionSettings, run_mission
from rte_ros.gaits.player import GaitState
from rte_ros.geometry import BodyPose
from rte_ros.learning.memory.format import read_memory
from rte_ros.learning.outcomes import Ending
from rte_ros.simulation.backends.backend import BodyState


def mission(**settings):
    return run_mission(MissionSettings(**settings))


def flawless(result):
    return (result.reached, result.contacts, result.falls) == (len(result.targets), 0, 0)


def test_learning_beats_no_learning_on_the_same_targets():
    atlas, mcts = (mission(method=m, damage="remove:4", targets=2) for m in ("atlas", "mcts"))
    assert flawless(atlas)
    assert [(t.x, t.y) for t in atlas.targets] == [(t.x, t.y) for t in mcts.targets]
    assert atlas.episodes_per_target < 0.8 * mcts.episodes_per_target
    assert atlas.hint["suspect_leg"].startswith("4 ")


@pytest.mark.parametrize(
    "settings",
    [
        {"damage": "remove:2"},
        {"damage": "shorten:0,remove:4", "terrain": "rough"},
        {"damage": "limp:3:femur", "atlas_without": "limp"},
        {"damage": "remove:5@4", "pose_noise": 0.002, "pose_delay": 0.05, "physics_error": 0.2},
    ],
)
def test_a_damaged_robot_arrives_with_no_fall_and_no_contact(settings):
    assert flawless(mission(targets=2, **settings))


def test_the_mission_is_the_same_on_any_number_of_threads():
    one, three = (mission(method="rte", targets=1, seed=5, threads=n) for n in (1, 3))
    assert len(one.trail) > 10
    assert one.trail == three.trail


def test_a_fall_ends_the_mission_and_every_target_left_is_charged():
    steps = iter(range(10**6))

    def knock_over(robot):
        if next(steps) == 50:
            upside_down = BodyPose(0, 0, 0, roll=3).quaternion
            robot.backend.place(BodyState((*robot.position[:2], 0.2), upside_down))

    result = run_mission(MissionSettings(targets=2), on_step=knock_over)
    assert (result.falls, result.reached, result.episodes_per_target) == (1, 0, 100)


def test_a_body_that_tips_just_as_it_stands_still_gives_a_result():
    tips = []

    def tip_at_the_last_moment(robot):
        if not tips and robot.state is GaitState.SETTLING and len(robot.player._settle) == 1:
            tips.append(robot.pose._replace(roll=0.6))
            robot.backend.place(BodyState((*robot.position[:2], 0.25), tips[0].quaternion))

    result = run_mission(MissionSettings(targets=1), on_step=tip_at_the_last_moment)
    assert result.episodes[0].report.observation.ending is Ending.TIPPED
    assert result.reached == 1


def test_a_second_run_starts_from_what_the_first_learned(tmp_path):
    memory = tmp_path / "memory"
    run = {"damage": "remove:1", "targets": 1, "memory_file": str(memory)}
    first, second = mission(**run), mission(**run)
    assert len(read_memory(memory).observations) == len(first.episodes) + len(second.episodes)
    assert second.episodes[0].report.predicted != first.episodes[0].report.predicted


@pytest.mark.parametrize("method", ["rte", "atlas"])
def test_the_published_repertoire_runs_a_mission(shared_data, method):
    gaits = str(shared_data / "published_repertoire_1.csv")
    result = mission(method=method, repertoire_file=gaits, targets=1)
    assert flawless(result)
    assert result.episodes_per_target < 45, "the gaits that rock the body are left out"
