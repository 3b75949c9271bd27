"""The launch files of the real driver, on the emulated bus and the simulated body."""

import math
import time
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray, String

from rte_ros.files.resources import shipped
from rte_ros.gaits.stride import tripod
from rte_ros.nodes.common import qos

GOAL = (2.3, 1.1)
CALIBRATION = Path(__file__).parents[2] / "samples" / "calibration_v1.yaml"


def place(pose):
    return pose.pose.position.x, pose.pose.position.y


def test_a_mission_outlasts_a_lost_leg_and_a_killed_driver(ros, tmp_path):
    states, poses = ros.listen(String, "gait_state"), ros.listen(PoseStamped, "pose", qos.SENSOR)
    joints = ros.listen(JointState, "joint_states")
    commands = ros.listen(Float64MultiArray, "gait_command")
    missions = ros.listen(DiagnosticStatus, "mission_status", qos.LATCHED)
    port = tmp_path / "bus"
    launch = ros.launch("bench.launch.yaml", port=port, faults="latency:16")
    faults = ros.publisher(String, "bus_fault")
    goto = ros.run("rte", "goto", "{},{}".format(*GOAL), "--wait", 90)

    ros.until(lambda: poses, "poses")
    ros.until(lambda: states and states[-1].data == "walking", "the first episode")
    faults.publish(String(data="drop:leg4"))
    ros.until(lambda: joints and len(joints[-1].name) == 15, "the leg to be missed")
    assert not any("leg_4" in name for name in joints[-1].name)

    ros.until(lambda: states[-1].data == "walking", "an episode to cut short")
    (driver,) = [each for each in launch.children() if "rte_driver" in " ".join(each.cmdline())]
    driver.kill()
    ros.until(lambda: missions and missions[-1].message != "walking", "the planner to notice")
    time.sleep(0.5)
    stopped_at, heard, sent = place(poses[-1]), len(states), len(commands)
    time.sleep(1)
    assert math.dist(place(poses[-1]), stopped_at) < 0.05
    ros.start("rte_driver", port=port)

    ros.until(lambda: any(state.data == "walking" for state in states[heard:]), "the walk to go on")
    words = [state.data for state in states[heard:]]
    assert words.index("settling") < words.index("idle") < words.index("walking")
    ros.until(lambda: len(commands) > sent, "the new command that it is walking by", seconds=2)
    assert goto.wait(180) == 0, ros.logs()
    assert math.dist(place(poses[-1]), GOAL) < 0.3


def test_a_delayed_fault_strikes_after_so_much_movement_and_takes_its_servos(ros, tmp_path):
    states, joints = ros.listen(String, "gait_state"), ros.listen(JointState, "joint_states")
    ros.start("rte_rig", port=tmp_path / "bus", damage="remove:1@1", method="stride")
    ros.start("rte_driver", port=tmp_path / "bus")
    strides = ros.publisher(Float64MultiArray, "stride_command")
    ros.until(lambda: states and states[-1].data == "idle" and joints, "it to stand")
    began, stride = time.monotonic(), Float64MultiArray(data=tripod(0.5, 0.5))

    def one_leg_is_missing():
        strides.publish(stride)
        return len(joints[-1].name) == 15 and not any("leg_1" in name for name in joints[-1].name)

    ros.until(one_leg_is_missing)
    assert time.monotonic() - began > 3


def test_the_robots_launch_file_hands_over_its_arguments(ros, tmp_path):
    port, memory = tmp_path / "no adapter", tmp_path / "memory"
    launch = ros.launch(
        "hexapod.launch.yaml",
        port=port,
        pose_topic="/mocap/hexapod",
        map=shipped("config/arenas/lab_open.yaml"),
        calibration=CALIBRATION,
        memory=memory,
        namespace="robot1",
    )
    states = ros.listen(String, "/robot1/gait_state")
    ros.until_logged(launch, f"{port} does not exist")
    ros.until(lambda: states and states[-1].data == "fault")
    ros.publisher(PoseStamped, "/mocap/hexapod")
    words = [word for child in launch.children() for word in child.cmdline()]
    assert all(any(str(path) in word for word in words) for path in (CALIBRATION, memory))
    launch.ctrl_c()
    assert launch.wait() == 0
    assert "Unknown parameter" not in launch.output
