"""Recordings: others' readers open them, and ours opens what is left of one."""

import json
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from mcap.reader import make_reader
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore
from support.recordings import pose, walk, wire

from rte_ros.cli.main import main
from rte_ros.errors import InputError
from rte_ros.nodes.common.taps import TOPICS, message_class
from rte_ros.nodes.record import writer
from rte_ros.nodes.record.bodies import body_path
from rte_ros.nodes.record.reader import BagReader, summary
from rte_ros.nodes.view.replay import Replay

SAMPLE = Path(__file__).parents[2] / "samples" / "recording_v1.mcap"


def decoded_by_rosbags(path):
    with AnyReader([path]) as bag:
        return [bag.deserialize(data, each.msgtype) for each, _, data in bag.messages()]


def test_other_readers_open_a_recording_that_was_never_closed_and_one_that_was(tmp_path):
    ours = {name: topic.types[-1] for name, topic in TOPICS.items() if "/tf" not in name}
    every_type = [(name, message_class(kind)()) for name, kind in ours.items() if name != "pose"]
    # For an empty list of doubles, `serialize_message` leaves spare bytes that DDS would not send.
    for name, message in every_type:
        if name == "joint_states":
            message.position = message.velocity = message.effort = [0.5]
        if name.endswith(("_command", "_commands")):
            message.data = [0.5] * 36
    bag = walk(tmp_path / "whole.mcap", extra=every_type)
    shutil.copy(bag.path, killed := tmp_path / "killed.mcap")
    bag.close()
    for path in (killed, bag.path):
        messages = decoded_by_rosbags(path)
        assert len(messages) == bag.messages
        assert messages[-2].pose.position.x == 2.95
        with path.open("rb") as file:
            assert len(list(make_reader(file, validate_crcs=True).iter_messages())) == bag.messages
        assert not summary(path)["cut_short"]


@pytest.mark.parametrize("tail", [b"", bytes(4096), b"\x06" + b"\xff" * 99], ids=["", "0", "junk"])
def test_a_recording_cut_anywhere_keeps_each_whole_second_before_the_cut(tmp_path, tail):
    (bag := walk(tmp_path / "whole.mcap")).close()
    whole, cut = bag.path.read_bytes(), tmp_path / "cut.mcap"
    with bag.path.open("rb") as file:
        chunks = make_reader(file).get_summary().chunk_indexes
    ends = [chunk.chunk_start_offset + chunk.chunk_length for chunk in chunks]
    for length in range(8, ends[-1], 97):
        cut.write_bytes(whole[:length] + tail)
        facts = summary(cut)
        assert facts["cut_short"]
        assert facts["topics"].get("/lab/pose", 0) == 10 * sum(end <= length for end in ends)


def test_a_replay_seeks_both_ways_and_draws_the_body_that_it_carries(tmp_path):
    body = body_path("").read_bytes().replace(b"radius: 0.3", b"radius: 0.5")
    walk(path := tmp_path / "run.mcap", body=body).close()
    with closing(BagReader(path)) as bag:
        replay = Replay(bag)
        late, early = replay.frame(5.05), replay.frame(1.05)
        assert (early["pose"]["at"], late["pose"]["at"]) == ([0.5, 0.0], [2.5, 0.0])
        assert ("planner" in early["stale"], late["stale"]["planner"]) == (False, 2)
        assert {speed for _, speed in late["speeds"]} == {0.5}
        assert late["shape"]["radius"] == 0.5


def test_a_bag_from_another_recorder_is_replayed(tmp_path):
    with Writer(tmp_path / "bag", version=9, storage_plugin=StoragePlugin.MCAP) as bag:
        kind, data = wire(pose(1.5))
        topic = bag.add_connection("/pose", kind, typestore=get_typestore(Stores.ROS2_JAZZY))
        bag.write(topic, 10**9, data)
    with closing(BagReader(next(tmp_path.glob("bag/*.mcap")))) as bag:
        assert Replay(bag).frame(0)["pose"]["at"] == [1.5, 0.0]


def test_the_sample_opens(capsys):
    assert main(["inspect", str(SAMPLE), "--json"]) == 0
    assert sum(json.loads(capsys.readouterr().out)["topics"].values()) == len(
        decoded_by_rosbags(SAMPLE)
    )
    with closing(BagReader(SAMPLE)) as bag:
        replay = Replay(bag)
        frame = replay.frame(replay.seconds)
    assert frame["joint_states"]["angles"].count(None) == 3
    assert frame["map"] and frame["pose"] and not frame["unreadable"]


def test_bad_files_are_refused_and_none_is_replaced(tmp_path, monkeypatch, capsys):
    (notes := tmp_path / "notes.mcap").write_text("my notes")
    with pytest.raises(InputError, match=r"notes\.mcap: it exists"):
        walk(notes)
    assert main(["launch", "sim", f"record:={notes}"]) == 2
    assert "argument record" in capsys.readouterr().err
    assert notes.read_text() == "my notes"
    with pytest.raises(InputError, match="not an MCAP file"):
        BagReader(notes)
    walk(empty := tmp_path / "empty.mcap", seconds=0).close()
    with closing(BagReader(empty)) as bag, pytest.raises(InputError, match="no message"):
        Replay(bag)
    monkeypatch.setattr(writer, "FORMAT_VERSION", 2)
    walk(newer := tmp_path / "newer.mcap").close()
    with pytest.raises(InputError, match=r"newer\.mcap.*upgrade"):
        summary(newer)
