"""MAP-Elites within one damage class, for gaits that do the same on every robot of it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rte_ros.evolution.archives import Gaits, elites, speed_archive, stride_measures
from rte_ros.evolution.damage_aware.damage_classes import DamageClass, sample_robots, sparing
from rte_ros.evolution.variation import by_speed, first_gaits, offspring, reflections
from rte_ros.geometry import Floats
from rte_ros.model.body import Body
from rte_ros.model.limits import DAMAGED_ELITE_TILT, SURROGATE_ELITE_TILT
from rte_ros.model.physics import Physics, SampledRobot
from rte_ros.simulation.rollout import episode_outcomes

DIRECTIONS = 2
"""Forwards and backwards: this gait hardly walks sideways."""
CHILDREN = 400
_ROBOTS = 5
_TURNING_RADIUS = 0.3
"""Metres that a radian of disagreement in heading counts for."""

SURROGATE = Physics(engine="surrogate")


def simulated(gaits: Floats, robot: SampledRobot, simulator: Physics) -> Floats:
    """Outcomes (gaits, 3) on this robot, in the engine and on the servos of `simulator`."""
    physics = replace(robot.physics, engine=simulator.engine, servo_model=simulator.servo_model)
    tilt_limit = SURROGATE_ELITE_TILT if simulator is SURROGATE else DAMAGED_ELITE_TILT
    return episode_outcomes(gaits, robot._replace(physics=physics), tilt_limit)


def robust_strides(
    gaits: Floats, robots: Sequence[SampledRobot], simulator: Physics
) -> tuple[Gaits, Floats]:
    """Mean outcomes, and their lengths less the robots' disagreement. NaN if any robot tipped."""
    outcomes = np.full((len(robots), len(gaits), 3), np.nan)
    level = np.ones(len(gaits), dtype=np.bool_)
    for index, robot in enumerate(robots):
        outcomes[index, level] = simulated(gaits[level], robot, simulator)
        level = np.isfinite(outcomes[index, :, 0])
    mean = outcomes.mean(axis=0)
    disagreement = np.linalg.norm(outcomes.std(axis=0) * (1, 1, _TURNING_RADIUS), axis=1)
    return Gaits(gaits, mean), np.hypot(*mean.T[:2]) - disagreement


def evolve(
    body: Body, legs: DamageClass, founders: Floats, generations: int, seed: Sequence[int]
) -> Floats:
    """The elites of the last few generations, newest last.

    Each generation meets new robots, and the elites are judged again: no score rests on one sample.
    """
    rng = np.random.default_rng(seed)
    pool = sparing(np.concatenate([founders, first_gaits(CHILDREN, rng)]), legs)
    history = []
    for _ in range(generations):
        robots = sample_robots(body, legs, _ROBOTS, rng)
        known, strides = robust_strides(pool, robots, SURROGATE)
        archive = speed_archive(known, DIRECTIONS, strides)
        if archive.empty:
            pool = np.concatenate([pool[-CHILDREN:], sparing(first_gaits(CHILDREN, rng), legs)])
            continue
        parents = elites(archive)
        history.append(parents.parameters)
        children = sparing(_children(parents, rng), legs)
        # Most children are plainly worse, and one robot is enough to show it.
        first = simulated(children, robots[0], SURROGATE)
        level = np.isfinite(first[:, 0])
        children, first = children[level], first[level]
        if len(children):
            _, rivals = archive.retrieve(stride_measures(first, DIRECTIONS))
            lead = np.hypot(*first.T[:2]) - np.nan_to_num(rivals["objective"])
            children = children[np.argsort(-lead)[: CHILDREN // 6]]
        # An elite that tips on one sampled robot stays in the pool for a few generations.
        pool = np.unique(np.concatenate([*history[-3:], children]), axis=0)
    return np.concatenate(history[-9::4]) if history else np.empty((0, 36))


def _children(parents: Gaits, rng: np.random.Generator) -> Floats:
    mothers, fathers = (parents.parameters[by_speed(parents, CHILDREN, rng, 1)] for _ in range(2))
    children = offspring(mothers, fathers, rng)
    children[: CHILDREN // 40] = reflections(mothers[: CHILDREN // 40], rng)
    return children
