"""A position controller, or any servo board, behind the robot-side topics."""

import math
import time

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.duration import Duration
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from rte_ros.errors import InputError
from rte_ros.model.servo import CONTROL_PERIOD
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode, status
from rte_ros.nodes.common.robot_model import RobotModel
from rte_ros.nodes.common.robot_topics import RobotTopics
from rte_ros.nodes.player.stream import SILENCE_SECONDS, TargetStream

ECHO_FRAME = "targets"
"""In the header of a `joint_states` message that holds targets, and no measurement."""
LOWERING_SECONDS = 4.0
"""At most. ROS 2's launch waits 5 s for a node to end."""
_PAST_LIMITS = math.pi
"""A measurement this far past a joint's limit is in another unit, or from another zero."""


class PlayerNode(RteNode):
    """`rte_player`: plays gaits and strides as 18 targets on `joint_commands`."""

    def __init__(self) -> None:
        super().__init__("rte_player")
        self._model = model = RobotModel(self, lambda: self._stream.state)
        self._indices = {joint.name: index for index, joint in enumerate(model.body.joints)}
        strict = self.setting("require_feedback", False, "Send nothing until joint_states comes")
        self._lowers = self.setting("lower_on_exit", True, "Lay the body down before ending")
        if self.setting("echo_joint_states", False, "Publish the targets, until any is measured"):
            model.offer_joint_states()
        self._stream = stream = TargetStream(model.body, require_feedback=strict)
        self._topics = RobotTopics(
            self,
            state=lambda: stream.state,
            walk=stream.walk,
            stride=stream.stride,
            stop=stream.stop,
            estop=stream.estop,
        )
        self._commands = self.create_publisher(Float64MultiArray, "joint_commands", qos.NEWEST)
        self.subscribe(JointState, "joint_states", self._hear, qos.SENSOR, max_age=SILENCE_SECONDS)
        self._started, self._said = False, stream.trouble
        self.loop.every(CONTROL_PERIOD, self._step)
        self.loop.every(1.0, self._diagnose)
        self.get_logger().info(f"The controller's joints must be [{', '.join(self._indices)}]")

    def close(self) -> None:
        """Lower the body, unless halted. The controller then holds the last targets."""
        self.loop.turn(0.0)  # A press may have come with the signal.
        if self._stream.halted:
            self.get_logger().warning("Ending while halted: the controller holds the last targets")
        self._stream.end(lower=self._lowers)
        # A press must still be heard while the body is on its way down.
        self.loop.run(until=lambda: self._stream.finished, seconds=LOWERING_SECONDS)
        self._commands.wait_for_all_acked(Duration(seconds=0.2))

    def _hear(self, message: JointState) -> None:
        if message.header.frame_id == ECHO_FRAME:
            return
        angles, pairs = {}, zip(message.name, message.position, strict=False)
        # ros2_control reports NaN for a joint that it has not read.
        positions = {name: position for name, position in pairs if math.isfinite(position)}
        for name in positions.keys() & self._indices.keys():
            joint = self._model.body.joints[index := self._indices[name]]
            angles[index] = angle = joint.direction * (positions[name] - joint.standing)
            if not joint.limits[0] - _PAST_LIMITS < angle < joint.limits[1] + _PAST_LIMITS:
                self._stream.require_feedback = True
                raise InputError(f"{name} is at {positions[name]:g}, which is no angle of its URDF")
        self._stream.measure(angles, time.monotonic())
        for name in positions.keys() & {*self._indices, *self._model.other_joints}:
            self._model.positions[name] = positions[name]

    def _step(self) -> None:
        # Nothing is sent until a halt that is already in force has had time to arrive.
        self._started = self._started or self._topics.informed
        if not self._started:
            return
        listening = bool(self._commands.get_subscription_count())
        targets = self._stream.step(time.monotonic(), listening=listening)
        if targets is not None:
            angles = self._model.body.to_urdf_angles(targets)
            self._commands.publish(Float64MultiArray(data=angles.tolist()))
        self._topics.report()
        if self._stream.has_feedback:
            self._model.publish_frames(self.get_clock().now().to_msg())
        elif targets is not None and self._model.wanted:
            joints = {index: (angle,) for index, angle in enumerate(targets.tolist())}
            self._model.publish(joints, frame=ECHO_FRAME)

    def _diagnose(self) -> None:
        trouble = self._stream.trouble
        if trouble and trouble != self._said:
            self.warn(trouble)
        self._said = trouble
        values = {"feedback": self._stream.has_feedback, "ignored_messages": self.ignored.total()}
        level = DiagnosticStatus.WARN if trouble else DiagnosticStatus.OK
        self.publish_diagnostics([status("controller", level, trouble or "sending", values)])
