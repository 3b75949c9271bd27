"""Multi-task MAP-Elites: one elite stride for each damage class and direction, improved in rounds.

Between rounds the elites migrate to neighbouring tasks, under the body's symmetries. Rounds take
turns at the two directions, so on a body that is alike front and rear each builds on the last.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from distributed import Client

from rte_ros.errors import RteError
from rte_ros.evolution.checkpoint import Checkpoint, Progress
from rte_ros.evolution.cluster import finishing
from rte_ros.evolution.damage_aware.damage_classes import (
    all_damage_classes,
    front_to_back_of,
    hurt_legs,
    mirror_of,
)
from rte_ros.evolution.stride.search import Search, first_strides, improve
from rte_ros.evolution.stride.trial import Task
from rte_ros.gaits.stride import PERIOD, transformed
from rte_ros.gaits.symmetry import backwards, front_to_back, mirrored
from rte_ros.geometry import Floats
from rte_ros.model.body import Body

_STEP_SIZES = (0.1, 0.07, 0.07, 0.06, 0.05, 0.04, 0.035, 0.03)
"""Of CMA-ES, in each round."""
_SHARES = (4.0, 4.0, 1.5)
"""Of the generations, by the number of hurt legs: single faults are the likelier."""
_GENTLE_SHARE = 2.0
_EARLY_ROUNDS = 2
"""Are for the likeliest tasks alone. The others begin from what those have found."""
_FRESH_FOUNDERS, _MIGRANTS = 40, 10
_LEAST_SCORE = 0.1
"""Of the best task's. A stride that scores less is left out."""


def all_tasks() -> list[Task]:
    """Up to mirror images. Gentle gaits are for the intact robot and for one lost leg."""
    classes = all_damage_classes()
    gentle = [legs for legs in classes if hurt_legs(legs) <= 1 and "S" not in legs]
    return [
        Task(legs, direction, is_gentle)
        for is_gentle, group in ((False, classes), (True, gentle))
        for legs in group
        for direction in (1, -1)
    ]


def schedule(tasks: Sequence[Task], generations: int) -> list[dict[Task, int]]:
    """For each round, its tasks and their generations. The last two rounds only choose."""
    # Choosing founders costs as much as a few generations, so a small budget has fewer rounds.
    count = len(_STEP_SIZES) if generations >= 40 * len(tasks) else 2 * _EARLY_ROUNDS
    rounds = [
        {
            task: _GENTLE_SHARE if task.gentle else _SHARES[hurt_legs(task.legs)]
            for task in tasks
            if task.direction == (-1) ** number
            and (number >= _EARLY_ROUNDS or (hurt_legs(task.legs) <= 1 and not task.gentle))
        }
        for number in range(count)
    ]
    unit = generations / sum(share for shares in rounds for share in shares.values())
    evolving = [{task: round(unit * share) for task, share in each.items()} for each in rounds]
    return evolving + [dict.fromkeys(each, 0) for each in rounds[-2:]]


def evolve_strides(
    client: Client,
    body: Body,
    rounds: Sequence[Mapping[Task, int]],
    *,
    load_limit: float,
    seed: int,
    checkpoint: Checkpoint,
    progress: Progress,
) -> Floats:
    """Strides (n, 37), of which 2n + 1 is the mirror image of 2n. `progress` counts searches.

    A search depends only on the seed and on the rounds before it, so resuming is exact.
    """
    saved, done = checkpoint.load(), 0
    elites: dict[Task, Floats] = {}
    scores: dict[Task, float] = {}
    step_sizes = _STEP_SIZES[:: len(_STEP_SIZES) // (len(rounds) - 2)] + _STEP_SIZES[-2:]
    for number, (generations, step_size) in enumerate(zip(rounds, step_sizes, strict=True)):
        searches = {}
        for at, task in enumerate(generations):
            founders = _founders(task, elites, np.random.default_rng([seed, number, at, 0]))
            opposite = elites.get(task._replace(direction=-task.direction))
            before = None if opposite is None else opposite[-1]
            settings = (generations[task], step_size, [seed, number, at, 1])
            searches[f"{number} {task}"] = (
                Search(body, task, load_limit, founders, before, *settings),
            )
        for count in finishing(client, _improved, searches, saved, checkpoint):
            progress(done + count, f"round {number + 1} of {len(rounds)}")
        done += len(searches)
        for task, result in zip(generations, (saved[name] for name in searches), strict=True):
            elites[task], scores[task] = result[:, :-1], result[0, -1]
    least = _LEAST_SCORE * max(scores.values())
    if least <= 0:
        raise RteError("no gait walks on this body; check its masses, servos and standing pose")
    strides = np.array([pair[-1] for task, pair in elites.items() if scores[task] > least])
    strides = strides[np.sort(np.unique(strides, axis=0, return_index=True)[1])]
    return np.stack([strides, transformed(strides, mirrored)], axis=1).reshape(-1, PERIOD + 1)


def _improved(search: Search) -> Floats:
    strides, score = improve(search)
    return np.column_stack([strides, [score, score]])


def _founders(task: Task, elites: Mapping[Task, Floats], rng: np.random.Generator) -> Floats:
    """The task's own elites, and those of the tasks most like it."""
    offers = [
        (sum(a != b for a, b in zip(task.legs, image.legs, strict=True)), image.gentle, strides)
        for home, pair in elites.items()
        for image, strides in _images(home, pair[-1:])
        if image.direction == task.direction
    ]
    order = np.argsort(
        [apart + (gentle != task.gentle) + rng.random() for apart, gentle, _ in offers]
    )
    own = elites[task] if task in elites else first_strides(_FRESH_FOUNDERS, task, rng)
    return np.concatenate([own, *(offers[at][2] for at in order[:_MIGRANTS])])


def _images(task: Task, strides: Floats) -> Iterator[tuple[Task, Floats]]:
    """The tasks that these strides should suit as well, once they are reflected."""
    other_way = task._replace(direction=-task.direction)
    for image, reflected in (
        (task, strides),
        (other_way._replace(legs=front_to_back_of(task.legs)), transformed(strides, front_to_back)),
        (other_way, transformed(strides, backwards)),
    ):
        yield image, reflected
        if image.legs != mirror_of(image.legs):
            yield image._replace(legs=mirror_of(image.legs)), transformed(reflected, mirrored)
