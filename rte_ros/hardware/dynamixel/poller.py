"""Reads the servos in the time between two goal writes, and never makes a write wait."""

import time
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from rte_ros.hardware.dynamixel.bus import REPLY_PATIENCE, Bus, Reply
from rte_ros.hardware.dynamixel.servo import Servo
from rte_ros.hardware.dynamixel.tables import IDENTITY, LAST_ID

PROBE_SECONDS = 1.0
"""How often a missing servo is asked for."""
CHECK_SECONDS = 1.0
READINGS_BETWEEN_CHECKS = 4
DOUBT_SECONDS = 0.15
MISSING_SECONDS = 0.5
MISSING_MISSES = 4
"""A servo is missing after both this long a silence and this many questions unanswered."""
SURVEY_MISSES = 2
SWEEP_SHARE = 0.6
"""Of each period, for pings while a sweep lasts."""


class _Query(NamedTuple):
    """A read that is outstanding: who has yet to answer, with how many bytes, and by when."""

    waiting: list[Servo]
    size: int
    deadline: float


class Poller:
    """Each period sends one read whatever is outstanding, and more only if nothing is.

    So a slow adapter or a silent servo delays readings, and never the goals. In a group read every
    servo waits for the one before it, so only the first silent one is blamed, and a servo in doubt
    is asked alone.

    At first, and whenever a servo answers for the first time, a sweep pings every other ID.
    """

    def __init__(self, bus: Bus, servos: Sequence[Servo]) -> None:
        self._bus = bus
        self._servos = {servo.id: servo for servo in servos}
        self._queries: deque[_Query] = deque()
        self._checked_at = time.monotonic()
        self.answering: set[int] = set()
        """Every ID that has ever answered, whether or not it was expected."""
        self.strangers: list[Servo] = []
        """The servos that were not expected. Each is read once, and never written to."""
        self.newcomers: set[int] = set()
        """The expected servos that first answered after the latest finished sweep began."""
        self.sweeping = False
        self._swept_for: set[int] | None = None
        self._unswept: deque[int] = deque()
        self._sweep_ends = 0.0
        self._begin_sweep()

    @property
    def surveyed(self) -> bool:
        """Every servo is either described or known to be absent."""
        return all(map(_settled, self._servos.values()))

    def poll(self, until: float) -> None:
        """Ask and listen until that `time.monotonic()`."""
        began = time.monotonic()
        self._schedule_checks(began)
        self._sweep(began, began + SWEEP_SHARE * (until - began))
        self._ask(began, until, at_least=1)
        while True:
            for reply in self._bus.replies(until):
                self._take(reply)
            if time.monotonic() >= until:
                break
            if not self._queries:
                self._bus.all_answered()
                self._ask(began, until, at_least=0)
        while self._queries and self._queries[0].deadline < began:
            self._give_up(self._queries.popleft().waiting)

    def _begin_sweep(self) -> None:
        # Expected IDs come last, by when most have been read and need no ping.
        self._unswept.extend(sorted(range(LAST_ID + 1), key=self._servos.__contains__))
        self.sweeping = True

    def _sweep(self, now: float, until: float) -> None:
        while self._unswept:
            servo = self._servos.get(servo_id := self._unswept.popleft())
            if servo is None or not servo.present:
                self._bus.ping(servo_id)
                self._sweep_ends = self._bus.free_at + REPLY_PATIENCE
                if self._bus.free_at >= until:
                    return
        if self.sweeping and now > self._sweep_ends and all(map(_settled, self.strangers)):
            self.newcomers -= self.newcomers if self._swept_for is None else self._swept_for
            self.sweeping = False
        elif self.newcomers and not self.sweeping:
            self._swept_for = set(self.newcomers)
            self._begin_sweep()

    def _schedule_checks(self, now: float) -> None:
        if now - self._checked_at >= CHECK_SECONDS:
            self._checked_at = now
            for servo in self._servos.values():
                if servo.readings_since_check >= READINGS_BETWEEN_CHECKS:
                    servo.check()

    def _ask(self, began: float, until: float, *, at_least: int) -> None:
        due = [servo for servo in self._servos.values() if _due(servo, began)]
        due = [servo for servo in due if servo not in self.strangers or not _settled(servo)]
        if not due:
            return
        first, *others = sorted(due, key=lambda servo: servo.asked_at)
        block, group = first.wanted, [first]
        if self._joins_groups(first):
            group += [s for s in others if s.wanted == block and self._joins_groups(s)]
        delays = [servo.return_delay for servo in group]
        room = until - self._bus.free_at
        while len(group) > at_least and self._bus.read_seconds(block, delays[: len(group)]) > room:
            group.pop()
        if group:
            self._bus.request(block, {servo.id: servo.return_delay for servo in group})
            self._queries.append(_Query(group, block.size, self._bus.free_at + REPLY_PATIENCE))
            now = time.monotonic()
            for servo in group:
                servo.asked_at = now

    def _joins_groups(self, servo: Servo) -> bool:
        able = servo.model is not None and servo.model.group_read_protocol == self._bus.protocol
        return able and servo.misses == 0

    def _take(self, reply: Reply) -> None:
        if reply.servo_id > LAST_ID:
            return
        if reply.servo_id not in self._servos:
            self._servos[reply.servo_id] = Servo(reply.servo_id)
            self.strangers.append(self._servos[reply.servo_id])
        servo = self._servos[reply.servo_id]
        if servo.id not in self.answering:
            self.answering.add(servo.id)
            if servo not in self.strangers:
                self.newcomers.add(servo.id)
        if not servo.present and len(reply.data) != IDENTITY.size:
            servo.pinged = True
            return
        if query := next((query for query in self._queries if servo in query.waiting), None):
            if len(reply.data) < query.size:
                self._bus.counts.short += 1
            else:
                self._bus.counts.good += 1
            # Replies keep their order, so any that was due before this one will not come.
            while self._queries[0] is not query:
                self._give_up(self._queries.popleft().waiting)
            while (skipped := query.waiting.pop(0)) is not servo:
                self._give_up([skipped])
            if not query.waiting:
                self._queries.popleft()
        servo.take(reply, time.monotonic())

    def _give_up(self, silent: list[Servo]) -> None:
        now = time.monotonic()
        blamed, *behind = silent
        blamed.misses += 1
        if blamed.present:
            self._bus.counts.lost += 1
            if blamed.misses >= MISSING_MISSES and now - blamed.heard_at >= MISSING_SECONDS:
                blamed.forget()
        for servo in behind:
            if now - servo.heard_at >= DOUBT_SECONDS:
                servo.misses = max(servo.misses, 1)


def _settled(servo: Servo) -> bool:
    return servo.described if servo.present else servo.misses >= SURVEY_MISSES


def _due(servo: Servo, period_began: float) -> bool:
    rarely = servo.model is None and (servo.present or servo.misses >= SURVEY_MISSES)
    return servo.asked_at < period_began - (PROBE_SECONDS if rarely else 0.0)
