"""What is known of one servo, from its replies."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Mapping

from rte_ros.hardware.dynamixel.bus import LONGEST_RETURN_DELAY, Reply
from rte_ros.hardware.dynamixel.tables import (
    HOMING_OFFSET_RANGE,
    IDENTITY,
    MODEL_NAMES,
    MODEL_NUMBER,
    MODELS,
    POSITION_MODE,
    RETURN_DELAY_UNIT,
    SELF_POWERING_FIRMWARE,
    WATCHDOG_FIRMWARE,
    Block,
    Model,
)

MUTE = "answers pings but not reads; set its status return level to 2"


class Servo:
    """`values` holds only what was read, so a silent servo has no position, not position 0."""

    def __init__(self, servo_id: int) -> None:
        self.id = servo_id
        self.asked_at = self.heard_at = -math.inf
        self.misses = 0
        self.forget()

    def forget(self) -> None:
        """Whatever answers to this ID next may be another servo, or this one after a restart."""
        self.model_number: int | None = None
        self.model: Model | None = None
        self.values: dict[str, int] = {}
        self.readings_since_check = 0
        self.pinged = False
        self._read_at: dict[str, float] = {}
        self._unread: deque[Block] = deque()
        self._error = 0

    @property
    def known_model(self) -> Model:
        """`model`, where the caller has made sure that there is one."""
        assert self.model is not None
        return self.model

    @property
    def present(self) -> bool:
        """Whether it has given its model number, and has not gone missing since."""
        return self.model_number is not None

    @property
    def described(self) -> bool:
        """Everything about it has been read, and its position last."""
        if self.model is None:
            return self.present
        return not self._unread and self.readings_since_check > 0

    @property
    def wanted(self) -> Block:
        """The block to ask it for next."""
        if self.model is None:
            return IDENTITY
        return self._unread[0] if self._unread else self.model.table.telemetry

    @property
    def return_delay(self) -> float:
        """Its Return Delay Time in seconds; the longest possible until that is read."""
        if "return_delay" not in self.values:
            return LONGEST_RETURN_DELAY
        return self.values["return_delay"] * RETURN_DELAY_UNIT

    @property
    def has_watchdog(self) -> bool:
        """Whether its model and firmware have a Bus Watchdog."""
        listed = self.model is not None and "watchdog" in self.model.table.items
        return listed and self.values.get("firmware", 0) >= WATCHDOG_FIRMWARE

    @property
    def powered_by_goals(self) -> bool:
        """After a restart it may obey a goal, though nobody has switched its torque on."""
        return "torque_limit" in self.values or self.values["firmware"] >= SELF_POWERING_FIRMWARE

    @property
    def angle(self) -> float | None:
        """Its Present Position in radians, with pi at mid-travel; None until read."""
        if self.model is None or "position" not in self.values:
            return None
        return self.model.to_angle(self.values["position"])

    @property
    def powered_position(self) -> int:
        """The position as it will read with torque on: a limp servo counts past a full turn."""
        offset = self.values.get("homing_offset", 0)
        return (self.values["position"] - offset) % self.known_model.ticks + offset

    @property
    def faults(self) -> list[str]:
        """The names of the hardware errors that it last reported."""
        if self.model is None:
            return []
        table = self.model.table
        in_table = "hardware_error" in table.items
        bits = self.values.get("hardware_error", 0) if in_table else self._error
        return [name for name, bit in table.fault_bits.items() if bits & bit]

    @property
    def voltage_in_limits(self) -> bool:
        """The latest reading of its supply is within the limits that are set in it."""
        return self.values["min_voltage"] <= self.values["voltage"] <= self.values["max_voltage"]

    def fault_text(self, faults: Iterable[str]) -> str:
        """These faults in words, a voltage fault with the supply and the servo's limits."""
        words = sorted(faults)
        if "voltage" in words and "voltage" in self.values:
            now, low, high = (self.values[f"{k}voltage"] / 10 for k in ("", "min_", "max_"))
            words[words.index("voltage")] = (
                f"voltage (now {now} V, and its limits are {low} to {high} V; check the supply)"
            )
        return ", ".join(words)

    @property
    def refusal(self) -> str | None:
        """Why it must not be driven, and the cure. The driver never writes a servo's EEPROM."""
        if self.present and self.model is None:
            return f"model number {self.model_number} is not one of {MODEL_NAMES}"
        return "; ".join(_bad_settings(self.values)) or None

    def read_since(self, name: str, since: float) -> int | None:
        """The item's value if it was read after that steady-clock second, else None."""
        return self.values[name] if self._read_at.get(name, -math.inf) > since else None

    def reread(self) -> None:
        """Have its settings read again, as after a restart."""
        if self.model is not None:
            self._unread = deque((*self.model.table.settings, *self.model.table.checks))
            self.readings_since_check = 0

    def check(self) -> None:
        """Have the items that telemetry leaves out read again."""
        if self.model is not None and self.model.table.checks and not self._unread:
            self._unread.extend(self.model.table.checks)
            self.readings_since_check = 0

    def take(self, reply: Reply, now: float) -> None:
        """Record a status packet that answers a read of `wanted`."""
        self.heard_at, self.misses = now, 0
        if self.model is None:
            if len(reply.data) == IDENTITY.size:
                self.model_number = MODEL_NUMBER.decode(reply.data)
                self.model = MODELS.get(self.model_number)
                self.reread()
            return
        block = self.wanted
        if len(reply.data) == block.size:
            values = self.model.table.decode(block, reply.data)
            self.values.update(values)
            self._read_at.update(dict.fromkeys(values, now))
            if self._unread:
                self._unread.popleft()
            else:
                self.readings_since_check += 1
            self._skip_absent_watchdog()
        if reply.error & ~self._error:
            self.check()
        self._error = reply.error

    def _skip_absent_watchdog(self) -> None:
        item = self.model.table.items.get("watchdog") if self.model else None
        if item and self.wanted.address == item.address and not self.has_watchdog:
            self._unread.popleft()


def _bad_settings(values: Mapping[str, int]) -> Iterator[str]:
    """The settings, by item name, under which a goal would not put the shaft where it says."""
    if (mode := values.get("operating_mode", POSITION_MODE)) != POSITION_MODE:
        yield f"not in position mode; set its Operating Mode to {POSITION_MODE}, not {mode}"
    if values.get("min_position", 0) >= values.get("max_position", 1):
        cause = "its position limits leave no travel"
        if "max_torque" in values:
            cause = "in wheel or multi-turn mode"
        yield f"{cause}; set its angle limits to the ends of its travel"
    if abs(offset := values.get("homing_offset", 0)) > HOMING_OFFSET_RANGE:
        yield (
            f"its Homing Offset of {offset} is beyond the ±{HOMING_OFFSET_RANGE} that position"
            " mode takes; set it to 0, then calibrate"
        )
    if values.get("torque_mode"):
        yield "its Torque Control Mode is on, so it ignores positions; switch it off and on again"
    for name, title in (
        ("max_torque", "Max Torque"),
        ("pwm_limit", "PWM Limit"),
        ("p_gain", "position P Gain"),
    ):
        if values.get(name) == 0:
            yield f"its {title} is 0, so it cannot hold a position; raise it"
