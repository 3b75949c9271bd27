"""Nothing moves on a guess: the IDs on the bus, and the settings that owners change."""

import math
from dataclasses import replace

import pytest
from support import servos
from support.servos import TICK, until

from rte_ros.gaits.player import GaitState
from rte_ros.hardware.dynamixel.emulator.packets import Instruction
from rte_ros.hardware.dynamixel.emulator.servo import EmulatedServo
from rte_ros.hardware.dynamixel.joint import Condition
from rte_ros.hardware.dynamixel.preflight import id_doubt

USUAL = servos.USUAL.servo_ids
IDS, LEG_4, LEG_0 = set(USUAL), {5, 15, 25}, {1, 11, 21}


def renumber(rig, ids):
    for servo, servo_id in zip(rig.servos, ids, strict=True):
        servo["id"] = servo_id


def trouble(rig, joint):
    return rig.driver.report.joints[joint].trouble if rig.driver.report else ""


def written_to(rig):
    return any(request.instruction == Instruction.SYNC_WRITE for request in rig.requests)


@pytest.mark.parametrize(
    ("answering", "doubted"),
    [
        (IDS - LEG_4 - LEG_0 | {30, 31}, False),
        (IDS | {30, 31, 32, 33, 34}, False),
        (IDS - {21, 13} | {30, 31}, False),
        (IDS - {21, 22, 13, 4}, False),
        (LEG_0, False),
        (set(range(1, 19)), True),
        (set(range(1, 19)) - {7, 8, 9, 16, 17, 18}, True),
        ({key - 1 for key in IDS}, True),
        (set(range(1, 7)), True),
    ],
)
def test_damage_and_cameras_are_told_from_another_numbering(answering, doubted):
    assert bool(id_doubt(USUAL, answering)) is doubted


def test_every_doubt_is_reported_at_once_and_nothing_is_written(bench):
    faults = "set:1:homing_offset:2048,set:1:pwm_limit:0,set:2:secondary_id:3,set:11:p_gain:0"
    rig = bench("XM430-W350", faults=faults)
    renumber(rig, range(1, 19))
    driver = rig.start()
    until(lambda: "P Gain" in (driver.trouble or ""))
    for words in (
        "no torque",
        "missing: 21, 22, 23, 24, 25, 26; unexpected: 7, 8, 9, 10, 17, 18",
        "servo 4 has Secondary ID 3",
        "servo 1: its Homing Offset of 2048",
        "PWM Limit is 0",
    ):
        assert words in driver.trouble
    driver.close()
    assert not written_to(rig)


def test_ids_that_match_no_joint_are_listed(bench):
    rig = bench()
    renumber(rig, range(101, 119))
    driver = rig.start()
    until(lambda: "unexpected: 101, 102" in (driver.trouble or ""))


def test_servos_that_appear_later_are_checked_too(bench):
    rig = bench(faults="drop:all,restore:1")
    renumber(rig, range(1, 19))
    driver = rig.standing()
    rig.inject("restore:all")
    until(lambda: "another robot's" in (driver.trouble or ""))
    assert [servo["id"] for servo in rig.servos if servo.powered] == [1]


@pytest.mark.parametrize(("cameras", "settings"), [(2, {}), (3, {"check_ids": False})])
def test_it_starts_with_two_legs_gone_and_a_camera(bench, cameras, settings):
    rig = bench(faults="drop:leg4,drop:leg0")
    extra = [EmulatedServo(30 + n, rig.servos[0].model, 1) for n in range(cameras)]
    rig.bus.servos += extra
    driver = rig.standing(**settings)
    assert driver.report.unexpected == (30, 31, 32)[:cameras]
    assert sum(servo.powered for servo in rig.bus.servos) == 12


