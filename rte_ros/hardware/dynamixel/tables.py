"""Dynamixel control tables, as data. The model number chooses the table; the protocol does not."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from rte_ros.errors import InputError

RPM = math.tau / 60
LAST_ID = 252
WATCHDOG_UNIT = 0.02
WATCHDOG_FIRMWARE = 38
WATCHDOG_TRIPPED = -1
RETURN_DELAY_UNIT = 2e-6
POSITION_MODE = 3
HOMING_OFFSET_RANGE = 1024
"""In ticks, either way. Position mode ignores a larger offset."""
REVERSE_MODE, TIME_BASED_PROFILE = 0x01, 0x04
"""Bits of `drive_mode`."""
SELF_POWERING_FIRMWARE = 45
"""From this version, a table B servo can be set to switch on at power-up, or at any goal."""
FULL_TORQUE = {"max_torque": 1023, "pwm_limit": 885}


class Item(NamedTuple):
    """One entry of a control table: its address and size in bytes, and how it is signed."""

    address: int
    size: int
    sign: Literal["none", "twos", "bit10"] = "none"
    """`bit10`: bits 0 to 9 hold the size, and bit 10 means clockwise, which is negative."""

    def decode(self, data: bytes | bytearray) -> int:
        """The value in these little-endian bytes."""
        value = int.from_bytes(data, "little", signed=self.sign == "twos")
        if self.sign == "bit10":
            return -(value & 0x3FF) if value & 0x400 else value & 0x3FF
        return value

    def encode(self, value: int) -> bytes:
        """Raises `OverflowError` for a value that does not fit, where the SDK would wrap it."""
        if self.sign == "bit10":
            value = min(abs(value), 0x3FF) | (0x400 if value < 0 else 0)
        return value.to_bytes(self.size, "little", signed=self.sign == "twos")


class Block(NamedTuple):
    """Neighbouring items that one read fetches."""

    address: int
    size: int


MODEL_NUMBER = Item(0, 2)
IDENTITY = Block(0, 2)


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """A reply names no address, so blocks that are read one after another differ in size."""

    items: Mapping[str, Item]
    first_ram_address: int
    settings: tuple[Block, ...]
    """Read once, when a servo appears."""
    checks: tuple[Block, ...]
    """Read now and then, to notice a shutdown or a restart that telemetry does not show."""
    telemetry: Block
    fault_bits: Mapping[str, int]

    def decode(self, block: Block, data: bytes) -> dict[str, int]:
        """The values, by name, of the items that lie wholly in `block`."""
        return {
            name: item.decode(data[start : start + item.size])
            for name, item in self.items.items()
            if 0 <= (start := item.address - block.address) <= block.size - item.size
        }


TABLE_A = Table(
    items={
        "model": MODEL_NUMBER,
        "firmware": Item(2, 1),
        "id": Item(3, 1),
        "return_delay": Item(5, 1),
        "min_position": Item(6, 2),
        "max_position": Item(8, 2),
        "temperature_limit": Item(11, 1),
        "min_voltage": Item(12, 1),
        "max_voltage": Item(13, 1),
        "max_torque": Item(14, 2),
        "return_level": Item(16, 1),
        "shutdown": Item(18, 1),
        "torque_enable": Item(24, 1),
        "goal_position": Item(30, 2, "twos"),
        "speed_cap": Item(32, 2),
        "torque_limit": Item(34, 2),
        "position": Item(36, 2, "twos"),
        "speed": Item(38, 2, "bit10"),
        "load": Item(40, 2, "bit10"),
        "voltage": Item(42, 1),
        "temperature": Item(43, 1),
        "lock": Item(47, 1),
    },
    first_ram_address=24,
    settings=(Block(5, 14),),
    checks=(),
    telemetry=Block(24, 20),
    # In the error byte of every reply.
    fault_bits={"voltage": 0x01, "overheat": 0x04, "overload": 0x20},
)
_TABLE_A_MX = replace(
    TABLE_A,
    items={
        **TABLE_A.items,
        "multi_turn_offset": Item(20, 2, "twos"),
        "resolution_divider": Item(22, 1),
        "p_gain": Item(28, 1),
        "acceleration_cap": Item(73, 1),
    },
)
_TABLE_A_MX_64 = replace(
    _TABLE_A_MX,
    items={**_TABLE_A_MX.items, "torque_mode": Item(70, 1)},
    settings=(*TABLE_A.settings, Block(70, 1)),
)
TABLE_B = Table(
    items={
        "model": MODEL_NUMBER,
        "firmware": Item(6, 1),
        "id": Item(7, 1),
        "return_delay": Item(9, 1),
        "drive_mode": Item(10, 1),
        "operating_mode": Item(11, 1),
        "secondary_id": Item(12, 1),
        "protocol_type": Item(13, 1),
        "homing_offset": Item(20, 4, "twos"),
        "temperature_limit": Item(31, 1),
        "max_voltage": Item(32, 2),
        "min_voltage": Item(34, 2),
        "pwm_limit": Item(36, 2),
        "velocity_limit": Item(44, 4),
        "max_position": Item(48, 4),
        "min_position": Item(52, 4),
        "startup_configuration": Item(60, 1),
        "shutdown": Item(63, 1),
        "torque_enable": Item(64, 1),
        "return_level": Item(68, 1),
        "hardware_error": Item(70, 1),
        "p_gain": Item(84, 2),
        "watchdog": Item(98, 1, "twos"),
        "goal_pwm": Item(100, 2, "twos"),
        "acceleration_cap": Item(108, 4),
        "speed_cap": Item(112, 4),
        "goal_position": Item(116, 4, "twos"),
        "load": Item(126, 2, "twos"),
        "speed": Item(128, 4, "twos"),
        "position": Item(132, 4, "twos"),
        "voltage": Item(144, 2),
        "temperature": Item(146, 1),
    },
    first_ram_address=64,
    settings=(Block(6, 7), Block(20, 4), Block(44, 12), Block(31, 7), Block(80, 6)),
    checks=(Block(68, 3), Block(63, 2), Block(98, 1)),
    telemetry=Block(126, 21),
    # In `hardware_error`.
    fault_bits={
        "voltage": 0x01,
        "overheat": 0x04,
        "encoder": 0x08,
        "electrical": 0x10,
        "overload": 0x20,
    },
)


class Model(NamedTuple):
    """Torque and speed are at 12 V."""

    name: str
    number: int
    table: Table
    stall_torque: float
    no_load_rpm: float
    speed_unit_rpm: float
    group_read_protocol: int | None
    """The protocol on which it is documented to answer a read of many servos."""
    ticks: int = 4096
    travel: float = math.tau
    load_unit: float = 0.001
    """Share of the stall torque. Where the item is a current: its unit over the stall current."""

    @property
    def top_speed(self) -> float:
        """In rad/s, rounded as the simulator's is."""
        return round(self.no_load_rpm * RPM, 1)

    def to_angle(self, ticks: float) -> float:
        """The servo's own angle, which is pi at mid-travel."""
        return math.pi + (ticks - self.ticks / 2) * self.travel / self.ticks

    def to_ticks(self, angle: float) -> int:
        """The position value for the servo's own angle, in radians."""
        return round((angle - math.pi) * self.ticks / self.travel + self.ticks / 2)


