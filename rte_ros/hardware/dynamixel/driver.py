"""The driver's control loop: gaits in, goals out at 50 Hz, whatever the bus does. No ROS inside."""

import contextlib
import itertools
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from numpy.typing import ArrayLike

from rte_ros.gaits.player import CROUCHING, BusyError, GaitState, Stop
from rte_ros.geometry import Floats
from rte_ros.hardware.dynamixel.actuators import WATCHDOG_SECONDS, Actuators, Recovery
from rte_ros.hardware.dynamixel.bus import Bus, ReplyCounts
from rte_ros.hardware.dynamixel.calibration import Calibration
from rte_ros.hardware.dynamixel.joint import Joint, JointReport
from rte_ros.hardware.dynamixel.motion import Motion
from rte_ros.hardware.dynamixel.poller import Poller
from rte_ros.hardware.dynamixel.port import Port, PortError
from rte_ros.hardware.dynamixel.preflight import robot_doubts
from rte_ros.hardware.dynamixel.scan import search
from rte_ros.hardware.dynamixel.servo import Servo
from rte_ros.model.body import JOINT_COUNT
from rte_ros.model.body_file import default_body
from rte_ros.model.servo import CONTROL_PERIOD

RETRY_SECONDS = 0.25
SURVEY_SECONDS = 5.0
"""The robot rises once every servo has been read, or after this long with those that have."""
LOWERING_SECONDS = 1.0
LANDING_PERIODS = 10
REPORT_PERIODS = 10
RELEASE_REPEATS = 3


@dataclass(frozen=True, kw_only=True)
class DriverSettings:
    """How to reach the servos. With `protocol` None, the one that most answer on is used."""

    port: str = "/dev/ttyUSB0"
    baud_rate: int = 1_000_000
    protocol: int | None = None
    calibration: Calibration = field(default_factory=lambda: Calibration.of(default_body()))
    recovery: Recovery = field(default_factory=Recovery)
    check_ids: bool = True
    """Refuse a bus whose IDs look like another robot's."""


class BusReport(NamedTuple):
    """A snapshot of the bus for diagnostics: `rate` in Hz, gaps in s, the limit in rad/s."""

    protocol: int
    joints: tuple[JointReport, ...]
    counts: ReplyCounts
    rate: float
    longest_gap: float
    """Between two goal writes, over the last few seconds, as is `rate`."""
    speed_limit: float
    unexpected: tuple[int, ...] = ()
    """The IDs that answer and drive no joint."""


