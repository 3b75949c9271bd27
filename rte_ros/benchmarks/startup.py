"""From a new process to its first command, without ROS."""

import re
import tempfile
import time
from pathlib import Path

from rte_ros.benchmarks.child import in_child
from rte_ros.methods import make_episodic_pilot
from rte_ros.world.arenas import arena_named
from rte_ros.world.clearance import World

_GOAL = (1.0, 4.0)


def measure(quick: bool) -> dict[str, float]:
    """The figures of the section `startup`. A quick run leaves out the one that compiles."""
    # This fills the cache of compiled code, should it be empty.
    first_command()
    figures = _started()
    if not quick:
        with tempfile.TemporaryDirectory() as empty:
            figures["first_ever_s"] = _started(NUMBA_CACHE_DIR=empty)["first_command_s"]
    return figures


def first_command() -> dict[str, float]:
    """Plans once. Gives the monotonic time at the end, and this process's peak memory."""
    arena = arena_named("hexapod")
    make_episodic_pilot().plan(World(arena.map), _GOAL, arena.goal_tolerance, arena.start)
    # `resource.getrusage` would give the parent's peak, if that was higher.
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return {"now": time.monotonic(), "peak_memory_mb": int(kibibytes) * 1024 / 1e6}


def _started(**environment: str) -> dict[str, float]:
    began, figures = time.monotonic(), in_child(first_command, **environment)
    return {"first_command_s": figures.pop("now") - began, **figures}
