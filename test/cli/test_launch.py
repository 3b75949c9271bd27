import os
import signal
import sys

import psutil
import pytest
from support.toy_robot import Operator

from rte_ros.cli.main import main
from rte_ros.nodes.launcher.processes import find_executable

POST = """\
bounds: [-2, -2, 3, 2]
circles: [[0, 0, 0.2]]
"""


def ended(processes):
    def gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(gone, processes))


def test_a_damaged_robot_walks_round_an_obstacle_through_the_launch_file(ros):
    (ros.folder / "my: map.yaml").write_text(POST)
    launch = ros.launch(
        "sim.launch.yaml",
        damage="remove:4",
        map="my: map.yaml",
        start="-1,0,0",
        speed=20,
        namespace="one",
    )
    operator = Operator(ros, "/one")
    goto = ros.run("rte", "goto", "1.2,0", "--namespace", "one", "--wait", 90)
    assert goto.wait(180) == 0, ros.logs()
    assert "episode   1" in goto.output
    assert "Reached 1 of 1" in goto.output
    body = operator.diagnosis("one/rte_sim: body")
    assert body["contacts"] == "0"
    assert (float(body["x"]), float(body["y"])) == pytest.approx((1.2, 0), abs=0.26)
    assert "Unknown parameter" not in launch.output

    nodes = launch.children()
    assert len(nodes) == 2
    launch.ctrl_c()
    assert launch.wait() == 0
    assert ended(nodes)


def test_the_nodes_do_not_outlive_a_killed_launcher(ros):
    launch = ros.launch("sim", engine="mujoco", servo_model="motor")
    ros.until(lambda: launch.output.count("Ready") == 2, "both nodes")
    nodes = launch.children()
    assert 'servo_model:="motor"' in {word for node in nodes for word in node.cmdline()}
    assert any("libmujoco" in each.path for node in nodes for each in node.memory_maps())
    launch.popen.kill()
    ros.until(lambda: ended(nodes), "the nodes to end")


def test_the_nodes_do_not_outlive_the_launcher_that_it_handed_over_to(ros, monkeypatch):
    """This `ros2` does what matters of the real one: it starts a node, and SIGTERM ends only it."""
    for folder in ("lib/rte_ros", "ros2launch", "launch_yaml"):
        (ros.folder / folder).mkdir(parents=True)
    ros2 = ros.folder / "ros2"
    node = find_executable("rte_sim")
    ros2.write_text(f"#!{sys.executable}\nimport subprocess\nsubprocess.run([{node!r}])\n")
    ros2.chmod(0o755)
    for name in ("PATH", "PYTHONPATH", "AMENT_PREFIX_PATH"):
        monkeypatch.setenv(name, str(ros.folder), prepend=os.pathsep)
    launch = ros.launch("sim")
    ros.until_logged(launch, "Ready")
    (node,) = launch.children()
    assert not ended([node])
    launch.signal(signal.SIGTERM)
    ros.until(lambda: ended([node]), "the node to end")


def test_a_node_that_refuses_its_input_ends_the_launch(ros):
    launch = ros.launch("sim.launch.yaml", damage="remove:9")
    assert launch.wait() == 2
    assert "damage, 'remove:9'" in launch.output


def test_ctrl_c_in_the_demo_leaves_no_process(ros):
    demo = ros.run("rte", "demo")
    ros.until_logged(demo, "episode   1")
    assert "Watch the robot at http://127.0.0.1:" in demo.output
    nodes = demo.children()
    assert len(nodes) == 2
    demo.ctrl_c()
    assert demo.wait() == 130
    assert ended(nodes)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.yaml"], "sim.launch.yaml"),
        (["sim.launch.yaml", "damage=remove:4"], "name:=value"),
        (["hexapod", "calibraton:=cal.yaml"], "did you mean calibration?"),
        (["hexapod", "driver_params:=~/absent.yaml"], "argument driver_params"),
    ],
)
def test_bad_input_is_one_message(capsys, words, cause):
    assert main(["launch", *words]) == 2
    assert cause in capsys.readouterr().err
