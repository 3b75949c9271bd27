"""No joint moves while the driver is halted, whatever else happens."""

import pytest
from support.servos import TICK, until

from rte_ros.gaits.player import CROUCHING, GaitState
from rte_ros.hardware.dynamixel.actuators import HOLD_REPEATS
from rte_ros.hardware.dynamixel.emulator.packets import Instruction
from rte_ros.hardware.dynamixel.joint import Condition

MIXED = ("MX-28", "XM430-W350", "MX-28")


def test_a_halt_outlasts_restarts_overloads_a_replug_and_closing(bench):
    rig = bench(*MIXED)
    driver = rig.standing(overload_rest=0)
    driver.estop(True)
    rig.periods(HOLD_REPEATS + 5, joint=1)
    rig.inject("restart:1,turn:1:0.3,restart:12,turn:12:0.3,overload:13,overload:3")
    until(lambda: rig.joints_that_are(Condition.WAITING) == {0, 4})
    until(lambda: rig.joints_that_are(Condition.LIMP) == {6, 7})
    rig.inject("unplug")
    rig.until_state(GaitState.FAULT)
    rig.requests.clear()
    rig.inject("replug")
    rig.until_state(GaitState.HALTED)
    driver.close()
    assert not {Instruction.SYNC_WRITE, Instruction.REBOOT} & {r.instruction for r in rig.requests}
    assert {j for j, servo in enumerate(rig.servos) if not servo.powered} == {0, 4, 6, 7}
    assert [rig.angle(0), rig.angle(4)] == pytest.approx([0.3, 0.3], abs=TICK)


def test_closing_while_halted_leaves_every_joint_holding(bench):
    rig = bench(*MIXED)
    driver = rig.standing()
    driver.estop(True)
    driver.close()
    until(lambda: not any(servo["watchdog"] for servo in rig.servos[1::3]), "disarmed watchdogs")
    assert all(servo.powered for servo in rig.servos)
    assert max(abs(goal) for goals in rig.goals for goal in goals) < TICK


def test_an_ordinary_close_is_no_halt_but_a_halt_cuts_it_short(bench):
    rig = bench()
    driver = rig.standing()
    record = rig.bus.on_request

    def press_once_it_sinks(now, request):
        record(now, request)
        if abs(rig.goals[1][-1]) > TICK:
            driver.estop(True)

    with rig.terminal.lock:
        rig.bus.on_request = press_once_it_sinks
        driver.begin_closing()
        assert driver.state is GaitState.SETTLING
    driver.close()
    assert TICK < abs(rig.goals[1][-1]) < abs(CROUCHING[1]) - TICK
    assert all(servo.powered for servo in rig.servos)


def test_a_halt_reaches_a_joint_that_lies_beyond_its_limits(bench):
    rig = bench(faults="turn:1:2.5,set:1:max_position:2100")
    driver = rig.start()
    until(lambda: rig.servos[0].powered)
    driver.estop(True)
    until(lambda: rig.servos[0]["speed_cap"] == 1, "the least speed")
    driver.estop(False)
    until(lambda: rig.servos[0]["speed_cap"] == 84, "1 rad/s")
