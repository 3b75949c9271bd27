"""control.launch.yaml on an imported body, with a position controller of the test's own."""

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Float64MultiArray, Header, String
from support.folders import write_robot
from support.toy_robot import Operator
from tf2_msgs.msg import TFMessage

from rte_ros.files.resources import shipped
from rte_ros.gaits.player import CROUCHING
from rte_ros.model.profiles import body_named
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.messages import pose_message


def test_it_rises_walks_holds_and_lies_down_in_the_urdfs_angles(ros, tmp_path):
    body = body_named(folder := write_robot(tmp_path / "heavy", built=True))
    names, start = [f"j{n}" for n in range(18)], body.to_urdf_angles(np.full(18, 0.3))
    sent = ros.listen(Float64MultiArray, "legs/commands")
    states, odom = ros.listen(String, "gait_state"), ros.listen(Odometry, "odom")
    frames, urdf = (
        ros.listen(TFMessage, "/tf"),
        ros.listen(String, "robot_description", qos.LATCHED),
    )
    joints = ros.node.create_publisher(JointState, "joint_states", 10)
    poses, rng = ros.node.create_publisher(PoseStamped, "pose", 10), np.random.default_rng(0)

    def report():
        angles = list(sent[-1].data if sent else start)
        joints.publish(JointState(name=names[::-1], position=angles[::-1]))
        pose = pose_message(rng.normal((3.5, 1.0, 0.15), 1e-4), (0, 0, 1, 0))
        poses.publish(PoseStamped(header=Header(frame_id="map"), pose=pose))

    def until_state(word):
        ros.until(lambda: states and states[-1].data == word, word)

    ros.node.create_timer(0.025, report)
    arena, operator = shipped("config/arenas/hexapod.yaml"), Operator(ros)
    launch = ros.launch("control", robot=folder, map=arena, commands_topic="legs/commands")
    until_state("idle")
    assert list(sent[0].data) == pytest.approx(start, abs=0.01)
    assert list(sent[-1].data) == pytest.approx([joint.standing for joint in body.joints])
    assert ros.node.count_publishers("/joint_states") == 1
    assert ros.until(lambda: urdf)[0].data == (folder / "robot.urdf").read_text()

    def parents():
        return {t.child_frame_id: t.header.frame_id for m in frames[-9:] for t in m.transforms}

    ros.until(lambda: odom and {"odom", "j17"} <= parents().keys(), "the whole tree")
    chain = {"odom": "map", "base_link": "odom", "rte_torso": "base_link", "j0": "base_link"}
    assert chain.items() <= parents().items()
    assert odom[-1].pose.pose.position.x == pytest.approx(3.5, abs=0.01)

    estop = ros.publisher(Bool, "estop", listeners=2)
    operator.send((1.0, 1.0))
    ros.until(lambda: np.abs(body.from_urdf_angles(sent[-1].data)).max() > 0.1, "a stride")
    estop.publish(Bool(data=True))
    until_state("halted")
    count = len(sent)
    ros.until(lambda: len(sent) > count + 25, "targets that hold")
    assert len({tuple(each.data) for each in sent[count + 10 : count + 25]}) == 1
    operator.send()
    estop.publish(Bool(data=False))
    until_state("idle")
    launch.ctrl_c()
    assert launch.wait() == 0
    ros.until(lambda: np.allclose(body.from_urdf_angles(sent[-1].data), CROUCHING, atol=0.1))
