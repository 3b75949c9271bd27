"""The commands, on the formats of version 2."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from support.strides import STRIDES, atlas_of

from rte_ros.cli.main import main
from rte_ros.experiments.scenario_file import load_experiment
from rte_ros.experiments.store import Store
from rte_ros.files.resources import shipped
from rte_ros.repertoire.atlas import load_atlas
from rte_ros.repertoire.files import load_repertoire

SAMPLES = Path(__file__).parents[1] / "samples"
YAML, CSV, ATLAS = (SAMPLES / f"strides_v2.{suffix}" for suffix in ("yaml", "csv", "npz"))


def rte(*words):
    return main(list(map(str, words)))


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_samples_open_whole():
    atlas, made = load_atlas(ATLAS), atlas_of()
    for gaits in map(load_repertoire, (YAML, CSV)):
        assert np.array_equal(gaits.strides, STRIDES.strides)
        assert np.array_equal(gaits.outcomes, STRIDES.outcomes)
        assert atlas.belongs_to(gaits)
    assert load_repertoire(YAML).made_by == STRIDES.made_by
    assert atlas.damages == made.damages
    assert atlas.features == pytest.approx(made.features, rel=1e-3)


@pytest.mark.parametrize(
    ("file", "facts"),
    [
        (YAML, {"kind": "repertoire", "gaits": 6, "periods": [0.4, 0.4]}),
        (CSV, {"kind": "repertoire", "gaits": 6, "periods": [0.4, 0.4]}),
        (ATLAS, {"kind": "atlas", "gaits": 6, "robots": 3, "steerings": 7}),
        (next((SAMPLES / "experiment_v2/missions").iterdir()), {"kind": "result"}),
    ],
)
def test_inspect(file, facts, capsys):
    assert rte("inspect", file, "--json") == 0
    assert facts.items() <= json.loads(capsys.readouterr().out).items()


def test_convert_keeps_the_periods(tmp_path):
    assert rte("repertoire", "convert", YAML, tmp_path / "a.csv") == 0
    assert rte("repertoire", "convert", tmp_path / "a.csv", tmp_path / "b.yaml") == 0
    assert np.array_equal(load_repertoire(tmp_path / "b.yaml").strides, STRIDES.strides)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["repertoire", "atlas", "mine.yaml"], "rte robot build"),
        (["repertoire", "convert", "mine.yaml", "out.yaml", "--remeasure"], "rte robot build"),
        (["run", "--method", "atlas", "--repertoire", "mine.yaml"], "not for the atlas method"),
        (["run", "--method", "stride", "--repertoire", "mine.yaml"], "need an atlas"),
        (["bench", "--repertoire", "mine.yaml"], "for episodes"),
    ],
)
def test_strides_are_refused_where_they_make_no_sense(words, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(YAML, "mine.yaml")
    assert rte(*words) == 2
    message = capsys.readouterr().err
    assert "mine.yaml" in message
    assert cause in message
    assert [path.name for path in tmp_path.iterdir()] == ["mine.yaml"]


def test_a_run_prints_and_draws_its_route_and_what_it_learned(tmp_path, capsys):
    route, before, after, memory = (tmp_path / n for n in ("r.png", "b.png", "a.png", "memory"))
    (tmp_path / "way.csv").write_text("x,y\n2.5,1\n")
    run = ("run", "--method", "stride", "--engine", "mujoco", "--repertoire", YAML)
    assert rte(*run, "--waypoints", tmp_path / "way.csv", "--memory", memory, "--plot", route) == 0
    printed = capsys.readouterr().out
    assert "m to go  arrived" in printed
    assert "worst servo load" in printed
    assert rte("repertoire", "plot", YAML, "-o", before) == 0
    assert rte("repertoire", "plot", YAML, "-o", after, "--memory", memory) == 0
    assert min(route.stat().st_size, after.stat().st_size) > before.stat().st_size > 5000


def test_stored_missions_are_reported_in_seconds(tmp_path):
    folder = shutil.copytree(SAMPLES / "experiment_v2", tmp_path / "study")
    for file in (YAML, ATLAS):
        shutil.copy(file, tmp_path)
    assert rte("experiment", folder / "scenarios.yaml", "-o", folder, "--report-only") == 0
    stored = [
        json.loads((folder / row["record"]).read_text()) for row in rows(folder / "missions.csv")
    ]
    (long, short), (first, second) = stored, rows(folder / "summary.csv")
    assert [len(each["seconds"]) for each in stored] == [2, 1]
    assert float(first["median"]) == pytest.approx(np.mean(long["seconds"]))
    ratio = short["seconds"][0] / long["seconds"][0]
    assert float(second["times_the_first"]) == pytest.approx(ratio, rel=1e-4)
    assert float(first["servo_load_max"]) == long["servo_load"] > 0
    assert [float(first["recovery_seconds_median"])] == long["recovery_seconds"]
    assert f"| Laden | {np.mean(long['seconds']):.1f} |" in (folder / "headline.md").read_text()
    assert (folder / "headline.png").stat().st_size > 5000
    assert "Seconds a target" in (folder / "report.html").read_text()


def test_a_result_without_seconds_does_not_count_where_they_are_measured():
    folder = SAMPLES / "experiment_v1"
    (mission,) = load_experiment(folder / "scenarios.yaml").missions()
    assert Store(folder).load(mission).seconds is None
    assert Store(folder).load(mission, "seconds") is None


def test_the_shipped_study_begins_with_a_mission_of_every_variant():
    study = load_experiment(shipped("config/experiments/stride.yaml"), replicates=2)
    variants = [variant for scenario in study.scenarios for variant in scenario.variants]
    firsts = {variant.missions[0].key for variant in variants}
    assert {mission.key for mission in study.missions()[: len(firsts)]} == firsts
    assert {mission.settings.servo_model for mission in study.missions()} == {"motor"}
    for scenario in study.scenarios:
        (seed,) = {variant.missions[0].settings.seed for variant in scenario.variants}
        assert seed < 1000 if "-tuning" in scenario.name else seed >= 2000
