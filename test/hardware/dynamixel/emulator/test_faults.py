import pytest
from support.servos import until

from rte_ros.errors import InputError
from rte_ros.hardware.dynamixel.emulator.faults import Faults
from rte_ros.hardware.dynamixel.emulator.terminal import Terminal


@pytest.mark.parametrize(
    "wrong",
    [
        *("melt:1", "drop", "drop:99", "drop:leg6", "lose:2", "latency:nan", "echo:1@soon"),
        *("set:1:drive_mode:1", "set:1:shutdown:256", "set:1:position:5", "encoder:1"),
    ],
)
def test_one_wrong_fault_stops_them_all(bench, wrong):
    rig = bench()
    with pytest.raises(InputError, match=wrong):
        rig.inject(f"drop:leg0,{wrong}")
    assert all(servo.connected for servo in rig.servos)


def test_a_delayed_fault_waits(bench):
    rig = bench()
    faults = Faults(rig.terminal)
    assert faults.inject("drop:1@0.05,drop:2@1000") == []
    assert until(faults.strike_due) == ["drop:1@0.05"]
    assert [servo["id"] for servo in rig.servos if not servo.connected] == [1]


def test_the_link_never_replaces_a_file_or_a_living_emulator(bench, tmp_path):
    rig, notes = bench(), tmp_path / "notes"
    notes.write_text("mine")
    for taken in (notes, rig.port):
        with pytest.raises(InputError, match="File exists"):
            Terminal(rig.bus, taken).plug()
    assert notes.read_text() == "mine"


def test_the_link_of_a_killed_emulator_is_replaced(bench, tmp_path):
    (tmp_path / "bus").symlink_to("/dev/pts/999999")
    assert bench().terminal.link.is_char_device()
