"""What the page shows at one moment, from the last message on each topic. It has no clock.

Messages stay undecoded until a page asks, so a viewer that nobody looks at costs little.
"""

import json
import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from rclpy.serialization import deserialize_message

from rte_ros.model.body import Body
from rte_ros.nodes.common.messages import point_from
from rte_ros.nodes.common.taps import message_class
from rte_ros.nodes.view import parts
from rte_ros.world.grid import MAX_CELLS

SHOWN_TOPICS = (
    *("pose", "odom", "joint_states", "gait_state", "planner_heartbeat"),
    *("mission_status", "map", "plan", "trail", "markers"),
)
DIAGNOSTICS = "/diagnostics"
STALE_SECONDS = 0.6
"""For what comes ten times a second or more. With a frame's delay, it shows within a second."""
SLOW_STALE_SECONDS = 3.0
"""For what comes once a second."""
SPEED_STEP_SECONDS, SPEED_SPAN_SECONDS = 0.5, 60.0
_DRIFT, _TOP_SPEED = 0.1, 1.5
_MOST_BYTES = 1_000_000
_COSTLY_BYTES = 20_000
_REST_FACTOR = 20
"""A long trail comes five times a second. Decoding it may take one part in this many of a core."""
_SENDERS = {"learning": "planner", "bus": "driver", "body": "simulator"}
"""Each node that reports on /diagnostics, by a status that only it has."""
_UNREADABLE = (ValueError, RuntimeError, MemoryError, OverflowError, SystemError)


class Heard(NamedTuple):
    """A message: when it came, in seconds, its type, and how to get its CDR."""

    at: float
    type_name: str
    data: Callable[[], bytes]


def decoded(type_name: str, data: bytes) -> Any:
    """The message. Raises one of `_UNREADABLE` if it is malformed or too large."""
    if not 4 < len(data) <= _MOST_BYTES + MAX_CELLS * type_name.endswith("/OccupancyGrid"):
        raise ValueError(f"it has {len(data):,} bytes")
    return deserialize_message(data, message_class(type_name))


def slot(topic: str, type_name: str, data: bytes, namespace: str) -> str | None:
    """Under which name a message replaces the last; None if the page has no use for it."""
    if topic != DIAGNOSTICS:
        return topic
    try:
        names = parts.own_statuses(decoded(type_name, data), namespace)
    except _UNREADABLE:
        return None
    return next((sender for name, sender in _SENDERS.items() if name in names), None)


class Speedometer:
    """Speeds from poses, by their own stamps if they have any, as a simulation may run fast."""

    def __init__(self) -> None:
        self._last: tuple[str, float, float, tuple[float, float]] | None = None
        self._odom_at = -math.inf

    def measure(self, topic: str, type_name: str, data: bytes, at: float) -> float | None:
        """Metres a second, about every `SPEED_STEP_SECONDS`; None in between."""
        if topic == "odom":
            self._odom_at = at
        elif topic != "pose" or at - self._odom_at < STALE_SECONDS:
            return None
        if self._last and at - self._last[1] < SPEED_STEP_SECONDS:
            return None
        try:
            message = decoded(type_name, data)
            place = point_from(getattr(message.pose, "pose", message.pose).position)
        except _UNREADABLE:
            return None
        stamp = parts.seconds_of(message.header)
        last, self._last = self._last, (topic, at, stamp, place)
        if last is None or last[0] != topic or at - last[1] > SLOW_STALE_SECONDS:
            return None
        return math.dist(place, last[3]) / (stamp - last[2] if stamp > last[2] else at - last[1])


