"""The faults of an emulated bus, in the words that the command line and the rig take."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from rte_ros.errors import InputError
from rte_ros.hardware.dynamixel.emulator.servo import HOT_CELSIUS, MEASURED, EmulatedServo
from rte_ros.hardware.dynamixel.emulator.terminal import Terminal
from rte_ros.hardware.dynamixel.tables import LAST_ID
from rte_ros.model.body import LEG_COUNT

FAULT_HELP = """\
Faults are separated by commas. A suffix @SECONDS delays one. SERVO is an ID, legN or all.
  drop:SERVO          off the bus and without power       restore:SERVO  back, as after power-up
  overload:SERVO      limp, but still answering           overheat:SERVO limp and hot
  cool:SERVO          no longer hot                       restart:SERVO  a dip in the supply
  turn:SERVO:RADIANS  turn the shaft by hand              load:SERVO:SHARE  -1 to 1 of stall
  encoder:SERVO  electrical:SERVO                         the other hardware errors
  voltage:SERVO:VOLTS its supply                          set:SERVO:REGISTER:VALUE  any setting
  latency:MS          every reply comes late              baud:RATE      the servos' baud rate
  lose:CHANCE  corrupt:CHANCE  short:CHANCE               of each reply, from 0 to 1
  echo:1|0            the adapter echoes requests         unplug  replug
  chain:1|0           in a group read, IDs after an absent one stay silent (1 at first)"""
MOST_FAULTS = 1000

_LINE_FAULTS: dict[str, tuple[str, float, float, Callable[[float], object]]] = {
    "latency": ("latency", 0, 1000, lambda milliseconds: milliseconds / 1000),
    "baud": ("baud_rate", 9600, 4_500_000, round),
    "lose": ("lose", 0, 1, float),
    "corrupt": ("corrupt", 0, 1, float),
    "short": ("short", 0, 1, float),
    "echo": ("echo", 0, 1, bool),
    "chain": ("chained", 0, 1, bool),
}
_HARDWARE_ERRORS = ("overload", "overheat", "encoder", "electrical")
_SERVO_FAULTS = ("drop", "restore", "cool", "restart", *_HARDWARE_ERRORS)
_AMOUNT_LIMITS = {"turn": (-2 * math.tau, 2 * math.tau), "load": (-1, 1), "voltage": (0, 25)}
_KINDS = (*_SERVO_FAULTS, *_AMOUNT_LIMITS, *_LINE_FAULTS, "set", "unplug", "replug")


class _Pending(NamedTuple):
    """A fault that strikes at `due`, in steady-clock seconds."""

    due: float
    text: str
    strike: Callable[[], None]


class Faults:
    """Call `strike_due` often for the delayed ones."""

    def __init__(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self._pending: list[_Pending] = []

    def inject(self, spec: str) -> list[str]:
        """Returns those that struck at once. If any is wrong, none does: raises `InputError`."""
        texts = [text.strip() for text in spec.split(",") if text.strip()]
        if len(texts) + len(self._pending) > MOST_FAULTS:
            raise InputError(f"at most {MOST_FAULTS} faults may be waiting")
        now, parsed = time.monotonic(), []
        for text in texts:
            fault, delayed, delay = text.lower().partition("@")
            try:
                seconds = _number(delay, 0, 1e6) if delayed else 0.0
                parsed.append(_Pending(now + seconds, text, self._action(*fault.split(":"))))
            except InputError as error:
                raise InputError(error.cause, source=f"fault {text!r:.60}") from None
        self._pending = sorted([*self._pending, *parsed], key=lambda pending: pending.due)
        return self.strike_due()

    def strike_due(self) -> list[str]:
        """Apply the faults whose time has come, and give their texts."""
        struck = []
        while self._pending and self._pending[0].due <= time.monotonic():
            pending = self._pending.pop(0)
            with self._terminal.lock:
                pending.strike()
            struck.append(pending.text)
        return struck

    def _action(self, kind: str, *words: str) -> Callable[[], None]:
        if kind not in _KINDS:
            raise InputError(f"unknown fault; choose from {', '.join(_KINDS)}")
        needed = 2 if kind in _AMOUNT_LIMITS else 0 if kind.endswith("plug") else 1
        needed = 3 if kind == "set" else needed
        if len(words) != needed:
            raise InputError(f"{kind} takes {needed} value(s), each after a colon")
        if kind.endswith("plug"):
            return self._terminal.unplug if kind == "unplug" else self._terminal.plug
        if kind in _LINE_FAULTS:
            field, low, high, convert = _LINE_FAULTS[kind]
            value = convert(_number(words[0], low, high))
            return lambda: setattr(self._terminal.bus.line, field, value)
        servos, limit = self._servos(words[0]), _AMOUNT_LIMITS.get(kind)
        if kind == "set":
            return _setter(servos, *words[1:])
        if kind in ("encoder", "electrical") and any(
            "hardware_error" not in s.items for s in servos
        ):
            raise InputError(f"the AX and MX with 1.0 firmware have no {kind} error")
        amount = _number(words[1], *limit) if limit else 0.0

        def strike() -> None:
            for servo in servos:
                _afflict(servo, kind, amount)

        return strike

    def _servos(self, word: str) -> list[EmulatedServo]:
        bus = self._terminal.bus
        if word == "all":
            return bus.servos
        if word.startswith("leg"):
            leg = int(_number(word.removeprefix("leg"), 0, LEG_COUNT - 1))
            return bus.servos[3 * leg : 3 * leg + 3]
        return [bus.servo(int(_number(word, 0, LAST_ID)))]


def _setter(servos: list[EmulatedServo], name: str, word: str) -> Callable[[], None]:
    value = int(_number(word, -(2**31), 2**31 - 1))
    for servo in servos:
        if name not in servo.items or name in MEASURED:
            names = ", ".join(each for each in servo.items if each not in MEASURED)
            raise InputError(f"the {servo.model.name} has no such setting; choose from {names}")
        try:
            servo.items[name].encode(value)
        except OverflowError:
            raise InputError(f"{value} does not fit in {name}") from None

    def strike() -> None:
        for servo in servos:
            servo.advance(time.monotonic())
            servo.configure(name, value)

    return strike


def _afflict(servo: EmulatedServo, kind: str, amount: float) -> None:
    servo.advance(time.monotonic())
    if kind in ("drop", "restore"):
        if not servo.connected:
            servo.restart()
        servo.connected = kind == "restore"
    elif kind in _HARDWARE_ERRORS:
        servo.celsius = HOT_CELSIUS if kind == "overheat" else servo.celsius
        servo.shut_down(kind)
    elif kind == "voltage":
        servo.volts = amount
        servo.protect()
    elif kind == "cool":
        servo.cool()
    elif kind == "restart":
        servo.restart()
    elif kind == "turn":
        angle = servo.angle + amount
        # Only table B counts past a full turn.
        servo.angle = angle if "homing_offset" in servo.items else angle % math.tau
    else:
        servo.load = amount


def _number(word: str, low: float, high: float) -> float:
    try:
        if low <= (number := float(word)) <= high:
            return number
    except ValueError:
        pass
    raise InputError(f"{word!r:.40} is not a number from {low:.10g} to {high:.10g}")
