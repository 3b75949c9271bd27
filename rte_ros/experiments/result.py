"""What one simulated mission did."""

import statistics
from array import array
from collections.abc import MutableSequence
from dataclasses import dataclass, field
from typing import Any

from rte_ros.geometry import Floats, Point
from rte_ros.model.rules import RESET_FREE
from rte_ros.navigation.episode import EpisodeReport
from rte_ros.world.arenas import Arena

KEPT_EPISODES = 500
"""Of a method that does not stand, with their trail. Later ones are only counted."""


@dataclass(frozen=True, kw_only=True)
class TargetResult:
    """One target, in the world frame, and how the robot fared on the way to it."""

    x: float
    y: float
    reached: bool
    episodes: int
    """As charged: one that was not reached gets all that it was allowed, usually 100."""
    seconds: float
    """Simulated, from the waypoint's arrival until the body is within tolerance.

    One that was not reached is charged 3 s for each episode that it was allowed.
    """
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class EpisodeRecord:
    """An episode's report, with the index of its target and what only the simulator knows."""

    target: int
    report: EpisodeReport
    contact: bool
    within_region: bool
    """Whether the end lay in the model's 90% region for x and y. Only for a complete episode."""


@dataclass
class Stops:
    """How often the robot was stopped on its way to a target."""

    crouches: int = 0
    guard_stops: int = 0
    """It was stood: near an obstacle, or for doubtful poses."""
    rests: int = 0
    """The planner stood it, to keep the servos' load within its limit."""


@dataclass(kw_only=True)
class MissionResult:
    """Everything that a mission did. `trail` is the robot's path in the world frame."""

    arena: Arena
    rules: str = RESET_FREE
    targets: list[TargetResult] = field(default_factory=list)
    episodes: list[EpisodeRecord] = field(default_factory=list)
    trail: list[Point] = field(default_factory=list)
    trail_starts: list[int] = field(default_factory=list)
    """Where in `trail` the way to each target begins."""
    falls: int = 0
    """One ends a reset-free mission. Under the paper's rules, how often the robot was righted."""
    stops: Stops = field(default_factory=Stops)
    unlisted_contacts: int = 0
    """In episodes that `episodes` lacks: past `KEPT_EPISODES`, or cut off by the mission's end."""
    decision_seconds: MutableSequence[float] = field(default_factory=lambda: array("d"))
    """One for each episode: its longest, where it has several."""
    recovery_seconds: list[float] = field(default_factory=list)
    """After each timed fault, as `RecoveryTimer` has it."""
    seconds: float = 0.0
    """Simulated, in all."""
    servo_load: float = 0.0
    """The worst servo's RMS torque over the mission, as a share of stall."""
    learned: Floats | None = None
    """The model's last word on each action's outcome."""
    hint: dict[str, str] = field(default_factory=dict)

    @property
    def reached(self) -> int:
        """How many targets."""
        return sum(target.reached for target in self.targets)

    @property
    def contacts(self) -> int:
        """How many episodes touched an obstacle."""
        return sum(episode.contact for episode in self.episodes) + self.unlisted_contacts

    @property
    def episodes_per_target(self) -> float:
        """The paper's measure: the mean, as charged."""
        return statistics.fmean(target.episodes for target in self.targets)

    @property
    def seconds_per_target(self) -> float:
        """The mean, as charged."""
        return statistics.fmean(target.seconds for target in self.targets)

    def summary(self) -> dict[str, Any]:
        """What `rte run --json` prints."""
        seconds = self.decision_seconds or [0.0]
        return {
            "targets": [
                {key: value for key, value in vars(target).items() if value != ""}
                for target in self.targets
            ],
            "reached": self.reached,
            "episodes_per_target": self.episodes_per_target,
            "seconds_per_target": self.seconds_per_target,
            "servo_load": self.servo_load,
            "contacts": self.contacts,
            "falls": self.falls,
            "stops": dict(vars(self.stops)),
            "recovery_seconds": self.recovery_seconds,
            "decision_seconds": {"median": statistics.median(seconds), "max": max(seconds)},
            "hint": self.hint,
            "rules": self.rules,
        }
