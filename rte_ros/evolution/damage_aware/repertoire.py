"""A damage-aware repertoire: the few gaits, evolved on damaged robots, that cover them all."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from distributed import Client

from rte_ros.errors import RteError
from rte_ros.evolution.archives import elites, speed_archive, stride_measures
from rte_ros.evolution.checkpoint import Checkpoint, Progress
from rte_ros.evolution.cluster import gather
from rte_ros.evolution.damage_aware.damage_classes import (
    DamageClass,
    all_damage_classes,
    front_to_back_of,
    hurt_legs,
    mirror_of,
    sample_robots,
)
from rte_ros.evolution.damage_aware.map_elites import DIRECTIONS, SURROGATE, evolve, robust_strides
from rte_ros.evolution.trials import measure
from rte_ros.gaits.symmetry import front_to_back, mirrored
from rte_ros.geometry import Floats
from rte_ros.model.body import Body
from rte_ros.model.physics import NOMINAL, Physics, SampledRobot
from rte_ros.model.profiles import hexapod_profile
from rte_ros.repertoire.table import Repertoire

Candidates = dict[DamageClass, Floats]
ROUNDS = 5
"""Gaits migrate between classes after each."""
STAGES = ROUNDS + 2
"""After the rounds come the proof in a real engine, and the choice."""
_GENERATIONS = (4, 2, 1)
"""By the number of hurt legs, as multiples: single faults are the likelier."""
_WEIGHTS = (12.0, 5.0, 1.0)


def build_damage_aware_repertoire(
    client: Client,
    body: Body,
    *,
    generations: int,
    pairs: int,
    seed: int,
    checkpoint_file: Path,
    progress: Progress,
    classes: Sequence[DamageClass] = (),
    physics: Physics = NOMINAL,
) -> Repertoire:
    """Gait 2n + 1 is the mirror image of gait 2n. `progress` counts to STAGES."""
    classes, profile = classes or all_damage_classes(), hexapod_profile(body)
    settings = {"kind": "resilient", "generations": generations, "seed": seed}
    checkpoint = Checkpoint(checkpoint_file, settings, profile, physics)
    saved = checkpoint.load()
    kept = {legs: saved.get(legs, np.empty((0, 36))) for legs in classes}
    for stage in range(int(saved.get("done", 0)), ROUNDS + 1):
        calls = [(body, legs, kept, [seed, stage, at]) for at, legs in enumerate(classes)]
        if stage < ROUNDS:
            results = gather(client, partial(_round, max(1, generations // ROUNDS)), calls)
        else:
            results = gather(client, partial(_proven, physics), calls)
        kept = dict(zip(classes, results, strict=True))
        checkpoint.save(done=stage + 1, **kept)
        progress(stage + 1, f"{sum(map(len, kept.values()))} candidates")
    candidates = np.unique(np.concatenate(list(kept.values())), axis=0)
    gaits = _covering(client, body, candidates, classes, pairs, seed)
    progress(STAGES, f"{len(gaits)} gaits")
    outcomes = measure(client, profile, gaits, None, physics=physics)
    made_by: dict[str, str | int] = {"algorithm": "MAP-Elites on damaged robots"}
    made_by |= {"generations": generations, "seed": seed}
    return Repertoire(robot=profile, parameters=gaits, outcomes=outcomes, made_by=made_by)


def _round(
    generations: int, body: Body, legs: DamageClass, kept: Candidates, seed: Sequence[int]
) -> Floats:
    """Starts from the gaits of every class that is, in some reflection, within one leg of this."""
    founders = []
    for home, gaits in kept.items():
        for image, reflected in ((home, gaits), (front_to_back_of(home), front_to_back(gaits))):
            for other, offered in ((image, reflected), (mirror_of(image), mirrored(reflected))):
                if sum(mine != theirs for mine, theirs in zip(legs, other, strict=True)) <= 1:
                    founders.append(offered)
    generations *= _GENERATIONS[hurt_legs(legs)]
    return evolve(body, legs, np.unique(np.concatenate(founders), axis=0), generations, seed)


def _proven(
    physics: Physics, body: Body, legs: DamageClass, kept: Candidates, seed: Sequence[int]
) -> Floats:
    """The best of the surrogate's proposals, as a real engine judges them on robots new to them."""
    known, strides = robust_strides(
        np.unique(kept[legs], axis=0), _test_robots(body, legs, seed), physics
    )
    return elites(speed_archive(known, DIRECTIONS, strides)).parameters


def _test_robots(body: Body, legs: DamageClass, seed: Sequence[int]) -> list[SampledRobot]:
    """Three robots on flat ground. One trial on rough ground would be mostly noise."""
    return sample_robots(body, legs, 4, np.random.default_rng(seed))[:3]


def _strides_by_kind(body: Body, legs: DamageClass, gaits: Floats, seed: Sequence[int]) -> Floats:
    """Shape (gaits, kinds of move): each gait's robust stride under the kind that it makes here."""
    known, strides = robust_strides(gaits, _test_robots(body, legs, seed), SURROGATE)
    archive = speed_archive(known, DIRECTIONS, strides)
    table = np.zeros((len(gaits), archive.cells))
    level = np.flatnonzero(np.isfinite(strides))
    cells = archive.index_of(stride_measures(known.outcomes[level], DIRECTIONS))
    table[level, cells] = strides[level]
    return table


def _covering(
    client: Client, body: Body, gaits: Floats, classes: Sequence[DamageClass], pairs: int, seed: int
) -> Floats:
    """Greedily, the mirrored pairs that add most to the best stride of each class and move."""
    if not len(gaits):
        raise RteError("no gait held up in the real engine; allow more generations")
    both = np.stack([gaits, mirrored(gaits)], axis=1)
    calls = [(body, legs, both.reshape(-1, 36), [seed, at]) for at, legs in enumerate(classes)]
    tables = gather(client, _strides_by_kind, calls)
    weighted = [
        table * _WEIGHTS[hurt_legs(legs)] for legs, table in zip(classes, tables, strict=True)
    ]
    offers = np.hstack(weighted).reshape(len(gaits), 2, -1).max(axis=1)
    chosen: list[int] = []
    covered = np.zeros(offers.shape[1])
    while len(chosen) < min(pairs, len(gaits)):
        gains = np.maximum(offers - covered, 0).sum(axis=1)
        gains[chosen] = -1
        chosen.append(int(gains.argmax()))
        covered = np.maximum(covered, offers[chosen[-1]])
    return both[chosen].reshape(-1, 36)
