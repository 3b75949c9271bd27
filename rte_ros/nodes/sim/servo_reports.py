"""The simulated servos on /diagnostics, under the names and keys that the driver gives its own."""

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus

from rte_ros.nodes.common.base import status
from rte_ros.simulation.backends.backend import SETTLE_PERIODS
from rte_ros.simulation.hexapod import Hexapod


class ServoReports:
    """A servo's `load` is its RMS torque since the last report, as a share of stall."""

    def __init__(self, robot: Hexapod) -> None:
        self._robot, self._periods = robot, SETTLE_PERIODS
        self._squares = robot.servo_loads**2 * SETTLE_PERIODS
        self._loads = robot.servo_loads

    def statuses(self, steps: int) -> list[DiagnosticStatus]:
        """One for each servo, after `steps` control periods since the robot was made."""
        robot, periods = self._robot, steps + SETTLE_PERIODS
        if periods > self._periods:
            squares = robot.servo_loads**2 * periods
            self._loads = np.sqrt(
                np.maximum(squares - self._squares, 0) / (periods - self._periods)
            )
            self._squares, self._periods = squares, periods
        found = []
        for index, joint in enumerate(robot.sample.body.joints):
            state = self._state(index)
            level = DiagnosticStatus.OK if state == "driven" else DiagnosticStatus.WARN
            values = {} if state == "missing" else {"load": f"{self._loads[index]:.3f}"}
            found.append(status(f"servo {joint.servo_id} ({joint.name})", level, state, values))
        return found

    def _state(self, joint: int) -> str:
        condition = self._robot.condition
        if joint not in condition.joints:
            return "missing"
        if joint in condition.locks:
            return "locked"
        strength = condition.strengths[joint]
        return "limp" if strength == 0 else "weak" if strength < 1 else "driven"
