"""What the benchmarks time: the decisions of one real mission, which they can replay."""

import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from rte_ros.errors import RteError
from rte_ros.experiments.mission import MissionSettings, run_mission
from rte_ros.methods import make_episodic_pilot
from rte_ros.navigation.episode import EpisodeReport
from rte_ros.navigation.pilot import Pilot
from rte_ros.world.arenas import arena_named
from rte_ros.world.clearance import World

DAMAGE = "shorten:1"
"""The one with which the authors' program was timed."""


@dataclass(frozen=True, kw_only=True)
class Workload:
    """The gaits and the sizes that the benchmarks use."""

    repertoire_file: str | None = None
    """Hexapod gaits for the paper's method, in place of the shipped ones."""
    quick: bool = False
    """Small sizes, which only show that the benchmarks run."""

    def file_for(self, method: str) -> str | None:
        """None means the method's shipped repertoire."""
        return self.repertoire_file if method == "rte" else None

    def pilot(self, method: str, threads: int = 1) -> Pilot:
        """A new one, which has learned nothing."""
        return make_episodic_pilot(method, repertoire=self.file_for(method), threads=threads)

    def mission(self, method: str) -> MissionSettings:
        """The damaged hexapod in the paper's arena."""
        return MissionSettings(
            method=method,
            damage=DAMAGE,
            targets=1 if self.quick else 5,
            repertoire_file=self.file_for(method),
        )


@cache
def episodes_of(settings: MissionSettings) -> list[EpisodeReport]:
    """Runs the mission, once for all the sections."""
    reports = [episode.report for episode in run_mission(settings).episodes]
    if not reports:
        raise RteError("the robot fell in its first episode, so there are no decisions to time")
    return reports


def replay(
    pilot: Pilot, reports: Sequence[EpisodeReport], clock: Callable[[], float] = time.thread_time
) -> Iterator[float]:
    """The seconds of each decision: learning from one episode, then planning from its end."""
    arena = arena_named("hexapod")
    world = World(arena.map)
    for report, following in zip(reports, [*reports[1:], reports[0]], strict=True):
        began = clock()
        pilot.learn(report.observation)
        pilot.plan(world, following.waypoint, arena.goal_tolerance, following.start)
        yield clock() - began


def median_ms(seconds: Sequence[float]) -> float:
    """In milliseconds."""
    return 1000 * statistics.median(seconds)
