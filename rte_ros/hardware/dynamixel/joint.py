"""One joint: its servo, the goal it was last given, and what is wrong with it."""

import math
from enum import Enum
from typing import NamedTuple

from rte_ros.gaits.gait import HIP_SWING, LIFT_SWING
from rte_ros.hardware.dynamixel.calibration import Calibration, joint_title
from rte_ros.hardware.dynamixel.servo import MUTE, Servo
from rte_ros.hardware.dynamixel.tables import (
    FULL_TORQUE,
    REVERSE_MODE,
    RPM,
    TIME_BASED_PROFILE,
    WATCHDOG_TRIPPED,
)
from rte_ros.model.servo import CONTROL_PERIOD

STALE_SECONDS = 0.3
"""Replies that come this soon after torque was switched on may have been sent before it."""
EASE_SPEED = 1.0
"""The peak, in rad/s, of any motion that is not part of a gait."""
HARMLESS_STEP = 0.03
"""In radians. A servo may cover this much at its full speed."""


class Condition(str, Enum):
    """Whether a joint is driven, and if not, why."""

    DRIVEN = "driven"
    WAITING = "waiting"
    MISSING = "missing"
    LIMP = "limp"
    REFUSED = "refused"


class JointReport(NamedTuple):
    """One joint's diagnostics, safe to read from another thread."""

    joint: int
    servo_id: int
    condition: Condition
    trouble: str
    """Empty when all is well."""
    details: dict[str, object]


