"""MAP-Elites: the paper's Algorithm 1 (section 4.2), a generation at a time."""

from pathlib import Path

import numpy as np
from distributed import Client

from rte_ros.errors import RteError
from rte_ros.evolution.archives import Gaits, Hurdles, displacement_archive, elites, speed_archive
from rte_ros.evolution.checkpoint import Checkpoint, Progress
from rte_ros.evolution.trials import measure
from rte_ros.evolution.variation import random_selection_and_variation, random_solution
from rte_ros.model.limits import ELITE_TILT, OVERTURNED_TILT
from rte_ros.model.physics import NOMINAL, Physics
from rte_ros.model.profiles import RobotProfile
from rte_ros.model.rules import PAPER, RESET_FREE
from rte_ros.repertoire.table import Repertoire

GENERATION = 200
FIRST_GENERATIONS = 3
"""These are drawn at random: the paper's G solutions."""
RACING_FROM = 22_000
"""By now most cells are filled, so a gait that will plainly lose is dropped after one period."""


def map_elites(
    client: Client,
    robot: RobotProfile,
    *,
    evaluations: int,
    seed: int,
    checkpoint_file: Path,
    progress: Progress,
    physics: Physics = NOMINAL,
    rules: str = RESET_FREE,
) -> Repertoire:
    """A generation depends only on the seed, its number and the elites, so resuming is exact.

    Under the paper's `rules` the first solutions are uniformly random, and an elite may rock, as
    long as it neither drags nor turns over. Such gaits lift their feet higher than level ones.
    """
    settings = {"robot": robot.name, "seed": seed} | ({"rules": rules} if rules == PAPER else {})
    checkpoint = Checkpoint(checkpoint_file, settings, robot, physics)
    tilt_limit = OVERTURNED_TILT if rules == PAPER else ELITE_TILT
    saved = checkpoint.load()
    done = int(saved.get("done", 0))
    kept = Gaits(
        saved.get("parameters", np.empty((0, robot.parameter_count))),
        saved.get("outcomes", np.empty((0, 3))),
    )
    while done < evaluations:
        rng = np.random.default_rng([seed, done])
        if done < FIRST_GENERATIONS * GENERATION or not len(kept.parameters):
            theta = random_solution(robot, GENERATION, rng, uniform=rules == PAPER)
        else:
            theta = random_selection_and_variation(robot, kept, GENERATION, rng)
        theta = theta[: evaluations - done]
        hurdles = Hurdles(robot, kept) if done >= RACING_FROM else None
        outcomes = measure(client, robot, theta, tilt_limit, promising=hurdles, physics=physics)
        kept = add_to_repertoire(robot, kept, Gaits(theta, outcomes))
        done += len(theta)
        checkpoint.save(done=done, **kept._asdict())
        repertoire = elites(displacement_archive(robot, kept))
        longest = np.hypot(*repertoire.outcomes.T[:2]).max(initial=0)
        progress(done, f"{len(repertoire.parameters)} gaits, the longest {longest:.2f}")
    parameters, outcomes = elites(displacement_archive(robot, kept))
    if not len(parameters):
        raise RteError(f"no gait kept the body level in {done} evaluations; allow more")
    made_by: dict[str, str | int] = {"algorithm": "MAP-Elites", "evaluations": done, "seed": seed}
    return Repertoire(robot=robot, parameters=parameters, outcomes=outcomes, made_by=made_by)


def add_to_repertoire(robot: RobotProfile, kept: Gaits, new: Gaits) -> Gaits:
    """Each action descriptor's cell keeps the gait with the best performance.

    The fastest gait of each kind is kept too, but only as a parent.
    """
    everyone = kept.joined(new)
    return elites(displacement_archive(robot, everyone)).joined(elites(speed_archive(everyone)))
