"""The time from an episode's outcome to the next command, early and late in a robot's life."""

import time
import tracemalloc
from collections.abc import Iterator
from itertools import islice

import numpy as np

from rte_ros.benchmarks.workload import Workload, episodes_of, median_ms, replay
from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import Observation
from rte_ros.navigation.episode import EpisodeReport
from rte_ros.navigation.pilot import Pilot
from rte_ros.repertoire.table import Repertoire

YOUNG, OLD = 10, 10_000
_TIMED_UPDATES = 10
_ROUNDS = 3


def measure(workload: Workload, method: str) -> dict[str, float]:
    """The figures of the section `rte` or `atlas`, by name."""
    reports, pilot = episodes_of(workload.mission(method)), workload.pilot(method)
    seconds = [report.decision_seconds for report in reports]
    return {
        "gaits": len(pilot.repertoire),
        "decision_ms": median_ms(seconds),
        "slowest_decision_ms": 1000 * max(seconds),
        "decision_cpu_ms": median_ms(list(replay(pilot, reports))),
        **_over_a_life(workload, method, reports),
    }


def _over_a_life(workload: Workload, method: str, reports: list[EpisodeReport]) -> dict[str, float]:
    """A young and an old pilot take turns, so that a change of load strikes both."""
    young, old = workload.pilot(method), workload.pilot(method)
    trials = _trials(old.repertoire)
    tracemalloc.start()
    try:
        _teach(old, trials, YOUNG)
        held = tracemalloc.get_traced_memory()[0]
        _teach(old, trials, 100 if workload.quick else OLD - YOUNG)
        growth = tracemalloc.get_traced_memory()[0] - held
    finally:
        tracemalloc.stop()
    updates: list[tuple[float, float]] = []
    decisions: list[tuple[float, float]] = []
    # The young pilot starts again every few episodes, so that it stays young.
    stretches = [reports[at : at + YOUNG] for at in range(0, len(reports), YOUNG)]
    for stretch in stretches * (1 if workload.quick else _ROUNDS):
        young.forget()
        _teach(young, trials, YOUNG)
        decisions += zip(replay(young, stretch), replay(old, stretch), strict=True)
        for trial in islice(trials, _TIMED_UPDATES):
            updates.append((_update_seconds(young, trial), _update_seconds(old, trial)))
    early, late = map(median_ms, zip(*decisions, strict=True))
    early_update, late_update = map(median_ms, zip(*updates, strict=True))
    return {
        "early_update_ms": early_update,
        "late_update_ms": late_update,
        "early_decision_ms": early,
        "late_decision_ms": late,
        "late_over_early": late / early,
        "memory_growth_mb": growth / 1e6,
    }


def _trials(repertoire: Repertoire) -> Iterator[Observation]:
    """Random gaits on a made-up robot that is slow and veers: physics would take ten minutes."""
    rng = np.random.default_rng(0)
    while True:
        gait = int(rng.integers(len(repertoire)))
        outcome = 0.8 * repertoire.outcomes[gait] + rng.normal((0.0, 0.0, 0.1), 0.03)
        parameters = tuple(repertoire.parameters[gait].tolist())
        yield Observation(gait=gait, parameters=parameters, outcome=Pose(*outcome.tolist()))


def _teach(pilot: Pilot, trials: Iterator[Observation], count: int) -> None:
    for trial in islice(trials, count):
        pilot.learn(trial)


def _update_seconds(pilot: Pilot, trial: Observation) -> float:
    began = time.thread_time()
    pilot.model.observe(trial)
    pilot.model.predict()
    return time.thread_time() - began
