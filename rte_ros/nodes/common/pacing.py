"""Keeping a simulator and its planner in step, so that a fast simulation is as safe as a slow one.

At ten times real time, a planner that stalls for 30 ms would send its stop 0.3 s late. So the
simulator announces each step on `sim_step`, the planner echoes it on `sim_step_done` once it has
acted on that step's pose, and the simulator never runs far ahead of the echo. Both names are
relative, so that simulators in two namespaces, which share `/clock`, do not disturb each other.
"""

import math
import time
from collections.abc import Callable

from rosgraph_msgs.msg import Clock

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode

LONGEST_LEAD = 0.03
"""Simulated seconds that may be unanswered when a step begins: one control period."""
PLANNER_PATIENCE = 2.0
"""Real seconds without an echo, after which the planner is taken for gone."""
CLOCK_PATIENCE = 1.0
"""Real seconds without simulated time, after which the steady clock takes over."""


def _seconds(message: Clock) -> float:
    return float(message.clock.sec + message.clock.nanosec / 1e9)


class StepPacer:
    """The simulator's side: it publishes `/clock`, and says when the next step may begin."""

    def __init__(self, node: RteNode) -> None:
        self._announced = self._done = 0.0
        self._heard_at = -math.inf
        self._clock = node.create_publisher(Clock, "/clock", qos.RELIABLE)
        self._steps = node.create_publisher(Clock, "sim_step", qos.RELIABLE)
        node.subscribe(Clock, "sim_step_done", self._hear)

    @property
    def may_step(self) -> bool:
        """Whether the planner has caught up, or is not there."""
        alone = time.monotonic() - self._heard_at > PLANNER_PATIENCE
        return alone or self._announced - self._done < LONGEST_LEAD

    def go_on_alone(self) -> None:
        """Stop waiting for the planner, until it answers again."""
        self._heard_at = -math.inf

    def announce(self, now: Clock) -> None:
        """After everything else that the step has to say."""
        self._announced = _seconds(now)
        self._clock.publish(now)
        self._steps.publish(now)

    def _hear(self, message: Clock) -> None:
        self._done, self._heard_at = _seconds(message), time.monotonic()


class RobotClock:
    """The planner's side: seconds as the robot lives them. They never go back, and never stand.

    It follows `sim_step`, or else `/clock` under `use_sim_time`, for as long as they come.
    While `busy` is true a simulator gets no echo, and waits: call `answer` afterwards.
    """

    def __init__(self, node: RteNode, busy: Callable[[], bool] = lambda: False) -> None:
        self._node, self._busy = node, busy
        self._unanswered: Clock | None = None
        self._now, self._read_at = 0.0, time.monotonic()
        self._simulated, self._simulated_at = 0.0, -math.inf
        self._in_step = False
        self._echo = node.create_publisher(Clock, "sim_step_done", qos.RELIABLE)
        node.subscribe(Clock, "sim_step", self._hear_step)
        if node.get_parameter("use_sim_time").value:
            node.subscribe(Clock, "/clock", self._hear_clock, qos.SENSOR)

    def now(self) -> float:
        """Seconds since this clock was made."""
        steady = time.monotonic()
        self._now += max(0.0, steady - max(self._read_at, self._simulated_at + CLOCK_PATIENCE))
        self._read_at = steady
        return self._now

    def stamp(self) -> int:
        """Nanoseconds for a message's header, by the clock that stamps the robot's joints."""
        if self._in_step and time.monotonic() - self._simulated_at < CLOCK_PATIENCE:
            return round(self._simulated * 1e9)
        return int(self._node.get_clock().now().nanoseconds)

    def answer(self) -> None:
        """Echo the simulator's latest step, unless the planner is busy."""
        if self._unanswered is not None and not self._busy():
            self._echo.publish(self._unanswered)
            self._unanswered = None

    def _hear_step(self, message: Clock) -> None:
        self._in_step, self._unanswered = True, message
        self._follow(_seconds(message))
        self._node.loop.soon(self.answer)

    def _hear_clock(self, message: Clock) -> None:
        if not self._in_step:
            self._follow(_seconds(message))

    def _follow(self, simulated: float) -> None:
        self.now()
        if self._read_at - self._simulated_at < CLOCK_PATIENCE:
            self._now += max(0.0, simulated - self._simulated)
        self._simulated, self._simulated_at = simulated, self._read_at
