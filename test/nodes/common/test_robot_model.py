"""Descriptions, `joint_states` and the bytes of TF."""

import math
import struct
import sys

import numpy as np
import pytest
import yourdfpy
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import JointState
from support.folders import write_robot
from tf2_msgs.msg import TFMessage

from rte_ros.errors import InputError
from rte_ros.nodes.common import tf_wire
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.description import Description
from rte_ros.nodes.common.robot_model import RobotModel
from rte_ros.nodes.common.runtime import ros_context
from rte_ros.nodes.common.tf import Tf
from rte_ros.nodes.planner.odometry import OdometryOutput
from rte_ros.tracking.transforms import Edge, FrameTree, from_rpy, moved

ANGLES = np.random.default_rng(0).uniform(-0.7, 0.7, 18)


def placed(description, link):
    names = [joint.name for joint in description.body.joints]
    positions, tree = (
        dict(zip(names, description.body.to_urdf_angles(ANGLES), strict=True)),
        FrameTree(),
    )
    for edge in description.fixed_edges("") + description.moving_edges(positions, ""):
        tree.add(edge, 1.0)
    return tree.lookup("base_link", link, 0.0, own=False), positions


def test_the_links_lie_where_another_reader_of_the_urdf_puts_them(tmp_path):
    description = Description(str(write_robot(tmp_path)))
    other = yourdfpy.URDF.load(str(tmp_path / "robot.urdf"), load_meshes=False)
    assert description.other_joints == ["head"]
    for link in ("j5", "j17", "jaw"):
        placement, positions = placed(description, link)
        other.update_cfg(positions | {"head": 0.0})
        expected = other.get_transform(link, "base_link") @ [1, 2, 3, 1]
        assert moved(placement, (1, 2, 3)) == pytest.approx(expected[:3])


def test_a_body_with_no_urdf_is_drawn_with_its_own_zeros_and_signs(tmp_path):
    (write_robot(tmp_path) / "robot.urdf").write_text("<robot")
    description = Description(str(tmp_path))
    root = description.body.root
    assert description.urdf.count("<visual>") == 25
    for index, leg in enumerate(description.body.legs):
        foot = leg.points(ANGLES[3 * index : 3 * index + 3])[3]
        expected = moved(from_rpy(root.torso_position, root.torso_rpy), foot)
        tibia, _ = placed(description, f"tibia_{index}")
        assert moved(tibia, leg.foot) == pytest.approx(expected, abs=1e-5)


def test_our_bytes_are_the_real_messages():
    edges = Description("hexapod").moving_edges({"leg_1_1_2": 0.3}, "é/")
    message = deserialize_message(tf_wire.encoded(edges, 7_500_000_000), TFMessage)
    assert [each.child_frame_id for each in message.transforms] == [edge.child for edge in edges]
    assert message.transforms[4].transform.rotation.x == edges[4].placement.orientation[0]
    data = serialize_message(message)
    assert tf_wire.decoded(data) == [(edge, 7.5) for edge in edges]
    for broken in (data[:-9], data[:4] + struct.pack("<I", 2**32 - 1) + data[8:], b""):
        with pytest.raises(InputError):
            tf_wire.decoded(broken)


def test_joint_states_are_the_urdfs_and_need_no_tf(ros, tmp_path, monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "tf2_msgs.msg", None)  # As where it is not installed.
    heard, words = ros.listen(JointState, "joint_states"), f"robot:={write_robot(tmp_path)}"
    with ros_context(["--ros-args", "-p", words]), RteNode("robot") as node:
        model = RobotModel(node)
        model.offer_joint_states()
        ros.until(lambda: model.publish({1: (0.1, 2.0, 3.0)}) or heard)
        assert not node.count_publishers("/tf")
    assert heard[0].name == ["j1", "head"]
    assert [*heard[0].position, *heard[0].velocity] == pytest.approx([-0.45, 0, -2, 0])
    assert capfd.readouterr().err.count("TF is off") == 1


def test_the_planner_completes_the_tree_of_another_odometry(ros):
    theirs = Edge("r/odom", "r/body", from_rpy((1.0, 0.0, 0.1), (0.0, 0.0, 0.3)))
    tracked, words = from_rpy((3.0, 2.0, 0.1), (0.1, 0.0, 1.0)), ["-r", "__ns:=/r"]
    with ros_context(["--ros-args", *words, "-r", "pose:=odom"]), RteNode("planner") as node:
        (tf := Tf(node)).tree.add(theirs, math.inf)
        OdometryOutput(node, tf, Description("hexapod"), lambda: 1).publish(tracked, "map", 0.0)
        assert set(tf.tree.own) == {"r/odom", "r/base_link"}
        assert np.hstack(tf.lookup("map", "r/base_link")) == pytest.approx(np.hstack(tracked))
        assert "/r/odom" not in [each.topic_name for each in node.publishers]
