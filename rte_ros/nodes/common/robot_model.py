"""What shows a robot to others: `robot_description`, `joint_states` and its links' transforms."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

from builtin_interfaces.msg import Time
from sensor_msgs.msg import JointState
from std_msgs.msg import String

from rte_ros.gaits.player import GaitState
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.description import Description, robot_setting
from rte_ros.nodes.common.halts import DISCOVERY_SECONDS
from rte_ros.nodes.common.tf import Tf

DESCRIPTION_TOPIC = "robot_description"


class RobotModel:
    """Declares `robot`. All that it publishes has the URDF's names, zeros and signs."""

    def __init__(self, node: RteNode, state: Callable[[], GaitState] | None = None) -> None:
        self._node, self.robot = node, robot_setting(node)
        self._description = description = Description(self.robot)
        self.body, self._tf = description.body, Tf(node)
        self._tf.resting = lambda: state is not None and state() is GaitState.IDLE
        self.positions = {joint.name: joint.standing for joint in self.body.joints}
        """The URDF's, as last known. A joint that has never answered is shown standing."""
        self.other_joints = description.other_joints
        self._pads = node.setting(
            "publish_other_joints", True, "Whether joint_states has the URDF's other joints, at 0"
        )
        self._describes = node.setting(
            "publish_description",
            True,
            "Whether to publish robot_description, if nothing else does",
        )
        self._joints: Any = None
        self._urdf: Any = None
        self._fixed_sent, self._began = False, time.monotonic()
        node.loop.every(0.25, self._announce)

    def offer_joint_states(self) -> None:
        """Until this is called, nothing is published on `joint_states`."""
        self._joints = self._node.create_publisher(JointState, "joint_states", qos.RELIABLE)

    @property
    def wanted(self) -> bool:
        """Whether `publish` would send anything now."""
        return self._tf.due or self._has_listener

    @property
    def _has_listener(self) -> bool:
        return bool(self._joints and self._joints.get_subscription_count())

    def publish(
        self, joints: Mapping[int, tuple[float, ...]], stamp: Time | None = None, frame: str = ""
    ) -> None:
        """`joints` maps the index of each joint that answers to our angle, speed and effort.

        Speeds and efforts may be left out. `frame` is for the message's header.
        """
        names, rows = [], []
        for index, (angle, *rates) in joints.items():
            joint = self.body.joints[index]
            names.append(joint.name)
            position = joint.standing + joint.direction * angle
            rows.append([position, *(joint.direction * each for each in rates)])
            if math.isfinite(position):
                self.positions[joint.name] = position
        stamp = stamp or self._node.get_clock().now().to_msg()
        if rows and self._has_listener:
            others = self.other_joints if self._pads else []
            rows += [[0.0] * len(rows[0])] * len(others)
            message = JointState(name=names + others)
            message.header.stamp, message.header.frame_id = stamp, frame
            fields = (message.position, message.velocity, message.effort)
            for field, column in zip(fields, zip(*rows, strict=True), strict=False):
                field.extend(column)
            self._joints.publish(message)
        self.publish_frames(stamp)

    def publish_frames(self, stamp: Time) -> None:
        """The links at `positions`, if it is time."""
        if self._tf.due:
            edges = self._description.moving_edges(self.positions, self._tf.prefix)
            self._tf.publish(edges, stamp.sec * 1_000_000_000 + stamp.nanosec)

    def _announce(self) -> None:
        # A controller manager takes the first description that it hears, so the owner's goes first.
        if time.monotonic() - self._began < DISCOVERY_SECONDS:
            return
        if not self._fixed_sent:
            self._fixed_sent = True
            self._tf.publish_static(self._description.fixed_edges(self._tf.prefix))
        if not self._describes:
            return
        node = self._node
        if node.count_publishers(node.resolve_topic_name(DESCRIPTION_TOPIC)) > bool(self._urdf):
            self._describes = False
            node.get_logger().info(f"Leaving {DESCRIPTION_TOPIC} to another publisher")
            if self._urdf:
                node.destroy_publisher(self._urdf)
        elif not self._urdf:
            self._urdf = node.create_publisher(String, DESCRIPTION_TOPIC, qos.LATCHED)
            self._urdf.publish(String(data=self._description.urdf))
