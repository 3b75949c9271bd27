import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support.robots import HEXAPOD

from rte_ros.errors import InputError
from rte_ros.model.profiles import WHEELED
from rte_ros.nodes.launcher.domain import private_domain
from rte_ros.repertoire.files import (
    MAX_GAITS,
    load_repertoire,
    repertoire_from_parameters,
    save_repertoire,
)
from rte_ros.repertoire.table import Repertoire

SAMPLE = Path(__file__).parents[1] / "samples" / "repertoire_v1.yaml"
MADE_BY = {"note": 'a "b": #c\né', "seed": 7, "step": 1e-05, "version": "1.0", "flag": "true"}
PRINT_PARAMETERS = """
import json, sys, rclpy
rclpy.init(args=sys.argv)
node = rclpy.create_node("reader", automatically_declare_parameters_from_overrides=True)
print(json.dumps({name: p.value for name, p in node.get_parameters_by_prefix("").items()}))
"""


def random_repertoire(robot, gaits=20):
    rng = np.random.default_rng(0)
    parameters = rng.uniform(*robot.parameter_range, (gaits, robot.parameter_count))
    outcomes = rng.normal(0, robot.reach / 3, (gaits, 3)) / (1, 1, robot.reach)
    return Repertoire(robot=robot, parameters=parameters, outcomes=outcomes, made_by=MADE_BY)


def test_the_version_1_sample_opens_whole():
    repertoire = load_repertoire(SAMPLE)
    assert repertoire.robot is HEXAPOD
    assert repertoire.made_by == {"method": "made-up sample", "evaluations": 3, "tilt_limit": 0.3}
    assert repertoire.outcomes.tolist() == [[0.5, 0, 0], [-0.25, 0.125, -0.9], [0, -0.4, 3.1]]
    assert np.array_equal(repertoire.parameters.ravel(), np.arange(108) * 9 / 1000)


@pytest.mark.parametrize("robot", [HEXAPOD, WHEELED])
@pytest.mark.parametrize("name", ["gaits.yaml", "gaits.CSV"])
def test_a_round_trip_keeps_every_parameter_exactly(tmp_path, robot, name):
    saved = random_repertoire(robot)
    save_repertoire(saved, tmp_path / name)
    loaded = load_repertoire(tmp_path / name)
    assert loaded.fingerprint == saved.fingerprint
    assert np.array_equal(loaded.parameters, saved.parameters)
    assert loaded.outcomes == pytest.approx(saved.outcomes, abs=1e-6)
    assert (loaded.made_by == MADE_BY) == name.endswith("yaml")


def test_ros_loads_the_file_as_parameters_in_a_namespace(tmp_path):
    saved = random_repertoire(HEXAPOD, 1500)
    save_repertoire(saved, tmp_path / "gaits.yaml")
    (tmp_path / "reader.py").write_text(PRINT_PARAMETERS)
    arguments = ["--ros-args", "-r", "__ns:=/lab/one", "--params-file", tmp_path / "gaits.yaml"]
    with private_domain():
        output = subprocess.check_output(
            [sys.executable, tmp_path / "reader.py", *arguments], timeout=120
        )
    loaded = repertoire_from_parameters(json.loads(output))
    assert (loaded.fingerprint, loaded.made_by) == (saved.fingerprint, MADE_BY)


def test_a_bad_parameter_is_named():
    keys = {"format_version": 1, "robot": "wheeled", "gaits": ["1 2 0 1 1", "1 2 0 1 7"]}
    with pytest.raises(InputError, match=r"repertoire.gaits\[1\]: p1 is 7"):
        repertoire_from_parameters({f"repertoire.{key}": value for key, value in keys.items()})


def test_the_published_repertoire_loads(shared_data):
    path = shared_data / "published_repertoire_1.csv"
    repertoire, expected = load_repertoire(path), np.loadtxt(path, delimiter=",", skiprows=1)
    assert len(repertoire) == 1545
    assert np.array_equal(np.hstack([repertoire.outcomes, repertoire.parameters]), expected)


def test_csv_from_a_spreadsheet(tmp_path):
    text = "Gaits\r\nP1;p0;Yaw (deg);Y;X;note\r\n-0,5;1,000;180;2;10,5;é\r\n;;;;;\r\n"
    (tmp_path / "gaits.csv").write_bytes(text.encode("utf-16"))
    repertoire = load_repertoire(tmp_path / "gaits.csv")
    assert repertoire.robot is WHEELED and repertoire.parameters.tolist() == [[1, -0.5]]
    assert repertoire.outcomes[0] == pytest.approx([10.5, 2, np.pi])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version: 1", "format_version: 3", "line 5: .*version 3, newer"),
        ("format_version: 1", "", "format_version is missing"),
        ("robot: hexapod", "robot: crab", "line 6: unknown robot"),
        ("robot: hexapod", "robot: wheeled", "line 13: a gait has 5 numbers"),
        (" 0.333 ", " 1.333 ", "line 14: p1 is 1.333"),
        (" 0.333 ", " nan ", "line 14: p1 is nan"),
        (" 0.333 ", " n/a ", "line 14: p1 is 'n/a'"),
        ('"0.5 ', '"500 ', "line 13: x is 500"),
        ("      ]\n", "", "line 15: not valid YAML"),
    ],
)
def test_a_bad_yaml_file_is_refused_with_its_line(tmp_path, old, new, message):
    (tmp_path / "gaits.yaml").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"gaits.yaml.*{message}"):
        load_repertoire(tmp_path / "gaits.yaml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y,yaw,p0,p1,p2\n1,2,0,0,0,0\n", "line 1: .*p0 to p35"),
        ("x,y,p0,p1\n1,2,0,0\n", "line 1: the column yaw is missing"),
        ("x,y,yaw,p0,p1\n1,2,0,0,0\n1,2,0,0\n", "line 3: p1 is missing"),
        ("x,y,yaw,p0,p1\n1,2,0,0,2\n", "line 2: p1 is 2"),
        ("x,y,yaw,p0,p1\n", "no gaits"),
        ("x,y,yaw,p0,p1\n" + "1,2,0,0,0\n" * (MAX_GAITS + 1), "limit"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_csv_file_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "gaits.csv").write_text(text)
    with pytest.raises(InputError, match=f"gaits.csv.*{message}"):
        load_repertoire(tmp_path / "gaits.csv")


def test_nothing_is_saved_that_could_not_be_loaded(tmp_path):
    good = random_repertoire(WHEELED)
    for repertoire, name in (
        (good, "a.npz"),
        (replace(good, outcomes=good.outcomes * np.nan), "a.csv"),
    ):
        with pytest.raises(InputError):
            save_repertoire(repertoire, tmp_path / name)
    assert not list(tmp_path.iterdir())
