"""The control loop, with the real SDK on the emulated bus. Its speed is for `rte bench`."""

import itertools
import math
import os
import threading
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from support.servos import GAIT, TICK, USUAL, until

from rte_ros.errors import InputError
from rte_ros.gaits.player import CROUCHING, BusyError, GaitPlayer, GaitState, Stop
from rte_ros.gaits.stride import tripod
from rte_ros.hardware.dynamixel.emulator.packets import Instruction
from rte_ros.hardware.dynamixel.joint import Condition
from rte_ros.model.servo import CONTROL_PERIOD

BOTH_TABLES = pytest.mark.parametrize("model", ["MX-28", "XM430-W350"])
EASED_STEP = 1.0 * CONTROL_PERIOD + TICK


def first_periods(count, speed_limit):
    player = GaitPlayer(speed_limit=speed_limit)
    player.walk(GAIT)
    return np.array([player.step() for _ in range(count)])


def assert_played(rig, joints, wanted):
    """Each joint was sent these angles in turn, with none dropped or repeated."""
    for joint in joints:
        windows = np.lib.stride_tricks.sliding_window_view(rig.goals[joint], len(wanted))
        assert np.abs(windows - wanted[:, joint]).max(axis=1).min() < TICK, joint


def test_mixed_models_on_protocol_1_rise_gently_and_walk_at_the_slowest_speed(bench):
    calibration = replace(USUAL, directions=(1, -1) * 9)
    rig = bench("AX-12A", "MX-64", "XM430-W350", faults="turn:all:0.4", calibration=calibration)
    driver = rig.standing()
    for joint in range(18):
        assert rig.goals[joint][0] == pytest.approx(0.4 * calibration.directions[joint], abs=TICK)
        assert rig.largest_step(joint) < EASED_STEP
        assert rig.goals[joint][-1] == pytest.approx(0, abs=TICK)
    assert [servo["watchdog"] for servo in rig.servos[2::3]] == [25] * 6
    driver.walk(GAIT)
    with pytest.raises(BusyError):
        driver.walk(GAIT)
    rig.periods(45)
    assert_played(rig, range(18), first_periods(40, speed_limit=4.8))
    driver.stop(Stop.CROUCH)
    until(lambda: rig.goals[1][-1] == pytest.approx(CROUCHING[1], abs=TICK), "the crouch")
    for wrong in (GAIT[:35], GAIT + 1, GAIT * math.nan):
        rig.until_state(GaitState.IDLE)
        with pytest.raises(InputError):
            driver.walk(wrong)


@pytest.mark.parametrize("model", ["MX-28", "XL430-W250", "AX-18A"])
def test_a_leg_drops_out_in_mid_stride_behind_a_slow_adapter(bench, model):
    rig = bench(model, faults="latency:16")
    driver = rig.standing()
    assert rig.joints_that_are(Condition.DRIVEN) == set(range(18))
    driver.walk(GAIT)
    rig.periods(5)
    rig.inject("drop:leg1")
    leg, enough = {3, 4, 5}, len(rig.goals[0]) + 70

    def only_that_leg_is_missing():
        assert rig.joints_that_are(Condition.MISSING) <= leg
        # A position read as 0 would be half a turn from standing.
        assert all(abs(angle) < 1 for angle, _, _ in driver.readings.values())
        return rig.joints_that_are(Condition.MISSING) == leg and len(rig.goals[0]) > enough

    until(only_that_leg_is_missing)
    others = set(range(18)) - leg
    assert set(driver.readings) == others
    assert_played(rig, others, first_periods(60, speed_limit=5.8))
    rig.inject("overload:26")
    until(lambda: rig.joints_that_are(Condition.LIMP) == {17}, "news from behind the gap")


@BOTH_TABLES
def test_spoilt_replies_are_counted(bench, model):
    rig = bench(model, faults="lose:0.03,corrupt:0.03,short:0.03,echo:1")
    driver = rig.standing()
    until(lambda: driver.report and min(vars(driver.report.counts).values()) >= 5, "the counts")
    until(lambda: rig.joints_that_are(Condition.DRIVEN) == set(range(18)))
    assert all(abs(angle) < TICK for angle, _, _ in driver.readings.values())


