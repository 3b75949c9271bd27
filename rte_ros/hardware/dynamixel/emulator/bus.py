"""The emulated bus: request bytes in, reply bytes out, with the faults of a real line."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

from rte_ros.errors import InputError
from rte_ros.hardware.dynamixel.calibration import Calibration
from rte_ros.hardware.dynamixel.emulator.packets import (
    Instruction,
    Request,
    decode_request,
    encode_status,
)
from rte_ros.hardware.dynamixel.emulator.servo import EmulatedServo, Refusal
from rte_ros.hardware.dynamixel.framing import BROADCAST, first_frame
from rte_ros.hardware.dynamixel.tables import RETURN_DELAY_UNIT, TABLE_B, Model
from rte_ros.model.body import JOINT_COUNT

_PACKET_GAP = 0.1
_LONGEST_REQUEST = 1024


@dataclass
class Line:
    """`lose`, `corrupt` and `short` are each reply's probabilities."""

    baud_rate: int = 1_000_000
    latency: float = 0.0
    lose: float = 0.0
    corrupt: float = 0.0
    short: float = 0.0
    echo: bool = False
    chained: bool = True
    """In a group read, the servos listed after an absent one stay silent."""


class Transmission(NamedTuple):
    """Bytes for the host, and the steady-clock second at which they arrive."""

    due: float
    data: bytes


def hexapod_servos(
    models: Sequence[Model], calibration: Calibration, protocol: int | None = None
) -> list[EmulatedServo]:
    """Standing. `models` repeats over the joints: one for all, three for a leg, or all 18."""
    if len(models) not in (1, 3, JOINT_COUNT):
        raise InputError(f"give 1, 3 or {JOINT_COUNT} servo models, not {len(models)}")
    old = next((model for model in models if model.table is not TABLE_B), None)
    if old and protocol == 2:
        raise InputError(f"the {old.name} speaks only protocol 1")
    joints = zip(calibration.servo_ids, cycle(models), calibration.zeros)
    protocol = protocol or (1 if old else 2)
    return [EmulatedServo(servo_id, model, protocol, zero) for servo_id, model, zero in joints]


