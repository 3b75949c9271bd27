"""Everything that the driver writes to the servos: torque, goals, and the clearing of faults."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from rte_ros.gaits.player import STANDING
from rte_ros.geometry import Floats
from rte_ros.hardware.dynamixel.bus import Bus
from rte_ros.hardware.dynamixel.joint import EASE_SPEED, Joint
from rte_ros.hardware.dynamixel.tables import TIME_BASED_PROFILE, WATCHDOG_UNIT, Item

WATCHDOG_SECONDS = 0.5
LEAST_EASE_SECONDS = 1.0
COOL_CELSIUS = 60
HOLD_REPEATS = 25
"""How often a halt's goal is sent to a servo that any goal would switch on."""


@dataclass(frozen=True, kw_only=True)
class Recovery:
    """When a servo that has shut itself down is switched on again. Never while it is hot."""

    overload_retries: int = 3
    overload_rest: float = 1.0
    cooling_time: float = 1200.0

    def allows(self, joint: Joint, now: float) -> bool:
        """Whether this limp joint may be switched on at `now`, in steady-clock seconds."""
        if joint.limp_since is None or joint.limp_causes & {"encoder", "electrical"}:
            return False
        if joint.servo.values["temperature"] > COOL_CELSIUS:
            return False
        if "voltage" in joint.limp_causes and not joint.servo.voltage_in_limits:
            return False
        rest = self.cooling_time if "overheat" in joint.limp_causes else self.overload_rest
        return now - joint.limp_since >= rest and joint.recoveries < self.overload_retries