MODELS = {
    model.number: model
    for model in (
        Model("AX-12A", 12, TABLE_A, 1.5, 59, 0.111, None, ticks=1024, travel=math.radians(300)),
        Model("AX-18A", 18, TABLE_A, 1.8, 97, 0.111, None, ticks=1024, travel=math.radians(300)),
        Model("MX-28", 29, _TABLE_A_MX, 2.5, 55, 0.114, 1),
        Model("MX-64", 310, _TABLE_A_MX_64, 6.0, 63, 0.114, 1),
        Model("MX-28-2.0", 30, TABLE_B, 2.5, 55, 0.229, 2),
        Model("MX-64-2.0", 311, TABLE_B, 6.0, 63, 0.229, 2, load_unit=0.00336 / 4.1),
        Model("XM430-W350", 1020, TABLE_B, 4.1, 46, 0.229, 2, load_unit=0.00269 / 2.3),
        Model("XL430-W250", 1060, TABLE_B, 1.5, 61, 0.229, 2),
    )
}
MODEL_NAMES = ", ".join(model.name for model in MODELS.values())

BAUD_RATES = (
    *(1_000_000, 57_600, 115_200, 2_000_000, 3_000_000, 4_000_000, 4_500_000),
    *(2_500_000, 2_250_000, 500_000, 400_000, 250_000, 200_000, 19_200, 9_600),
)
"""The rates that these models offer, likeliest first."""


def model_named(name: str) -> Model:
    """The model with this name or model number. Raises `InputError` for any other."""
    for model in MODELS.values():
        if name.upper() in (model.name, str(model.number)):
            return model
    raise InputError(f"unknown servo model {name!r}; choose from {MODEL_NAMES}")
