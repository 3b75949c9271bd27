"""The `estop` topic. Whichever node hears a press or a release tells the others."""

import math
import time
from collections.abc import Callable

from diagnostic_msgs.msg import DiagnosticStatus
from std_msgs.msg import Bool

from rte_ros.errors import InputError
from rte_ros.nodes.common import halts, qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.estop_sources import Sources
from rte_ros.nodes.common.halts import DISCOVERY_SECONDS

ORDER_SECONDS = 3.0
"""Latched messages from several publishers reach a new node in any order, within about this time.
Later, a release counts whatever its sender's clock says."""
START_SECONDS = 10.0
"""A halt that a node learns from another this soon may be older than the node."""
REPEAT_SECONDS = 0.25
NOTE_SECONDS = 3.0
KEEPS_FALSE = (
    "two sources disagree on estop: one pressed it, and another keeps sending false. "
    "It stays halted until the first sends false, or until `rte resume`"
)
KEEPS_TRUE = (
    "two sources disagree on estop: one released it, and another keeps sending true. "
    "Stop that one, then release it again"
)


class Estop:
    """Hears latched, volatile and best-effort publishers, and calls `on_change` at each change."""

    def __init__(self, node: RteNode, on_change: Callable[[bool], None]) -> None:
        self.pressed = False
        self._node, self._on_change = node, on_change
        self._halts, self._sources = halts.Halts(), Sources()
        self._press_sent_at, self._ordered_until = 0, 0.0
        self._made_at, self._listening_since = time.time_ns(), math.inf
        self._came_up_halted = False
        self._peers: set[str] = set()
        self._note, self._noted_at = "", -math.inf
        self._states = node.create_publisher(DiagnosticStatus, halts.TOPIC, qos.LATCHED)
        node.subscribe(Bool, "estop", self._hear, qos.ANY_ESTOP)
        node.subscribe(DiagnosticStatus, halts.TOPIC, self._hear_peer, qos.EVERY_LATCHED)
        node.loop.soon(self._begin)
        node.loop.every(REPEAT_SECONDS, self._update)

    @property
    def informed(self) -> bool:
        """Whether a halt from before this node started would have been heard by now."""
        if self.pressed or self._age > START_SECONDS:
            return True
        others = set(halts.node_names(self._node, halts.TOPIC)) - self._peers
        return self._age > DISCOVERY_SECONDS and not others

    @property
    def _age(self) -> float:
        return time.monotonic() - self._listening_since

    def _begin(self) -> None:
        self._listening_since = time.monotonic()
        self._update()

    def _hear(self, message: Bool) -> None:
        node, now = self._node, time.monotonic()
        number, sent_at = node.sequence_number, node.sent_at / 1e9 or now
        if message.data:
            alone = node.count_publishers(node.resolve_topic_name("estop")) <= 1
            self._sources.press(number, sent_at, now, alone=alone)
            self._press_sent_at, self._ordered_until = node.sent_at, now + ORDER_SECONDS
            self._came_up_halted = False
            self._halts.press()
            self._update()
            return
        joined = self._came_up_halted or self._age < DISCOVERY_SECONDS
        # With no numbers, only a repeat can show that a lone `false` is not a release.
        joined = joined and (number is not None or self._age < DISCOVERY_SECONDS)
        releases = self._sources.releases(number, sent_at, now, joined=joined)
        if self.pressed and not releases:
            self._say(KEEPS_FALSE)
        elif self.pressed:
            self._check_order(now)
            self._halts.release()
            self._update()

    def _check_order(self, now: float) -> None:
        sent_at = self._node.sent_at
        if sent_at < self._press_sent_at and now < self._ordered_until:
            raise InputError("this release was sent before the stop, by the senders' clocks")
        latched_for = START_SECONDS if sent_at < self._made_at else DISCOVERY_SECONDS
        if self._came_up_halted and self._age < latched_for:
            raise InputError("this release may be older than the halt that this node started in")

    def _hear_peer(self, message: DiagnosticStatus) -> None:
        before, counts = dict(self._halts.counts), halts.counts_in(message)
        self._halts.merge(counts)
        if message.name not in self._peers and self._age < START_SECONDS:
            self._peers.add(message.name)
            if self._halts.pressed and not self.pressed and message.hardware_id != halts.OPERATOR:
                self._came_up_halted = True
        if self._halts.counts != before:
            self._update()

    def _update(self) -> None:
        now = time.monotonic()
        pressed = self._halts.pressed or (self.pressed and self._sources.held(now))
        if pressed and not self._halts.pressed:
            self._say(KEEPS_TRUE)
        changed, self.pressed = pressed != self.pressed, pressed
        note = self._note if pressed and now - self._noted_at < NOTE_SECONDS else ""
        name = self._node.get_fully_qualified_name()
        # The others hear of it before the planner's `stand` can move a leg.
        self._states.publish(self._halts.message(name, halted=pressed, note=note))
        if changed:
            if not pressed:
                self._came_up_halted = False
                self._sources.forget_presses()
            self._on_change(pressed)
            self._node.get_logger().warning(f"estop {'pressed' if pressed else 'released'}")

    def _say(self, note: str) -> None:
        self._note, self._noted_at = note, time.monotonic()
        self._node.warn(note)