class Scene:
    """Makes the frames for the robot in `namespace`. Only one thread may use it."""

    def __init__(self, body: Body, namespace: str) -> None:
        self._shape = parts.body_part(body)
        self._made: dict[str, tuple[float, Any, float]] = {}
        """For each slot: its message's time, the part, and when it may be decoded again."""
        self._unreadable: set[str] = set()

        def diagnostics(message: Any) -> dict[str, Any]:
            return parts.diagnostics_part(parts.own_statuses(message, namespace), body)

        self._makers: dict[str, Callable[[Any], Any]] = {
            "pose": parts.pose_part,
            "odom": parts.pose_part,
            "joint_states": lambda message: parts.joints_part(message, body),
            "gait_state": lambda message: message.data[: parts.MOST_LETTERS],
            "mission_status": parts.mission_part,
            "map": parts.map_part,
            "plan": parts.path_part,
            "trail": parts.path_part,
            "markers": parts.markers_part,
            **dict.fromkeys(_SENDERS.values(), diagnostics),
        }

    def frame(
        self, now: float, heard: Mapping[str, Heard], speeds: Sequence[tuple[float, float]]
    ) -> dict[str, Any]:
        """Every part, None where nothing has come. `speeds` holds times and metres a second."""

        def age(name: str) -> float:
            return now - heard[name].at if name in heard else math.inf

        # The planner's `odom` is in the map's axes and units, whatever the tracker's are.
        source = "odom" if age("odom") < max(STALE_SECONDS, age("pose")) else "pose"
        names = [name for name in self._makers if name not in ("pose", "odom")]
        frame = {name: self._part(name, heard.get(name)) for name in names}
        pose, markers = self._part(source, heard.get(source)), frame["markers"]
        if source == "odom" and pose and markers and age("markers") < STALE_SECONDS:
            pose = _on_the_map(pose, markers.get("robot"))
        # Without the stamps, a robot that stands is no news.
        frame["pose"], frame["markers"] = _without(pose, "stamp"), _without(markers, "robot")
        beats = "planner_heartbeat" in heard
        silences = {
            "planner": (
                (age("planner_heartbeat"), STALE_SECONDS)
                if beats
                else (age("mission_status"), SLOW_STALE_SECONDS)
            ),
            "robot": (age("gait_state"), STALE_SECONDS),
            "pose": (age(source), STALE_SECONDS),
            "joints": (age("joint_states"), STALE_SECONDS),
            "servos": (age("driver" if "driver" in heard else "simulator"), SLOW_STALE_SECONDS),
            "simulator": (age("simulator"), SLOW_STALE_SECONDS),
        }
        stale = {
            name: round(seconds) if seconds < math.inf else None
            for name, (seconds, limit) in silences.items()
            if seconds > limit
        }
        end = now - now % SPEED_STEP_SECONDS
        recent = [each for each in speeds if end - SPEED_SPAN_SECONDS <= each[0] <= end]
        return frame | {
            "shape": self._shape,
            "stale": stale,
            "unreadable": sorted(self._unreadable & {*names, source} & heard.keys()),
            "speeds": [(round(at - end, 1), round(speed, 2)) for at, speed in recent],
        }

    def _part(self, name: str, heard: Heard | None) -> Any:
        if heard is None:
            return None
        at, part, rested_at = self._made.get(name, (None, None, 0.0))
        if at == heard.at or time.monotonic() < rested_at:
            return part
        began, data = time.thread_time(), heard.data()
        try:
            part = self._makers[name](decoded(heard.type_name, data))
            json.dumps(part, allow_nan=False)
            self._unreadable.discard(name)
        except _UNREADABLE:
            part = None
            self._unreadable.add(name)
        rest = _REST_FACTOR * (time.thread_time() - began) * (len(data) > _COSTLY_BYTES)
        self._made[name] = (heard.at, part, time.monotonic() + min(rest, SLOW_STALE_SECONDS))
        return part


def _on_the_map(odom: dict[str, Any], marker: dict[str, Any] | None) -> dict[str, Any]:
    """The frame of `odom` may have drifted from the map's. The slower marker's is the map's."""
    if marker is None:
        return odom
    reach = _DRIFT + _TOP_SPEED * abs(odom["stamp"] - marker["stamp"])
    return odom if math.dist(odom["at"], marker["at"]) < reach else marker


def _without(part: dict[str, Any] | None, key: str) -> dict[str, Any] | None:
    return part and {name: value for name, value in part.items() if name != key}
