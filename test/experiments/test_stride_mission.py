"""Whole missions that do not stand, on the shipped strides."""

import pytest

from rte_ros.experiments import mission as missions
from rte_ros.files.resources import shipped
from rte_ros.learning.memory.format import read_memory
from rte_ros.model.physics import ENGINES


def mission(on_step=None, **settings):
    settings = {"method": "stride", "engine": "mujoco", **settings}
    return missions.run_mission(missions.MissionSettings(**settings), on_step=on_step)


def flawless(result):
    return (result.reached, result.contacts, result.falls) == (len(result.targets), 0, 0)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_leg_lost_in_mid_stride_costs_little(engine):
    joints = []
    result = mission(
        lambda robot: joints.append((len(robot.condition.joints), robot.state.value)),
        engine=engine,
        damage="remove:4@1",
        targets=2,
    )
    assert joints[joints.index((15, "walking")) - 1] == (18, "walking")
    assert flawless(result)
    assert result.seconds_per_target < 12
    assert 0.15 < result.servo_load < 0.37
    assert len(result.recovery_seconds) == 1
    assert result.recovery_seconds[0] < 10


def test_a_damaged_robot_passes_a_door_of_72_cm():
    door = str(shipped("config/arenas/door_72.yaml"))
    way = {"start": (-1.4, 0.6, 0.0), "waypoints": ((1.0, 0.3),), "give_up_after": 15}
    assert flawless(mission(damage="shorten:1", map_file=door, **way))


def test_a_missed_target_is_charged_the_time_that_it_was_allowed():
    result = mission(method="tripod", targets=1, give_up_after=1)
    assert [(t.reached, t.episodes, t.seconds) for t in result.targets] == [(False, 1, 3)]
    assert result.seconds == pytest.approx(3, abs=0.2)
    assert vars(result.stops) == {"crouches": 0, "guard_stops": 0, "rests": 0}


def test_rests_are_counted_and_a_repair_is_no_fault():
    result = mission(targets=1, give_up_after=3, load_limit=0.17, damage="payload:0.1@0-1")
    assert result.stops.rests >= 1
    assert result.recovery_seconds == []


def test_a_long_mission_keeps_only_its_first_episodes_and_its_memory(monkeypatch, tmp_path):
    def touch_late(robot):
        steps.append(0)
        robot.touched |= len(steps) == 300

    monkeypatch.setattr(missions, "KEPT_EPISODES", 1)
    steps, memory = [], tmp_path / "memory"
    result = mission(touch_late, duration=8, memory_file=str(memory))
    assert result.seconds - result.targets[-1].seconds < 8.1 < result.seconds + 0.2
    assert (len(result.episodes), result.contacts) == (1, 1)
    assert len(result.trail) <= 16
    assert len(result.decision_seconds) >= 3
    strides = len(read_memory(memory).observations)
    assert strides > 8
    mission(targets=1, give_up_after=1, memory_file=str(memory))
    assert len(read_memory(memory).observations) > strides
