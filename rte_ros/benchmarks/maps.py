"""What a new waypoint costs on maps of growing size."""

import time
import tracemalloc

import numpy as np

from rte_ros.benchmarks.workload import Workload
from rte_ros.errors import RteError
from rte_ros.geometry import Point, Pose
from rte_ros.navigation.pilot import Pilot, Refusal
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.world.clearance import World
from rte_ros.world.grid import OCCUPIED, OccupancyMap

SIDES = {"small": 200, "medium": 632, "large": 2000}
"""Each has ten times the cells of the one before."""
RESOLUTION = 0.05
_START = Pose(1.0, 1.0, 0.0)
_REPEATS = 3


def measure(workload: Workload) -> dict[str, float]:
    """The figures of the section `maps`, by name."""
    pilot = workload.pilot("rte")
    sides = {name: 100 if workload.quick else side for name, side in SIDES.items()}
    figures = {}
    for name, side in sides.items():
        figures[f"{name}_guide_ms"], figures[f"{name}_guide_mb"] = _cost_to_go_cost(pilot, side)
    world, (x, y) = World(warehouse(sides["large"])), _far_corner(sides["large"])
    return figures | {
        "time_growth": figures["large_guide_ms"] / figures["medium_guide_ms"],
        "memory_growth": figures["large_guide_mb"] / figures["medium_guide_mb"],
        "first_command_s": _command_seconds(pilot, world, (x, y)),
        "next_command_s": _command_seconds(pilot, world, (x, _START.y)),
    }


def warehouse(side: int) -> OccupancyMap:
    """Rows of 4 x 1 m shelves with 2 m aisles, and a clear lane along the walls."""
    metres = np.arange(side) * RESOLUTION
    inside = (metres >= 2) & (metres < side * RESOLUTION - 2)
    shelves = np.outer(inside & (metres % 3 >= 2), inside & (metres % 6 >= 2))
    cells = shelves.astype(np.int8) * np.int8(OCCUPIED)
    return OccupancyMap(cells=cells, resolution=RESOLUTION, origin=Pose(0.0, 0.0, 0.0))


def _far_corner(side: int) -> Point:
    return side * RESOLUTION - 1.0, side * RESOLUTION - 1.0


def _cost_to_go_cost(pilot: Pilot, side: int) -> tuple[float, float]:
    """In ms and MB, on a map that is new each time, so that its distance field is paid for too."""

    def seconds(grid: OccupancyMap) -> float:
        began = time.thread_time()
        CostToGo(World(grid), _far_corner(side), pilot.profile, pilot.profile.goal_tolerance)
        return time.thread_time() - began

    fastest, grid = min(seconds(warehouse(side)) for _ in range(_REPEATS)), warehouse(side)
    tracemalloc.start()
    try:
        seconds(grid)
        return 1000 * fastest, tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _command_seconds(pilot: Pilot, world: World, goal: Point) -> float:
    plan = pilot.plan(world, goal, pilot.profile.goal_tolerance, _START)
    if isinstance(plan, Refusal):
        raise RteError(plan.reason)
    return plan.seconds
