"""Simulated episodes a second, and how much of their time is spent outside the physics engine."""

import time
from collections.abc import Callable
from inspect import isbuiltin
from typing import Any
from unittest.mock import patch

import numpy as np
import pybullet

from rte_ros.benchmarks.workload import Workload
from rte_ros.evolution.cluster import connect
from rte_ros.evolution.trials import BATCH
from rte_ros.evolution.trials import measure as measure_gaits
from rte_ros.gaits.player import episode_targets
from rte_ros.geometry import Floats
from rte_ros.methods import shipped_repertoire
from rte_ros.model.body_file import default_body
from rte_ros.model.physics import ENGINES, Physics, SampledRobot
from rte_ros.model.profiles import DEFAULT_ROBOT, hexapod_profile
from rte_ros.repertoire.files import load_repertoire
from rte_ros.simulation.rollout import episode_outcomes, rollout


def measure(workload: Workload) -> dict[str, float]:
    """Whole episodes, as the repertoire builder runs them."""
    gaits = _gaits(2 if workload.quick else BATCH)
    engine = 0.0

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            nonlocal engine
            began = time.thread_time()
            result = function(*arguments, **keywords)
            engine += time.thread_time() - began
            return result

        return call

    seconds = _seconds(gaits)
    wrapped: dict[str, Any] = {
        name: timed(each) for name, each in vars(pybullet).items() if isbuiltin(each)
    }
    # The timers' own cost counts against Python.
    with patch.multiple(pybullet, **wrapped):
        with_timers = _seconds(gaits)
    return {"episodes_per_s": len(gaits) / seconds, "python_share": 1 - engine / with_timers}


def measure_engines(workload: Workload) -> dict[str, float]:
    """Episodes a second in each engine's `rollout`: the real ones on motors, and the surrogate."""
    rates = {}
    for engine in (*ENGINES, "surrogate"):
        robot = SampledRobot(default_body(), physics=Physics(engine=engine, servo_model="motor"))
        goals = episode_targets(robot.body, _gaits(2 if workload.quick else 2 * BATCH))
        rollout(robot, goals[:1])
        began = time.thread_time()
        rollout(robot, goals)
        rates[f"{engine}_per_s"] = len(goals) / (time.thread_time() - began)
    return {**rates, "surrogate_speedup": rates["surrogate_per_s"] / rates["mujoco_per_s"]}


def measure_workers(workload: Workload) -> dict[str, float]:
    """Two cores that share their circuits are not twice as quick, so the machine is timed too."""
    gaits, rates, free_rates = _gaits(2 if workload.quick else 8 * BATCH), [], []
    for workers in (1, 2):
        with connect(workers=workers) as client:
            client.run(_seconds, gaits[:1])
            began = time.perf_counter()
            measure_gaits(client, hexapod_profile(), gaits, None)
            rates.append(len(gaits) / (time.perf_counter() - began))
            each = client.run(_seconds, gaits[: 3 * BATCH]).values()
            free_rates.append(sum(1 / seconds for seconds in each))
    one, two = rates
    return {
        "one_worker_per_s": one,
        "two_workers_per_s": two,
        "two_workers_speedup": two / one,
        "machine_speedup": free_rates[1] / free_rates[0],
    }


def _gaits(count: int) -> Floats:
    parameters = load_repertoire(shipped_repertoire(DEFAULT_ROBOT, "rte")).parameters
    return np.random.default_rng(0).choice(parameters, count)


def _seconds(gaits: Floats) -> float:
    began = time.thread_time()
    episode_outcomes(gaits, SampledRobot(default_body()), None)
    return time.thread_time() - began
