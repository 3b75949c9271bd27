import numpy as np
import pytest
from PIL import Image

from rte_ros.cli.main import main
from rte_ros.files.resources import shipped
from rte_ros.repertoire.atlas import load_atlas
from rte_ros.repertoire.files import load_repertoire


def rte(*words):
    return main(list(map(str, words)))


@pytest.mark.parametrize("name", ["hexapod_1", "hexapod_2", "hexapod_paper"])
def test_a_shipped_repertoire_goes_far_and_every_way(name):
    x, y, _ = load_repertoire(shipped(f"config/repertoires/{name}.yaml")).outcomes.T
    assert len(x) >= 500
    assert np.hypot(x, y).max() >= 1.0
    directions = np.arctan2(y, x)[np.hypot(x, y) > 0.25]
    assert np.histogram(directions, 12, (-np.pi, np.pi))[0].all()


def test_a_repertoire_survives_csv_and_back(tmp_path):
    source = shipped("config/repertoires/hexapod_1.yaml")
    assert rte("repertoire", "convert", source, tmp_path / "gaits.csv") == 0
    assert rte("repertoire", "convert", tmp_path / "gaits.csv", tmp_path / "gaits.yaml") == 0
    before, after = load_repertoire(source), load_repertoire(tmp_path / "gaits.yaml")
    assert np.array_equal(after.parameters, before.parameters)
    assert np.array_equal(after.outcomes, before.outcomes)


def test_the_plot_takes_only_this_repertoires_memory(tmp_path, capsys):
    memory, picture = tmp_path / "memory", tmp_path / "gaits.png"
    assert rte("run", "--targets", 1, "--memory", memory) == 0
    plot = ("repertoire", "plot", "--memory", memory, "-o", picture)
    assert rte(*plot, shipped("config/repertoires/hexapod_1.yaml")) == 2
    assert "not of the gaits in hexapod_1.yaml" in capsys.readouterr().err
    assert rte(*plot, shipped("config/repertoires/hexapod_atlas.yaml")) == 0
    assert Image.open(picture).width > 600


def test_gaits_from_evolution_are_measured_again_and_get_an_atlas(tmp_path):
    built, measured, one = tmp_path / "built.csv", tmp_path / "measured.yaml", ("--workers", 1)
    assert rte("repertoire", "build", "--evaluations", 90, "-o", built, *one) == 0
    assert rte("repertoire", "convert", built, measured, "--remeasure", *one) == 0
    assert rte("repertoire", "atlas", measured, "--robots", 3, *one) == 0
    assert load_atlas(tmp_path / "measured.npz").belongs_to(load_repertoire(built))
