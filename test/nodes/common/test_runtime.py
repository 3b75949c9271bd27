"""Parameters, namespaces, signals and clocks, in real processes."""

import re
import signal
import time

import psutil
import pytest
import yaml
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from support.toy_robot import Operator, ToyRobot, start_planner

from rte_ros.files.resources import shipped

ROS_OWN = {"use_sim_time", "start_type_description_service"}


def values_of(ros, node, names):
    answer = ros.call(GetParameters, f"{node}/get_parameters", GetParameters.Request(names=names))
    values = map(parameter_value_to_python, answer.values)
    return {
        name: value if isinstance(value, str | int | float) else list(value)
        for name, value in zip(names, values, strict=True)
    }


@pytest.mark.parametrize("name", ["sim", "planner"])
def test_the_shipped_file_lists_every_parameter_at_its_default(ros, name):
    process = ros.start(f"rte_{name}")
    listed = ros.call(ListParameters, f"rte_{name}/list_parameters").result.names
    names = sorted(set(listed) - ROS_OWN)
    text = re.sub(r"# (\w+: \S+)$", r"\1", shipped(f"config/{name}.yaml").read_text(), flags=re.M)
    assert values_of(ros, f"rte_{name}", names) == yaml.safe_load(text)["/**"]["ros__parameters"]

    request = DescribeParameters.Request(names=names)
    for each in ros.call(
        DescribeParameters, f"rte_{name}/describe_parameters", request
    ).descriptors:
        assert each.description
        assert each.type not in (2, 3) or each.integer_range or each.floating_point_range
    if name == "planner":
        loaded = " ".join(each.path for each in psutil.Process(process.pid).memory_maps())
        assert not re.search("pybullet|matplotlib|sklearn|pandas", loaded)


def test_integers_serve_as_doubles_and_the_shipped_file_applies_in_a_namespace(ros):
    text = shipped("config/sim.yaml").read_text().replace("mass_factor: 1.0", "mass_factor: 2")
    (ros.folder / "mine.yaml").write_text(text.replace("# start: []", "start: [1, 1.5, 0]"))
    sim = ros.start(
        "rte_sim", "-r", "__ns:=/lab/one", "--params-file", "mine.yaml", pose_delay=1, damge="x"
    )
    values = values_of(ros, "/lab/one/rte_sim", ["start", "mass_factor", "pose_delay"])
    assert repr(list(values.values())) == "[[1.0, 1.5, 0.0], 2.0, 1.0]"
    assert "Unknown parameter damge has no effect; did you mean damage?" in sim.output
    assert sim.output.count("Unknown parameter") == 1


@pytest.mark.parametrize(
    ("executable", "parameters", "message"),
    [
        ("rte_sim", {"real_time_factor": -1}, "parameter real_time_factor: -1 is out of range"),
        ("rte_sim", {"start": "[2, 2.5, 0]"}, "no room"),
        ("rte_sim", {"start": "[1, a]"}, "start:=[1, a]"),
        ("rte_planner", {"goal_tolerance": 0}, "parameter goal_tolerance: 0 is out of range"),
        ("rte_planner", {"map_file": "absent.yaml"}, "absent.yaml"),
    ],
)
def test_a_bad_parameter_is_named_and_ends_the_node(ros, executable, parameters, message):
    process = ros.start(executable, **parameters)
    assert process.wait() == 2
    assert message in process.output


@pytest.mark.parametrize(
    "signals",
    [[signal.SIGINT], [signal.SIGINT] * 20, [signal.SIGTERM]],
    ids=["ctrl-c", "ctrl-c again and again", "sigterm"],
)
def test_a_signal_stops_the_robot_and_ends_the_nodes_cleanly(ros, signals):
    robot, operator = ToyRobot(ros), Operator(ros)
    nodes = [start_planner(ros), ros.start("rte_sim", "-r", "__ns:=/other")]
    ros.until_logged(nodes[1], "Ready")
    operator.send((12, 1))
    ros.until(lambda: robot.state == "walking", "an episode")
    robot.stops.clear()
    for number in signals:
        for node in nodes:
            node.signal(number)
        time.sleep(0.02)
    assert [node.wait() for node in nodes] == [0, 0]
    ros.until(lambda: "stand" in robot.stops, "the last stop")


def test_ctrl_c_during_the_start_is_clean(ros):
    planner = ros.start("rte_planner")
    process = psutil.Process(planner.pid)
    ros.until(lambda: any("_rclpy_" in each.path for each in process.memory_maps()), "imports")
    planner.ctrl_c()
    assert planner.wait() == 0


def test_without_a_clock_sim_time_is_reported_and_silence_is_still_noticed(ros):
    robot, operator = ToyRobot(ros), Operator(ros)
    planner = start_planner(ros, use_sim_time=True)
    operator.send((12, 1))
    ros.until_logged(planner, "nothing has come on /clock")
    robot.report = lambda _: None
    operator.until("waiting", "tracking lost")
