"""Tunes the tripod baseline for a body, as its owner would."""

from itertools import product

import numpy as np

from rte_ros.gaits.player import stride_targets
from rte_ros.gaits.stride import tripod
from rte_ros.learning.stride.features import AHEAD, window_features
from rte_ros.model.body import Body
from rte_ros.model.limits import TRIPOD_TILT_LIMIT
from rte_ros.model.physics import ENGINES, Physics, SampledRobot
from rte_ros.model.servo import CONTROL_PERIOD, walking_share
from rte_ros.safety.guard import tilts_ahead
from rte_ros.simulation.rollout import rollout, tilts

_PERIODS = (0.32, 0.35, 0.38, 0.41, 0.45, 0.5, 0.6, 0.75, 1.0)
_LIFTS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85)
_SECONDS, _RUN_UP_PERIODS = 3.0, 25


def tuned_tripod(body: Body, load_limit: float) -> dict[str, float]:
    """The `period` and `lift` that are quickest on the intact robot within the load limit, and its
    `speed`. Each figure is the mean over both engines. If none keeps the limit, rests count."""
    settings = list(product(_PERIODS, _LIFTS))
    goals = stride_targets(body, [(np.array([tripod(*each) for each in settings]), _SECONDS)])
    figures = []
    for engine in ENGINES:
        robot = SampledRobot(body, physics=Physics(engine=engine, servo_model="motor"))
        poses, squares = rollout(robot, goals, TRIPOD_TILT_LIMIT)
        seconds = _SECONDS - _RUN_UP_PERIODS * CONTROL_PERIOD
        speeds = window_features(poses[:, _RUN_UP_PERIODS:], seconds)[:, AHEAD]
        level = tilts_ahead(tilts(poses), CONTROL_PERIOD).max(axis=1) < TRIPOD_TILT_LIMIT
        figures.append([speeds * level, np.sqrt(squares.mean(axis=1).max(axis=1))])
    speeds, loads = np.mean(figures, axis=0)
    within = loads <= load_limit
    best = np.argmax(speeds * (within if within.any() else walking_share(loads, load_limit)))
    period, lift = settings[best]
    return {"period": period, "lift": lift, "speed": round(max(float(speeds[best]), 0.01), 3)}
