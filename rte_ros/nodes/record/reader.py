"""Reading an MCAP file by its records alone, so that one with no index or no end opens too."""

import math
import struct
from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import lru_cache
from io import BytesIO
from typing import NamedTuple

import zstandard
from mcap.exceptions import McapError
from mcap.records import Attachment, Channel, Chunk, McapRecord, Message, Metadata, Schema
from mcap.stream_reader import StreamReader, breakup_chunk
from mcap.writer import MCAP0_MAGIC

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath, blamed_on, opened
from rte_ros.files.versions import check_version
from rte_ros.model.body_file import BODY_FILE
from rte_ros.nodes.record.bodies import MAX_BODY_BYTES
from rte_ros.nodes.record.writer import FORMAT_VERSION, METADATA_NAME, NAME_KEY

MAX_BAG_BYTES = 20_000_000_000
MAX_RECORD_BYTES = 256 << 20
_DATA_END = 0x0F
_TORN = (McapError, ValueError, RuntimeError, OverflowError, MemoryError, struct.error)


class Stream(NamedTuple):
    """A channel. `name` is the topic's own name if our recorder noted it, else empty."""

    topic: str
    type_name: str
    name: str


class Place(NamedTuple):
    """Where a message is: its record's offset in the file, and its number within that record."""

    offset: int
    number: int


class Timeline:
    """The places of one topic's messages by time, at 24 bytes each."""

    def __init__(self) -> None:
        self._times, self._offsets, self._numbers = array("d"), array("q"), array("q")

    def add(self, time: float, place: Place) -> None:
        """Note a message. They may come out of order."""
        index = bisect_right(self._times, time)
        self._times.insert(index, time)
        self._offsets.insert(index, place.offset)
        self._numbers.insert(index, place.number)

    def last(self, time: float) -> tuple[float, Place] | None:
        """The time and place of the last message up to `time`."""
        index = bisect_right(self._times, time) - 1
        if index < 0:
            return None
        return self._times[index], Place(self._offsets[index], self._numbers[index])


class BagReader:
    """An open MCAP file. `body` and `cut_short` are known once `messages` has run to its end."""

    def __init__(self, path: FilePath) -> None:
        self.path, self.cut_short = path, False
        self.body: bytes | None = None
        with ExitStack() as stack:
            self._file = stack.enter_context(opened(path, MAX_BAG_BYTES))
            if self._file.read(len(MCAP0_MAGIC)) != MCAP0_MAGIC:
                raise InputError("it is not an MCAP file", source=path)
            self._resources = stack.pop_all()
        self._cached = lru_cache(maxsize=8)(self._records)

    def messages(self) -> Iterator[tuple[Stream, float, bytes, Place]]:
        """Each CDR message in the file's order, with its time in seconds, up to any damage."""
        types: dict[int, str] = {}
        streams: dict[int, Stream] = {}
        for place, record in self._all_records():
            if isinstance(record, Message) and record.channel_id in streams:
                yield streams[record.channel_id], record.log_time / 1e9, record.data, place
            elif isinstance(record, Schema):
                types[record.id] = record.name
            elif isinstance(record, Channel) and record.message_encoding == "cdr":
                kind, name = types.get(record.schema_id, ""), record.metadata.get(NAME_KEY, "")
                streams[record.id] = Stream(record.topic, kind, name)
            elif isinstance(record, Attachment) and record.name == BODY_FILE:
                self.body = record.data[:MAX_BODY_BYTES]
            elif isinstance(record, Metadata) and record.name == METADATA_NAME:
                text = record.metadata.get("format_version", "")[:9]
                with blamed_on(self.path):
                    check_version(int(text) if text.isdecimal() else text, FORMAT_VERSION, "bag")

    def data(self, place: Place) -> bytes:
        """The CDR of a message that `messages` has given; nothing if the file has changed."""
        try:
            return bytes(getattr(self._cached(place.offset)[place.number], "data", b""))
        except (*_TORN, IndexError, zstandard.ZstdError):
            return b""

    def close(self) -> None:
        """Close the file."""
        self._resources.close()

    def _all_records(self) -> Iterator[tuple[Place, McapRecord]]:
        offset = len(MCAP0_MAGIC)
        while True:
            try:
                self._file.seek(offset)
                opcode, length = struct.unpack("<BQ", self._file.read(9))
                if opcode == _DATA_END:
                    return
                # A power cut can leave zeros where the data should be.
                if not opcode:
                    break
                records = self._records(offset)
            except (*_TORN, zstandard.ZstdError):
                break
            yield from ((Place(offset, number), each) for number, each in enumerate(records))
            offset += 9 + length
        self.cut_short = True

    def _records(self, offset: int) -> list[McapRecord]:
        self._file.seek(offset)
        head = self._file.read(9)
        length = struct.unpack("<BQ", head)[1]
        if length > MAX_RECORD_BYTES or len(rest := self._file.read(length)) < length:
            raise ValueError("the record is cut short")
        # The ending makes the reader stop after a kind of record that it skips.
        stream = BytesIO(head + rest + struct.pack("<BQI", _DATA_END, 4, 0))
        record = next(StreamReader(stream, skip_magic=True, emit_chunks=True).records)
        if not isinstance(record, Chunk):
            return [record]
        packed = zstandard.frame_content_size(record.data) if record.compression == "zstd" else 0
        if max(record.uncompressed_size, packed) > MAX_RECORD_BYTES:
            raise ValueError("the chunk is too large")
        return breakup_chunk(record, validate_crc=True)


def summary(path: FilePath) -> dict[str, object]:
    """For `rte inspect`: a recording's length, and how many messages each topic has."""
    counts: Counter[str] = Counter()
    start, end = math.inf, 0.0
    with closing(BagReader(path)) as bag:
        for stream, at, *_ in bag.messages():
            counts[stream.topic] += 1
            start, end = min(start, at), max(end, at)
    return {
        "kind": "recording",
        "seconds": round(max(end - start, 0.0), 2),
        "cut_short": bag.cut_short,
        "topics": dict(sorted(counts.items())),
    }
