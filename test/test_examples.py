import math
import runpy
import shutil
from pathlib import Path

from rte_ros import MissionState
from rte_ros.cli.main import main
from rte_ros.files.resources import shipped

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def test_the_readers_own_robot_reaches_its_waypoints():
    names = runpy.run_path(str(EXAMPLES / "own_robot.py"))
    assert (names["status"].state, names["status"].reached) == (MissionState.REACHED, 2)
    assert math.dist(names["cart"].pose[:2], (0, 1)) <= 0.2


def test_the_experiment_for_an_owners_body_is_about_the_folder_that_it_lies_in(tmp_path, capsys):
    for file in (EXAMPLES / "any-leg.yaml", shipped("config/bodies/pexod.yaml")):
        shutil.copy(file, tmp_path / file.name.replace("pexod", "body"))
    assert main(["experiment", str(tmp_path / "any-leg.yaml"), "--list"]) == 0
    assert "any-leg/pybullet" in capsys.readouterr().out
    (tmp_path / "body.yaml").unlink()
    assert main(["experiment", str(tmp_path / "any-leg.yaml"), "--list"]) == 2
