"""Measures gaits in simulation, one episode each from standing."""

from collections.abc import Callable

import numpy as np
from distributed import Client
from numpy.typing import NDArray

from rte_ros.evolution.cluster import gather
from rte_ros.gaits.gait import PERIOD_SECONDS
from rte_ros.geometry import Floats, along_arc
from rte_ros.model.limits import ELITE_TILT
from rte_ros.model.physics import NOMINAL, Physics, SampledRobot
from rte_ros.model.profiles import EPISODE_SECONDS, RobotProfile
from rte_ros.model.servo import CONTROL_PERIOD
from rte_ros.simulation import wheeled
from rte_ros.simulation.rollout import episode_outcomes

BATCH = 25
"""Each batch gets a new world, so a result does not depend on which worker found it."""

Promising = Callable[[Floats], NDArray[np.bool_]]
"""Asked after the gaits' first period, of the outcomes (gaits, 3) that they are heading for."""


def measure(
    client: Client,
    robot: RobotProfile,
    gaits: Floats,
    tilt_limit: float | None = ELITE_TILT,
    promising: Promising | None = None,
    physics: Physics = NOMINAL,
) -> Floats:
    """Outcomes (gaits, 3) on the intact robot. NaN for a gait that is not level or is dropped."""
    if robot.body is None:
        return wheeled.outcomes(gaits)
    sample = SampledRobot(robot.body, physics=physics)
    batches = (gaits[at : at + BATCH] for at in range(0, len(gaits), BATCH))
    calls = [(batch, sample, tilt_limit, promising) for batch in batches]
    return np.concatenate(gather(client, _race, calls))


def _race(
    gaits: Floats, robot: SampledRobot, tilt_limit: float | None, promising: Promising | None
) -> Floats:
    outcomes, kept = np.full((len(gaits), 3), np.nan), np.arange(len(gaits))
    if promising is not None:
        first = episode_outcomes(gaits, robot, tilt_limit, round(PERIOD_SECONDS / CONTROL_PERIOD))
        kept = kept[np.isfinite(first[:, 0])]
        kept = kept[promising(along_arc(first[kept], EPISODE_SECONDS / PERIOD_SECONDS))]
    outcomes[kept] = episode_outcomes(gaits[kept], robot, tilt_limit)
    return outcomes
