import math

import numpy as np
import pytest

from rte_ros.errors import InputError
from rte_ros.gaits.player import GaitState
from rte_ros.geometry import Pose
from rte_ros.model.damage import parse_damage
from rte_ros.simulation.wheeled import Wheeled, outcomes
from rte_ros.world.arenas import arena_named


def walked(robot, speeds):
    robot.walk(speeds)
    while robot.state is not GaitState.IDLE:
        robot.step()
    return robot.pose.planar


def test_wheel_speeds_give_the_exact_arc():
    on_the_right_wheel = [20 * math.sin(2.5), -20 * (1 - math.cos(2.5)), -2.5]
    expected = [[100, 0, 0], [0, 0, 5], on_the_right_wheel]
    assert outcomes([[1, 1], [-1, 1], [1, 0]]) == pytest.approx(np.array(expected))
    assert walked(Wheeled(), [1, 0]) == pytest.approx(on_the_right_wheel)


def test_the_papers_damage_halves_one_command_once_it_strikes():
    robot = Wheeled(damage=parse_damage("wheel:right:0.5@1", "wheeled"))
    assert walked(robot, [1, 1]) == pytest.approx([100, 0, 0])
    assert walked(robot, [1, 1]) == pytest.approx(outcomes([1, 0.5]) + np.array([100, 0, 0]))


def test_a_step_that_would_collide_only_turns():
    robot = Wheeled(grid=arena_named("wheeled").map, start=Pose(400, 410, -math.pi / 2))
    end = walked(robot, [1, 0.9])
    assert robot.touched
    assert end.y == pytest.approx(400, abs=1)
    assert end.yaw == pytest.approx(-math.pi / 2 - 0.25)


@pytest.mark.parametrize("speeds", [[1], [0, 1.1], [0, math.nan]])
def test_bad_speeds_are_refused(speeds):
    with pytest.raises(InputError, match="wheel speeds"):
        Wheeled().walk(speeds)
