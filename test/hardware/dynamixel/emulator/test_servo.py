"""The emulated servo's settings, against what the manual says of each."""

import math

import pytest

from rte_ros.hardware.dynamixel.emulator.bus import EmulatedBus
from rte_ros.hardware.dynamixel.emulator.servo import EmulatedServo, Refusal
from rte_ros.hardware.dynamixel.tables import model_named


def servo_with(model, servo_id=1, **settings):
    servo = EmulatedServo(servo_id, model_named(model), 1)
    for name, value in settings.items():
        servo.configure(name, value)
    return servo


MULTI_TURN = {"min_position": 4095, "multi_turn_offset": 1024, "resolution_divider": 4}


@pytest.mark.parametrize(
    ("model", "settings", "position"),
    [
        ("XM430-W350", {"homing_offset": 1024}, 2024),
        ("XM430-W350", {"homing_offset": 1025}, 1000),
        ("XM430-W350", {"homing_offset": 5000, "operating_mode": 4}, 6000),
        ("XM430-W350", {"homing_offset": 100, "drive_mode": 1}, 3196),
        ("MX-28", MULTI_TURN, 1274),
        ("MX-28", {**MULTI_TURN, "min_position": 0}, 1000),
    ],
)
def test_what_a_shaft_at_1000_ticks_reads_as(model, settings, position):
    servo = servo_with(model, **settings)
    servo.angle = 1000 * math.tau / 4096
    address, size = (36, 2) if model == "MX-28" else (132, 4)
    assert int.from_bytes(servo.read(address, size)[1], "little") == position


@pytest.mark.parametrize(("drive_mode", "turn"), [(0, 0.0), (8, 0.1), (12, 0.48)])
def test_a_goal_switches_torque_on_and_a_profile_is_a_speed_or_a_time(drive_mode, turn):
    servo = servo_with("XM430-W350", drive_mode=drive_mode, speed_cap=42)
    servo.write(116, (2600).to_bytes(4, "little"))
    servo.advance(0.1)
    assert servo.angle - math.pi == pytest.approx(turn, abs=0.005)


@pytest.mark.parametrize(("mask", "powered"), [(52, True), (60, False)])
def test_only_an_error_in_the_shutdown_mask_cuts_torque(mask, powered):
    servo = servo_with("XM430-W350", shutdown=mask, torque_enable=1)
    servo.shut_down("encoder")
    servo.write(64, b"\1")
    assert (servo.powered, servo.read(70, 1)[1]) == (powered, b"\x08")


def test_a_secondary_id_is_obeyed_in_silence():
    bus = EmulatedBus([servo_with("XM430-W350", 2, secondary_id=1)])
    assert bus.hear(bytes.fromhex("FF FF 01 04 03 40 01 B6"), 1.0, 1_000_000) == []
    assert bus.servo(2).powered


def test_the_lock_guards_only_eeprom():
    servo = servo_with("AX-12A", lock=1)
    assert (servo.write(5, b"\0"), servo.write(24, b"\1")) == (Refusal.ACCESS, Refusal.NONE)
