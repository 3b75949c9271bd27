"""The paper's statistics, over the missions that have finished."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.stats import mannwhitneyu

from rte_ros.experiments.identity import Mission
from rte_ros.experiments.plan import INTACT, Scenario, Variant
from rte_ros.experiments.record import Record
from rte_ros.experiments.result import Stops
from rte_ros.methods import CONTINUOUS_METHODS, parts_of
from rte_ros.model.damage import parse_damage

EARLY_TARGETS = 3
LATE_TARGETS = 10
LEARNERS_WITHOUT_SPREAD = ("none", "controller")


class Quartiles(NamedTuple):
    """The 25th, 50th and 75th percentiles."""

    lower: float
    median: float
    upper: float


class RankTest(NamedTuple):
    """Two-sided Mann-Whitney U. `u` counts the pairs in which the first variant took longer."""

    u: float
    p: float

    @property
    def stars(self) -> str:
        """As the paper marks significance."""
        return "*" * sum(self.p < level for level in (0.05, 0.01, 0.001, 0.0001)) or "n.s."


class Trend(NamedTuple):
    """The cost of a target, early and late in a mission."""

    early: float
    late: float

    @property
    def ratio(self) -> float | None:
        """Above 1 if the robot has learned."""
        return self.early / self.late if self.late else None


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Of one variant. What needs missions that have not finished is None."""

    variant: Variant
    finished: tuple[tuple[Mission, Record], ...]
    measure: str = "episodes"
    ratio: float | None = None
    """This median over the first variant's, on the targets that both have."""
    recovered: float | None = None
    """The intact robot's median over this one's."""
    paper_recovered: float | None = None
    test: RankTest | None = None

    @property
    def records(self) -> list[Record]:
        """Of the finished missions."""
        return [record for _, record in self.finished]

    @property
    def values(self) -> list[float]:
        """Each mission's mean cost of a target."""
        return self.values_over(self.length)

    def values_over(self, targets: int) -> list[float]:
        """The same, over only the first `targets`."""
        return [float(record.costs(self.measure)[:targets].mean()) for record in self.records]

    @property
    def length(self) -> int:
        """The targets of the longest mission."""
        return max((len(record.targets) for record in self.records), default=0)

    @property
    def servo_load(self) -> float | None:
        """Of the worst servo in the worst mission, as a share of stall."""
        return max((r.servo_load for r in self.records if r.servo_load is not None), default=None)

    @property
    def recoveries(self) -> list[float]:
        """Seconds after each timed fault; infinite where the robot did not recover."""
        return [seconds for record in self.records for seconds in record.recovery_seconds]

    @property
    def recovery(self) -> float | None:
        """Their median."""
        return float(np.median(self.recoveries)) if self.recoveries else None

    @property
    def stops(self) -> Stops | None:
        """The totals, if every mission has them."""
        counts = [(r.crouches, r.guard_stops, r.rests) for r in self.records]
        if not counts or any(None in each for each in counts):
            return None
        return Stops(*map(sum, zip(*counts, strict=True)))

    @property
    def quartiles(self) -> Quartiles | None:
        """Of `values`."""
        return Quartiles(*np.percentile(self.values, (25, 50, 75))) if self.finished else None

    @property
    def targets(self) -> int:
        """How many, over the finished missions."""
        return sum(len(record.targets) for record in self.records)

    @property
    def reached(self) -> int:
        """How many of the targets."""
        return sum(record.reached for record in self.records)

    @property
    def falls(self) -> int:
        """How many missions ended in one."""
        return sum(record.falls for record in self.records)

    @property
    def contacts(self) -> int:
        """How many episodes touched an obstacle."""
        return sum(record.contacts for record in self.records)

    @property
    def trend(self) -> Trend | None:
        """The medians over the missions that are long enough to have one."""
        trends = [trend for pair in self.finished if (trend := trend_of(*pair, self.measure))]
        return Trend(*np.median(trends, axis=0)) if trends else None

    @property
    def calibration(self) -> float | None:
        """The share of outcomes in the model's 90% region, where the model has a spread."""
        settings = self.variant.missions[0].settings
        learner, _ = parts_of(settings.method, settings.learner, settings.search)
        complete = sum(record.complete for record in self.records)
        if (
            learner in LEARNERS_WITHOUT_SPREAD
            or settings.method in CONTINUOUS_METHODS
            or not complete
        ):
            return None
        return sum(record.within_region for record in self.records) / complete

    def decision_seconds(self, percentile: float = 50) -> float | None:
        """This percentile, over every decision of every mission."""
        seconds = [each for record in self.records for each in record.decision_seconds]
        return float(np.percentile(seconds, percentile)) if seconds else None


Results = Sequence[tuple[Scenario, Sequence[Summary]]]


def summarise(
    scenario: Scenario, records: Mapping[str, Record], measure: str = "episodes"
) -> list[Summary]:
    """One for each variant. `records` holds the finished missions, by key."""
    summaries = [
        Summary(
            variant=variant,
            measure=measure,
            finished=tuple((m, records[m.key]) for m in variant.missions if m.key in records),
        )
        for variant in scenario.variants
    ]
    intact = next((each for each in summaries if each.variant.label == INTACT), None)
    return [_compared(each, summaries[0], intact) for each in summaries]


def _compared(summary: Summary, first: Summary, intact: Summary | None) -> Summary:
    if summary is not first and summary.finished and first.finished:
        shared = min(first.length, summary.length)
        theirs, ours = first.values_over(shared), summary.values_over(shared)
        if np.median(theirs):
            summary = replace(summary, ratio=float(np.median(ours) / np.median(theirs)))
        u, p = mannwhitneyu(theirs, ours, alternative="two-sided")
        # When every value is the same there is no variance, and nothing tells the two apart.
        summary = replace(summary, test=RankTest(float(u), 1.0 if np.isnan(p) else float(p)))
    if intact is None or summary.variant is intact.variant:
        return summary
    if intact.quartiles and summary.quartiles and summary.quartiles.median:
        summary = replace(summary, recovered=intact.quartiles.median / summary.quartiles.median)
    if intact.variant.paper and summary.variant.paper:
        summary = replace(summary, paper_recovered=intact.variant.paper / summary.variant.paper)
    return summary


def trend_of(mission: Mission, record: Record, measure: str = "episodes") -> Trend | None:
    """The first three targets and the last ten, if the mission is long enough for both.

    After a fault in mid-mission, the three are those that follow the target during which it struck.
    """
    faults = parse_damage(mission.settings.damage, mission.settings.robot)
    struck = max((fault.after for fault in faults if fault.after < len(record.aims)), default=0)
    first = int(record.aims[struck]) + 1 if struck else 0
    costs = record.costs(measure)
    if len(costs) < first + EARLY_TARGETS + LATE_TARGETS:
        return None
    return Trend(costs[first : first + EARLY_TARGETS].mean(), costs[-LATE_TARGETS:].mean())
