"""New gaits: from nothing, and from the elites."""

import numpy as np
from numpy.typing import NDArray
from ribs.emitters import IsoLineEmitter

from rte_ros.evolution.archives import Gaits, displacement_archive, elites, speed_archive
from rte_ros.gaits import symmetry
from rte_ros.gaits.symmetry import AMPLITUDE, DUTY, HIP, LIFT, PHASE, signals_of, snapped
from rte_ros.geometry import Floats
from rte_ros.model.profiles import RobotProfile

_IS_PHASE = np.arange(36) % 3 == PHASE


def random_solution(
    robot: RobotProfile, count: int, rng: np.random.Generator, *, uniform: bool = False
) -> Floats:
    """Shape (count, parameters). Most of a hexapod's already step, unless they are `uniform`."""
    if robot.body is not None:
        return snapped(rng.random((count, 36))) if uniform else first_gaits(count, rng)
    return rng.uniform(*robot.parameter_range, (count, robot.parameter_count)).round(3)


def random_selection_and_variation(
    robot: RobotProfile, kept: Gaits, count: int, rng: np.random.Generator
) -> Floats:
    """Children of the elites. A tenth of a hexapod's, and all of another's, are by Iso+LineDD."""
    archive = displacement_archive(robot, kept, int(rng.integers(2**32)))
    along_lines = IsoLineEmitter(
        archive,
        x0=kept.parameters[0],
        iso_sigma=0.02,
        line_sigma=0.2,
        batch_size=count if robot.body is None else count // 10,
        seed=int(rng.integers(2**32)),
    ).ask()
    if robot.body is None:
        return np.asarray(np.clip(along_lines, *robot.parameter_range).round(3))
    # The paper's fitness does not reward speed, so most parents are the fastest of their kind.
    fastest = elites(speed_archive(kept))
    parents = np.concatenate(
        [
            archive.sample_elites(count // 4)["solution"],
            fastest.parameters[by_speed(fastest, count * 13 // 20, rng, 3)],
        ]
    )
    children = offspring(parents, fastest.parameters[by_speed(fastest, len(parents), rng, 3)], rng)
    reflected = rng.random(len(parents)) < 0.06
    children[reflected] = reflections(parents[reflected], rng)
    return np.concatenate([snapped(along_lines), children])


def first_gaits(count: int, rng: np.random.Generator) -> Floats:
    """A third are uniformly random. In the rest, each hip swings while its foot is up."""
    gaits = rng.random((count, 36))
    signals = signals_of(gaits[count // 3 :])
    stepping = len(signals)
    lag = rng.choice([1 / 2, 1 / 2, 1 / 3, 2 / 3], (stepping, 1))
    lift_phase = rng.random((stepping, 1)) + lag * np.arange(6) + rng.normal(0, 0.03, (stepping, 6))
    lead = np.repeat(rng.choice([-0.25, 0.25], (stepping, 2)), 3, axis=1)
    signals[:, :, LIFT, PHASE], signals[:, :, HIP, PHASE] = lift_phase, lift_phase + lead
    signals[..., DUTY] = rng.normal(0.5, 0.06, (stepping, 6, 2))
    signals[..., AMPLITUDE] = rng.uniform((0.6, 0.1), (1.2, 0.8), (stepping, 1, 2))
    gaits[count // 3 :] = signals.reshape(-1, 36)
    return snapped(gaits)


def offspring(parents: Floats, mates: Floats, rng: np.random.Generator) -> Floats:
    """Sparse mutation at a scale of each child's own; some also move along the line to a mate."""
    count = len(parents)
    towards = mates - parents
    towards[:, _IS_PHASE] = (towards[:, _IS_PHASE] + 0.5) % 1.0 - 0.5
    line = rng.normal(0, 0.3, (count, 1)) * (rng.random((count, 1)) < 0.4)
    genes = rng.random((count, 36)) < rng.uniform(0.04, 0.25, (count, 1))
    genes[np.arange(count), rng.integers(36, size=count)] = True
    scale = np.exp(rng.uniform(np.log(0.03), np.log(0.3), (count, 1))) * np.tile([2, 1, 1], 12)
    return snapped(parents + line * towards + genes * scale * rng.normal(size=(count, 36)))


def reflections(gaits: Floats, rng: np.random.Generator) -> Floats:
    """Each gait under one of the body's symmetries: progress one way is progress the others."""
    images = (symmetry.mirrored, symmetry.front_to_back, symmetry.backwards)
    chosen = rng.choice(3, len(gaits), p=(0.45, 0.4, 0.15))
    return np.asarray(np.choose(chosen[:, None], [image(gaits) for image in images]))


def by_speed(gaits: Gaits, count: int, rng: np.random.Generator, power: int) -> NDArray[np.int64]:
    """Rows drawn with a probability in proportion to this power of their stride."""
    weights = np.hypot(*gaits.outcomes.T[:2]) ** power + 1e-9
    return rng.choice(len(weights), count, p=weights / weights.sum())
