"""Parameters, namespaces, signals and clocks, in real processes."""

import re
import signal
import time

import psutil
import yaml
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python

from rte_ros.files.resources import shipped

ROS_OWN = {"use_sim_time", "start_type_description_service"}


def values_of(ros, node, names):
    answer = ros.call(GetParameters, f"{node}/get_parameters", GetParameters.Request(names=names))
    values = map(parameter_value_to_python, answer.values)
    return {
        name: value if isinstance(value, str | int | float) else list(value)
        for name, value in zip(names, values, strict=True)
    }


def assert_the_shipped_file_lists_every_default(ros, name):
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


def test_nodes_have_the_shipped_defaults_and_end_cleanly_on_a_signal(ros):
    planner, sim = ros.start("rte_planner"), ros.start("rte_sim")
    mine = start_sim_with_integers_in_a_namespace(ros)
    for name in ("sim", "planner"):
        assert_the_shipped_file_lists_every_default(ros, name)
    loaded = " ".join(each.path for each in psutil.Process(planner.pid).memory_maps())
    assert not re.search("pybullet|mujoco|matplotlib|sklearn|pandas", loaded)

    values = values_of(ros, "/lab/one/rte_sim", ["start", "mass_factor", "pose_delay"])
    assert repr(list(values.values())) == "[[1.0, 1.5, 0.0], 2.0, 1.0]"
    assert "Unknown parameter damge has no effect; did you mean damage?" in mine.output
    assert mine.output.count("Unknown parameter") == 1

    sim.signal(signal.SIGTERM)
    for _ in range(20):
        mine.signal(signal.SIGINT)
        time.sleep(0.02)
    assert (sim.wait(), mine.wait()) == (0, 0)


def start_sim_with_integers_in_a_namespace(ros):
    text = shipped("config/sim.yaml").read_text().replace("mass_factor: 1.0", "mass_factor: 2")
    (ros.folder / "mine.yaml").write_text(text.replace("# start: []", "start: [1, 1.5, 0]"))
    return ros.start(
        "rte_sim", "-r", "__ns:=/lab/one", "--params-file", "mine.yaml", pose_delay=1, damge="x"
    )


def test_a_bad_parameter_is_named_and_ends_the_node(ros):
    cases = [
        ("rte_sim", {"real_time_factor": -1}, "parameter real_time_factor: -1 is out of range"),
        ("rte_sim", {"start": "[2, 2.5, 0]"}, "no room"),
        ("rte_sim", {"start": "[1, a]"}, "start:=[1, a]"),
        ("rte_planner", {"goal_tolerance": 0}, "parameter goal_tolerance: 0 is out of range"),
        ("rte_planner", {"map_file": "absent.yaml"}, "absent.yaml"),
    ]
    started = {message: ros.start(name, **parameters) for name, parameters, message in cases}
    for message, process in started.items():
        assert process.wait() == 2, message
        assert message in process.output


def test_ctrl_c_during_the_start_is_clean(ros):
    planner = ros.start("rte_planner")
    process = psutil.Process(planner.pid)
    ros.until(lambda: any("_rclpy_" in each.path for each in process.memory_maps()), "imports")
    planner.ctrl_c()
    assert planner.wait() == 0
