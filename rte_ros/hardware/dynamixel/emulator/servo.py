"""One emulated servo: its control table, its shaft, and the ways in which it shuts down."""

import math
from enum import Enum

from rte_ros.hardware.dynamixel.tables import (
    POSITION_MODE,
    RPM,
    WATCHDOG_FIRMWARE,
    WATCHDOG_TRIPPED,
    WATCHDOG_UNIT,
    Model,
)

MEMORY_SIZE = 256
FIRMWARE = 42
AMBIENT_CELSIUS = 32
HOT_CELSIUS = 85
_ALERT = 0x80
MEASURED = ("hardware_error", "position", "speed", "load", "voltage", "temperature")
_READ_ONLY = ("model", "firmware", *MEASURED)
_REVERSE, _TIME_BASED, _TORQUE_ON_BY_GOAL = 0x01, 0x04, 0x08
_STARTUP_TORQUE_ON = 0x01
_FACTORY_NAMES = ("temperature_limit", "min_voltage", "max_voltage", "shutdown", "velocity_limit")
_FACTORY = {
    12: (70, 60, 140, 36, 0),
    18: (75, 60, 140, 36, 0),
    29: (80, 60, 160, 36, 0),
    310: (80, 60, 240, 36, 0),
    30: (80, 95, 160, 52, 380),
    311: (80, 95, 160, 52, 435),
    1020: (80, 95, 160, 52, 350),
    1060: (72, 60, 140, 52, 265),
}
_P_GAINS = {29: 32, 310: 32, 30: 850, 311: 850, 1060: 640}


class Refusal(Enum):
    """The error byte on protocol 1 and on protocol 2."""

    NONE = (0x00, 0)
    INSTRUCTION = (0x40, 2)
    RANGE = (0x08, 4)
    LIMIT = (0x02, 6)
    ACCESS = (0x08, 7)


