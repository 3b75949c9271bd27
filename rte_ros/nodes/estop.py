"""The `estop` topic, which the planner and the robot each obey on their own."""

import time
from collections.abc import Callable

from std_msgs.msg import Bool

from rte_ros.errors import InputError
from rte_ros.nodes import qos
from rte_ros.nodes.base import RteNode

DISCOVERY_SECONDS = 3.0
"""Latched messages from several publishers reach a new node in any order, within about this time.
Later, a release counts whatever its sender's clock says."""


class Estop:
    """Hears latched, volatile and best-effort publishers, and calls `on_change` at each change."""

    def __init__(self, node: RteNode, on_change: Callable[[bool], None]) -> None:
        self.pressed = False
        self._node, self._on_change = node, on_change
        self._press_sent_at, self._ordered_until = 0, 0.0
        node.subscribe(Bool, "estop", self._hear, qos.ANY_ESTOP)

    def _hear(self, message: Bool) -> None:
        if message.data:
            self._press_sent_at = self._node.sent_at
            self._ordered_until = time.monotonic() + DISCOVERY_SECONDS
        elif self._node.sent_at < self._press_sent_at and time.monotonic() < self._ordered_until:
            raise InputError("this release was sent before the stop, by the senders' clocks")
        if message.data != self.pressed:
            self.pressed = message.data
            self._on_change(self.pressed)
            self._node.get_logger().warning(f"estop {'pressed' if self.pressed else 'released'}")
