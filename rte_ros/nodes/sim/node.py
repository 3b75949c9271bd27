"""The simulated hexapod behind the robot-side topics."""

import time

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from rte_ros.gaits.player import STAND_SECONDS, STANDING
from rte_ros.nodes.common.base import RteNode, status
from rte_ros.nodes.common.pacing import StepPacer
from rte_ros.nodes.common.robot_model import RobotModel
from rte_ros.nodes.common.robot_topics import STATE_SECONDS, RobotTopics
from rte_ros.nodes.sim.servo_reports import ServoReports
from rte_ros.nodes.sim.world import SimWorld


class SimNode(RteNode):
    """`rte_sim`: plays gaits and strides on a simulated body, and publishes its pose and clock."""

    def __init__(self) -> None:
        super().__init__("rte_sim")
        speed = self.setting(
            "real_time_factor", 1.0, "Simulated seconds for each real one", limits=(0.05, 100.0)
        )
        self._model = RobotModel(self, lambda: self._robot.state)
        self._model.offer_joint_states()
        self._world = SimWorld(self, self._model.robot, self._diagnose)
        self._robot = robot = self._world.robot
        self._servos = ServoReports(robot)
        self._pacer = StepPacer(self)
        self._topics = RobotTopics(
            self,
            state=lambda: robot.state,
            walk=robot.walk,
            stride=robot.stride,
            stop=robot.stop,
            estop=self._halt,
            on_planner_lost=self._pacer.go_on_alone,
        )
        self._steps = 0
        self._measured = (time.monotonic(), 0)
        self.loop.every(robot.period / speed, self._step)
        self.loop.every(1.0, self._diagnose)
        x, y, yaw = robot.pose.planar
        self.get_logger().info(f"Ready: the hexapod stands at ({x:.2f}, {y:.2f}), yaw {yaw:.2f}")

    def close(self) -> None:
        """Free the physics engine."""
        self._robot.close()

    def _halt(self, pressed: bool) -> None:
        """As on the driver, every joint holds its place, and a release leads to standing."""
        player = self._robot.player
        player.glide_to(player.targets if pressed else STANDING, STAND_SECONDS)

    def _step(self) -> None:
        if not self._pacer.may_step:
            return
        self._robot.step()
        self._steps += 1
        stamp = Time(nanoseconds=self._steps * round(self._robot.period * 1e9)).to_msg()
        self._topics.report(always=self._steps % round(STATE_SECONDS / self._robot.period) == 0)
        self._world.publish_pose(stamp)
        if self._model.wanted:
            self._model.publish(self._robot.joint_states(), stamp)
        self._pacer.announce(Clock(clock=stamp))

    def _diagnose(self) -> None:
        (then, steps), self._measured = self._measured, (time.monotonic(), self._steps)
        speed = (self._steps - steps) * self._robot.period / (self._measured[0] - then)
        values = {"real_time_factor": f"{speed:.2f}", "ignored_messages": self.ignored.total()}
        timing = status("timing", DiagnosticStatus.OK, f"{speed:.1f} times real time", values)
        self.publish_diagnostics(
            [self._world.diagnosis(), timing, *self._servos.statuses(self._steps)]
        )
