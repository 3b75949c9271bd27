"""The operator's end of a mission: send a route to a planner, and follow it to its end."""

import time
from collections.abc import Callable, Iterator, Sequence

from diagnostic_msgs.msg import DiagnosticStatus
from nav_msgs.msg import Path
from std_msgs.msg import Header

from rte_ros.errors import RteError
from rte_ros.geometry import Point
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.messages import WORLD_FRAME, path_message, point_from, unique_stamp
from rte_ros.nodes.common.progress import Progress, request_name

SILENCE_SECONDS = 10.0
"""A planner repeats its status every second."""
_RESEND_SECONDS = 1.5
_ANSWER_SECONDS = 2.0


class MissionReplacedError(RteError):
    """The planner has gone on to another mission."""


class Dispatcher(RteNode):
    """A node that sends routes to the planner in `namespace`, and hears `mission_status`."""

    def __init__(self, name: str, namespace: str = "") -> None:
        super().__init__(name, namespace=namespace)
        self._inbox: list[Progress] = []
        self._heard_at = 0.0
        self._routes = self.create_publisher(Path, "route", qos.RELIABLE)
        self.subscribe(DiagnosticStatus, "mission_status", self._hear, (qos.LATCHED, qos.RELIABLE))

    @property
    def has_listener(self) -> bool:
        """Whether anything subscribes to `route`."""
        return bool(self._routes.get_subscription_count())

    def wait_for_planner(self, seconds: float, stop: Callable[[], bool]) -> bool:
        """Whether a planner was heard, and listens, before `seconds` passed or `stop`."""
        self.loop.run(
            until=lambda: (self._heard_at and self.has_listener) or stop(), seconds=seconds
        )
        return bool(self._heard_at) and self.has_listener

    def mission(self, waypoints: Sequence[Point], stop: Callable[[], bool]) -> Iterator[Progress]:
        """Each change of progress, up to `reached` or `failed`. `stop` cancels the mission."""
        route, sent_at, last = self._route(waypoints), 0.0, None
        request, deadline = request_name(route.header.stamp), time.monotonic() + SILENCE_SECONDS
        self._inbox.clear()
        while not stop():
            now = time.monotonic()
            if last is None and now > deadline:
                raise RteError("the planner did not take the route; its log says why")
            if last is None and now - sent_at > _RESEND_SECONDS:
                # What is sent while the planner is still discovering this node is lost.
                self._routes.publish(route)
                sent_at = now
            for progress in self._news():
                if progress.request != request:
                    if last is not None:
                        cause = "the mission was replaced, or the planner was restarted"
                        raise MissionReplacedError(cause)
                elif progress != last:
                    yield (last := progress)
                    if progress.state in ("reached", "failed"):
                        return
        self._cancel()

    def trail(self, stop: Callable[[], bool]) -> list[Point]:
        """The way so far, or nothing if it does not come soon."""
        heard: list[Path] = []
        self.subscribe(Path, "trail", heard.append, qos.LATCHED, max_bytes=1_000_000)
        self.loop.run(until=lambda: heard or stop(), seconds=_ANSWER_SECONDS)
        return [point_from(each.pose.position) for each in heard[-1].poses] if heard else []

    def _route(self, waypoints: Sequence[Point]) -> Path:
        return path_message(Header(stamp=unique_stamp(), frame_id=WORLD_FRAME), waypoints)

    def _cancel(self) -> None:
        empty, deadline = self._route([]), time.monotonic() + _ANSWER_SECONDS
        self._routes.publish(empty)
        request = request_name(empty.header.stamp)
        while time.monotonic() < deadline and self.has_listener:
            if any(progress.request == request for progress in self._news()):
                return

    def _news(self) -> list[Progress]:
        self.loop.turn()
        news, self._inbox = self._inbox, []
        if time.monotonic() - self._heard_at > SILENCE_SECONDS:
            raise RteError("the planner has gone silent")
        return news

    def _hear(self, message: DiagnosticStatus) -> None:
        self._inbox.append(Progress.from_message(message))
        self._heard_at = time.monotonic()
