"""The planner's sign of life. A robot that has heard it does not walk on without it."""

import time
from collections.abc import Callable

from std_msgs.msg import Empty

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode

TOPIC = "planner_heartbeat"
BEAT_SECONDS = 0.05
SILENCE_SECONDS = 0.35
"""By the steady clock, in a simulation too, which does not run ahead of a silent planner."""


class Heartbeat:
    """The planner's side. It beats from the thread that guards, so a hung guard is silent too."""

    def __init__(self, node: RteNode, on_lapse: Callable[[], None]) -> None:
        self._on_lapse = on_lapse
        self._beat_at: float | None = None
        self._beats = node.create_publisher(Empty, TOPIC, qos.NEWEST)
        node.loop.every(BEAT_SECONDS, self._beat)

    def announce(self) -> None:
        """Beat now, so that no command goes out without one."""
        self._beat_at = time.monotonic()
        self._beats.publish(Empty())

    def check(self) -> None:
        """Call `on_lapse` if the last beat is so old that the robot may have stopped."""
        if self._beat_at is not None and time.monotonic() - self._beat_at > SILENCE_SECONDS:
            self.announce()
            self._on_lapse()

    def _beat(self) -> None:
        self.check()
        self.announce()


class HeartbeatWatch:
    """The robot's side. It calls `on_loss` once, and then waits for a heartbeat to begin again."""

    def __init__(self, node: RteNode, on_loss: Callable[[], None]) -> None:
        self._on_loss = on_loss
        self._heard_at: float | None = None
        self._overdue = False
        node.subscribe(Empty, TOPIC, self._hear, qos.SENSOR)
        node.loop.every(BEAT_SECONDS / 2, self._check)

    def _hear(self, _message: Empty) -> None:
        self._heard_at, self._overdue = time.monotonic(), False

    def _check(self) -> None:
        if self._heard_at is None or time.monotonic() - self._heard_at < SILENCE_SECONDS:
            return
        # Only the second look counts: if this process stalled, beats may be waiting for it.
        if self._overdue:
            self._heard_at = None
            self._on_loss()
        self._overdue = True
