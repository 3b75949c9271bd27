"""MAP-Elites with the paper's descriptor and fitness."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from distributed import Client
from ribs.emitters import IsoLineEmitter

from rte_ros.errors import RteError
from rte_ros.evolution.archives import Gaits, Hurdles, displacement_archive, elites, speed_archive
from rte_ros.evolution.checkpoint import Checkpoint
from rte_ros.evolution.trials import measure
from rte_ros.evolution.variation import by_speed, first_gaits, offspring, reflections
from rte_ros.gaits.symmetry import snapped
from rte_ros.geometry import Floats
from rte_ros.model.profiles import HEXAPOD, RobotProfile
from rte_ros.repertoire.table import Repertoire

GENERATION = 200
FIRST_GENERATIONS = 3
"""These are drawn at random."""
RACING_FROM = 22_000
"""By now most cells are filled, so a gait that will plainly lose is dropped after one period."""

Progress = Callable[[int, str], None]
"""Told how much of the work is done, with a few words on the result so far."""


def build_repertoire(
    client: Client,
    robot: RobotProfile,
    *,
    evaluations: int,
    seed: int,
    checkpoint_file: Path,
    progress: Progress,
) -> Repertoire:
    """A generation depends only on the seed, its number and the elites, so resuming is exact."""
    checkpoint = Checkpoint(checkpoint_file, {"robot": robot.name, "seed": seed})
    saved = checkpoint.load()
    done = int(saved.get("done", 0))
    kept = Gaits(
        saved.get("parameters", np.empty((0, robot.parameter_count))),
        saved.get("outcomes", np.empty((0, 3))),
    )
    while done < evaluations:
        rng = np.random.default_rng([seed, done])
        fresh = done < FIRST_GENERATIONS * GENERATION or not len(kept.parameters)
        children = _first(robot, rng) if fresh else _children(robot, kept, rng)
        children = children[: evaluations - done]
        hurdles = Hurdles(robot, kept) if done >= RACING_FROM else None
        everyone = kept.joined(Gaits(children, measure(client, robot, children, promising=hurdles)))
        repertoire = elites(displacement_archive(robot, everyone))
        kept = repertoire.joined(elites(speed_archive(everyone)))
        done += len(children)
        checkpoint.save(done=done, **kept._asdict())
        longest = np.hypot(*repertoire.outcomes.T[:2]).max(initial=0)
        progress(done, f"{len(repertoire.parameters)} gaits, the longest {longest:.2f}")
    parameters, outcomes = elites(displacement_archive(robot, kept))
    if not len(parameters):
        raise RteError(f"no gait kept the body level in {done} evaluations; allow more")
    made_by: dict[str, str | int] = {"algorithm": "MAP-Elites", "evaluations": done, "seed": seed}
    return Repertoire(robot=robot, parameters=parameters, outcomes=outcomes, made_by=made_by)


def _first(robot: RobotProfile, rng: np.random.Generator) -> Floats:
    if robot.name == HEXAPOD.name:
        return first_gaits(GENERATION, rng)
    return rng.uniform(*robot.parameter_range, (GENERATION, robot.parameter_count)).round(3)


def _children(robot: RobotProfile, kept: Gaits, rng: np.random.Generator) -> Floats:
    hexapod = robot.name == HEXAPOD.name
    archive = displacement_archive(robot, kept, int(rng.integers(2**32)))
    along_lines = IsoLineEmitter(
        archive,
        x0=kept.parameters[0],
        iso_sigma=0.02,
        line_sigma=0.2,
        batch_size=GENERATION // 10 if hexapod else GENERATION,
        seed=int(rng.integers(2**32)),
    ).ask()
    if not hexapod:
        return np.asarray(np.clip(along_lines, *robot.parameter_range).round(3))
    # The paper's fitness does not reward speed, so most parents are the fastest of their kind.
    fastest = elites(speed_archive(kept))
    parents = np.concatenate(
        [
            archive.sample_elites(GENERATION // 4)["solution"],
            fastest.parameters[by_speed(fastest, GENERATION * 13 // 20, rng, 3)],
        ]
    )
    children = offspring(parents, fastest.parameters[by_speed(fastest, len(parents), rng, 3)], rng)
    reflected = rng.random(len(parents)) < 0.06
    children[reflected] = reflections(parents[reflected], rng)
    return np.concatenate([snapped(along_lines), children])
