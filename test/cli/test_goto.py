import pytest
from support.toy_robot import Operator, ToyRobot, start_planner

from rte_ros.cli.main import main


def test_it_exits_with_the_result_of_its_own_mission(ros):
    robot, operator = ToyRobot(ros), Operator(ros)
    lost = ros.run("rte", "goto", "-1,-2", "--wait", 0.5, "--namespace", "other")
    start_planner(ros)
    operator.send((1, 1))
    operator.until("reached")
    assert lost.wait() == 1
    assert "no planner is listening on /other/route" in lost.output

    (ros.folder / "route.csv").write_text("x;y\n2;1\n-7,5;1\n")
    goto = ros.run("rte", "goto", "--file", "route.csv")
    assert goto.wait() == 1
    assert "waypoint 2 (-7.5, 1): it is outside the map" in goto.output

    goto = ros.run("rte", "goto", "12,1")
    ros.until_logged(goto, "walking")
    goto.ctrl_c()
    assert goto.wait() == 130
    operator.until("idle")
    ros.until(lambda: "stand" in robot.stops, "the robot to stand")

    goto = ros.run("rte", "goto", "12,1")
    ros.until_logged(goto, "walking")
    operator.send()
    assert goto.wait() == 1
    assert "replaced" in goto.output


@pytest.mark.parametrize("words", [[], ["1,2", "--file", "route.csv"], ["--file", "absent.csv"]])
def test_bad_input_is_one_message(capsys, words):
    assert main(["goto", *words]) == 2
    assert capsys.readouterr().err.count("\n") == 1