class EmulatedBus:
    """It has no clock and no file: `Terminal` gives it both."""

    def __init__(self, servos: Sequence[EmulatedServo], *, seed: int = 0) -> None:
        self.servos, self.line = list(servos), Line()
        self.on_request: Callable[[float, Request], None] = lambda now, request: None
        self._random = random.Random(seed)
        self._streams = {1: bytearray(), 2: bytearray()}
        self._heard_at = 0.0

    def servo(self, servo_id: int) -> EmulatedServo:
        """The servo with this ID. Raises `InputError` if there is none."""
        for servo in self.servos:
            if servo["id"] == servo_id:
                return servo
        ids = ", ".join(str(each) for each in sorted(servo["id"] for servo in self.servos))
        raise InputError(f"there is no servo with ID {servo_id}; choose from {ids}")

    def hear(self, data: bytes, now: float, baud_rate: int) -> list[Transmission]:
        """What the host gets back, and when, for bytes that it sent at this rate."""
        sent = [Transmission(now, data)] if self.line.echo else []
        if baud_rate != self.line.baud_rate:
            return sent
        for protocol in {servo.protocol for servo in self.servos}:
            stream = self._streams[protocol]
            if now - self._heard_at > _PACKET_GAP:
                stream.clear()
            stream += data
            while frame := first_frame(stream, protocol, _LONGEST_REQUEST):
                request = decode_request(protocol, frame)
                del stream[: len(frame) if request else 1]
                if request:
                    sent += self._answer(protocol, request, now, len(frame))
        self._heard_at = now
        return sent

    def _answer(self, protocol: int, request: Request, now: float, size: int) -> list[Transmission]:
        listening = {s["id"]: s for s in self.servos if s.connected and s.protocol == protocol}
        data, seconds = b"", self.line.latency
        for servo, refusal, payload in self._obey(protocol, request, listening, now):
            data += self._with_line_faults(servo, servo.error_byte(refusal), payload)
            seconds += servo["return_delay"] * RETURN_DELAY_UNIT
        self.on_request(now, request)
        seconds += 10 * (size + len(data)) / self.line.baud_rate
        return [Transmission(now + seconds, data)] if data else []

    def _obey(
        self, protocol: int, request: Request, servos: dict[int, EmulatedServo], now: float
    ) -> Iterator[tuple[EmulatedServo, Refusal, bytes]]:
        target, instruction, parameters = request
        shadows: dict[int, list[EmulatedServo]] = {}
        for each in servos.values():
            if (secondary_id := each.secondary_id) is not None:
                shadows.setdefault(secondary_id, []).append(each)
        for shadow in shadows.get(target, ()) if instruction == Instruction.WRITE else ():
            shadow.write_as_secondary(_number(parameters[:protocol]), parameters[protocol:], now)
        if target == BROADCAST and instruction == Instruction.SYNC_WRITE:
            address, size, rest = _address_and_size(protocol, parameters)
            for start in range(0, len(rest) - size, size + 1):
                data = rest[start + 1 : start + 1 + size]
                if servo := servos.get(rest[start]):
                    servo.addressed(now)
                    servo.write(address, data)
                for shadow in shadows.get(rest[start], ()):
                    shadow.write_as_secondary(address, data, now)
        elif target == BROADCAST and instruction in (Instruction.SYNC_READ, Instruction.BULK_READ):
            for servo_id, address, size in _group_reads(protocol, instruction, parameters):
                servo = servos.get(servo_id)
                if servo and servo.model.group_read_protocol == protocol and servo["return_level"]:
                    servo.addressed(now)
                    yield (servo, *servo.read(address, size))
                elif self.line.chained:
                    return
        else:
            needed = {Instruction.PING.value: 0, Instruction.READ.value: 1}.get(instruction, 2)
            answers = target != BROADCAST or (protocol == 2 and instruction == Instruction.PING)
            for servo_id, servo in sorted(servos.items()):
                if target in (servo_id, BROADCAST):
                    servo.addressed(now)
                    outcome = _obey_alone(servo, instruction, parameters)
                    if answers and servo["return_level"] >= needed:
                        yield (servo, *outcome)

    def _with_line_faults(self, servo: EmulatedServo, error: int, payload: bytes) -> bytes:
        draw, line = self._random.random, self.line
        if draw() < line.lose:
            return b""
        short = draw() < line.short
        # A short reply is either a sound packet without its data, or one that breaks off.
        breaks_off = short and draw() < 0.5
        payload = b"" if short and not breaks_off else payload
        packet = bytearray(encode_status(servo.protocol, servo["id"], error, payload))
        if breaks_off:
            del packet[self._random.randrange(1, len(packet)) :]
        if draw() < line.corrupt:
            packet[self._random.randrange(len(packet))] ^= self._random.randrange(1, 256)
        return bytes(packet)


def _obey_alone(servo: EmulatedServo, instruction: int, parameters: bytes) -> tuple[Refusal, bytes]:
    protocol = servo.protocol
    if instruction == Instruction.PING:
        identity = servo["model"].to_bytes(2, "little") + bytes([servo["firmware"]])
        return Refusal.NONE, identity if protocol == 2 else b""
    if instruction == Instruction.READ:
        address, size, _ = _address_and_size(protocol, parameters)
        return servo.read(address, size)
    if instruction == Instruction.WRITE:
        return servo.write(_number(parameters[:protocol]), parameters[protocol:]), b""
    if instruction == Instruction.REBOOT and servo.model.group_read_protocol:
        servo.restart()
        return Refusal.NONE, b""
    return Refusal.INSTRUCTION, b""


def _group_reads(
    protocol: int, instruction: int, parameters: bytes
) -> Iterator[tuple[int, int, int]]:
    """ID, address and size."""
    if instruction == Instruction.SYNC_READ and protocol == 2:
        address, size, ids = _address_and_size(protocol, parameters)
        yield from ((servo_id, address, size) for servo_id in ids)
    elif instruction == Instruction.BULK_READ and protocol == 2:
        for start in range(0, len(parameters) - 4, 5):
            yield parameters[start], *_address_and_size(protocol, parameters[start + 1 :])[:2]
    elif instruction == Instruction.BULK_READ:
        for start in range(1, len(parameters) - 2, 3):
            size, servo_id, address = parameters[start : start + 3]
            yield servo_id, address, size


def _address_and_size(protocol: int, parameters: bytes) -> tuple[int, int, bytes]:
    """Each takes one byte on protocol 1 and two on protocol 2. The rest follows."""
    address, size = parameters[:protocol], parameters[protocol : 2 * protocol]
    return _number(address), _number(size), parameters[2 * protocol :]


def _number(data: bytes) -> int:
    return int.from_bytes(data, "little")
