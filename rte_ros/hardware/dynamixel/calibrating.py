"""Measuring a calibration on a robot that someone poses by hand."""

import math
from collections.abc import Callable
from dataclasses import replace

from rte_ros.errors import RteError
from rte_ros.hardware.dynamixel.bus import Bus
from rte_ros.hardware.dynamixel.calibration import Calibration, joint_title
from rte_ros.hardware.dynamixel.joint import Joint
from rte_ros.hardware.dynamixel.preflight import bus_doubts
from rte_ros.hardware.dynamixel.scan import EVERY_ID, describe, ping_all
from rte_ros.hardware.dynamixel.servo import MUTE

LEAST_TURN = 0.15
STEADY_TURN = 0.03
TRIES = 3
POSITIVE_MOVES = (
    "swing the leg anticlockwise, as seen from above",
    "raise the femur, so that the foot goes up",
    "swing the tibia inwards, so that the foot goes under the body",
)


class Calibrator:
    """`ask` shows an instruction and returns when it has been carried out. No servo is powered."""

    def __init__(
        self,
        bus: Bus,
        earlier: Calibration,
        ask: Callable[[str], object],
        tell: Callable[[str], None],
        *,
        check_ids: bool = True,
    ) -> None:
        self._bus, self._ask, self._tell = bus, ask, tell
        self.calibration = earlier
        self._joints: list[Joint] = []
        ids = earlier.servo_ids
        pinged = ping_all(bus, EVERY_ID)
        servos = {key: describe(bus, key) for key in sorted({*ids, *pinged})}
        answering = pinged | {key for key, servo in servos.items() if servo.present}
        if doubts := bus_doubts(ids, servos.values(), answering if check_ids else None):
            raise RteError(f"nothing was written: {'. Also, '.join(doubts)}")
        for index, servo_id in enumerate(ids):
            joint = Joint(index, earlier, servo := servos[servo_id])
            if servo.angle is None or servo.refusal:
                cause = servo.refusal or f"it {MUTE if servo_id in pinged else 'does not answer'}"
                tell(f"{joint.title}, keeps its earlier values: {cause}")
            else:
                self._joints.append(joint)
                if faults := servo.fault_text(servo.faults):
                    tell(f"{joint.title}, reports a fault: {faults}")
        if not self._joints:
            raise RteError("no servo can be calibrated; `rte servos scan` shows what answers")

    def release_torque(self) -> None:
        """Switch torque off, after asking that the body be supported."""
        if not any(joint.servo.values["torque_enable"] for joint in self._joints):
            return
        self._ask("Torque is on and will be released. Support the body, so that it cannot drop.")
        for joint in self._joints:
            switch = joint.servo.known_model.table.items["torque_enable"]
            self._bus.write(switch, {joint.servo.id: 0})

    def record_zeros(self) -> None:
        """Take each servo's angle in the standing pose as its zero."""
        instruction = "Hold the standing pose: each leg straight out, femur level, tibia vertical."
        for _ in range(TRIES):
            self._ask(instruction)
            first, second = self._angles(), self._angles()
            if (moved := _most_turned(first, second, STEADY_TURN)) is None:
                zeros = dict(enumerate(self.calibration.zeros)) | second
                self.calibration = replace(self.calibration, zeros=tuple(zeros.values()))
                return
            self._tell(f"The {joint_title(moved)} moved during the reading.")
        raise RteError("the robot did not keep still; nothing was written")

    def check_directions(self) -> None:
        """Have each joint turned by hand, and record which way its servo counts."""
        for joint in self._joints:
            directions = list(self.calibration.directions)
            directions[joint.index] = self._direction(joint)
            self.calibration = replace(self.calibration, directions=tuple(directions))

    def travel_warnings(self) -> list[str]:
        """A sentence for each joint whose new zero leaves it too little travel."""
        warnings = []
        for earlier in self._joints:
            joint = Joint(earlier.index, self.calibration, earlier.servo)
            if refusal := joint.refusal:
                warnings.append(f"{joint.title}, will not be driven: {refusal}")
            elif not joint.spans_the_gaits:
                warnings.append(
                    f"{joint.title}, has its zero too near the end of its travel;"
                    " mount its horn nearer the middle, or widen its limits"
                )
        return warnings

    def _direction(self, joint: Joint) -> int:
        title = joint_title(joint.index)
        for _ in range(TRIES):
            before = self._angles()
            self._ask(f"{title}: {POSITIVE_MOVES[joint.index % 3]}, by about 20 degrees.")
            after = self._angles()
            turn = math.remainder(after[joint.index] - before[joint.index], math.tau)
            if abs(turn) >= LEAST_TURN:
                return 1 if turn > 0 else -1
            self._tell(f"Servo {joint.servo.id} did not turn.")
            if (other := _most_turned(before, after, LEAST_TURN)) is not None:
                self._tell(
                    f"Servo {self.calibration.servo_ids[other]} did, which should be the"
                    f" {joint_title(other)}. If you moved the right joint, the IDs are mixed up."
                )
        raise RteError(
            f"the {title} never turned, so its direction is unknown; nothing was written"
        )

    def _angles(self) -> dict[int, float]:
        angles = {}
        for joint in self._joints:
            servo = joint.servo
            telemetry = servo.known_model.table.telemetry
            if not (reply := self._bus.read(servo.id, telemetry)):
                raise RteError(f"servo {servo.id} has stopped answering; nothing was written")
            servo.values.update(servo.known_model.table.decode(telemetry, reply.data))
            angles[joint.index] = servo.known_model.to_angle(servo.powered_position) % math.tau
        return angles


def _most_turned(before: dict[int, float], after: dict[int, float], least: float) -> int | None:
    turns = {key: abs(math.remainder(after[key] - before[key], math.tau)) for key in before}
    most = max(turns, key=turns.__getitem__)
    return most if turns[most] >= least else None
