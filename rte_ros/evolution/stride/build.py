"""Makes all that the `stride` and `tripod` methods need for one body."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from distributed import Client

from rte_ros.evolution.checkpoint import Checkpoint, Progress
from rte_ros.evolution.stride.atlas import survey, survey_robots
from rte_ros.evolution.stride.repertoire import all_tasks, evolve_strides, schedule
from rte_ros.evolution.stride.trial import Task
from rte_ros.evolution.stride.tripod import tuned_tripod
from rte_ros.gaits.stride import PERIOD
from rte_ros.learning.stride.features import VELOCITY
from rte_ros.model.body import Body
from rte_ros.model.physics import NOMINAL, Physics, SampledRobot
from rte_ros.model.profiles import hexapod_profile
from rte_ros.repertoire.atlas import Atlas
from rte_ros.repertoire.table import Repertoire

_GENERATIONS_A_MINUTE, _ROBOTS_A_MINUTE = 270, 8
"""So much work fills a minute of two cores, in the machine of docs/performance.md."""
_FEWEST_ROBOTS, _MOST_ROBOTS = 10, 260

Stage = Callable[[int, str], AbstractContextManager[Progress]]
"""Opens the progress of so many steps, of this name."""


def build_strides(
    client: Client,
    body: Body,
    *,
    minutes: float,
    load_limit: float,
    seed: int,
    checkpoints: tuple[Path, Path],
    stage: Stage,
    tasks: Sequence[Task] = (),
) -> tuple[Repertoire, Atlas]:
    """`minutes` sets an amount of work and not a deadline, so a seed always gives the same files.

    `checkpoints` are the evolution's and the atlas's.
    """
    profile, generations = hexapod_profile(body), round(minutes * _GENERATIONS_A_MINUTE)
    robots = min(max(round(minutes * _ROBOTS_A_MINUTE), _FEWEST_ROBOTS), _MOST_ROBOTS)
    settings = {"minutes": minutes, "load_limit": load_limit, "seed": seed}
    rounds = schedule(tasks or all_tasks(), generations)
    tripod = client.submit(tuned_tripod, body, load_limit, pure=False)
    with stage(sum(map(len, rounds)), "searches") as progress:
        checkpoint = Checkpoint(checkpoints[0], {"kind": "strides", **settings}, profile, NOMINAL)
        strides = evolve_strides(
            client,
            body,
            rounds,
            load_limit=load_limit,
            seed=seed,
            checkpoint=checkpoint,
            progress=progress,
        )
    intact = SampledRobot(body, physics=Physics(engine="mujoco", servo_model="motor"))
    repertoire = Repertoire(
        robot=profile,
        parameters=strides[:, :PERIOD],
        periods=strides[:, PERIOD],
        outcomes=survey(strides, intact)[:, 0, VELOCITY].astype(float).round(3),
        made_by={
            "algorithm": "multi-task MAP-Elites with CMA-ES",
            **settings,
            **{f"tripod_{key}": value for key, value in tripod.result().items()},
        },
    )
    with stage(robots, "robots") as progress:
        subject = {"atlas of": repertoire.fingerprint, "seed": seed}
        checkpoint = Checkpoint(checkpoints[1], subject, profile, NOMINAL)
        damages, features = survey_robots(
            client,
            body,
            strides,
            robots=robots,
            seed=seed,
            checkpoint=checkpoint,
            progress=progress,
        )
    return repertoire, Atlas(
        fingerprint=repertoire.fingerprint,
        damages=damages,
        features=features,
        body=body.fingerprint,
    )
