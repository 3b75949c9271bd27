"""What is kept of a finished mission."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rte_ros.experiments.mission import MissionResult
from rte_ros.geometry import Floats
from rte_ros.learning.outcomes import Ending

TRAILED_TARGETS = 5
"""The way to so many is stored in fine steps."""


class Target(NamedTuple):
    """A place in the world frame, and how the robot fared on the way to it."""

    x: float
    y: float
    reached: bool
    episodes: int
    """As charged."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """A mission's counts, and a row for each of its episodes."""

    targets: tuple[Target, ...]
    contacts: int
    falls: int
    crouches: int
    complete: int
    """Episodes that were walked to their end."""
    within_region: int
    """Those of them that ended in the model's 90% region."""
    hint: Mapping[str, str]
    aims: Floats
    """Shape (episodes,): the index of the target that each episode was for."""
    starts: Floats
    """Shape (episodes, 3), in the world frame, as are `ends` and `predicted`."""
    ends: Floats
    predicted: Floats
    gaits: Floats
    """Shape (episodes,): rows of the repertoire."""
    decision_seconds: Floats
    learned: Floats
    """Shape (gaits, 3): the model's mean at the end. Empty if it plans without the repertoire."""
    seconds: Floats | None = None
    """Shape (targets,), as charged. Format 1 lacks this and all that follows."""
    servo_load: float | None = None
    guard_stops: int | None = None
    rests: int | None = None
    simulated_seconds: float | None = None
    recovery_seconds: tuple[float, ...] = ()
    """After each timed fault; infinite if the robot did not recover."""
    trail: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    """Shape (points, 3): a target's index, then x and y, on the way to the first few."""

    def costs(self, measure: str) -> Floats:
        """Each target's episodes or seconds, as charged."""
        if measure == "episodes":
            return self.episodes
        assert self.seconds is not None
        return self.seconds

    @property
    def episodes(self) -> Floats:
        """For each target."""
        return np.array([target.episodes for target in self.targets], dtype=np.float64)

    @property
    def episodes_per_target(self) -> float:
        """The paper's measure: the mean, as charged."""
        return float(self.episodes.mean())

    @property
    def reached(self) -> int:
        """How many targets."""
        return sum(target.reached for target in self.targets)

    def distances_to(self, index: int) -> Floats:
        """From one target: before the first episode that was for it, then after each."""
        mine = self.aims == index
        places = np.concatenate([self.starts[mine][:1], self.ends[mine]])[:, :2]
        return np.asarray(np.linalg.norm(places - self.targets[index][:2], axis=1))


def record_of(result: MissionResult) -> Record:
    """With poses rounded to four decimals."""
    reports = [episode.report for episode in result.episodes]
    complete = [e for e in result.episodes if e.report.observation.ending is Ending.COMPLETE]
    gaits = np.array([report.observation.gait for report in reports], dtype=np.float64)
    on_repertoire = result.learned is not None and (gaits >= 0).any()
    return Record(
        targets=tuple(Target(t.x, t.y, t.reached, t.episodes) for t in result.targets),
        contacts=result.contacts,
        falls=result.falls,
        crouches=result.stops.crouches,
        complete=len(complete),
        within_region=sum(episode.within_region for episode in complete),
        hint=dict(result.hint),
        aims=np.array([episode.target for episode in result.episodes], dtype=np.float64),
        starts=_poses([report.start for report in reports]),
        ends=_poses([report.end for report in reports]),
        predicted=_poses([report.predicted for report in reports]),
        gaits=gaits,
        decision_seconds=np.round(result.decision_seconds, 6),
        learned=_poses(result.learned if on_repertoire else []),
        seconds=np.array([target.seconds for target in result.targets]),
        servo_load=round(result.servo_load, 4),
        guard_stops=result.stops.guard_stops,
        rests=result.stops.rests,
        simulated_seconds=result.seconds,
        recovery_seconds=tuple(result.recovery_seconds),
        trail=_poses(_first_trails(result)),
    )


def _first_trails(result: MissionResult) -> list[tuple[float, float, float]]:
    starts = [*result.trail_starts, len(result.trail)][: TRAILED_TARGETS + 1]
    return [
        (target, *point)
        for target, (start, end) in enumerate(pairwise(starts))
        for point in result.trail[max(start - 1, 0) : end + 1]
    ]


def _poses(poses: ArrayLike | None) -> Floats:
    return np.array(poses, dtype=np.float64).reshape(-1, 3).round(4)
