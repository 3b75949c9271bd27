"""Notices that one stream of poses holds more than one body."""

import math
from collections import deque
from typing import NamedTuple

from rte_ros.tracking.pose_frames import Vector

_LEAST_JUMP = 0.05
"""Metres. To it is added what a walking body covers between two samples."""
_WALKING_SPEED = 0.5
_JUMP_STEPS = 5
"""A jump is also this many times the usual step, which holds the noise."""
_SMOOTHING = 0.1
_RECURS_WITHIN = 2.5
"""Seconds. Short jumps that come more seldom are glitches, which the tracker ignores."""
_LASTING_TURN = 0.25
"""Seconds. A body that is heard for this long is more than a glitch."""
_MEMORY = 120.0


class _Jump(NamedTuple):
    """A step between two samples that is too long for one body."""

    time: float
    start: Vector
    end: Vector
    times: int
    """How often the stream has made this jump, or for lasting turns has come back."""


class TwoBodies:
    """One body may jump, or glitch and come back. Two make the same jump again and again."""

    def __init__(self) -> None:
        self._jumps: deque[_Jump] = deque(maxlen=24)
        self._recent: deque[Vector] = deque(maxlen=2)
        self._time = self._until = -math.inf
        self._step, self._period, self._apart = 0.005, 0.02, 0.0

    def doubt(self, position: Vector, now: float) -> str | None:
        """Take a sample's position (metres) and arrival (seconds). Gives the trouble, if any."""
        if self._recent:
            self._period += _SMOOTHING * (min(now - self._time, 0.2) - self._period)
            least = max(_LEAST_JUMP + _WALKING_SPEED * self._period, _JUMP_STEPS * self._step)
            if math.dist(self._recent[-1], position) > least:
                self._note_jump(self._recent[-1], position, now)
            known = (*self._recent, *(jump.start for jump in list(self._jumps)[-4:]))
            step = min(least, *(math.dist(place, position) for place in known))
            self._step += _SMOOTHING * (step - self._step)
        self._recent.append(position)
        self._time = now
        if now >= self._until:
            return None
        return (
            f"tracking lost: the pose topic seems to carry two bodies, {self._apart:.1f} m apart; "
            "give the robot's pose a topic of its own"
        )

    def _note_jump(self, start: Vector, end: Vector, now: float) -> None:
        jumps, length = self._jumps, math.dist(start, end)
        turn = min(now - jumps[-1].time, self._last_turn()) if jumps else 0.0
        memory = min(max(_RECURS_WITHIN, 40 * turn), _MEMORY)
        times, period = 1, 0.0
        for jump in reversed(jumps):
            if (age := now - jump.time) > memory:
                break
            slack = min(length / 3, 0.1 + 2 * _WALKING_SPEED * age)
            if turn >= _LASTING_TURN:
                again = math.dist(jump.start, end) < slack
            else:
                again = max(math.dist(jump.start, start), math.dist(jump.end, end)) < slack
            if again:
                times, period = jump.times + 1, age
                break
        jumps.append(_Jump(now, start, end, times))
        if times >= 3:
            self._until, self._apart = max(self._until, now + 1 + 2 * period), length

    def _last_turn(self) -> float:
        jumps = self._jumps
        return jumps[-1].time - jumps[-2].time if len(jumps) > 1 else math.inf
