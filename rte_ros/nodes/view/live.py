"""The present, as the page sees it: the last message on each topic, and a minute of speeds."""

import time
from collections import deque
from collections.abc import Callable
from typing import Any

from rte_ros.model.body import Body
from rte_ros.nodes.view.scene import (
    SPEED_SPAN_SECONDS,
    SPEED_STEP_SECONDS,
    Heard,
    Scene,
    Speedometer,
    slot,
)


class Live:
    """One thread may call `hear`, and another `frame`. `clock` gives steady seconds."""

    def __init__(
        self, body: Body, namespace: str, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._scene, self._namespace, self._clock = Scene(body, namespace), namespace, clock
        self._heard: dict[str, Heard] = {}
        self._speedometer = Speedometer()
        self._speeds: deque[tuple[float, float]] = deque(
            maxlen=round(SPEED_SPAN_SECONDS / SPEED_STEP_SECONDS)
        )

    def hear(self, topic: str, type_name: str, data: bytes, _sent_at: int = 0) -> None:
        """Take a message as CDR, in place of the last of its kind."""
        now = self._clock()
        if name := slot(topic, type_name, data, self._namespace):
            self._heard[name] = Heard(now, type_name, lambda: data)
        if (speed := self._speedometer.measure(topic, type_name, data, now)) is not None:
            self._speeds.append((now, speed))

    def frame(self, _at: float = 0.0) -> dict[str, Any]:
        """The parts of the page now. A page gives `now` back with each command."""
        heard, speeds, now = self._heard.copy(), self._speeds.copy(), self._clock()
        about = {"name": self._namespace.strip("/")}
        return self._scene.frame(now, heard, speeds) | {"about": about, "now": round(now, 2)}