def test_table_b_settings_are_followed_or_refused_by_name(bench):
    rig = bench("XL430-W250", faults="set:all:firmware:45,turn:12:0.9,turn:22:0.3")
    rig.inject("set:1:homing_offset:-300,set:11:homing_offset:2048,set:21:drive_mode:1")
    rig.inject("set:2:goal_pwm:0,set:2:acceleration_cap:1,set:2:speed_cap:1,set:2:watchdog:-1")
    rig.inject("set:12:drive_mode:4,set:12:max_position:2400,set:22:drive_mode:12")
    rig.inject("set:3:return_level:0,set:13:pwm_limit:200,set:23:startup_configuration:1")
    rig.standing()
    named = {0: "Homing Offset of -300", 1: "Homing Offset of 2048", 2: "reverses", 7: "weak"}
    for joint, words in {**named, 4: "time-based Drive Mode", 6: "return level"}.items():
        until(lambda: words in trouble(rig, joint), words)  # noqa: B023
    assert {j for j, servo in enumerate(rig.servos) if not servo.powered} == {1, 2, 4, 6}
    assert (rig.servos[3]["acceleration_cap"], rig.servos[3]["speed_cap"]) == (0, 0)
    until(lambda: abs(rig.angle(5)) < TICK and abs(rig.angle(0) - 300 * math.tau / 4096) < TICK)

    rig.inject("set:4:operating_mode:1,restart:4,restart:23")
    until(lambda: "position mode" in trouble(rig, 9) and rig.servos[8]["watchdog"] == 25)
    assert not rig.servos[9].powered


def test_reversed_servos_start_only_with_a_calibration(bench):
    rig = bench("XL430-W250", faults="set:leg3:drive_mode:1,set:leg4:drive_mode:1")
    driver = rig.start()
    until(lambda: "servo 4, 14, 24, 5, 15, 25: its Drive Mode reverses" in (driver.trouble or ""))
    driver.close()
    assert not written_to(rig)
    rig.calibration = replace(rig.calibration, directions=(1,) * 9 + (-1,) * 6 + (1,) * 3)
    rig.standing()
    assert all(servo.powered for servo in rig.servos)


def test_table_a_settings_are_followed_or_refused_by_name(bench):
    rig = bench("MX-64", faults="set:1:torque_mode:1,set:11:min_position:4095,set:21:p_gain:0")
    rig.inject("set:2:multi_turn_offset:900,set:2:resolution_divider:2,set:2:lock:1,turn:2:0.3")
    rig.inject("set:12:acceleration_cap:1,set:22:shutdown:0")
    rig.standing(overload_rest=3600)
    for joint, words in enumerate(("Torque Control Mode", "multi-turn", "P Gain")):
        assert words in trouble(rig, joint)
    assert [servo.powered for servo in rig.servos] == [False] * 3 + [True] * 15
    assert rig.servos[4]["acceleration_cap"] == 0
    until(lambda: abs(rig.angle(3)) < TICK)
    rig.inject("overload:22")
    until(lambda: trouble(rig, 5) == "limp: overload" and not rig.servos[5].powered)


@pytest.mark.parametrize("echo", [0, 1])
def test_a_voltage_fault_on_protocol_1_is_no_echo(bench, echo):
    rig = bench(faults=f"voltage:all:16.8,drop:leg4,echo:{echo}")
    driver = rig.standing()
    until(lambda: "now 16.8 V, and its limits are 6.0 to 16.0 V" in trouble(rig, 0))
    assert (trouble(rig, 12), driver.report.unexpected) == ("missing: it does not answer", ())


def test_hardware_errors_inside_and_outside_the_shutdown_mask(bench):
    rig = bench("XM430-W350", faults="set:1:shutdown:53")
    driver = rig.standing(overload_rest=0)
    rig.inject("voltage:1:9,voltage:11:9,encoder:21")
    until(lambda: rig.joints_that_are(Condition.LIMP) == {0, 2} and not rig.servos[2].powered)
    assert trouble(rig, 0).startswith("limp: voltage (now 9.0 V")
    until(lambda: trouble(rig, 1).startswith("reports a fault: voltage"))
    assert Instruction.REBOOT not in {request.instruction for request in rig.requests}
    rig.inject("voltage:all:12")
    until(lambda: rig.servos[0].powered, "the restart")
    assert (rig.servos[1].powered, rig.servos[2].powered) == (True, False)
    assert driver.state is GaitState.IDLE
