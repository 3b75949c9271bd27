"""Tells a route that is merely published again from one that is asked for again."""

import math
from collections.abc import Sequence

from rte_ros.geometry import Point

_SAME_PLACE = 0.01
"""Metres."""
_SLOWEST_STREAM = 15.0
"""Seconds between copies."""


class Repeats:
    """A copy of the last route changes nothing while that route is in hand.

    Afterwards, copies that keep coming at their old pace still change nothing, so a finished
    route is not walked for ever. One that comes after a pause is a new request.
    """

    def __init__(self) -> None:
        self._route: Sequence[Point] = ()
        self._heard = self._next_by = -math.inf

    def is_repeat(self, route: Sequence[Point], now: float, *, in_hand: bool) -> bool:
        """Take a route and its arrival in seconds. `in_hand`: walking it anew would add nothing."""
        same = 0 < len(route) == len(self._route) and all(
            math.dist(new, old) <= _SAME_PLACE for new, old in zip(route, self._route, strict=True)
        )
        repeat = same and (in_hand or now <= self._next_by)
        gap, self._heard = now - self._heard, now
        if not repeat:
            self._route, self._next_by = route, -math.inf
        elif gap <= _SLOWEST_STREAM:
            self._next_by = max(self._next_by, now + 2.5 * gap + 1)
        return repeat
