"""How soon a robot is back to speed after a fault, measured without keeping its path."""

import math
from collections import deque

import numpy as np

from rte_ros.geometry import Point

WINDOW_SECONDS = 3.0
SPEED_SHARE = 0.8
_MOST_MARKS = 2048


class RecoveryTimer:
    """Times each fault until the start of the first good window that begins at or after it.

    A good window has no crouch, and `SPEED_SHARE` of the mean speed over the mission's last half.
    That speed is known only at the end, so each fault keeps just the windows that beat all before.
    """

    def __init__(self, start: Point, interval: float) -> None:
        """`add` must be called every `interval` seconds, from time 0 at `start`."""
        self._interval, self._place, self._samples, self._travel = interval, start, 0, 0.0
        self._window = deque([0.0], maxlen=round(WINDOW_SECONDS / interval) + 1)
        self._crouched_at = 0
        self._marks, self._mark_every = [0.0], 1
        self._faults: list[tuple[float, list[tuple[float, float]]]] = []

    def fault(self, now: float) -> None:
        """One has struck at this time, in seconds."""
        self._faults.append((now, []))

    def add(self, place: Point, crouched: bool) -> None:
        """The next position, and whether the robot has been in a crouch since the last."""
        self._samples += 1
        self._travel += math.dist(place, self._place)
        self._place = place
        self._window.append(self._travel)
        if crouched:
            self._crouched_at = self._samples
        if self._samples % self._mark_every == 0:
            self._marks.append(self._travel)
            if len(self._marks) > _MOST_MARKS:
                self._marks, self._mark_every = self._marks[::2], 2 * self._mark_every
        steps = len(self._window) - 1
        if len(self._window) == self._window.maxlen and self._samples - steps >= self._crouched_at:
            speed = (self._travel - self._window[0]) / (steps * self._interval)
            self._offer((self._samples - steps) * self._interval, speed)

    def seconds(self) -> list[float]:
        """For each fault so far. It is infinite for one that no good window has followed."""
        half = max(self._samples, 1) / 2
        midway = np.interp(half / self._mark_every, range(len(self._marks)), self._marks)
        wanted = SPEED_SHARE * (self._travel - float(midway)) / (half * self._interval)
        return [
            next((round(began - at, 3) + 0.0 for began, speed in best if speed >= wanted), math.inf)
            for at, best in self._faults
        ]

    def _offer(self, began: float, speed: float) -> None:
        for at, best in reversed(self._faults):
            if best and speed <= best[-1][1]:
                break  # An earlier fault has seen all the windows that this one has.
            if began >= at - 1e-6:
                best.append((began, speed))
