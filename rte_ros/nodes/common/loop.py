"""A node's one thread: messages in their order of arrival, then the timers that are due.

rclpy's executor builds a new wait set several times for each message, which alone costs about a
tenth of a core at 100 Hz. It also lets a timer overtake waiting messages, so that a short stall
would look like lost tracking. rclpy has no public wait set and no public way to take a message, so
this module alone uses `rclpy.impl` and the entities' handles.
"""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rclpy.impl.implementation_singleton import rclpy_implementation as rcl
from rclpy.node import Node

LONGEST_WAIT = 0.1
"""Python runs a signal's handler only between waits."""
STALL_SECONDS = 0.5
BACKLOG_SECONDS = 3.0
"""What was sent to a frozen process may be delivered this long after it wakes."""
MOST_AT_ONCE = 64
"""Messages taken from one topic in one turn, so that a flood cannot starve the others."""


@dataclass
class _Timer:
    """A periodic callback, in steady-clock seconds."""

    period: float
    callback: Callable[[], None]
    due: float


class Loop:
    """A single-threaded executor for one node's subscriptions, services and timers."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._timers: list[_Timer] = []
        self._calls: deque[Callable[[], None]] = deque()
        self._wake = node.create_guard_condition(lambda: None)
        self._sizes = (-1, -1)
        self._wait_set: Any = None
        self._looked_at = math.inf
        self._stall = (-math.inf, 0.0)

    def recent_stall(self) -> float:
        """For how many seconds messages may have waited, in this turn or in a recent stall."""
        now, (ended_at, seconds) = time.monotonic(), self._stall
        return max(now - self._looked_at, seconds if now - ended_at < BACKLOG_SECONDS else 0.0)

    def every(self, seconds: float, callback: Callable[[], None]) -> None:
        """Call at this period by the steady clock, whatever `use_sim_time` says."""
        self._timers.append(_Timer(seconds, callback, time.monotonic() + seconds))

    def soon(self, callback: Callable[[], None]) -> None:
        """Call once, after the messages in hand. The only method that other threads may use."""
        self._calls.append(callback)
        self._wake.trigger()

    def run(self, *, until: Callable[[], object], seconds: float = math.inf) -> None:
        """Keep turning until `until()` is true, or for that long."""
        deadline = time.monotonic() + seconds
        while not until() and time.monotonic() < deadline:
            self.turn()

    def turn(self, longest_wait: float = LONGEST_WAIT) -> None:
        """Wait for work, for at most `longest_wait` seconds, and do it."""
        now = time.monotonic()
        wait = min([longest_wait, *(timer.due - now for timer in self._timers)])
        subscriptions, services = self._wait(max(wait, 0.0))
        now = time.monotonic()
        if now - self._looked_at > STALL_SECONDS:
            self._stall = (now, now - self._looked_at)
        self._looked_at = now
        self._deliver(subscriptions)
        for service in services:
            request, header = service.handle.service_take_request(service.srv_type.Request)
            if header is not None:
                response = service.callback(request, service.srv_type.Response())
                service.send_response(response, header)
        for _ in range(len(self._calls)):
            self._calls.popleft()()
        for timer in self._timers:
            if timer.due <= now:
                # Keep the beat, but do not make up for missed calls in a burst.
                timer.due = max(timer.due + timer.period, now + timer.period / 2)
                timer.callback()

    def _wait(self, seconds: float) -> tuple[list[Any], list[Any]]:
        subscriptions, services = list(self._node.subscriptions), list(self._node.services)
        if self._sizes != (len(subscriptions), len(services)):
            self._sizes = (len(subscriptions), len(services))
            context = self._node.context.handle
            self._wait_set = rcl.WaitSet(len(subscriptions), 1, 0, 0, len(services), 0, context)
        waiting = self._wait_set
        waiting.clear_entities()
        waiting.add_guard_condition(self._wake.handle)
        for subscription in subscriptions:
            waiting.add_subscription(subscription.handle)
        for service in services:
            waiting.add_service(service.handle)
        waiting.wait(int(seconds * 1e9))
        heard = waiting.get_ready_entities("subscription")
        asked = waiting.get_ready_entities("service")
        return (
            [each for each in subscriptions if each.handle.pointer in heard] if heard else [],
            [each for each in services if each.handle.pointer in asked] if asked else [],
        )

    def _deliver(self, subscriptions: list[Any]) -> None:
        inbox = []
        for subscription in subscriptions:
            for _ in range(MOST_AT_ONCE):
                taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
                if taken is None:
                    break
                inbox.append((subscription, *taken))
        inbox.sort(key=lambda letter: letter[2]["received_timestamp"])
        for subscription, message, info in inbox:
            # `RteNode.subscribe` takes bytes and their delivery record; rclpy's /clock does not.
            if subscription.raw:
                subscription.callback(message, info)
            else:
                subscription.callback(message)
