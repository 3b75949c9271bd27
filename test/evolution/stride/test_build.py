from contextlib import nullcontext
from functools import partial

import numpy as np
import pytest
from support.robots import BODY

from rte_ros.evolution.damage_aware.damage_classes import sparing
from rte_ros.evolution.stride import build
from rte_ros.evolution.stride.search import first_strides
from rte_ros.evolution.stride.trial import Task, judge, task_robot
from rte_ros.gaits.stride import transformed
from rte_ros.gaits.symmetry import mirrored

TASKS = [Task("WLWWWW", 1), Task("WLWWWW", -1)]
SMALLER = {
    "build._FEWEST_ROBOTS": 2,
    "repertoire._FRESH_FOUNDERS": 4,
    "repertoire._MIGRANTS": 2,
    "search._HEATS": (("mujoco", 2), ("pybullet", 1)),
    "tripod._PERIODS": (0.38,),
    "tripod._LIFTS": (0.1, 0.5),
}


def built(client, folder):
    return build.build_strides(
        client,
        BODY,
        minutes=0.06,
        load_limit=0.35,
        seed=0,
        checkpoints=(folder / "strides.npz", folder / "atlas.npz"),
        stage=lambda *_: nullcontext(lambda *_: None),
        tasks=TASKS,
    )


def scores(strides, task):
    rngs = map(np.random.default_rng, range(100, 103))
    trials = [judge(strides, task, task_robot(BODY, task, r, "mujoco"), 0.35, r) for r in rngs]
    return np.mean([trial.score for trial in trials], axis=0)


def test_a_tiny_build_improves_on_its_founders_and_resumes_exactly(client, tmp_path, monkeypatch):
    for name, value in SMALLER.items():
        monkeypatch.setattr(f"rte_ros.evolution.stride.{name}", value)
    repertoire, atlas = built(client, tmp_path)
    strides = repertoire.strides
    assert atlas.belongs_to(repertoire)
    assert strides[1::2] == pytest.approx(transformed(strides[::2], mirrored))
    assert repertoire.made_by["tripod_lift"] == 0.5
    for task in TASKS:
        founders = first_strides(4, task, np.random.default_rng(0))
        founders = transformed(founders, partial(sparing, legs=task.legs))
        assert scores(strides, task).max() > scores(founders, task).max() + 0.02

    # As if the build had been stopped before its last searches and its last robot.
    for name, lost in (("strides.npz", 2), ("atlas.npz", 1)):
        with np.load(tmp_path / name) as stored:
            arrays = dict(stored)
        for key in sorted(set(arrays) - {"settings"})[-lost:]:
            del arrays[key]
        np.savez(tmp_path / name, **arrays)
    before = client.cluster.scheduler.n_tasks
    again, its_atlas = built(client, tmp_path)
    assert client.cluster.scheduler.n_tasks - before == 2 + 1 + 1, "with the tripod's tuning"
    assert np.array_equal(again.strides, strides)
    assert np.array_equal(its_atlas.features, atlas.features)
