import errno
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.learning.memory import store
from rte_ros.learning.memory.format import parse_memory, read_memory
from rte_ros.learning.memory.store import Memory
from rte_ros.learning.outcomes import Ending, Observation
from rte_ros.repertoire.files import load_repertoire

SAMPLES = Path(__file__).parents[2] / "samples"
SAMPLE = (SAMPLES / "memory_v1.log").read_bytes()
REPERTOIRE = load_repertoire(SAMPLES / "repertoire_v1.yaml")
GAITS = [tuple(row) for row in REPERTOIRE.parameters.tolist()]
EPISODES = [
    Observation(
        gait=0, parameters=GAITS[0], outcome=Pose(0.31, -0.02, 0.1), lean=(0.01, -0.02, 0.03, 0.04)
    ),
    Observation(
        gait=2, parameters=GAITS[2], outcome=Pose(0, -0.1, 3.5), share=0.4, ending=Ending.TIPPED
    ),
    Observation(
        gait=-1, parameters=(0.5,) * 36, outcome=Pose(0.01, 0, 0), share=0.9, ending=Ending.OBSTACLE
    ),
]
WRITE_FOR_EVER = """
import sys
from rte_ros.learning.memory.store import Memory
from rte_ros.repertoire.files import load_repertoire
memory = Memory(sys.argv[1], load_repertoire(sys.argv[2]))
while True:
    memory.append(memory.observations[0])
    print(flush=True)
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "memory").write_bytes(SAMPLE)
    return tmp_path / "memory"


@pytest.fixture
def disk(monkeypatch):
    """A disk that takes `disk["room"]` more bytes, and writes short as a real one does."""
    state, real_write = {"room": 0}, os.write

    def write(descriptor, data):
        if not state["room"]:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        written = real_write(descriptor, data[: state["room"]])
        state["room"] -= written
        return written

    monkeypatch.setattr(os, "write", write)
    return state


def reopened(path):
    with Memory(path, REPERTOIRE) as memory:
        return memory.observations


def test_the_version_1_sample_opens_whole(path):
    assert reopened(path) == EPISODES
    assert path.read_bytes() == SAMPLE


def test_each_episode_is_synced_before_append_returns(tmp_path, monkeypatch):
    path, synced = tmp_path / "new" / "memory", []
    with Memory(path, REPERTOIRE) as memory:
        monkeypatch.setattr(os, "fsync", lambda _: synced.append(read_memory(path).observations))
        for episode in EPISODES:
            memory.append(episode)
    assert synced == [EPISODES[:1], EPISODES[:2], EPISODES]


def test_a_killed_writer_loses_nothing_and_frees_the_file(path):
    command = [sys.executable, "-c", WRITE_FOR_EVER, path, SAMPLES / "repertoire_v1.yaml"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as writer:
        try:
            assert writer.stdout.read(5) == b"\n" * 5
            with pytest.raises(InputError, match="in use"):
                Memory(path, REPERTOIRE)
        finally:
            writer.kill()
        confirmed = 5 + len(writer.stdout.read())
    assert len(reopened(path)) - len(EPISODES) in (confirmed, confirmed + 1)


@pytest.mark.parametrize("padding", [b"", b"\0" * 5])
def test_a_write_torn_anywhere_loses_only_itself(path, padding):
    ends = [at for at, byte in enumerate(SAMPLE) if byte == ord("\n")]
    for cut in sorted({*range(0, len(SAMPLE), 41), *ends, *(end - 1 for end in ends)}):
        path.write_bytes(SAMPLE[:cut] + padding)
        kept = EPISODES[: sum(end <= cut for end in ends[1:])]
        with Memory(path, REPERTOIRE) as memory:
            assert memory.observations == kept
            memory.append(EPISODES[1])
        assert reopened(path) == [*kept, EPISODES[1]]


def test_a_wrong_byte_in_the_middle_loses_only_its_record():
    header, first, second, _ = SAMPLE.splitlines(keepends=True)
    start = len(header + first)
    for at in range(start - 1, start + len(second)):
        contents = parse_memory(SAMPLE[:at] + bytes([SAMPLE[at] ^ 1]) + SAMPLE[at + 1 :])
        assert contents.observations == (EPISODES if SAMPLE[at] == ord("\n") else EPISODES[::2])
        assert contents.damaged == (SAMPLE[at] != ord("\n"))


@pytest.mark.parametrize(
    ("content", "gaits", "cause"),
    [
        (SAMPLE, 2, "another repertoire"),
        (SAMPLE[:-9], 2, "another repertoire"),
        (b"x,y\n1,2\n", 3, "not a memory file"),
        (SAMPLE.replace(b"memory 1", b"memory 2"), 3, "newer"),
        (SAMPLE.replace(b"hexapod", b"hexapoe"), 3, "header is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_foreign_file_is_refused_and_left_untouched(path, content, gaits, cause):
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"memory.*{cause}"):
        Memory(path, replace(REPERTOIRE, parameters=REPERTOIRE.parameters[:gaits]))
    assert path.read_bytes() == content


@pytest.mark.parametrize("make", [os.mkfifo, os.mkdir])
def test_a_pipe_or_folder_is_refused(tmp_path, make):
    make(tmp_path / "given")
    with pytest.raises(InputError, match="given"):
        Memory(tmp_path / "given", REPERTOIRE)


@pytest.mark.parametrize("room", [0, 30, 200])
def test_a_full_disk_is_a_warning_and_nothing_is_lost_once_there_is_room(tmp_path, disk, room):
    disk["room"] = room
    with Memory(tmp_path / "memory", REPERTOIRE) as memory:
        memory.append(EPISODES[0])
        memory.append(EPISODES[1])
        assert "No space left" in memory.warning
        disk["room"] = 10**6
        memory.append(EPISODES[2])
        assert memory.warning is None
    assert (tmp_path / "memory").read_bytes() == SAMPLE


def test_forgetting_lasts_and_needs_no_room(path, disk):
    with Memory(path, REPERTOIRE) as memory:
        memory.append(EPISODES[0])
        memory.forget()
        assert memory.observations == read_memory(path).observations == []
        assert memory.warning is None
        disk["room"] = 10**6
        memory.append(EPISODES[1])
    assert reopened(path) == [EPISODES[1]]


def test_a_file_deleted_under_the_writer_begins_again(path):
    with Memory(path, REPERTOIRE) as memory:
        path.unlink()
        memory.append(EPISODES[1])
    assert reopened(path) == [EPISODES[1]]


def test_the_file_never_outgrows_what_can_be_opened(path, monkeypatch):
    monkeypatch.setattr(store, "MAX_MEMORY_BYTES", len(SAMPLE) + 10)
    with Memory(path, REPERTOIRE) as memory:
        memory.append(EPISODES[0])
        assert "limit" in memory.warning
    assert reopened(path) == EPISODES


def test_only_a_memory_of_strides_drops_its_oldest_and_it_stays_locked(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "STRIDE_MEMORY_BYTES", 8000)
    strides = replace(REPERTOIRE, periods=np.full(len(REPERTOIRE), 0.4))
    walked = [replace(EPISODES[0], parameters=(float(number),)) for number in range(200)]
    kept = {}
    for name, repertoire in {"episodes": REPERTOIRE, "strides": strides}.items():
        with Memory(tmp_path / name, repertoire) as memory:
            for observation in walked:
                memory.append(observation)
                with pytest.raises(InputError, match="in use"):
                    Memory(tmp_path / name, repertoire)
            assert memory.warning is None
        kept[name] = read_memory(tmp_path / name)
    assert kept["episodes"].observations == walked
    newest = kept["strides"].observations
    assert 10 < len(newest) < 70
    assert (newest, kept["strides"].damaged) == (walked[-len(newest) :], 0)