class Driver:
    """One thread, begun by `start`, owns the port. Any other may command it and read its fields.

    `on_period` is called from that thread after each goal write and each fault: it must be quick.
    """

    def __init__(
        self, settings: DriverSettings, on_period: Callable[[], None] = lambda: None
    ) -> None:
        self.settings = settings
        self.trouble: str | None = None
        """Why the state is `fault`."""
        self.readings: dict[int, tuple[float, float, float]] = {}
        """The angle, speed and torque of each joint that answers."""
        self.report: BusReport | None = None
        self.crash: Exception | None = None
        self._on_period = on_period
        self.body = settings.calibration.body
        self._joints = [Joint(index, settings.calibration) for index in range(JOINT_COUNT)]
        self._counts = ReplyCounts()
        self._written_at: deque[float] = deque(maxlen=250)
        self._lock = threading.RLock()
        self._motion = Motion(self.body)
        self._doubts: list[str] = []
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="servo bus")

    @property
    def state(self) -> GaitState:
        """What `gait_state` should say now."""
        with self._lock:
            if self.trouble:
                return GaitState.FAULT
            if self._closing.is_set() and not self._motion.halted:
                return GaitState.SETTLING
            return self._motion.state

    @property
    def running(self) -> bool:
        """Whether the control thread has started and not yet ended."""
        return self._thread.is_alive()

    def start(self) -> None:
        """Begin the control thread, which finds the servos and raises the body."""
        self._thread.start()

    def walk(self, parameters: ArrayLike) -> None:
        """Raises `InputError` for a bad gait and `BusyError` unless idle. Nothing is queued."""
        with self._lock:
            if self.state is not GaitState.IDLE:
                raise BusyError(f"the robot's state is {self.state.value}, not idle")
            self._motion.walk(parameters)

    def stride(self, values: ArrayLike) -> None:
        """Raises `InputError` for a bad stride, and `BusyError` unless idle or striding."""
        with self._lock:
            if self.state not in (GaitState.IDLE, GaitState.WALKING):
                raise BusyError(f"the robot's state is {self.state.value}")
            self._motion.stride(values, time.monotonic())

    def stop(self, kind: Stop) -> None:
        """End the episode by standing or crouching. Does nothing while halted or unpowered."""
        with self._lock:
            self._motion.stop(kind)

    def estop(self, pressed: bool) -> None:
        """From the next goal write, every joint holds its place. A release leads to standing."""
        with self._lock:
            self._motion.halted = pressed
            if pressed:
                self._motion.drop()

    def begin_closing(self) -> None:
        """As `close`, but returns at once; `running` says when it is done."""
        self._closing.set()

    def close(self) -> None:
        """Lower the body, release torque and close the port. Returns when that is done.

        While halted, the joints are left holding their places, since a release would drop the body.
        """
        self.begin_closing()
        if self.running:
            self._thread.join()

    def _run(self) -> None:
        try:
            while not self._closing.is_set():
                try:
                    port = Port(self.settings.port, self.settings.baud_rate)
                    with contextlib.closing(port):
                        self._serve(port)
                except PortError as error:
                    self._fail(str(error))
                self._closing.wait(RETRY_SECONDS)
        except Exception as error:
            self.crash = error
            self._fail(f"the control loop has crashed: {error!r}")

    def _serve(self, port: Port) -> None:
        for found in search(port, self.settings.calibration.servo_ids, self.settings.protocol):
            if self._closing.is_set():
                return
            if isinstance(found, str):
                self._fail(found)
            else:
                self._control(Bus(port, found, self._counts))

    def _control(self, bus: Bus) -> None:
        for joint in self._joints:
            joint.servo = Servo(joint.servo.id)
            joint.forget()
        self._doubts = []
        poller = Poller(bus, [joint.servo for joint in self._joints])
        actuators = Actuators(
            bus, self._joints, self.settings.recovery, self.body.servo.no_load_speed
        )
        self._written_at.clear()
        try:
            trouble = self._follow_commands(bus, poller, actuators)
        except PortError:
            raise
        except Exception:
            self._lie_down(actuators)
            raise
        if trouble:
            self._fail(trouble)
        else:
            self._lie_down(actuators)

    def _follow_commands(self, bus: Bus, poller: Poller, actuators: Actuators) -> str | None:
        """Until the driver is closed, or until a trouble, which is returned."""
        due = now = time.monotonic()
        survey_ends = math.inf
        for period in itertools.count():
            # The whole period is timed, since a stall can also fall within a write.
            began, now = now, time.monotonic()
            if self._written_at and (gap := now - began) > WATCHDOG_SECONDS:
                return f"the computer stalled for {gap:.1f} s, so the episode was dropped"
            if self._closing.is_set():
                break
            if not poller.sweeping:
                survey_ends = min(survey_ends, now + (0.0 if poller.surveyed else SURVEY_SECONDS))
            if now >= survey_ends:
                if not any(joint.servo.present for joint in self._joints):
                    return (
                        "no servo answers reads; check their power, cable and status return level"
                    )
                self._check_robot(poller, actuators)
                if not self._doubts:
                    self._write_goals(actuators, now, poller.newcomers)
                self._publish(bus, poller, actuators, in_full=period % REPORT_PERIODS == 0)
            # After a late period, keep the beat but never send goals in a burst.
            due = max(due + CONTROL_PERIOD, now + CONTROL_PERIOD / 2, bus.free_at)
            poller.poll(due)
        return None

    def _check_robot(self, poller: Poller, actuators: Actuators) -> None:
        """While a doubt stands, nothing is written: a joint that is driven keeps its last goal."""
        joining = any(joint.servo.present and joint.goal is None for joint in self._joints)
        if (joining or self._doubts) and not poller.sweeping:
            answering = poller.answering if self.settings.check_ids else None
            self._doubts = robot_doubts(self._joints, poller.strangers, answering)
        if self._doubts:
            self._written_at.clear()
            outcome = "the robot holds still" if actuators.driven else "no torque is switched on"
            with self._lock:
                self.trouble = f"{outcome}: {'. Also, '.join(self._doubts)}"
                self._motion.drop()

    def _write_goals(self, actuators: Actuators, now: float, unchecked: set[int]) -> None:
        with self._lock:
            halted, walking = self._motion.halted, self._motion.state is GaitState.WALKING
        due = actuators.review(
            now, between_episodes=not walking, halted=halted, unchecked=unchecked
        )
        with self._lock:
            self._motion.pause_for(due, now)
            targets = self._next_targets(actuators, now)
        actuators.drive(targets)
        self._written_at.append(time.monotonic())

    def _next_targets(self, actuators: Actuators, now: float) -> Floats | None:
        self.trouble = None
        if self._motion.halted:
            return None
        if not actuators.driven:
            self.trouble = "servos answer, but none can be driven; see each one's diagnostics"
            self._motion.drop()
            return None
        return self._motion.next_targets(actuators, now)

    def _publish(self, bus: Bus, poller: Poller, actuators: Actuators, *, in_full: bool) -> None:
        readings = ((joint.index, joint.reading) for joint in self._joints)
        self.readings = {index: reading for index, reading in readings if reading}
        if in_full:
            times = self._written_at
            gaps = [after - before for before, after in itertools.pairwise(times)]
            self.report = BusReport(
                bus.protocol,
                tuple(joint.report() for joint in self._joints),
                replace(self._counts),
                len(gaps) / sum(gaps) if len(gaps) >= REPORT_PERIODS else 1 / CONTROL_PERIOD,
                max(gaps, default=CONTROL_PERIOD),
                actuators.speed_limit,
                tuple(sorted(servo.id for servo in poller.strangers)),
            )
        self._on_period()

    def _lie_down(self, actuators: Actuators) -> None:
        actuators.ease(actuators.driven, CROUCHING, LOWERING_SECONDS)
        self.readings, landing = {}, LANDING_PERIODS if actuators.driven else 0
        while landing and not (self._motion.halted or self._doubts):
            actuators.drive(CROUCHING)
            landing -= not any(joint.easing for joint in actuators.driven)
            time.sleep(CONTROL_PERIOD)
        # A sync write is never acknowledged, and this is the one that must arrive.
        leave = (
            actuators.leave_holding if self._motion.halted or self._doubts else actuators.release
        )
        for _ in range(RELEASE_REPEATS):
            leave()
            time.sleep(CONTROL_PERIOD)

    def _fail(self, trouble: str) -> None:
        with self._lock:
            self.trouble, self.readings, self.report = trouble, {}, None
            self._motion.drop()
        self._on_period()
