"""What the driver tells people: its diagnostics, and a log line for each change."""

import logging
from collections import defaultdict
from dataclasses import asdict

from diagnostic_msgs.msg import DiagnosticStatus

from rte_ros.hardware.dynamixel.calibration import joint_title
from rte_ros.hardware.dynamixel.driver import BusReport, Driver
from rte_ros.hardware.dynamixel.joint import Condition, JointReport
from rte_ros.model.servo import CONTROL_PERIOD
from rte_ros.nodes.common.base import status

LEAST_RATE = 0.9 / CONTROL_PERIOD
_log = logging.getLogger(__name__)


def statuses(driver: Driver, ignored_messages: int) -> list[DiagnosticStatus]:
    """The bus's status, then, once it is surveyed, the timing's and each servo's."""
    report, trouble = driver.report, driver.trouble
    values: dict[str, object] = {
        "port": driver.settings.port,
        "baud_rate": driver.settings.baud_rate,
        "state": driver.state.value,
        "ignored_messages": ignored_messages,
    }
    if report is None:
        level = DiagnosticStatus.ERROR if trouble else DiagnosticStatus.WARN
        return [status("bus", level, trouble or "looking for the servos", values)]
    values |= {
        "protocol": report.protocol,
        "missing": _ids(report, Condition.MISSING),
        "limp": _ids(report, Condition.LIMP),
        "refused": _ids(report, Condition.REFUSED),
        "unexpected": ", ".join(map(str, report.unexpected)),
        **{f"{kind}_replies": count for kind, count in asdict(report.counts).items()},
    }
    unwell = any(joint.trouble for joint in report.joints)
    level = DiagnosticStatus.WARN if unwell else DiagnosticStatus.OK
    level = DiagnosticStatus.ERROR if trouble else level
    bus = status("bus", level, trouble or _summary(report), values)
    names = [joint.name for joint in driver.body.joints]
    return [bus, _timing(report), *map(_servo, report.joints, names)]


class ChangeLogger:
    """Logs each change in the driver's faults and its servos' troubles, once."""

    def __init__(self) -> None:
        self._trouble: str | None = None
        self._report: BusReport | None = None
        self._troubles: dict[int, str] = {}
        self._slow = False

    def note(self, driver: Driver) -> None:
        """Log what has changed since the last call."""
        report, trouble = driver.report, driver.trouble
        if trouble and trouble != self._trouble:
            _log.error("Fault: %s", trouble)
        if report is not None and report is not self._report:
            if self._report is None:
                port = driver.settings.port
                _log.info("On %s, protocol %d: %s", port, report.protocol, _summary(report))
            if report.unexpected and report.unexpected != getattr(self._report, "unexpected", ()):
                others = ", ".join(map(str, report.unexpected))
                _log.info("These IDs answer too, and are left alone: %s", others)
            self._note_joints(report)
            if report.rate < LEAST_RATE and not self._slow:
                self._slow = True
                _log.warning(_timing(report).message)
        self._trouble, self._report = trouble, report

    def _note_joints(self, report: BusReport) -> None:
        changes = defaultdict(list)
        for joint in report.joints:
            waiting = joint.condition is Condition.WAITING
            # A reading in brackets changes all the time, and is no news.
            known = self._troubles.get(joint.joint, "").partition("(")[0]
            if not waiting and joint.trouble.partition("(")[0] != known:
                self._troubles[joint.joint] = joint.trouble
                changes[joint.trouble].append(f"{joint.servo_id}, {joint_title(joint.joint)}")
        for trouble, servos in changes.items():
            level = logging.WARNING if trouble else logging.INFO
            _log.log(level, "Servo %s: %s", "; ".join(servos), trouble or "driven again")


def _ids(report: BusReport, condition: Condition) -> str:
    return ", ".join(str(joint.servo_id) for joint in report.joints if joint.condition is condition)


def _summary(report: BusReport) -> str:
    answering = sum(joint.condition is not Condition.MISSING for joint in report.joints)
    return f"{answering} of {len(report.joints)} servos answer"


def _timing(report: BusReport) -> DiagnosticStatus:
    values = {
        "rate": f"{report.rate:.1f}",
        "longest_gap": f"{report.longest_gap:.4f}",
        "speed_limit": report.speed_limit,
    }
    if report.rate >= LEAST_RATE:
        return status("timing", DiagnosticStatus.OK, f"{report.rate:.0f} Hz", values)
    advice = "the gaits play slowly; raise the baud rate, or lighten the computer's load"
    message = f"Goals go out at only {report.rate:.0f} Hz, so {advice}"
    return status("timing", DiagnosticStatus.WARN, message, values)


def _servo(joint: JointReport, name: str) -> DiagnosticStatus:
    working = joint.condition in (Condition.DRIVEN, Condition.WAITING)
    trouble_level = DiagnosticStatus.WARN if working else DiagnosticStatus.ERROR
    servo = status(
        f"servo {joint.servo_id} ({name})",
        trouble_level if joint.trouble else DiagnosticStatus.OK,
        joint.trouble or joint.condition.value,
        {**joint.details, "condition": joint.condition.value},
    )
    servo.hardware_id = f"dynamixel {joint.servo_id}"
    return servo
