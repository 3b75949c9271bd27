"""The packets here are the manual's own examples, and two stuffed ones worked out from its rule."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rte_ros.hardware.dynamixel.emulator.bus import EmulatedBus
from rte_ros.hardware.dynamixel.emulator.packets import decode_request, encode_status
from rte_ros.hardware.dynamixel.emulator.servo import EmulatedServo, Refusal
from rte_ros.hardware.dynamixel.tables import WATCHDOG_TRIPPED, model_named

P2 = "FF FF FD 00"
P2_PING_REPLY = f"{P2} 01 07 00 55 00 06 04 26 65 5D"
P2_POSITION_REPLY = f"{P2} 01 08 00 55 00 A6 00 00 00 8C C0"
P2_SYNC_READ = f"{P2} FE 09 00 82 84 00 04 00 01 02 CE FA"
P2_SECOND_POSITION = f"{P2} 02 08 00 55 00 1F 08 00 00 BA BE"


def first_generation():
    return EmulatedBus([EmulatedServo(key, model_named("MX-28"), 1) for key in (0, 1, 2)])


def second_generation():
    model = model_named("XM430-W350")._replace(number=1030)
    servos = [EmulatedServo(1, model, 2, model.to_angle(166))]
    servos.append(EmulatedServo(2, model, 2, model.to_angle(2079)))
    for servo in servos:
        servo["firmware"] = 38
    return EmulatedBus(servos)


def exchange(bus, request, now=1.0, baud_rate=1_000_000):
    replies = bus.hear(bytes.fromhex(request), now, baud_rate)
    return b"".join(reply.data for reply in replies).hex(" ").upper()


@pytest.mark.parametrize(
    ("make", "asked", "reply"),
    [
        (first_generation, "FF FF 01 02 01 FB", "FF FF 01 02 00 FC"),
        (first_generation, "FF FF 01 04 02 2B 01 CC", "FF FF 01 03 00 20 DB"),
        (first_generation, "FF FF 01 02 08 F4", "FF FF 01 02 00 FC"),
        (second_generation, f"{P2} 01 03 00 01 19 4E", P2_PING_REPLY),
        (
            second_generation,
            f"{P2} FE 03 00 01 31 42",
            f"{P2_PING_REPLY} {P2} 02 07 00 55 00 06 04 26 6F 6D",
        ),
        (second_generation, f"{P2} 01 07 00 02 84 00 04 00 1D 15", P2_POSITION_REPLY),
        (second_generation, f"{P2} 01 03 00 08 2F 4E", f"{P2} 01 04 00 55 00 A1 0C"),
        (second_generation, P2_SYNC_READ, f"{P2_POSITION_REPLY} {P2_SECOND_POSITION}"),
    ],
)
def test_replies_are_the_manuals(make, asked, reply):
    assert exchange(make(), asked) == reply


def test_faults_show_in_the_error_byte_as_in_the_manual():
    bus = first_generation()
    bus.servo(1).shut_down("overload")
    bus.servo(1).shut_down("overheat")
    assert exchange(bus, "FF FF 01 02 01 FB") == "FF FF 01 02 24 D8"


def test_the_manuals_bulk_read():
    bus = first_generation()
    bus.servo(1)["goal_position"] = -0x8000
    bus.servo(2).angle = bus.servo(2).model.to_angle(-0x8000)
    replies = exchange(bus, "FF FF FE 09 92 00 02 01 1E 02 02 24 1D")
    assert replies == "FF FF 01 04 00 00 80 7A FF FF 02 04 00 00 80 79"


def test_the_manuals_writes():
    bus = first_generation()
    assert not exchange(bus, "FF FF FE 0E 83 1E 04 00 10 00 50 01 01 20 02 60 03 67")
    told = [(servo["goal_position"], servo["speed_cap"]) for servo in bus.servos[:2]]
    assert told == [(0x010, 0x150), (0x220, 0x360)]
    bus = second_generation()
    exchange(bus, f"{P2} 01 09 00 03 74 00 00 02 00 00 CA 89")
    assert bus.servo(1)["goal_position"] == 512
    assert not exchange(bus, f"{P2} FE 11 00 83 74 00 04 00 01 96 00 00 00 02 AA 00 00 00 82 87")
    assert [servo["goal_position"] for servo in bus.servos] == [150, 170]


def test_stuffing():
    value = bytes.fromhex("FF FF FD 00")
    request = decode_request(2, bytes.fromhex(f"{P2} 01 0A 00 03 74 00 FF FF FD FD 00 21 E7"))
    assert request == (1, 3, b"\x74\x00" + value)
    assert encode_status(2, 1, 0, value) == bytes.fromhex(
        f"{P2} 01 09 00 55 00 FF FF FD FD 00 D8 9C"
    )


@pytest.mark.parametrize(("chained", "reply"), [(True, ""), (False, P2_SECOND_POSITION)])
def test_a_group_read_with_one_id_absent(chained, reply):
    bus = second_generation()
    bus.servo(1).connected, bus.line.chained = False, chained
    assert exchange(bus, P2_SYNC_READ) == reply


def test_a_wrong_check_or_baud_rate_gets_no_reply():
    assert not exchange(first_generation(), "FF FF 01 02 01 FA")
    assert not exchange(first_generation(), "FF FF 01 02 01 FB", baud_rate=57_600)


def test_a_reply_is_due_after_wire_time_return_delay_and_latency():
    bus = first_generation()
    bus.line.latency = 0.016
    (reply,) = bus.hear(bytes.fromhex("FF FF 01 02 01 FB"), 1.0, 1_000_000)
    assert reply.due == pytest.approx(1.0 + 12 * 10e-6 + 0.0005 + 0.016)


def test_a_tripped_watchdog_refuses_goals_until_it_is_cleared():
    servo = second_generation().servo(1)
    servo["torque_enable"], servo["watchdog"] = 1, 5
    servo.addressed(0.05)
    servo.addressed(0.14)
    assert servo["watchdog"] == 5
    servo.addressed(0.3)
    assert servo["watchdog"] == WATCHDOG_TRIPPED
    assert servo.write(116, bytes(4)) is Refusal.RANGE
    servo.write(98, b"\0")
    assert servo.write(116, bytes(4)) is Refusal.NONE


@given(st.binary(max_size=60))
def test_it_answers_again_after_noise(noise):
    bus = first_generation()
    bus.hear(b"\xff\xff" + noise, 1.0, 1_000_000)
    assert exchange(bus, "FF FF 01 02 01 FB", now=2.0) == "FF FF 01 02 00 FC"
