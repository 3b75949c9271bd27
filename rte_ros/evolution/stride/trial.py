"""How a stride is judged: on a course of all that the planner will command, for seconds saved."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rte_ros.evolution.damage_aware.damage_classes import DamageClass
from rte_ros.gaits.player import stride_targets
from rte_ros.gaits.stride import steered
from rte_ros.geometry import Floats
from rte_ros.learning.stride.features import window_features
from rte_ros.model.body import Body
from rte_ros.model.damage import Fault
from rte_ros.model.limits import FALLEN_TILT, STRIDE_ELITE_TILT
from rte_ros.model.physics import Physics, SampledRobot
from rte_ros.model.servo import CONTROL_PERIOD, walking_share
from rte_ros.safety.guard import tilts_ahead
from rte_ros.simulation.rollout import rollout, tilts

COARSE_SUBSTEPS = 2
"""Twice as quick as a mission's physics, and within a few percent of it."""
WEAK = 0.67
"""The strength of the servos that gentle gaits are evolved on."""
_LOAD_MARGIN = 0.93
"""PyBullet's stiffer contacts load a servo more than MuJoCo's do."""
_ROUGH_SHARE, _SOFT_SHARE = 0.1, 0.35
_LATE_GOALS = 0.05
"""The share of goals that miss their control period, as on a busy bus."""
_IN_PLACE_SHARE = 0.3
_LEAD_IN, _TURN, _RUN_UP, _STRAIGHT, _STOP, _LAG = 0.3, 0.6, 0.3, 1.0, 0.2, 0.26
"""Seconds of each part of the course, and of the start of a turn that is not measured."""


class Task(NamedTuple):
    """What one gait of the repertoire is for."""

    legs: DamageClass
    direction: int
    """1 for ahead, -1 for astern."""
    gentle: bool = False
    """For weak, hot or laden servos."""

    def __str__(self) -> str:
        return (
            f"{self.legs} {'ahead' if self.direction > 0 else 'astern'}" + " gentle" * self.gentle
        )


class Scores(NamedTuple):
    """Shape (strides,) each."""

    score: Floats
    """In m/s: the speed that can be kept up, less what poor steering and tilting cost."""
    speed: Floats
    tilt: Floats
    load: Floats


def drawn_physics(rng: np.random.Generator, engine: str, error: float) -> Physics:
    """Motors, a mass and a floor, as another robot of the same design might have them."""
    mass, strength, speed, lag = 1 + error * rng.uniform(-1, 1, 4) * (1, 1, 0.6, 2.5)
    return Physics(
        engine=engine,
        servo_model="motor",
        mass=float(mass),
        strength=float(strength),
        speed=float(speed),
        servo_lag=Physics.servo_lag * float(lag),
        friction=rng.triangular(0.5, 1.0, 1.15),
        soft_grip=bool(rng.random() < _SOFT_SHARE),
        substeps=COARSE_SUBSTEPS if engine == "mujoco" else None,
    )


def task_robot(body: Body, task: Task, rng: np.random.Generator, engine: str) -> SampledRobot:
    """A robot of the task's class. A lost leg is held up, so it may be gone or still there."""
    faults = []
    for leg, state in enumerate(task.legs):
        if state == "S":
            faults.append(Fault("shorten", leg, amount=rng.uniform(0.42, 0.68)))
        elif state == "L" and rng.random() < 0.7:
            faults.append(Fault("remove", leg))
    physics = drawn_physics(rng, engine, 0.1)
    if task.gentle:
        physics = replace(physics, strength=physics.strength * WEAK)
    rough = engine == "mujoco" and rng.random() < _ROUGH_SHARE
    return SampledRobot(body, tuple(faults), physics, int(rng.integers(2**31)) if rough else None)


def judge(
    strides: Floats,
    task: Task,
    robot: SampledRobot,
    load_limit: float,
    rng: np.random.Generator,
    before: Floats | None = None,
) -> Scores:
    """The course: a switch from the stride `before` into a turn, a straight run, and then a turn
    the other way or steps in place, and a stop."""
    side, lead_in = rng.choice([-1, 1]), (rng.uniform(0.4, 0.7), rng.uniform(-0.3, 0.3))
    turns = [(0.0, side), (rng.uniform(0.25, 0.6), -side * rng.uniform(0.2, 0.4))]
    first, second = turns[:: rng.choice([-1, 1])]
    second = (0.0, 0.0) if rng.random() < _IN_PLACE_SHARE else second
    old = strides if before is None else np.tile(before, (len(strides), 1))
    script: list[tuple[Floats | None, float]] = [
        (steered(old, *lead_in), _LEAD_IN + rng.uniform(-0.15, 0.15)),
        (steered(strides, *first), _TURN),
        (strides, _RUN_UP + _STRAIGHT),
        (steered(strides, *second), _TURN),
        (None, _STOP),
    ]
    goals = stride_targets(robot.body, script)
    late = np.flatnonzero(rng.random(goals.shape[1] - 1) < _LATE_GOALS)
    goals[:, late + 1] = goals[:, late]
    poses, squares = rollout(robot, goals, FALLEN_TILT)
    switch, turned, straight, end, _ = np.cumsum([round(s / CONTROL_PERIOD) for _, s in script])
    cruise, lag = straight - round(_STRAIGHT / CONTROL_PERIOD), round(_LAG / CONTROL_PERIOD)

    def velocities(start: int, stop: int) -> Floats:
        return window_features(poses[:, start : stop + 1], (stop - start) * CONTROL_PERIOD).T[:3]

    radius, (ahead, crab, veer) = robot.body.radius, velocities(cruise, straight)
    score = task.direction * ahead - 0.25 * radius * np.abs(veer) - 0.2 * np.abs(crab)
    for (_, turn), start, stop in ((first, switch, turned), (second, straight, end)):
        drift, slide, rate = velocities(start + lag, stop)
        if turn:
            # In m/s at the footprint's rim; more than is needed earns nothing.
            score += 0.1 * np.minimum(rate * radius * task.direction / turn, 0.55)
        else:
            score += 0.055 - 0.3 * np.sqrt(drift**2 + slide**2 + (radius * rate) ** 2)

    mean_square = 0.75 * squares[:, cruise:straight].mean(axis=1)
    mean_square += 0.25 * squares[:, switch:].mean(axis=1)
    # Nearly as on the nominal robot, so that a draw of weak servos does not slow every gait.
    nominal = np.sqrt(robot.physics.strength / (WEAK if task.gentle else 1) / robot.physics.mass)
    load = np.sqrt(mean_square.max(axis=1)) * nominal
    tilt = tilts_ahead(tilts(poses), CONTROL_PERIOD)[:, switch:].max(axis=1)
    allowed = STRIDE_ELITE_TILT + (0.0 if robot.rough is None else 0.1)
    score -= 0.6 * (1 - walking_share(load, _LOAD_MARGIN * load_limit))
    score -= 0.12 * tilt + np.clip(tilt - allowed, 0, 1)
    return Scores(score, task.direction * ahead, tilt, load)