class EmulatedServo:
    """Indexed by item name. Where the manual is silent, it makes things hard for a driver."""

    def __init__(self, servo_id: int, model: Model, protocol: int, angle: float = math.pi) -> None:
        self.model, self.protocol = model, protocol
        self.items = model.table.items
        self.memory = bytearray(MEMORY_SIZE)
        self.angle, self.speed, self.load = angle, 0.0, 0.0
        """Of the shaft: radians, rad/s, and a signed share of the stall torque."""
        self.celsius, self.volts = AMBIENT_CELSIUS, 12.0
        self.connected = True
        self.moved_from_outside = False
        self.faults: set[str] = set()
        self._addressed_at = self._moved_at = self._timed_speed = 0.0
        factory = _FACTORY.get(model.number, _FACTORY[1020])
        self._set_if_listed(**dict(zip(_FACTORY_NAMES, factory, strict=True)))
        self._set_if_listed(
            model=model.number,
            firmware=FIRMWARE,
            id=servo_id,
            return_delay=250,
            max_position=model.ticks - 1,
            max_torque=983 if model.name == "AX-18A" else 1023,
            operating_mode=POSITION_MODE,
            return_level=2,
            secondary_id=255,
            protocol_type=protocol,
            pwm_limit=885,
            resolution_divider=1,
        )
        self.restart()

    def __getitem__(self, name: str) -> int:
        item = self.items[name]
        return item.decode(self.memory[item.address : item.address + item.size])

    def __setitem__(self, name: str, value: int) -> None:
        item = self.items[name]
        self.memory[item.address : item.address + item.size] = item.encode(value)

    @property
    def powered(self) -> bool:
        """Whether the motor gives any torque."""
        weak = 0 in (self._get("torque_limit", 1), self._get("goal_pwm", 1))
        return self.connected and bool(self["torque_enable"]) and not weak

    @property
    def goal_angle(self) -> float:
        """Where the shaft must be for the position to read as the goal."""
        divider, offset = self._scale()
        angle = self.model.to_angle((self["goal_position"] - offset) * divider)
        return math.tau - angle if self._get("drive_mode") & _REVERSE else angle

    @property
    def secondary_id(self) -> int | None:
        """The other ID whose writes it obeys, if it has one."""
        other = self._get("secondary_id", 255)
        return other if other < 253 and other != self["id"] else None

    def configure(self, name: str, value: int) -> None:
        """Set an item as its owner would have, with another program."""
        self[name] = value
        if name == "protocol_type" and value in (1, 2):
            self.protocol = value
        if name in ("max_torque", "pwm_limit"):
            self._set_if_listed(torque_limit=value, goal_pwm=min(value, 885))
        self.protect()

    def protect(self) -> None:
        """Raise the faults that its temperature and supply call for."""
        if self.celsius > self["temperature_limit"]:
            self.shut_down("overheat")
        if not self["min_voltage"] <= round(10 * self.volts) <= self["max_voltage"]:
            self.shut_down("voltage")
        elif "hardware_error" not in self.items:
            self.faults.discard("voltage")

    def error_byte(self, refusal: Refusal) -> int:
        """The error field of its status packet, with any hardware fault."""
        if self.protocol == 2:
            return refusal.value[1] | (_ALERT if self.faults else 0)
        return refusal.value[0] | self._fault_bits()

    def restart(self) -> None:
        """As after a power cycle: RAM is lost, and the goal is not where the shaft is."""
        first = self.model.table.first_ram_address
        self.memory[first:] = bytes(MEMORY_SIZE - first)
        self.faults.clear()
        self._set_if_listed(p_gain=_P_GAINS.get(self.model.number, 800))
        if "torque_limit" in self.items:
            self["torque_limit"] = self["max_torque"]
        else:
            self["return_level"] = 2
            self["goal_pwm"] = min(self["pwm_limit"], 885)
            self.angle %= math.tau
            if self["startup_configuration"] & _STARTUP_TORQUE_ON:
                self["goal_position"], self["torque_enable"] = self._position(), 1
        self.protect()

    def shut_down(self, fault: str) -> None:
        """Report a fault. It cuts the torque only if its bit is in the Shutdown mask."""
        self.faults.add(fault)
        if self._fault_bits() & self["shutdown"]:
            self["torque_limit" if "torque_limit" in self.items else "torque_enable"] = 0

    def advance(self, now: float) -> None:
        """Move the shaft up to `now`, and trip the watchdog if its time has run out."""
        seconds, self._moved_at = now - self._moved_at, now
        watchdog = self["watchdog"] if "watchdog" in self.items else 0
        if watchdog > 0 and self.powered and now - self._addressed_at > watchdog * WATCHDOG_UNIT:
            self["watchdog"] = WATCHDOG_TRIPPED
        if self.moved_from_outside or seconds <= 0:
            return
        cap = self["speed_cap"] * self.model.speed_unit_rpm * RPM or math.inf
        if self._get("drive_mode") & _TIME_BASED and self["speed_cap"]:
            cap = self._timed_speed
        most = min(cap, self.model.top_speed) * seconds if self._follows_goals() else 0.0
        step = min(max(self.goal_angle - self.angle, -most), most)
        self.angle, self.speed = self.angle + step, step / seconds

    def addressed(self, now: float) -> None:
        """Note an instruction packet at `now`, in seconds, which feeds the Bus Watchdog."""
        self.advance(now)
        self._addressed_at = now

    def read(self, address: int, size: int) -> tuple[Refusal, bytes]:
        """The Read instruction: its outcome, and these bytes of the control table."""
        if address + size > MEMORY_SIZE or size > MEMORY_SIZE - 16:
            return Refusal.ACCESS, b""
        sign = -1 if self._get("drive_mode") & _REVERSE else 1
        self._set_if_listed(
            position=self._position(),
            speed=round(sign * self.speed / (self.model.speed_unit_rpm * RPM)),
            load=round(sign * self.load / self.model.load_unit),
            voltage=round(10 * self.volts),
            temperature=self.celsius,
            hardware_error=self._fault_bits(),
        )
        return Refusal.NONE, bytes(self.memory[address : address + size])

    def write(self, address: int, data: bytes) -> Refusal:
        """The Write instruction. A refused one changes nothing."""
        if address + len(data) > MEMORY_SIZE:
            return Refusal.ACCESS
        names = {
            name
            for name, item in self.items.items()
            if address < item.address + item.size and item.address < address + len(data)
        }
        before, was_on = bytes(self.memory), self["torque_enable"]
        if self._get("lock") and address < self.model.table.first_ram_address:
            return Refusal.ACCESS
        self.memory[address : address + len(data)] = data
        refusal = self._refusal(names, address, was_on)
        if refusal is not Refusal.NONE:
            self.memory[:] = before
        elif "torque_limit" in self.items:
            self._after_table_a_write(names)
        else:
            self._after_table_b_write(names, was_on)
        return refusal

    def write_as_secondary(self, address: int, data: bytes, now: float) -> None:
        """A write to its secondary ID, which reaches only RAM and gets no reply."""
        if address >= self.model.table.first_ram_address:
            self.addressed(now)
            self.write(address, data)

    def cool(self) -> None:
        """Return to the room's temperature. A fault that was raised stays."""
        self.celsius = AMBIENT_CELSIUS

    def _refusal(self, names: set[str], address: int, was_on: int) -> Refusal:
        in_eeprom = address < self.model.table.first_ram_address
        if names.intersection(_READ_ONLY) or (in_eeprom and was_on and "watchdog" in self.items):
            return Refusal.ACCESS
        if "watchdog" in names and self["firmware"] < WATCHDOG_FIRMWARE:
            return Refusal.ACCESS
        if "goal_position" in names:
            if "watchdog" in self.items and self["watchdog"] == WATCHDOG_TRIPPED:
                return Refusal.RANGE
            within = self["min_position"] <= self["goal_position"] <= self["max_position"]
            if not within and not self._multi_turn():
                return Refusal.LIMIT
        if "goal_pwm" in names and abs(self["goal_pwm"]) > self["pwm_limit"]:
            return Refusal.LIMIT
        return Refusal.NONE

    def _after_table_a_write(self, names: set[str]) -> None:
        if "goal_position" in names:
            self["torque_enable"] = 1
        if "torque_limit" in names and self["torque_limit"]:
            self.faults.clear()
            self.protect()

    def _after_table_b_write(self, names: set[str], was_on: int) -> None:
        if "goal_position" in names and self["drive_mode"] & _TORQUE_ON_BY_GOAL:
            self["torque_enable"] = 1
        if self._fault_bits() & self["shutdown"]:
            self["torque_enable"] = 0
        elif self["torque_enable"] and not was_on:
            self.angle %= math.tau
        if "goal_position" in names and self["speed_cap"]:
            # With a time-based profile, the cap is the milliseconds that the move takes.
            self._timed_speed = abs(self.goal_angle - self.angle) * 1000 / self["speed_cap"]

    def _get(self, name: str, otherwise: int = 0) -> int:
        return self[name] if name in self.items else otherwise

    def _multi_turn(self) -> bool:
        if "multi_turn_offset" in self.items:
            return self["min_position"] == self["max_position"] == 4095
        return self._get("operating_mode") in (4, 5)

    def _scale(self) -> tuple[int, int]:
        """The divider and the offset that apply to positions in its present mode."""
        if self._multi_turn() and "multi_turn_offset" in self.items:
            return self["resolution_divider"] or 1, self["multi_turn_offset"]
        offset = self._get("homing_offset")
        ignored = self._get("operating_mode") == POSITION_MODE and abs(offset) > 1024
        return 1, 0 if ignored else offset

    def _position(self) -> int:
        divider, offset = self._scale()
        angle = math.tau - self.angle if self._get("drive_mode") & _REVERSE else self.angle
        return self.model.to_ticks(angle) // divider + offset

    def _follows_goals(self) -> bool:
        wheel = "torque_limit" in self.items and self["min_position"] == self["max_position"] == 0
        other_mode = self._get("operating_mode", POSITION_MODE) not in (POSITION_MODE, 4, 5)
        steered = not (wheel or other_mode or self._get("torque_mode"))
        return self.powered and steered and self._get("p_gain", 1) > 0

    def _fault_bits(self) -> int:
        return sum(self.model.table.fault_bits.get(fault, 0) for fault in self.faults)

    def _set_if_listed(self, **values: int) -> None:
        for name, value in values.items():
            if name in self.items:
                self[name] = value
