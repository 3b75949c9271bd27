"""Makes a stride atlas: every stride, at each steering, on many robots with random faults."""

from dataclasses import replace

import numpy as np
from distributed import Client
from numpy.typing import NDArray

from rte_ros.evolution.checkpoint import Checkpoint, Progress
from rte_ros.evolution.cluster import finishing
from rte_ros.evolution.damage_aware.atlas import atlas_robot
from rte_ros.evolution.stride.trial import drawn_physics
from rte_ros.gaits.player import stride_targets
from rte_ros.gaits.stride import PERIOD, STEERINGS, steered
from rte_ros.geometry import Floats
from rte_ros.learning.stride.features import LOAD, PEAK_TILT, PITCH, ROLL, window_features
from rte_ros.model.body import Body
from rte_ros.model.damage import Fault
from rte_ros.model.limits import STRIDE_TILT_LIMIT, TILT_BEYOND_REST
from rte_ros.model.physics import SampledRobot
from rte_ros.model.servo import CONTROL_PERIOD
from rte_ros.safety.guard import tilts_ahead
from rte_ros.simulation.rollout import rollout, tilts

_RUN_UP = 0.4
_STRAIGHT_SECONDS, _STEERED_SECONDS = 1.4, 0.7
"""After the run-up. As many whole periods as fit are measured."""
_WEAK_SHARE, _ROUGH_SHARE = 0.15, 0.5
"""Of the robots that have weak servos, and of those drawn on rough ground that stay there."""
_REFERENCE_MASS = 2.5
"""Kilograms of a robot for which the drawn payloads are meant."""


def survey_robots(
    client: Client,
    body: Body,
    strides: Floats,
    *,
    robots: int,
    seed: int,
    checkpoint: Checkpoint,
    progress: Progress,
) -> tuple[tuple[tuple[Fault, ...], ...], NDArray[np.float32]]:
    """Each robot's faults, and the features, of shape (robots, strides, steerings, features)."""
    samples = [stride_atlas_robot(body, seed, number) for number in range(robots)]
    calls = {str(number): (strides, robot) for number, robot in enumerate(samples)}
    saved = checkpoint.load()
    for count in finishing(client, survey, calls, saved, checkpoint):
        progress(count, "")
    features = np.array([saved[name] for name in calls], dtype=np.float32)
    return tuple(robot.faults for robot in samples), features


def stride_atlas_robot(body: Body, seed: int, number: int) -> SampledRobot:
    """The faults of `atlas_robot`, on motors, with payloads in proportion to the body."""
    robot, rng = atlas_robot(body, seed, number), np.random.default_rng([seed, number, 1])
    faults = tuple(
        replace(fault, amount=round(fault.amount * body.mass / _REFERENCE_MASS, 3))
        if fault.kind == "payload"
        else fault
        for fault in robot.faults
    )
    physics = drawn_physics(rng, "mujoco", 0.08)
    if rng.random() < _WEAK_SHARE:
        physics = replace(physics, strength=rng.uniform(0.6, 0.8))
    return SampledRobot(body, faults, physics, robot.rough if rng.random() < _ROUGH_SHARE else None)


def survey(strides: Floats, robot: SampledRobot) -> NDArray[np.float16]:
    """Shape (strides, steerings, features). A stride that tips when straight is not steered."""
    straight = _measured(strides, robot, _STRAIGHT_SECONDS)
    table = np.repeat(straight[:, None], len(STEERINGS), axis=1)
    if (level := straight[:, PEAK_TILT] < STRIDE_TILT_LIMIT).any():
        for at, steering in enumerate(STEERINGS[1:], 1):
            table[level, at] = _measured(
                steered(strides[level], *steering), robot, _STEERED_SECONDS
            )
    return table.astype(np.float16)


def _measured(strides: Floats, robot: SampledRobot, seconds: float) -> Floats:
    seconds = max(seconds, float(np.median(strides[:, PERIOD])))
    poses, squares = rollout(robot, stride_targets(robot.body, [(strides, _RUN_UP + seconds)]))
    periods = np.maximum((seconds + 0.06) // strides[:, PERIOD], 1) * strides[:, PERIOD]
    lengths = np.minimum(np.rint(periods / CONTROL_PERIOD).astype(int), squares.shape[1])
    table, tilt = np.zeros((len(strides), LOAD + 1)), tilts_ahead(tilts(poses), CONTROL_PERIOD)
    # The guard allows more to a robot that leans even when it stands.
    tilt -= max(0.0, tilt[0, 0] + TILT_BEYOND_REST - STRIDE_TILT_LIMIT)
    for length in np.unique(lengths):
        rows = lengths == length
        table[rows, :PEAK_TILT] = window_features(
            poses[rows, -length - 1 :], length * CONTROL_PERIOD
        )
        table[rows, LOAD] = np.sqrt(squares[rows, -length:].mean(axis=1).max(axis=1))
    table[:, PEAK_TILT] = tilt.max(axis=1)
    # Of a stride that tips, only the direction in which it did so means anything.
    tipped = np.flatnonzero(table[:, PEAK_TILT] >= STRIDE_TILT_LIMIT)
    table[tipped, :PEAK_TILT] = 0.0
    table[tipped, ROLL : PITCH + 1] = poses[
        tipped, (tilt[tipped] >= STRIDE_TILT_LIMIT).argmax(axis=1), 3:5
    ]
    return table
