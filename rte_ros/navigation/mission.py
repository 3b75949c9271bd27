"""The operator's waypoints, and how far the robot has got with them."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from rte_ros.geometry import Point

GIVE_UP_EPISODES = 100
STUCK_EPISODES = 20
_SEEMS_STUCK_EPISODES = 5


class MissionState(str, Enum):
    """The values are the words on the `mission_status` topic."""

    IDLE = "idle"
    WAITING = "waiting"
    WALKING = "walking"
    REACHED = "reached"
    FAILED = "failed"
    HALTED = "halted"


@dataclass(frozen=True, kw_only=True)
class Status:
    """A mission's progress, as the `mission_status` topic gives it."""

    state: MissionState
    reason: str
    waypoints: int
    reached: int
    episodes: int
    """Of this mission."""


class Mission:
    """Waypoints to reach in order, in metres in the world frame."""

    def __init__(self, waypoints: Sequence[Point] = ()) -> None:
        self.waypoints = [(float(x), float(y)) for x, y in waypoints]
        self.reached = 0
        self.episodes = 0
        self.failure = ""
        self.checked = 0
        """So many of the waypoints have been checked against the map."""
        self._begin_leg()

    @property
    def goal(self) -> Point | None:
        """The present waypoint, or None once the mission has ended."""
        over = self.failure or self.reached == len(self.waypoints)
        return None if over else self.waypoints[self.reached]

    def arrive(self) -> None:
        """Go on to the next waypoint."""
        self.reached += 1
        self._begin_leg()

    def fail(self, reason: str, waypoint: int | None = None) -> None:
        """End the mission because of a waypoint: by its index, or else the present one."""
        index = self.reached if waypoint is None else waypoint
        x, y = self.waypoints[index]
        self.failure = f"waypoint {index + 1} ({x:g}, {y:g}): {reason}"

    def count_episode(self, end: Point) -> None:
        """Count an episode that ended at `end`."""
        self.episodes += 1
        self.leg_episodes += 1
        self._ends.append(end)

    def episodes_in_place(self, distance: float) -> int:
        """How many of the last episodes ended within `distance` of where the robot is now."""
        ends = list(reversed(self._ends))
        moved = (count for count, end in enumerate(ends) if math.dist(end, ends[0]) > distance)
        return next(moved, len(ends))

    def seems_stuck(self, distance: float) -> bool:
        """Whether the last few episodes all ended within `distance` metres of here."""
        return self.episodes_in_place(distance) >= _SEEMS_STUCK_EPISODES

    def _begin_leg(self) -> None:
        self.leg_episodes = 0
        self.under_way = False
        """A way to the present waypoint has been found before."""
        self._ends: deque[Point] = deque(maxlen=STUCK_EPISODES)
