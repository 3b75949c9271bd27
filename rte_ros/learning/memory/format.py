"""The memory file's lines: a header, then one episode each, every one with its own checksum."""

import json
import math
import re
import zlib
from typing import Any, NamedTuple

from rte_ros.errors import InputError
from rte_ros.files.reading import MEGABYTE, FilePath, blamed_on, opened, read_bytes
from rte_ros.files.versions import check_version
from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Ending, Observation

FORMAT_VERSION = 1
MAX_MEMORY_BYTES = 64 * MEGABYTE
SIGNATURE = b"rte_ros memory "

_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?" + SIGNATURE + rb"(\d{1,9}) ")
# Records are found by their shape, so a damaged line end costs neither neighbour.
_RECORD = re.compile(rb"(\{[^{}\n]{0,20000}\}) ([0-9a-f]{8})")


class Contents(NamedTuple):
    """A memory file's header and its sound episodes."""

    format_version: int
    robot: str
    fingerprint: str
    gaits: int
    observations: list[Observation]
    damaged: int
    """Stretches of the file that hold no sound record."""
    body: str | None = None
    """The fingerprint of the body that walked, unless it is the shipped one."""


def is_memory(path: FilePath) -> bool:
    """Whether the file begins as a memory file does."""
    with opened(path, MAX_MEMORY_BYTES) as file:
        return SIGNATURE in file.read(len(SIGNATURE) + 3)


def read_memory(path: FilePath) -> Contents:
    """Only reads, so it is safe while a planner writes."""
    with blamed_on(path):
        return parse_memory(read_bytes(path, MAX_MEMORY_BYTES))


def header_line(robot: str, fingerprint: str, gaits: int, body: str | None = None) -> bytes:
    """The first line, which names the repertoire that the episodes belong to."""
    fields = {"robot": robot, "repertoire": fingerprint, "gaits": gaits}
    return SIGNATURE + b"%d " % FORMAT_VERSION + _sealed(fields | ({"body": body} if body else {}))


def record_line(observation: Observation) -> bytes:
    """One episode as JSON, with its CRC-32."""
    return _sealed(
        {
            "gait": int(observation.gait),
            "outcome": list(map(float, observation.outcome)),
            "share": float(observation.share),
            "ending": observation.ending.value,
            "lean": list(map(float, observation.lean)),
            "parameters": list(map(float, observation.parameters)),
        }
    )


def parse_memory(data: bytes) -> Contents:
    """Damaged records are skipped and counted. A damaged header is an `InputError`."""
    start = _HEADER.match(data)
    if not start:
        raise InputError("not a memory file of rte_ros")
    check_version(int(start[1]), FORMAT_VERSION, "memory")
    header = _RECORD.match(data, start.end())
    try:
        fields = _unsealed(header)
        robot, fingerprint = str(fields["robot"]), str(fields["repertoire"])
        gaits = int(fields["gaits"])
    except (ValueError, KeyError, TypeError, OverflowError):
        cause = "the header is damaged, so the repertoire of these episodes is unknown"
        raise InputError(cause, place="line 1") from None
    assert header is not None
    observations, damaged, end = [], 0, header.end()
    for record in _RECORD.finditer(data, end):
        try:
            observations.append(_observation(_unsealed(record), gaits))
        except (ValueError, KeyError, TypeError, OverflowError):
            continue
        damaged += bool(data[end : record.start()].strip())
        end = record.end()
    damaged += bool(data[end:].strip())
    return Contents(
        int(start[1]), robot, fingerprint, gaits, observations, damaged, fields.get("body")
    )


def _sealed(fields: dict[str, Any]) -> bytes:
    body = json.dumps(fields, separators=(",", ":")).encode()
    return b"%s %08x\n" % (body, zlib.crc32(body))


def _unsealed(record: re.Match[bytes] | None) -> dict[str, Any]:
    if record is None or zlib.crc32(record[1]) != int(record[2], 16) or record[1].count(b"[") > 32:
        raise ValueError("damaged record")
    return dict(json.loads(record[1]))


def _observation(fields: dict[str, Any], gaits: int) -> Observation:
    roll, pitch, roll_spread, pitch_spread = map(float, fields["lean"])
    observation = Observation(
        gait=int(fields["gait"]),
        parameters=tuple(map(float, fields["parameters"])),
        outcome=Pose(*map(float, fields["outcome"])),
        share=float(fields["share"]),
        ending=Ending(fields["ending"]),
        lean=(roll, pitch, roll_spread, pitch_spread),
    )
    values = (*observation.parameters, *observation.outcome, observation.share, *observation.lean)
    if not NOT_IN_REPERTOIRE <= observation.gait < gaits or not all(map(math.isfinite, values)):
        raise ValueError("impossible episode")
    return observation