@BOTH_TABLES
def test_it_starts_with_no_servo_and_eases_in_each_that_comes(bench, model):
    rig = bench(model, faults="drop:all,turn:13:-0.6")
    driver = rig.start()
    rig.until_state(GaitState.FAULT)
    assert "no servo answers" in driver.trouble
    rig.inject("restore:1")
    rig.until_state(GaitState.IDLE)
    assert set(driver.readings) == {0}
    rig.inject("restore:13")
    until(lambda: abs(rig.angle(7)) < TICK, "the femur to stand")
    assert rig.goals[7][0] == pytest.approx(-0.6, abs=TICK)
    assert rig.largest_step(7) < EASED_STEP
    rig.inject("drop:all")
    rig.until_state(GaitState.FAULT)


@BOTH_TABLES
def test_an_overload_is_cleared_between_episodes_and_heat_is_left_to_cool(bench, model):
    rig = bench(model)
    driver = rig.standing(overload_retries=1, overload_rest=0, cooling_time=0)
    driver.walk(GAIT)
    rig.inject("overload:11,overheat:12")
    until(lambda: rig.joints_that_are(Condition.LIMP) == {1, 4})
    assert driver.report.joints[4].trouble == "limp: overheat"
    rig.periods(5)
    assert (rig.servos[1].powered, driver.state) == (False, GaitState.WALKING)
    driver.stop(Stop.STAND)
    until(lambda: 1 in rig.joints_that_are(Condition.DRIVEN) and rig.servos[1].powered)
    rig.inject("overload:11")
    until(lambda: rig.joints_that_are(Condition.LIMP) == {1, 4})
    assert driver.report.joints[1].trouble == "limp: overload"
    assert not rig.servos[4].powered
    rig.inject("cool:12")
    until(lambda: rig.servos[4].powered, "the cooled servo")
    assert not rig.servos[1].powered


@BOTH_TABLES
def test_strides_play_as_simulated_and_pause_only_to_recover_a_servo(bench, model):
    rig, stride = bench(model), tripod(0.32, 0.6)
    driver = rig.standing(overload_rest=0)
    player = GaitPlayer(speed_limit=driver.report.speed_limit)
    player.stride(stride)
    wanted = np.array([player.step() for _ in range(10)])
    driver.stride(stride)
    rig.until_state(GaitState.IDLE)
    assert_played(rig, range(18), wanted)

    def keep_striding():
        with suppress(BusyError):
            driver.stride(stride)
        return driver.state

    until(lambda: keep_striding() is GaitState.WALKING)
    rig.inject("overload:11")
    until(lambda: keep_striding() is GaitState.SETTLING, "the pause")
    since = len(rig.goals[1])
    until(lambda: keep_striding() is GaitState.WALKING and rig.servos[1].powered, "the next walk")
    assert all(abs(goal) < 0.05 for goal in rig.goals[0][-15:-5])
    assert len(rig.goals[1]) > since + 25


@BOTH_TABLES
def test_under_estop_nothing_is_powered_and_negative_values_keep_their_sign(bench, model):
    rig = bench(model, faults="load:2:-0.4,turn:2:-0.5,turn:5:-3.2")
    driver = rig.start()
    driver.estop(True)
    until(lambda: len(driver.readings) == 18)
    angle, _, torque = driver.readings[3]
    assert angle == pytest.approx(-0.5, abs=TICK)
    assert torque == pytest.approx(-0.4 * rig.servos[3].model.stall_torque, rel=0.01)
    assert driver.state is GaitState.HALTED
    assert not any(servo.powered for servo in rig.servos)
    if model != "MX-28":
        assert rig.servos[12]["position"] < 0
        assert driver.readings[12][0] == pytest.approx(-3.2, abs=TICK)
    driver.estop(False)
    rig.periods(1, joint=12)
    assert rig.goals[12][0] == pytest.approx(math.tau - 3.2, abs=TICK)


