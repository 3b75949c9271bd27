"""What a page may ask for: waypoints, a stop or its release, and damage to a simulated robot."""

import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any

from geometry_msgs.msg import PointStamped, PoseStamped
from nav_msgs.msg import Path
from std_msgs.msg import Header, String

from rte_ros.errors import InputError, RteError
from rte_ros.model.damage import parse_damage
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.messages import WORLD_FRAME, planar_message, unique_stamp
from rte_ros.nodes.operator.stop_switch import StopSwitch
from rte_ros.world.grid import MAX_COORDINATE

CONFIRM_SECONDS = 3.0
LIFE_SECONDS = 3.0
"""A command that was given on an older picture of the robot is refused, unless it is a stop."""
MOST_WAITING = 16


class Commands:
    """Any thread may `submit`. The node's own thread calls `carry_out`."""

    def __init__(self, node: RteNode) -> None:
        self.arrived = threading.Event()
        self._switch, self._busy = StopSwitch(node), False
        self._goals = node.create_publisher(PoseStamped, "goal_pose", qos.RELIABLE)
        self._points = node.create_publisher(PointStamped, "clicked_point", qos.RELIABLE)
        self._routes = node.create_publisher(Path, "route", qos.RELIABLE)
        self._damage = node.create_publisher(String, "sim_damage", qos.RELIABLE)
        self._stops: deque[Future[str]] = deque()
        self._waiting: deque[tuple[Callable[[], str], float, Future[str]]] = deque()

    def submit(self, command: dict[str, Any]) -> "Future[str]":
        """Queue a command, for a sentence on what came of it. Raises `RteError` for a bad one."""
        result: Future[str] = Future()
        if command.get("do") == "stop":
            self._stops.append(result)
        elif len(self._waiting) >= MOST_WAITING:
            raise RteError("too many commands are waiting")
        else:
            seen = _number(command, "seen") if "seen" in command else time.monotonic()
            self._waiting.append((self._action(command), seen, result))
        self.arrived.set()
        return result

    def carry_out(self) -> None:
        """A stop goes first, and drops what was waiting. The loop turns until it is confirmed."""
        self.arrived.clear()
        if self._busy:
            return
        self._busy = True
        try:
            while self._stops or self._waiting:
                if self._stops:
                    stops = [self._stops.popleft() for _ in range(len(self._stops))]
                    while self._waiting:
                        self._waiting.popleft()[2].set_exception(RteError("a stop came after it"))
                    _settle(stops, self._stop)
                else:
                    action, seen, result = self._waiting.popleft()
                    late = time.monotonic() - seen > LIFE_SECONDS
                    _settle([result], _refuse_late if late else action)
        finally:
            self._busy = False

    def _action(self, command: dict[str, Any]) -> Callable[[], str]:
        match command.get("do"):
            case "resume":
                return self._resume
            case "go" | "add" as kind:
                return partial(self._go, _number(command, "x"), _number(command, "y"), kind)
            case "cancel":
                return self._cancel
            case "damage" if isinstance(spec := command.get("spec"), str):
                return partial(self._break, ",".join(map(str, parse_damage(spec))))
        raise InputError("`do` is stop, resume, go, add, cancel, or damage with a `spec`")

    def _stop(self) -> str:
        return self._order("Stopped", self._switch.stop, lambda: False)

    def _resume(self) -> str:
        return self._order("Resumed", self._switch.resume, lambda: bool(self._stops))

    def _order(
        self, done: str, order: Callable[..., list[str]], give_up: Callable[[], bool]
    ) -> str:
        try:
            names = order(CONFIRM_SECONDS, give_up)
        finally:
            # Or a node that starts an hour later would still hear this order.
            self._switch.withdraw()
        return f"{done}. Confirmed by {' and '.join(name.lstrip('/') for name in names)}."

    def _go(self, x: float, y: float, kind: str) -> str:
        pose = planar_message(x, y)
        if kind == "go":
            _send(self._goals, PoseStamped(header=_header(), pose=pose), "planner")
        else:
            _send(self._points, PointStamped(header=_header(), point=pose.position), "planner")
        return f"Sent the waypoint ({x:.2f}, {y:.2f})."

    def _cancel(self) -> str:
        _send(self._routes, Path(header=_header()), "planner")
        return "Asked the planner to drop the mission."

    def _break(self, spec: str) -> str:
        _send(self._damage, String(data=spec), "simulator")
        return f"Set the simulated damage to {spec or 'none'}."


def _settle(results: list["Future[str]"], action: Callable[[], str]) -> None:
    try:
        said = action()
    except RteError as error:
        for result in results:
            result.set_exception(error)
    else:
        for result in results:
            result.set_result(said)


def _refuse_late() -> str:
    raise RteError("the page was out of date, so nothing was sent")


def _header() -> Header:
    return Header(stamp=unique_stamp(), frame_id=WORLD_FRAME)


def _send(publisher: Any, message: object, listener: str) -> None:
    if not publisher.get_subscription_count():
        raise RteError(f"no {listener} is listening")
    publisher.publish(message)


def _number(command: dict[str, Any], key: str) -> float:
    value = command.get(key)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"`{key}` must be a number")
    if not abs(value) <= MAX_COORDINATE:
        raise InputError(f"`{key}` must be within {MAX_COORDINATE:g} of zero")
    return float(value)
