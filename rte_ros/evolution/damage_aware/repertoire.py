"""A repertoire made for damage: gaits bred on damaged robots, and the few that cover them all."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from distributed import Client

from rte_ros.errors import RteError
from rte_ros.evolution.archives import elites, speed_archive, stride_measures
from rte_ros.evolution.checkpoint import Checkpoint
from rte_ros.evolution.cluster import gather
from rte_ros.evolution.damage_aware.damage_classes import (
    Niche,
    Specimen,
    all_niches,
    front_to_back_of,
    hurt_legs,
    mirror_of,
    specimens,
)
from rte_ros.evolution.damage_aware.map_elites import DIRECTIONS, breed, sketched, sure_strides
from rte_ros.evolution.map_elites import Progress
from rte_ros.evolution.trials import measure, try_gaits
from rte_ros.gaits.symmetry import front_to_back, mirrored
from rte_ros.geometry import Floats
from rte_ros.model.profiles import HEXAPOD
from rte_ros.repertoire.table import Repertoire

ROUNDS = 5
"""Gaits migrate between niches after each."""
STAGES = ROUNDS + 2
"""After the rounds come the proof in PyBullet, and the choice."""
_GENERATIONS = (4, 2, 1)
"""By the number of hurt legs, as multiples: single faults are the likelier."""
_WEIGHTS = (12.0, 5.0, 1.0)
_TILT_LIMIT = 0.36


def build_resilient_repertoire(
    client: Client,
    *,
    generations: int,
    pairs: int,
    seed: int,
    checkpoint_file: Path,
    progress: Progress,
    niches: Sequence[Niche] = (),
) -> Repertoire:
    """Gait 2n + 1 is the mirror image of gait 2n. `progress` counts to STAGES."""
    niches = niches or all_niches()
    settings = {"kind": "resilient", "generations": generations, "seed": seed}
    checkpoint = Checkpoint(checkpoint_file, settings)
    saved = checkpoint.load()
    bred = {niche: saved.get(niche, np.empty((0, 36))) for niche in niches}
    for stage in range(int(saved.get("done", 0)), ROUNDS + 1):
        each = max(1, generations // ROUNDS)
        if stage < ROUNDS:
            calls = [
                (
                    niche,
                    _founders(niche, bred),
                    each * _GENERATIONS[hurt_legs(niche)],
                    [seed, stage, at],
                )
                for at, niche in enumerate(niches)
            ]
            results = gather(client, breed, calls)
        else:
            trials = [(niche, bred[niche], [seed, stage, at]) for at, niche in enumerate(niches)]
            results = gather(client, _proven, trials)
        bred = dict(zip(niches, results, strict=True))
        checkpoint.save(done=stage + 1, **bred)
        progress(stage + 1, f"{sum(map(len, bred.values()))} candidates")
    gaits = _covering(
        client, np.unique(np.concatenate(list(bred.values())), axis=0), niches, pairs, seed
    )
    progress(STAGES, f"{len(gaits)} gaits")
    return Repertoire(
        robot=HEXAPOD,
        parameters=gaits,
        outcomes=measure(client, HEXAPOD, gaits, tilt_limit=None),
        made_by={
            "algorithm": "MAP-Elites on damaged robots",
            "generations": generations,
            "seed": seed,
        },
    )


def _founders(niche: Niche, bred: dict[Niche, Floats]) -> Floats:
    """The gaits of every niche that is, in some reflection, within one leg of this one."""
    founders = []
    for home, gaits in bred.items():
        for image, reflected in ((home, gaits), (front_to_back_of(home), front_to_back(gaits))):
            for legs, offered in ((image, reflected), (mirror_of(image), mirrored(reflected))):
                if sum(mine != theirs for mine, theirs in zip(niche, legs, strict=True)) <= 1:
                    founders.append(offered)
    return np.unique(np.concatenate(founders), axis=0)


def _in_pybullet(gaits: Floats, robot: Specimen) -> Floats:
    return try_gaits(gaits, robot.faults, robot.physics, _TILT_LIMIT, robot.rough)


def _proven(niche: Niche, gaits: Floats, seed: Sequence[int]) -> Floats:
    """The best of the sketch's proposals, as PyBullet judges them on robots new to them."""
    robots = specimens(niche, 4, np.random.default_rng(seed))
    # Without the rough floor, whose one trial would be mostly luck.
    known, strides = sure_strides(np.unique(gaits, axis=0), robots[:3], _in_pybullet)
    return elites(speed_archive(known, DIRECTIONS, strides)).parameters


def _strides_by_kind(niche: Niche, gaits: Floats, seed: Sequence[int]) -> Floats:
    """Shape (gaits, kinds of move): each gait's sure stride under the kind that it makes here."""
    known, strides = sure_strides(
        gaits, specimens(niche, 4, np.random.default_rng(seed))[:3], sketched
    )
    archive = speed_archive(known, DIRECTIONS, strides)
    table = np.zeros((len(gaits), archive.cells))
    level = np.flatnonzero(np.isfinite(strides))
    table[level, archive.index_of(stride_measures(known.outcomes[level], DIRECTIONS))] = strides[
        level
    ]
    return table


def _covering(
    client: Client, gaits: Floats, niches: Sequence[Niche], pairs: int, seed: int
) -> Floats:
    """Greedily, the mirrored pairs that add most to the best stride of each niche and move."""
    if not len(gaits):
        raise RteError("no gait held up in PyBullet; allow more generations")
    both = np.stack([gaits, mirrored(gaits)], axis=1)
    calls = [(niche, both.reshape(-1, 36), [seed, at]) for at, niche in enumerate(niches)]
    tables = gather(client, _strides_by_kind, calls)
    weighted = [
        table * _WEIGHTS[hurt_legs(niche)] for niche, table in zip(niches, tables, strict=True)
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
