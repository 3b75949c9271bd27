import math

import numpy as np
import pytest
from support.gaits import outcomes_on, tripod
from support.robots import HEXAPOD

from rte_ros.errors import InputError
from rte_ros.evolution import map_elites
from rte_ros.evolution.archives import Gaits, Hurdles, arc_fitness, displacement_archive, elites
from rte_ros.model.profiles import WHEELED


def build(client, robot, evaluations, checkpoint, seed=3):
    return map_elites.map_elites(
        client,
        robot,
        evaluations=evaluations,
        seed=seed,
        checkpoint_file=checkpoint,
        progress=lambda done, news: None,
    )


def test_the_fitness_is_the_angle_to_the_circular_arc():
    outcomes = np.array([[1, 0, 0], [1, 1, math.pi / 2], [-1, 0, 0], [1, 1, 0], [1, 0, 0.3]])
    assert arc_fitness(outcomes) == pytest.approx([0, 0, 0, -math.pi / 2, -0.3])


def test_a_cell_keeps_the_best_heading_and_no_failed_gait():
    outcomes = np.array([[1.01, 0.01, 0.5], [1.02, 0.02, 0.1], [math.nan] * 3, [-1.01, 0.01, 1.0]])
    kept = elites(displacement_archive(HEXAPOD, Gaits(np.eye(4, 36), outcomes)))
    assert sorted(kept.parameters.argmax(axis=1)) == [1, 3]


def test_a_hurdle_stops_only_a_plain_loser():
    promising = Hurdles(HEXAPOD, Gaits(np.zeros((1, 36)), np.array([[1.01, 0.01, 0.02]])))
    assert promising(np.array([1.02, 0.01, 0.05]))
    assert promising(np.array([0.5, 0.01, 1.0]))
    assert not promising(np.array([1.02, 0.01, 1.0]))


def test_a_gait_that_tilts_or_drags_the_body_has_no_outcome():
    gentle = tripod(0.25) * np.tile([0.5, 1, 1, 1, 1, 1], 6)
    feet_up = np.tile([0, 0, 0.5, 1, 0, 1], 6)
    short_legs = ",".join(f"shorten:{leg}:0.5" for leg in range(6))
    level, dragging = outcomes_on(short_legs, [gentle, feet_up])
    assert level[0] > 0.2
    assert np.isnan(dragging).all()
    assert np.isnan(outcomes_on("remove:2", [tripod(1.0)])).all()


def test_a_resumed_run_equals_an_unbroken_one(client, tmp_path):
    early = build(client, WHEELED, 800, tmp_path / "broken.npz")
    resumed = build(client, WHEELED, 1600, tmp_path / "broken.npz")
    whole = build(client, WHEELED, 1600, tmp_path / "whole.npz")
    assert len(early) < len(resumed)
    assert np.array_equal(resumed.parameters, whole.parameters)


def test_another_runs_checkpoint_is_refused_and_kept(client, tmp_path):
    checkpoint = tmp_path / "checkpoint.npz"
    build(client, WHEELED, 200, checkpoint)
    before = checkpoint.read_bytes()
    with pytest.raises(InputError, match="other settings"):
        build(client, WHEELED, 400, checkpoint, seed=4)
    assert checkpoint.read_bytes() == before


def test_hexapod_elites_do_what_the_repertoire_says(client, tmp_path, monkeypatch):
    monkeypatch.setattr(map_elites, "GENERATION", 20)
    monkeypatch.setattr(map_elites, "FIRST_GENERATIONS", 1)
    monkeypatch.setattr(map_elites, "RACING_FROM", 40)
    repertoire = build(client, HEXAPOD, 60, tmp_path / "checkpoint.npz")
    assert len(repertoire) >= 10
    # PyBullet keeps contacts from one gait to the next, so another order gives other last digits,
    # and a rocking gait magnifies them.
    again = outcomes_on("", repertoire.parameters, None)
    miss = np.median(np.abs(again - repertoire.outcomes))
    assert miss < min(0.06, np.median(np.abs(again[::-1] - repertoire.outcomes)) / 4)
