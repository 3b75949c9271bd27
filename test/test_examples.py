import math
import runpy
from pathlib import Path

from rte_ros import MissionState

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def test_the_readers_own_robot_reaches_its_waypoints():
    names = runpy.run_path(str(EXAMPLES / "own_robot.py"))
    assert (names["status"].state, names["status"].reached) == (MissionState.REACHED, 2)
    assert math.dist(names["cart"].pose[:2], (0, 1)) <= 0.2
