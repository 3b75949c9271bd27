import os
import time
from contextlib import closing, contextmanager

import pytest
from support.servos import until

from rte_ros.hardware.dynamixel.bus import Bus
from rte_ros.hardware.dynamixel.port import Port, PortError
from rte_ros.hardware.dynamixel.scan import describe, ping_all
from rte_ros.hardware.dynamixel.tables import IDENTITY, MODELS, TABLE_A, TABLE_B, Block, Item


@contextmanager
def opened(rig, baud_rate=1_000_000):
    with closing(Port(rig.port, baud_rate)) as port:
        yield Bus(port, rig.servos[0].protocol)


@pytest.mark.parametrize("table", [TABLE_A, TABLE_B])
def test_blocks_that_follow_each_other_differ_in_size(table):
    sizes = [block.size for block in (IDENTITY, *table.settings, *table.checks, table.telemetry)]
    assert all(sizes[i] not in sizes[i + 1 : i + 3] for i in range(len(sizes)))


def test_signs_are_decoded_as_the_manual_says():
    assert TABLE_A.items["load"].decode((0x400 + 300).to_bytes(2, "little")) == -300
    assert TABLE_A.items["load"].decode((300).to_bytes(2, "little")) == 300
    assert TABLE_B.items["load"].decode(b"\xd4\xfe") == -300
    assert TABLE_B.items["position"].decode(b"\xf6\xff\xff\xff") == -10


@pytest.mark.parametrize("model", MODELS.values(), ids=lambda model: model.name)
def test_every_model_is_known_by_its_number(bench, model):
    with opened(bench(model.name, faults="turn:2:0.5")) as bus:
        servo = describe(bus, 2)
    assert servo.model is model
    assert servo.angle == pytest.approx(3.1416 + 0.5, abs=0.006)
    assert (servo.values["voltage"], servo.values["temperature"]) == (120, 32)


def test_stuffed_packets_pass_both_ways(bench):
    rig, spare = bench("XL430-W250"), Item(224, 4)
    with opened(rig) as bus:
        bus.write(spare, {1: 0x00FDFFFF})
        assert bus.read(1, Block(224, 4)).data == b"\xff\xff\xfd\x00"
    assert b"\xff\xff\xfd\xfd" in bus.port.sent[0]


def test_a_value_that_does_not_fit_is_not_wrapped_and_the_bus_goes_on(bench):
    with opened(bench()) as bus:
        with pytest.raises(OverflowError):
            bus.write(TABLE_A.items["speed_cap"], {1: 70_000})
        assert bus.read(1, IDENTITY)


def test_an_interrupt_inside_the_sdk_does_not_block_torque_off(bench):
    rig = bench()
    rig.servos[0]["torque_enable"] = 1
    with opened(rig) as bus:

        def interrupt(_):
            del bus.port.readPort
            raise KeyboardInterrupt

        bus.port.readPort = interrupt
        with pytest.raises(KeyboardInterrupt):
            bus.read(1, IDENTITY, tries=100)
        bus.write(TABLE_A.items["torque_enable"], {1: 0})
        until(lambda: not rig.servos[0].powered)


@pytest.mark.parametrize("model", ["MX-28", "XL430-W250"])
def test_an_echo_is_not_a_servo(bench, model):
    with opened(bench(model, faults="echo:1,drop:1")) as bus:
        assert ping_all(bus, [1]) == set()
        assert bus.read(1, IDENTITY, tries=2) is None
        assert bus.read(2, IDENTITY, tries=100)
        assert bus.counts.echoed >= 4


def test_waiting_for_a_silent_servo_sleeps(bench):
    with opened(bench(faults="drop:1")) as bus:
        began, used = time.monotonic(), time.thread_time()
        assert bus.read(1, IDENTITY) is None
        assert time.thread_time() - used < 0.1 * (time.monotonic() - began)


def test_a_baud_rate_that_the_sdk_refuses_works(bench):
    with opened(bench(faults="baud:250000"), 250_000) as bus:
        assert bus.read(1, IDENTITY, tries=100)


def test_a_vanished_port_is_one_kind_of_error(bench):
    rig = bench()
    with opened(rig) as bus:
        rig.inject("unplug")
        for use in (lambda: bus.ping(1), lambda: bus.replies(0.0)):
            with pytest.raises(PortError, match="unplugged"):
                until(use)


def test_a_port_that_takes_no_data_is_named():
    ends = os.openpty()
    with (
        closing(Port(os.ttyname(ends[1]), 1_000_000)) as port,
        pytest.raises(PortError, match="takes no data"),
    ):
        until(lambda: not port.writePort([0] * 4096))
    for end in ends:
        os.close(end)


def test_a_second_user_of_the_port_is_refused(bench):
    rig = bench()
    with opened(rig) as bus:
        with pytest.raises(PortError, match=r"in use by another process.*fuser"):
            Port(rig.port, 57_600)
        assert bus.read(1, IDENTITY, tries=100)


def test_no_permission_names_the_group(bench):
    rig, user = bench(), os.geteuid()
    rig.terminal.link.chmod(0)
    try:
        os.seteuid(user or 65534)  # Root may open anything.
        with pytest.raises(PortError, match=r"no permission.*dialout"):
            Port(rig.port, 1_000_000)
    finally:
        os.seteuid(user)


def test_a_missing_port_and_a_plain_file_are_named(tmp_path):
    with pytest.raises(PortError, match="does not exist"):
        Port(str(tmp_path / "file"), 1_000_000)
    (tmp_path / "file").touch()
    with pytest.raises(PortError, match="not a serial port"):
        Port(str(tmp_path / "file"), 1_000_000)
