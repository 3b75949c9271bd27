"""The paper's search: compiled beside interpreted, and on two threads beside one."""

import statistics
import time

import numpy as np

from rte_ros.benchmarks.child import in_child
from rte_ros.benchmarks.workload import Workload, episodes_of, median_ms, replay
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.planning.dpw_mcts.search import DpwSearch
from rte_ros.world.arenas import arena_named
from rte_ros.world.clearance import World
from rte_ros.world.targets import random_targets


def measure(workload: Workload) -> dict[str, float]:
    """The figures of the section `search`, by name."""
    file, iterations = workload.repertoire_file, 20 if workload.quick else 5000
    compiled = iteration_rate(file, iterations, 51)["rate"]
    on_two = iteration_rate(file, iterations, 51, threads=2)["rate"]
    interpreted = in_child(iteration_rate, file, iterations, 1, NUMBA_DISABLE_JIT="1")["rate"]
    return {
        "iterations_per_s": compiled,
        "interpreted_iterations_per_s": interpreted,
        "compiled_over_interpreted": compiled / interpreted,
        **_threads(workload),
        "trees_speedup": on_two / compiled,
    }


def iteration_rate(
    repertoire_file: str | None, iterations: int, repeats: int, threads: int = 1
) -> dict[str, float]:
    """Of a mission's first search."""
    pilot, arena = Workload(repertoire_file=repertoire_file).pilot("rte"), arena_named("hexapod")
    (goal,) = random_targets(arena, 1, 0)
    cost_to_go = CostToGo(World(arena.map), goal, pilot.profile, arena.goal_tolerance)
    search = DpwSearch(pilot.profile, iterations=iterations, threads=threads)
    prediction, allowed = pilot.model.predict(), np.ones(len(pilot.repertoire), dtype=np.bool_)
    seconds = []
    for seed in range(repeats):
        began = time.perf_counter()
        search.choose(prediction, cost_to_go, arena.start, allowed, seed)
        seconds.append(time.perf_counter() - began)
    return {"rate": search.trees * iterations / statistics.median(seconds)}


def _threads(workload: Workload) -> dict[str, float]:
    """Whole decisions, learning included. Both pilots make the same ones, by turns."""
    reports = episodes_of(workload.mission("rte"))
    pairs: list[tuple[float, ...]] = []
    pilots = [workload.pilot("rte", threads) for threads in (1, 2)]
    for _ in range(1 if workload.quick else 3):
        for pilot in pilots:
            pilot.forget()
        pairs += zip(*(replay(pilot, reports, time.perf_counter) for pilot in pilots), strict=True)
    one, two = map(median_ms, zip(*pairs, strict=True))
    return {"one_thread_ms": one, "two_threads_ms": two, "two_threads_speedup": one / two}