class Actuators:
    """The joints' writing side of the bus. Angles are in radians, and `top_speed` in rad/s."""

    def __init__(
        self, bus: Bus, joints: Sequence[Joint], recovery: Recovery, top_speed: float
    ) -> None:
        self._top_speed = top_speed
        self._bus, self._joints, self._recovery = bus, joints, recovery
        self._torque_switches: dict[int, Item] = {}
        self._slowed: set[Joint] = set()
        self._periods_held = 0

    @property
    def driven(self) -> list[Joint]:
        """The joints that have torque on and follow goals."""
        return [joint for joint in self._joints if joint.goal is not None]

    @property
    def speed_limit(self) -> float:
        """The slowest servo's, and no more than the gaits were made for."""
        models = (joint.servo.model for joint in self._joints)
        return min([self._top_speed, *(model.top_speed for model in models if model)])

    def review(
        self, now: float, *, between_episodes: bool, halted: bool, unchecked: Collection[int] = ()
    ) -> list[Joint]:
        """Let go of the servos that have failed, and take up those that can be driven.

        Nothing is written to the servos whose IDs are `unchecked`. Gives the limp joints whose
        recovery waits only for the robot to stand.
        """
        arrivals, due = [], []
        for joint in self._joints:
            servo = joint.servo
            if not servo.present:
                joint.forget()
            elif not servo.described or servo.id in unchecked:
                continue
            elif joint.shut_down:
                joint.goal, joint.limp_since = None, joint.limp_since or now
                joint.limp_causes.update(servo.faults)
                if servo.values["torque_enable"] and servo.values.get("torque_limit", 1):
                    joint.switched_off = True
                    self._write("torque_enable", [(joint, 0)])
                elif not halted and self._recovery.allows(joint, now) and not joint.refusal:
                    due.append(joint)
            elif joint.limp_since is not None or (joint.goal is not None and joint.stopped_holding):
                joint.goal = joint.limp_since = None
                servo.reread()
            elif joint.refusal:
                joint.goal = None
            elif joint.goal is None and not halted:
                arrivals.append(joint)
        while due and between_episodes:
            arrivals += self._recover(due.pop(0))
        if arrivals:
            self._power(arrivals, now)
        return due

    def ease(self, joints: Sequence[Joint], posture: Floats, least_seconds: float) -> None:
        """Blend these joints into their targets together, slowly enough to reach `posture`."""
        furthest = max(
            (abs(joint.goal - posture[joint.index]) for joint in joints if joint.goal is not None),
            default=0.0,
        )
        for joint in joints:
            # An eased motion peaks at 1.5 times its mean speed.
            joint.ease(max(least_seconds, 1.5 * furthest / EASE_SPEED))

    def drive(self, targets: Floats | None) -> None:
        """Send every goal. With no targets, the goals stay as they are and feed the watchdogs."""
        driven = self.driven
        if (targets is None) != (self._periods_held > 0):
            # A joint beyond its limits takes no goal there, so a halt gives it the least speed.
            caps = (
                (j, 1 if targets is None else j.slow_speed_cap) for j in driven if j in self._slowed
            )
            self._write("speed_cap", caps)
        self._periods_held = self._periods_held + 1 if targets is None else 0
        if self._periods_held > HOLD_REPEATS:
            # One that restarts and sags during a halt must not be pulled back to its goal.
            driven = [joint for joint in driven if not joint.servo.powered_by_goals]
        if targets is not None:
            speed_limit = self.speed_limit
            for joint in driven:
                joint.advance(targets[joint.index], speed_limit)
        self._write_goals(driven)
        if arrived := [joint for joint in self._slowed if not joint.easing]:
            self._slowed.difference_update(arrived)
            self._write("speed_cap", ((joint, 0) for joint in arrived))

    def leave_holding(self) -> None:
        """Disarm the watchdogs, so that each servo keeps its goal once the bus falls silent."""
        self._write("watchdog", ((j, 0) for j in self.driven if j.servo.has_watchdog))

    def release(self) -> None:
        """Torque off for every servo that was ever driven, in case a silent one still listens."""
        self.leave_holding()
        for item in set(self._torque_switches.values()):
            ids = [key for key, switch in self._torque_switches.items() if switch == item]
            self._bus.write(item, dict.fromkeys(ids, 0))
        for joint in self._joints:
            joint.goal = None

    def _recover(self, joint: Joint) -> list[Joint]:
        joint.recoveries += 1
        if "torque_limit" in joint.servo.values:
            return [joint]
        # Only a restart clears table B's fault. The servo then comes back as any missing one does.
        self._bus.reboot(joint.servo.id)
        joint.servo.forget()
        joint.forget()
        return []

    def _power(self, joints: Sequence[Joint], now: float) -> None:
        for joint in joints:
            joint.hold_where_it_is(now)
        self.ease(joints, STANDING, LEAST_EASE_SECONDS)
        guarded = [joint for joint in joints if joint.servo.has_watchdog]
        # A tripped watchdog makes the servo refuse goals, and a sync write would hide that.
        self._write("watchdog", ((joint, 0) for joint in guarded))
        self._write("acceleration_cap", ((joint, 0) for joint in joints))
        self._write("speed_cap", ((joint, self._speed_cap(joint)) for joint in joints))
        self._write("goal_pwm", ((j, j.servo.values.get("pwm_limit", 0)) for j in joints))
        self._write_goals(joints)
        self._write("torque_limit", ((j, j.servo.values.get("max_torque", 0)) for j in joints))
        self._write("torque_enable", ((joint, 1) for joint in joints))
        self._write("watchdog", ((j, round(WATCHDOG_SECONDS / WATCHDOG_UNIT)) for j in guarded))
        for joint in joints:
            self._torque_switches[joint.servo.id] = joint.servo.known_model.table.items[
                "torque_enable"
            ]

    def _speed_cap(self, joint: Joint) -> int:
        """None (0), unless it has sagged past its own limits, where no goal can meet it."""
        position = joint.servo.powered_position
        timed = joint.servo.values.get("drive_mode", 0) & TIME_BASED_PROFILE
        if timed or joint.reachable(position) == position:
            return 0
        self._slowed.add(joint)
        return joint.slow_speed_cap

    def _write_goals(self, joints: Sequence[Joint]) -> None:
        goals = ((j, j.reachable(j.ticks(j.goal))) for j in joints if j.goal is not None)
        self._write("goal_position", goals)

    def _write(self, name: str, values: Iterable[tuple[Joint, int]]) -> None:
        """One sync write for each table that has this item."""
        by_item: dict[Item, dict[int, int]] = defaultdict(dict)
        for joint, value in values:
            model = joint.servo.model
            if model is not None and name in model.table.items:
                by_item[model.table.items[name]][joint.servo.id] = value
        for item, by_id in by_item.items():
            self._bus.write(item, by_id)