@pytest.mark.parametrize("writes_before", range(4))
def test_a_stall_within_any_write_drops_the_episode(bench, monkeypatch, writes_before):
    rig = bench("XL430-W250")
    driver, troubles = rig.standing(), []
    monkeypatch.setattr(driver, "_on_period", lambda: troubles.append(driver.trouble))
    write, writes = os.write, itertools.count()

    def stalling(descriptor, data):
        written = write(descriptor, data)
        if threading.current_thread().name == "servo bus" and next(writes) == writes_before:
            time.sleep(0.6)
        return written

    driver.walk(GAIT)
    rig.periods(3)
    monkeypatch.setattr(os, "write", stalling)
    until(lambda: any(troubles))
    assert "the computer stalled" in next(filter(None, troubles))
    rig.until_state(GaitState.IDLE)


def test_estop_freezes_the_next_goal_and_its_release_resumes_nothing(bench):
    rig = bench("XL430-W250")
    driver = rig.standing()
    driver.walk(GAIT)
    rig.periods(12)
    driver.estop(True)
    # Goals are counted on the driver's side, since the emulator may lag behind it.
    frozen = [joint.goal for joint in driver._joints]
    rig.periods(10)
    for joint, goal in enumerate(frozen):
        assert len(set(rig.goals[joint][-5:])) == 1
        assert abs(rig.goals[joint][-1] - goal) <= 5.8 * CONTROL_PERIOD + TICK
    with pytest.raises(BusyError, match="halted"):
        driver.walk(GAIT)
    since = len(rig.goals[0])
    driver.estop(False)
    rig.until_state(GaitState.IDLE)
    assert max(rig.largest_step(joint, since) for joint in range(18)) < EASED_STEP
    until(lambda: all(abs(rig.angle(joint)) < TICK for joint in range(18)), "standing")


def test_after_a_replug_it_is_idle_and_replays_nothing(bench):
    rig = bench("XL430-W250")
    driver = rig.standing()
    driver.walk(GAIT)
    rig.periods(12)
    rig.inject("unplug")
    rig.until_state(GaitState.FAULT)
    assert driver.readings == {}
    with pytest.raises(BusyError, match="fault"):
        driver.walk(GAIT)
    until(lambda: rig.servos[0].advance(time.monotonic()) or rig.servos[0]["watchdog"] == -1)
    since = len(rig.goals[0])
    rig.inject("replug")
    rig.until_state(GaitState.IDLE)
    rig.periods(10)
    assert max(rig.largest_step(joint, since) for joint in range(18)) < EASED_STEP
    assert all(abs(goals[-1]) < TICK for goals in rig.goals)
    assert rig.servos[0]["watchdog"] == 25

    rig.inject("restart:24")
    until(lambda: rig.servos[11].powered, "torque after a dip in the supply")


def test_servos_that_cannot_be_driven_safely_are_refused_or_slowed(bench):
    rig = bench("MX-28", "MX-28-2.0", "MX-28", faults="turn:3:0.9")
    rig.servos[0]["max_position"], rig.servos[1]["operating_mode"] = 0, 1
    rig.servos[2]["model"], rig.servos[3]["return_level"] = 999, 1
    rig.servos[4]["firmware"], rig.servos[6]["max_position"] = 37, 2400
    driver = rig.start()
    until(lambda: rig.servos[6].powered and rig.servos[6]["speed_cap"], "a slow way back")
    rig.until_state(GaitState.IDLE)
    until(lambda: rig.servos[6]["speed_cap"] == 0 and abs(rig.angle(6)) < TICK)
    assert [servo.powered for servo in rig.servos[:5]] == [False, False, False, True, True]
    troubles = [each.trouble for each in driver.report.joints]
    for joint, words in {0: "wheel", 1: "position mode", 2: "999", 6: "travel"}.items():
        assert words in troubles[joint]


@pytest.mark.parametrize(
    ("faults", "settings", "cure"),
    [("baud:57600", {}, "set baud_rate to 57600"), ("", {"protocol": 2}, "set protocol to 1")],
)
def test_a_wrong_baud_rate_or_protocol_is_named(bench, faults, settings, cure):
    rig = bench(faults=faults)
    driver = rig.start(**settings)
    until(lambda: cure in (driver.trouble or ""), cure)
    assert driver.state is GaitState.FAULT
    assert {request.instruction for request in rig.requests} == {Instruction.PING}
