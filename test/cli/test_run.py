import json
import math
import subprocess
import sys
from itertools import pairwise

import pytest
from PIL import Image

from rte_ros.cli.main import main

DEPOT_ROUTE = [(14.0, 4.3), (16.9, 4.3), (16.9, 7.2), (25.1, 7.2), (25.1, 4.3)]


def test_json_is_alone_on_standard_output(tmp_path):
    words = ["run", "--damage", "remove:4", "--targets", "1", "--json", "--plot", "route.png"]
    done = subprocess.run(
        [sys.executable, "-m", "rte_ros", *words], capture_output=True, text=True, cwd=tmp_path
    )
    result = json.loads(done.stdout)
    assert done.returncode == 0
    assert set(result["targets"][0]) == {"x", "y", "reached", "episodes", "seconds"}
    assert (result["reached"], result["contacts"], result["falls"]) == (1, 0, 0)
    assert result["episodes_per_target"] == result["targets"][0]["episodes"] > 2
    assert result["decision_seconds"]["max"] >= result["decision_seconds"]["median"] > 0
    assert Image.open(tmp_path / "route.png").width > 300


def test_a_waypoint_in_an_obstacle_fails_the_mission(tmp_path, capsys):
    (tmp_path / "route.csv").write_text("x,y\n2,2.5\n")
    assert main(["run", "--waypoints", str(tmp_path / "route.csv")]) == 1
    assert "in an obstacle" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--damage", "remove:6"], "remove:6"),
        (["--damage", "wheel:left:0.5"], "wheel"),
        (["--start", "2,2.5,0"], "start"),
        (["--map", "absent.yaml"], "absent.yaml"),
        (["--plot", "route.doc"], "route.doc"),
        (["--pose-noise", "nan"], "pose_noise"),
    ],
)
def test_bad_input_gets_one_message(words, cause, capsys):
    assert main(["run", *words]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message


def test_a_damaged_robot_walks_between_the_depots_shelves(shared_data, tmp_path, capfd):
    assert sum(math.dist(*leg) for leg in pairwise([(9, 6), *DEPOT_ROUTE])) > 20
    route = tmp_path / "route.csv"
    route.write_text("".join(f"{x}; {y}\n" for x, y in DEPOT_ROUTE))
    place = ["--map", str(shared_data / "nav2" / "depot.yaml"), "--start", "9,6,0"]
    assert main(["run", *place, "--waypoints", str(route), "--damage", "remove:4", "--json"]) == 0
    assert json.loads(capfd.readouterr().out)["contacts"] == 0


def test_the_engine_and_the_servo_model_each_reach_the_simulator(capfd):
    walks = set()
    for words in ([], ["--engine", "mujoco"], ["--engine", "mujoco", "--servo-model", "motor"]):
        assert main(["run", "--targets", "1", *words]) == 0
        walks.add(tuple(line for line in capfd.readouterr().out.splitlines() if " at (" in line))
    assert len(walks) == 3
