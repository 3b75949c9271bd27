"""The search within one task: choose the best founder in both engines, then run CMA-ES from it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from ribs.emitters.opt import CMAEvolutionStrategy

from rte_ros.evolution.damage_aware.damage_classes import sparing
from rte_ros.evolution.stride.trial import Task, judge, task_robot
from rte_ros.gaits.stride import PERIOD, transformed, tripod
from rte_ros.gaits.symmetry import AMPLITUDE, DUTY, HIP, LIFT, PHASE, hips_negated, snapped
from rte_ros.geometry import Floats
from rte_ros.model.body import Body

POPULATION = 16
PERIODS = (0.32, 1.2)
"""Seconds. Quicker gaits than this gain mostly by the simulators' flaws."""
_STEP_SIZES = np.append(np.tile([2.0, 0.7, 0.8], 12), 0.3)
"""Of each parameter, against the search's own step size."""
_HEATS = (("mujoco", 6), ("mujoco", 4), ("mujoco", 3), ("mujoco", 2), ("pybullet", 1))
"""The engine of each, and how many founders go on from it."""


class Search(NamedTuple):
    """One task's turn in a round."""

    body: Body
    task: Task
    load_limit: float
    founders: Floats
    """Shape (n, 37)."""
    before: Floats | None
    """The stride that the planner is likeliest to switch from."""
    generations: int
    step_size: float
    seed: Sequence[int]


def first_strides(count: int, task: Task, rng: np.random.Generator) -> Floats:
    """Tripods, and waves of steps along each side, with each hip swinging while its foot is up."""
    signals = np.zeros((count, 6, 2, 3))
    lag = rng.choice([1 / 2, 1 / 2, 1 / 3, 2 / 3, 1 / 4, 3 / 4], (count, 1))
    across = rng.choice([0, 1 / 4, 1 / 2, 1 / 2, 3 / 4], (count, 1))
    phase = lag * [0, 1, 2, 2, 1, 0] + across * [0, 0, 0, 1, 1, 1] + rng.normal(0, 0.06, (count, 6))
    signals[:, :, LIFT, PHASE] = phase
    signals[:, :, HIP, PHASE] = phase + np.repeat([-0.25, 0.25], 3)
    signals[..., DUTY] = rng.normal((0.5, 0.45), 0.03, (count, 6, 2))
    signals[..., AMPLITUDE] = rng.uniform((0.9, 0.1), (1.0, 0.7), (count, 1, 2))
    strides = np.column_stack([signals.reshape(count, -1), rng.uniform(0.35, 0.5, count)])
    strides[:3] = [tripod(0.38, lift) for lift in (0.35, 0.5, 0.65)]
    return transformed(strides, hips_negated if task.direction < 0 else snapped)


def improve(search: Search) -> tuple[Floats, float]:
    """The best founder and what CMA-ES makes of it, shape (2, 37), and that founder's score.

    Each generation meets a new robot, and the result is the distribution's mean, not its best
    sample. So no gait is kept for having been lucky once.
    """
    rng = np.random.default_rng(search.seed)

    def scores(strides: Floats, engine: str) -> Floats:
        robot = task_robot(search.body, search.task, rng, engine)
        return judge(strides, search.task, robot, search.load_limit, rng, search.before).score

    founders = np.unique(_valid(search.founders, search.task), axis=0)
    totals = np.zeros(len(founders))
    for engine, kept in _HEATS:
        totals += scores(founders, engine) * (2 if engine == "pybullet" else 1)
        best = np.argsort(-totals)[:kept]
        founders, totals = founders[best], totals[best]
    founder = founders[0]
    free = np.append(np.repeat([state != "L" for state in search.task.legs], 6), True)
    strategy = CMAEvolutionStrategy(
        search.step_size, int(free.sum()), POPULATION, seed=int(rng.integers(2**32))
    )
    strategy.reset(np.zeros(free.sum()))

    def strides_at(steps: Floats) -> Floats:
        strides = np.tile(founder, (len(steps), 1))
        strides[:, free] += steps * _STEP_SIZES[free]
        return strides

    means: list[Any] = [strategy.mean]
    for _ in range(search.generations):
        wanted = strides_at(strategy.ask())
        strides = _valid(wanted, search.task)
        # Past a bound nothing changes, so the search would drift there without this.
        outside = np.delete(wanted - strides, np.s_[PHASE:PERIOD:3], axis=1)
        fitness = scores(strides, "mujoco") - 0.05 * (outside**2).sum(axis=1)
        ranks = np.argsort(-fitness)
        strategy.tell(ranks, fitness[ranks], POPULATION // 2)
        means.append(strategy.mean)
    last = np.mean(means[-1 - search.generations // 6 :], axis=0)
    improved = _valid(strides_at(last[None]), search.task)[0]
    return np.array([founder, improved]), float(totals[0] / (len(_HEATS) + 1))


def _valid(strides: Floats, task: Task) -> Floats:
    strides = transformed(strides, lambda gaits: sparing(snapped(gaits), task.legs))
    strides[:, PERIOD] = np.clip(strides[:, PERIOD], *PERIODS).round(3)
    return strides
