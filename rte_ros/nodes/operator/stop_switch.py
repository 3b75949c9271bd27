"""The operator's end of a halt: order it or its release, and wait until every node confirms."""

import os
import time
from collections.abc import Callable

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.duration import Duration
from std_msgs.msg import Bool

from rte_ros.errors import RteError
from rte_ros.nodes.common import halts, qos
from rte_ros.nodes.common.base import RteNode

HALTING_NODES = ("rte_driver", "rte_planner", "rte_player", "rte_sim")
_RESEND_SECONDS = 0.25
_SILENCE_SECONDS = 1.0


class StopSwitch:
    """Halts and releases the robot in `node`'s namespace. It turns the node's loop while it waits.

    The nodes keep a halt among themselves, so it outlives the switch. No answer is given in the
    switch's first `halts.DISCOVERY_SECONDS`, when a node may still be unseen.
    """

    def __init__(self, node: RteNode) -> None:
        self._node, self._halts = node, halts.Halts()
        self._answers: dict[str, tuple[float, DiagnosticStatus]] = {}
        self._name = node.get_fully_qualified_name()
        self._operators = {self._name}
        self._discovered_at = time.monotonic() + halts.DISCOVERY_SECONDS
        self._orders = node.create_publisher(DiagnosticStatus, halts.TOPIC, qos.LATCHED)
        self._estop = node.create_publisher(Bool, "estop", qos.RELIABLE)
        node.subscribe(DiagnosticStatus, halts.TOPIC, self._hear, qos.EVERY_LATCHED)
        self._send()

    def stop(self, seconds: float, give_up: Callable[[], bool]) -> list[str]:
        """Halt, and give the nodes' names. Raises `RteError` unless all confirm in `seconds`."""
        try:
            return self._order(halts.HALTED, self._halts.press(), seconds, give_up)
        finally:
            self._tell_other_listeners(True)

    def resume(self, seconds: float, give_up: Callable[[], bool]) -> list[str]:
        """Release, and give the nodes' names. Raises `RteError` unless all confirm in `seconds`.

        Nothing is released while a node is silent, and a later press stays in force.
        """
        began = time.monotonic()
        self._order(None, {}, seconds, give_up)
        left = max(seconds - (time.monotonic() - began), 2 * _SILENCE_SECONDS)
        names = self._order(halts.RELEASED, self._halts.release(), left, give_up)
        self._tell_other_listeners(False)
        return names

    def withdraw(self) -> None:
        """Leave no order latched, as if the switch had gone. A halt stays in force."""
        blank = halts.Halts().message(self._name, halted=False)
        blank.hardware_id = halts.OPERATOR
        self._orders.publish(blank)

    def _order(
        self, state: str | None, counts: dict[str, int], seconds: float, give_up: Callable[[], bool]
    ) -> list[str]:
        """Wait until each node reports `state` and has seen `counts`; for None, any answer."""
        began, sent_at = time.monotonic(), 0.0
        while True:
            if time.monotonic() - sent_at > _RESEND_SECONDS:
                self._send()
                sent_at = time.monotonic()
            self._node.loop.turn(0.05)
            names, now = self._running(), time.monotonic()
            objections = [d for name in names if (d := self._objection(name, state, counts, began))]
            if give_up():
                raise RteError(
                    "; ".join(["interrupted before every node had confirmed", *objections])
                )
            if now < self._discovered_at:
                continue
            if names and not objections:
                return names
            if now - began > seconds:
                outcome = [] if state else ["nothing was released"]
                raise RteError("; ".join([*(objections or [self._nobody()]), *outcome]))

    def _running(self) -> list[str]:
        """Those that share the record, and any of ours that is still starting or is too old to."""
        here = self._node.get_namespace()
        names = set(halts.node_names(self._node, halts.TOPIC)) - self._operators
        for name, namespace in self._node.get_node_names_and_namespaces():
            if name in HALTING_NODES and namespace == here:
                names.add(f"{here.rstrip('/')}/{name}")
        return sorted(names)

    def _objection(self, name: str, state: str | None, counts: dict[str, int], since: float) -> str:
        heard_at, answer = self._answers.get(name, (0.0, DiagnosticStatus()))
        # A frozen node's latched answer still arrives; a live one repeats it.
        if heard_at < since or time.monotonic() - heard_at > _SILENCE_SECONDS:
            return f"{name} does not answer"
        seen = halts.counts_in(answer)
        if any(seen.get(key, 0) < count for key, count in counts.items()):
            return f"{name} has not confirmed"
        if state and answer.message != state:
            note = "".join(f": {p.value}" for p in answer.values if p.key == "note" and p.value)
            return f"{name} is still {answer.message}{note}"
        return ""

    def _nobody(self) -> str:
        here, domain = self._node.get_namespace(), os.environ.get("ROS_DOMAIN_ID") or "0"
        nodes = self._node.get_node_names_and_namespaces()
        others = sorted({namespace for name, namespace in nodes if name in HALTING_NODES} - {here})
        cure = f"try --namespace {' or '.join(others)}" if others else "check ROS_DOMAIN_ID"
        return f"no node was found in the namespace {here} of ROS domain {domain}; {cure}"

    def _send(self) -> None:
        message = self._halts.message(self._name, halted=self._halts.pressed)
        message.hardware_id = halts.OPERATOR
        self._orders.publish(message)

    def _tell_other_listeners(self, pressed: bool) -> None:
        """A robot that is not ours knows only `estop`."""
        self._estop.publish(Bool(data=pressed))
        self._estop.wait_for_all_acked(Duration(seconds=0.3))

    def _hear(self, message: DiagnosticStatus) -> None:
        self._halts.merge(halts.counts_in(message))
        if message.hardware_id == halts.OPERATOR:
            self._operators.add(message.name)
        else:
            self._answers[message.name] = (time.monotonic(), message)
