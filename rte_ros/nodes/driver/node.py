"""The servo bus behind the robot-side topics."""

import sys

from rte_ros.errors import InputError
from rte_ros.files.reading import blamed_on
from rte_ros.gaits.player import GaitState
from rte_ros.hardware.dynamixel.actuators import Recovery
from rte_ros.hardware.dynamixel.calibration import (
    BODY_KEY,
    CALIBRATION_VERSION,
    FIELDS,
    Calibration,
    check_body,
    load_calibration,
)
from rte_ros.hardware.dynamixel.driver import Driver, DriverSettings
from rte_ros.hardware.dynamixel.tables import BAUD_RATES
from rte_ros.model.body import Body
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.robot_model import RobotModel
from rte_ros.nodes.common.robot_topics import RobotTopics
from rte_ros.nodes.driver.diagnostics import ChangeLogger, statuses

CHECK_SECONDS = 0.1
DIAGNOSTICS_SECONDS = 1.0
SWITCH_SECONDS = 0.001


class DriverNode(RteNode):
    """`rte_driver`: plays gaits and strides on the servos, and reports their state."""

    def __init__(self) -> None:
        super().__init__("rte_driver")
        # By default a busy thread may keep the control loop from Python's lock for 5 ms at a time.
        sys.setswitchinterval(SWITCH_SECONDS)
        self._model = RobotModel(self, lambda: self._driver.state)
        self._model.offer_joint_states()
        settings = _settings(self, self._model.body)
        self._driver = driver = Driver(settings, lambda: self.loop.soon(self._publish))
        self._topics = RobotTopics(
            self,
            state=lambda: driver.state,
            walk=driver.walk,
            stride=driver.stride,
            stop=driver.stop,
            estop=driver.estop,
        )
        self._changes = ChangeLogger()
        self._published: object = None
        self._started = self._closing = False
        self.loop.every(CHECK_SECONDS, self._keep_running)
        self.loop.every(DIAGNOSTICS_SECONDS, self._diagnose)

    def close(self) -> None:
        """Lower the body and release torque; if halted, leave every joint holding."""
        self._closing = True
        try:
            self.loop.turn(0.0)  # A press may have come with the signal.
            powered = bool(self._driver.readings)
            self._driver.begin_closing()
            self._topics.report(always=True)
            if self._driver.state is GaitState.HALTED:
                self.get_logger().warning(
                    "Ending while halted: no joint moves, and torque stays as it is."
                    " Support the body before you switch the servos off"
                )
            elif powered:
                self.get_logger().info("Shutting down. Lowering the body, then releasing torque")
            # A press must still be heard while the body is on its way down.
            self.loop.run(until=lambda: not self._driver.running)
        finally:
            self._driver.close()

    def _keep_running(self) -> None:
        if self._closing:
            return
        if self._driver.crash is not None:
            raise self._driver.crash
        # Nothing is powered until a halt that is already in force has had time to arrive.
        if not self._started and self._topics.informed:
            self._started = True
            self._driver.start()

    def _publish(self) -> None:
        self._topics.report()
        readings = self._driver.readings
        if readings and readings is not self._published and self._model.wanted:
            self._model.publish(readings)
        self._published = readings
        self._changes.note(self._driver)

    def _diagnose(self) -> None:
        self.publish_diagnostics(statuses(self._driver, self.ignored.total()))


def calibration_setting(node: RteNode, body: Body) -> Calibration:
    """From `calibration_file`, or else from the parameters that such a file sets."""
    file = node.setting("calibration_file", "", "From `rte servos calibrate`; empty for defaults")
    node.setting(
        "calibration_version",
        CALIBRATION_VERSION,
        "Of a calibration that is given as a parameter file",
        choices=[CALIBRATION_VERSION],
    )
    with blamed_on(f"parameter {BODY_KEY}"):
        check_body(node.setting(BODY_KEY, "", "Whose calibration it is; empty if unknown"), body)
    usual = load_calibration(file, body) if file else Calibration.of(body)

    def per_joint(name: str, what: str) -> tuple:
        described = f"{what}, leg by leg: hip, femur, knee"
        values = list(getattr(usual, name))
        return tuple(node.setting(name, values, described, length=len(values)))

    if file and (both := [name for name in FIELDS if name in node.given_parameters]):
        raise InputError(
            "calibration_file sets it too; give only one", source=f"parameter {both[0]}"
        )
    ids = per_joint("servo_ids", "Each joint's servo")
    zeros = per_joint("zeros", "Each servo's angle when standing, in radians")
    directions = per_joint("directions", "1, or -1 for a servo that turns the other way")
    try:
        return Calibration(servo_ids=ids, zeros=zeros, directions=directions, body=body)
    except InputError as error:
        raise InputError(error.cause, source=f"parameter {error.place}") from None


def _settings(node: RteNode, body: Body) -> DriverSettings:
    defaults = DriverSettings()
    setting, recovery = node.settings_like(defaults), node.settings_like(defaults.recovery)
    rates = (min(BAUD_RATES), max(BAUD_RATES))
    retries = recovery("overload_retries", "Times a limp servo is revived", limits=(0, 100))
    rest = recovery("overload_rest", "Seconds that an overloaded servo rests", limits=(0, 3600))
    cooling = recovery("cooling_time", "Seconds that a hot servo rests", limits=(0, 86_400))
    return DriverSettings(
        port=setting("port", "The servo bus's serial port"),
        baud_rate=setting("baud_rate", "The servos' baud rate", limits=rates),
        protocol=node.setting("protocol", 0, "1 or 2; 0 to find it", choices=(0, 1, 2)) or None,
        calibration=calibration_setting(node, body),
        check_ids=setting("check_ids", "Refuse IDs that look like another robot's"),
        recovery=Recovery(overload_retries=retries, overload_rest=rest, cooling_time=cooling),
    )