class Joint:
    """A joint and its servo. Angles are in radians from standing, and times in seconds."""

    def __init__(self, index: int, calibration: Calibration, servo: Servo | None = None) -> None:
        self.index, self._calibration = index, calibration
        self._limits = calibration.body.joints[index].limits
        self.servo = servo or Servo(calibration.servo_ids[index])
        self.title = f"Servo {self.servo.id}, {joint_title(index)}"
        self.goal: float | None = None
        """None while the driver does not hold it."""
        self.limp_since: float | None = None
        self.limp_causes: set[str] = set()
        self.recoveries = 0
        self.switched_off = False
        """The driver has cut its torque, for a fault that the servo's Shutdown mask leaves out."""
        usual, mounting = (
            Calibration.of(calibration.body),
            (calibration.zeros, calibration.directions),
        )
        self._uncalibrated = mounting == (usual.zeros, usual.directions)
        self._powered_at = -math.inf
        self._ease_from, self._ease_left, self._ease_periods = 0.0, 0, 1

    @property
    def easing(self) -> bool:
        """Whether it is still blending into its targets."""
        return self.goal is not None and self._ease_left > 0

    @property
    def shut_down(self) -> bool:
        """It has a fault under which it has cut its own torque, or should have."""
        servo, since = self.servo, self._powered_at + STALE_SECONDS
        if self.switched_off or servo.read_since("torque_limit", since) == 0:
            return True
        source = "hardware_error" if "hardware_error" in servo.values else "position"
        if servo.read_since(source, since) is None or not (faults := servo.faults):
            return False
        if faults != ["voltage"]:
            return True
        if source != "hardware_error":
            return False
        # A voltage fault is only a warning, unless it has cost the servo its torque.
        was_on = self.goal is not None or self.limp_since is not None
        in_mask = servo.values["shutdown"] & servo.known_model.table.fault_bits["voltage"]
        return servo.read_since("torque_enable", since) == 0 and bool(was_on or in_mask)

    @property
    def refusal(self) -> str | None:
        """Why it must not be switched on, with the cure: its settings, or its calibration."""
        servo = self.servo
        if (refusal := servo.refusal) or self.goal is not None or servo.angle is None:
            return refusal
        doubts, drive_mode = [], servo.values.get("drive_mode", 0)
        if drive_mode & REVERSE_MODE and self._uncalibrated:
            doubts.append(
                "its Drive Mode reverses it, and the directions are only the defaults;"
                " run `rte servos calibrate`, or clear bit 0"
            )
        standing = self.ticks(0.0)
        shaft = standing - servo.values.get("homing_offset", 0)
        if self.reachable(standing) != standing or not 0 <= shaft < servo.known_model.ticks:
            doubts.append(
                "standing is outside its travel; check its zero, limits and Homing Offset"
            )
        sag = abs(servo.powered_position - self.reachable(servo.powered_position))
        if sag * servo.known_model.travel / servo.known_model.ticks > HARMLESS_STEP:
            cause = "it lies outside its position limits, and cannot be brought back slowly"
            if drive_mode & TIME_BASED_PROFILE:
                doubts.append(f"{cause} with a time-based Drive Mode; clear bit 2")
            elif servo.values.get("velocity_limit", math.inf) < self.slow_speed_cap:
                doubts.append(f"{cause} under so low a Velocity Limit; raise it")
        return "; ".join(doubts) or None

    @property
    def slow_speed_cap(self) -> int:
        """`EASE_SPEED` in the servo's own unit."""
        return round(EASE_SPEED / (self.servo.known_model.speed_unit_rpm * RPM))

    @property
    def stopped_holding(self) -> bool:
        """It has restarted after a dip in the supply, or its watchdog has stopped it."""
        since = self._powered_at + STALE_SECONDS
        # One that switches itself on after a restart shows it only by its disarmed watchdog.
        unguarded = self.servo.read_since("watchdog", since) in (0, WATCHDOG_TRIPPED)
        return unguarded or self.servo.read_since("torque_enable", since) == 0

    @property
    def reading(self) -> tuple[float, float, float] | None:
        """Angle, speed and torque. The torque is a rough estimate, from the servo's load."""
        model, angle, values = self.servo.model, self.servo.angle, self.servo.values
        if model is None or angle is None:
            return None
        direction = self._calibration.directions[self.index]
        return (
            self._calibration.joint_angle(self.index, angle),
            direction * values["speed"] * model.speed_unit_rpm * RPM,
            direction * values["load"] * model.load_unit * model.stall_torque,
        )

    @property
    def spans_the_gaits(self) -> bool:
        """Whether the servo's position limits allow a gait's full swing."""
        swing = LIFT_SWING if self.index % 3 else HIP_SWING
        return all(self.reachable(end) == end for end in (self.ticks(-swing), self.ticks(swing)))

    def forget(self) -> None:
        """Its servo has gone or restarted, so it is neither held nor known to be shut down."""
        self.goal, self.limp_since, self.switched_off = None, None, False

    def hold_where_it_is(self, now: float) -> None:
        """Take the present position as the goal, so that torque comes on without a jerk."""
        angle = self.servo.known_model.to_angle(self.servo.powered_position)
        self.goal = self._calibration.joint_angle(self.index, angle)
        self._powered_at, self.limp_since, self.limp_causes = now, None, set()
        self.switched_off = False

    def ease(self, seconds: float) -> None:
        """Blend from the present goal into whatever targets follow."""
        if self.goal is not None:
            self._ease_from = self.goal
            self._ease_left = self._ease_periods = math.ceil(seconds / CONTROL_PERIOD)

    def advance(self, target: float, speed_limit: float) -> None:
        """Move the goal one control period towards `target`, at most at `speed_limit` rad/s."""
        if self.goal is None:
            return
        target = min(max(target, self._limits[0]), self._limits[1])
        if self._ease_left:
            self._ease_left -= 1
            share = 1 - self._ease_left / self._ease_periods
            target = self._ease_from + share * share * (3 - 2 * share) * (target - self._ease_from)
        most = speed_limit * CONTROL_PERIOD
        self.goal = float(min(max(target, self.goal - most), self.goal + most))

    def ticks(self, angle: float) -> int:
        """The Goal Position for this joint angle."""
        return self.servo.known_model.to_ticks(self._calibration.servo_angle(self.index, angle))

    def reachable(self, ticks: int) -> int:
        """Within the servo's own limits: it would ignore a goal beyond them."""
        values, last = self.servo.values, self.servo.known_model.ticks - 1
        return min(max(ticks, values["min_position"]), values["max_position"], last)

    def report(self) -> JointReport:
        """Its condition and latest readings, in volts, degrees Celsius and shares of stall."""
        servo, values = self.servo, self.servo.values
        details: dict[str, object] = {"id": servo.id}
        if servo.model is not None and servo.angle is not None:
            details |= {
                "model": servo.model.name,
                "voltage": values["voltage"] / 10,
                "temperature": values["temperature"],
                "temperature_limit": values["temperature_limit"],
                "load": round(values["load"] * servo.model.load_unit, 3),
                "faults": ", ".join(sorted({*servo.faults, *self.limp_causes})),
                "overloads_cleared": self.recoveries,
            }
        return JointReport(self.index, servo.id, *self._condition(), details)

    def _condition(self) -> tuple[Condition, str]:
        if not self.servo.present:
            cause = MUTE if self.servo.pinged else "does not answer"
            return Condition.MISSING, f"missing: it {cause}"
        if refusal := self.refusal:
            return Condition.REFUSED, f"not driven: {refusal}"
        if self.limp_since is not None:
            return Condition.LIMP, f"limp: {self.servo.fault_text(self.limp_causes) or 'shut down'}"
        if self.goal is None:
            return Condition.WAITING, ""
        if faults := self.servo.faults:
            return Condition.DRIVEN, f"reports a fault: {self.servo.fault_text(faults)}"
        if not self.spans_the_gaits:
            return Condition.DRIVEN, "its travel cuts the gaits short; check its zero and limits"
        values = self.servo.values
        for name, full in FULL_TORQUE.items():
            if 2 * values.get(name, full) < full:
                return Condition.DRIVEN, f"weak: its {name} is {values[name]} of {full}; raise it"
        if self._uncalibrated and (offset := values.get("homing_offset")):
            cause = f"its Homing Offset of {offset} moves the default zero"
            return Condition.DRIVEN, f"{cause}; calibrate, unless it is meant to"
        return Condition.DRIVEN, ""
