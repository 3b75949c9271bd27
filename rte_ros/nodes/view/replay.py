"""A recording, as the page sees it at any moment."""

import math
from bisect import bisect_left
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any

from rte_ros.errors import InputError
from rte_ros.model.body_file import load_body
from rte_ros.nodes.common.taps import TOPICS
from rte_ros.nodes.record.bodies import body_path, carried_body
from rte_ros.nodes.record.reader import BagReader, Stream, Timeline
from rte_ros.nodes.view.scene import (
    DIAGNOSTICS,
    SHOWN_TOPICS,
    SPEED_SPAN_SECONDS,
    Heard,
    Scene,
    Speedometer,
    slot,
)

_ROBOT_TOPICS = ("gait_state", "mission_status")
"""By these, a robot's namespace is found."""


class Replay:
    """Reads `bag` through once, and keeps only where each message is.

    With no `namespace` it shows the first robot in the file, and with no `robot` its own body.
    """

    def __init__(self, bag: BagReader, *, namespace: str = "", robot: str = "") -> None:
        self._bag, self._namespace = bag, (namespace or _first_namespace(bag)).strip("/")
        self._timelines: dict[str, Timeline] = defaultdict(Timeline)
        self._types: dict[str, str] = {}
        self._speeds: list[tuple[float, float]] = []
        self._start, self._end = math.inf, -math.inf
        self._index()
        if not self._timelines:
            where = f" in the namespace /{self._namespace}" if self._namespace else ""
            cut = "it was cut short, and " if bag.cut_short else ""
            raise InputError(f"{cut}it holds no message of a robot{where}", source=bag.path)
        carried = bag.body and not robot and carried_body(bag.body, bag.path)
        self._scene = Scene(carried or load_body(body_path(robot)), self._namespace)

    @property
    def seconds(self) -> float:
        """The recording's length."""
        return self._end - self._start

    def frame(self, at: float) -> dict[str, Any]:
        """The parts of the page, `at` seconds into the recording."""
        now, heard = min(self._start + max(at, 0.0), self._end), {}
        for name, timeline in self._timelines.items():
            if last := timeline.last(now):
                heard[name] = Heard(last[0], self._types[name], partial(self._bag.data, last[1]))
        first, end = (bisect_left(self._speeds, (t,)) for t in (now - SPEED_SPAN_SECONDS, now))
        about = {
            "name": Path(self._bag.path).name,
            "seconds": self.seconds,
            "cut_short": self._bag.cut_short,
        }
        return self._scene.frame(now, heard, self._speeds[first:end]) | {"about": about}

    def _index(self) -> None:
        speedometer = Speedometer()
        topics: dict[Stream, str | None] = {}
        for stream, at, data, place in self._bag.messages():
            self._start, self._end = min(self._start, at), max(self._end, at)
            if stream not in topics:
                topics[stream] = self._topic(stream)
            kind, topic = stream.type_name, topics[stream]
            if not topic or not (name := slot(topic, kind, data, self._namespace)):
                continue
            if self._types.setdefault(name, kind) == kind:
                self._timelines[name].add(at, place)
                if (speed := speedometer.measure(topic, kind, data, at)) is not None:
                    self._speeds.append((at, speed))

    def _topic(self, stream: Stream) -> str | None:
        for name in (*SHOWN_TOPICS, DIAGNOSTICS):
            full = str(Path("/", self._namespace, name))
            ours = stream.name == name if stream.name else stream.topic == full
            if ours and stream.type_name in TOPICS[name].types:
                return name
        return None


def _first_namespace(bag: BagReader) -> str:
    for stream, *_ in bag.messages():
        namespace, _, name = stream.topic.rpartition("/")
        if name in _ROBOT_TOPICS:
            return namespace
    return ""
