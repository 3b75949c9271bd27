"""What the `stride` method costs: its decisions, its memory, and the trials of its evolution."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import mujoco.rollout
import numpy as np

from rte_ros.benchmarks.child import in_child
from rte_ros.benchmarks.workload import DAMAGE, Workload, median_ms
from rte_ros.errors import RteError
from rte_ros.evolution.damage_aware.damage_classes import INTACT
from rte_ros.evolution.stride.search import POPULATION, first_strides
from rte_ros.evolution.stride.trial import Task, judge, task_robot
from rte_ros.experiments.mission import MissionSettings, run_mission
from rte_ros.model.body_file import default_body
from rte_ros.model.servo import LOAD_LIMIT
from rte_ros.navigation.stride.pilot import ContinuousPilot
from rte_ros.simulation.hexapod import Hexapod
from rte_ros.simulation.robot import SimulatedRobot

_WALK_SECONDS, _WARM_UP_SHARE = 720, 1 / 6
_GENERATIONS = 20


def measure(workload: Workload) -> dict[str, float]:
    """The walk has a process of its own, in which no other section has left memory to reuse."""
    walked = in_child(walk, 4 if workload.quick else _WALK_SECONDS)
    return {**walked, **_evaluation(1 if workload.quick else _GENERATIONS)}


def walk(seconds: float) -> dict[str, float]:
    """A damaged robot in MuJoCo. All that is not the robot's own step counts as the planner's."""
    began: list[float] = []
    warm_mb: list[float] = []
    steps, stepping, last_mb, last_time = 0, 0.0, 0.0, 0.0

    def on_step(robot: SimulatedRobot) -> None:
        nonlocal steps, stepping, last_mb, last_time
        steps, last_time = steps + 1, time.thread_time()
        if not began:
            began.append(last_time)
        else:
            stepping += sum(robot_steps)
        robot_steps.clear()
        if steps % 50 == 0:
            last_mb = _resident_mb()
            if not warm_mb and steps * robot.period >= _WARM_UP_SHARE * seconds:
                warm_mb.append(last_mb)

    settings = MissionSettings(method="stride", engine="mujoco", damage=DAMAGE, duration=seconds)
    with _timed(ContinuousPilot, "plan") as decisions, _timed(Hexapod, "step") as robot_steps:
        result = run_mission(settings, on_step=on_step)
    if result.falls:
        raise RteError(f"the robot fell after {result.seconds:.0f} s")
    return {
        "decision_cpu_ms": median_ms(decisions),
        "slow_decision_cpu_ms": 1000 * float(np.percentile(decisions, 99)),
        "slowest_decision_cpu_ms": 1000 * max(decisions),
        "decisions_per_s": len(decisions) / result.seconds,
        "cpu_share": (last_time - began[0] - stepping) / result.seconds,
        "memory_growth_mb": last_mb - warm_mb[0],
    }


def _evaluation(generations: int) -> dict[str, float]:
    """Whole generations, each on a new robot, against the time that they spend in the engine."""
    rng, task = np.random.default_rng(0), Task(INTACT, 1)
    strides = first_strides(POPULATION, task, rng)

    def generation() -> None:
        judge(strides, task, task_robot(default_body(), task, rng, "mujoco"), LOAD_LIMIT, rng)

    generation()
    with _timed(mujoco.rollout, "rollout") as bare:
        began = time.thread_time()
        for _ in range(generations):
            generation()
        seconds = time.thread_time() - began
    return {
        "judged_per_s": generations * POPULATION / seconds,
        "bare_per_s": generations * POPULATION / sum(bare),
        "judged_over_bare": sum(bare) / seconds,
    }


@contextmanager
def _timed(owner: object, name: str) -> Iterator[list[float]]:
    """The CPU seconds of each call of this function or method."""
    function: Callable[..., Any] = getattr(owner, name)
    seconds: list[float] = []

    def call(*arguments: Any, **keywords: Any) -> Any:
        began = time.thread_time()
        result = function(*arguments, **keywords)
        seconds.append(time.thread_time() - began)
        return result

    with patch.object(owner, name, call):
        yield seconds


def _resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
