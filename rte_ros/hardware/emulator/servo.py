"""One emulated servo: its control table, its shaft, and the ways in which it shuts down."""

import math
from enum import Enum

from rte_ros.hardware.tables import (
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
_READ_ONLY = ("model", "firmware", "hardware_error", "position", "speed", "load")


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
        self.celsius = AMBIENT_CELSIUS
        self.connected = True
        self.moved_from_outside = False
        self.faults: set[str] = set()
        self._addressed_at = self._moved_at = 0.0
        self._set_if_listed(
            model=model.number,
            firmware=FIRMWARE,
            id=servo_id,
            return_delay=250,
            max_position=model.ticks - 1,
            max_torque=1023,
            operating_mode=POSITION_MODE,
            return_level=2,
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
        weak = "torque_limit" in self.items and self["torque_limit"] == 0
        return self.connected and bool(self["torque_enable"]) and not weak

    @property
    def goal_angle(self) -> float:
        return self.model.to_angle(self["goal_position"])

    def error_byte(self, refusal: Refusal) -> int:
        if self.protocol == 2:
            return refusal.value[1] | (_ALERT if self.faults else 0)
        return refusal.value[0] | self._fault_bits()

    def restart(self) -> None:
        """As after a power cycle: RAM is lost, and the goal is not where the shaft is."""
        first = self.model.table.first_ram_address
        self.memory[first:] = bytes(MEMORY_SIZE - first)
        self.faults.clear()
        if "torque_limit" in self.items:
            self["torque_limit"] = self["max_torque"]
        else:
            self["return_level"] = 2
            self.angle %= math.tau
        if self.celsius >= HOT_CELSIUS:
            self.shut_down("overheat")

    def shut_down(self, fault: str) -> None:
        self.faults.add(fault)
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
        most = min(cap, self.model.top_speed) * seconds if self.powered else 0.0
        step = min(max(self.goal_angle - self.angle, -most), most)
        self.angle, self.speed = self.angle + step, step / seconds

    def addressed(self, now: float) -> None:
        self.advance(now)
        self._addressed_at = now

    def read(self, address: int, size: int) -> tuple[Refusal, bytes]:
        if address + size > MEMORY_SIZE or size > MEMORY_SIZE - 16:
            return Refusal.ACCESS, b""
        self._set_if_listed(
            position=self.model.to_ticks(self.angle),
            speed=round(self.speed / (self.model.speed_unit_rpm * RPM)),
            load=round(self.load / self.model.load_unit),
            voltage=120,
            temperature=self.celsius,
            hardware_error=self._fault_bits(),
        )
        return Refusal.NONE, bytes(self.memory[address : address + size])

    def write(self, address: int, data: bytes) -> Refusal:
        if address + len(data) > MEMORY_SIZE:
            return Refusal.ACCESS
        names = {
            name
            for name, item in self.items.items()
            if address < item.address + item.size and item.address < address + len(data)
        }
        before, was_on = bytes(self.memory), self["torque_enable"]
        self.memory[address : address + len(data)] = data
        refusal = self._refusal(names, address, was_on)
        if refusal is not Refusal.NONE:
            self.memory[:] = before
        elif "torque_limit" in self.items:
            self._after_table_a_write(names)
        elif self.faults:
            self["torque_enable"] = 0
        elif self["torque_enable"] and not was_on:
            self.angle %= math.tau
        return refusal

    def _refusal(self, names: set[str], address: int, was_on: int) -> Refusal:
        in_eeprom = address < self.model.table.first_ram_address
        if names.intersection(_READ_ONLY) or (in_eeprom and was_on and "watchdog" in self.items):
            return Refusal.ACCESS
        if "watchdog" in names and self["firmware"] < WATCHDOG_FIRMWARE:
            return Refusal.ACCESS
        if "goal_position" in names:
            if "watchdog" in self.items and self["watchdog"] == WATCHDOG_TRIPPED:
                return Refusal.RANGE
            if not self["min_position"] <= self["goal_position"] <= self["max_position"]:
                return Refusal.LIMIT
        return Refusal.NONE

    def _after_table_a_write(self, names: set[str]) -> None:
        if "goal_position" in names:
            self["torque_enable"] = 1
        if "torque_limit" in names and self["torque_limit"]:
            self.faults.clear()
            if self.celsius >= HOT_CELSIUS:
                self.shut_down("overheat")

    def cool(self) -> None:
        self.celsius = AMBIENT_CELSIUS

    def _fault_bits(self) -> int:
        return sum(self.model.table.fault_bits.get(fault, 0) for fault in self.faults)

    def _set_if_listed(self, **values: int) -> None:
        for name, value in values.items():
            if name in self.items:
                self[name] = value
