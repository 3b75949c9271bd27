"""A mission's progress as the values of `mission_status`, written and read in one place."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticStatus

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.nodes.common.base import status

_LEVELS = {
    "waiting": DiagnosticStatus.WARN,
    "halted": DiagnosticStatus.WARN,
    "failed": DiagnosticStatus.ERROR,
}


def request_name(stamp: Time) -> str:
    """The text by which `mission_status` names the message with this stamp."""
    return f"{stamp.sec}.{stamp.nanosec:09d}"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A mission's state and its last episode. Metres and radians, in the map's frame."""

    state: str
    reason: str = ""
    request: str = ""
    """The stamp of the message that set this mission, by which its sender knows it."""
    waypoints: int = 0
    reached: int = 0
    episodes: int = 0
    seconds: float = 0.0
    """From setting off to this status, by the robot's clock; 0 for a method that stands."""
    last_start: Pose | None = None
    last_end: Pose | None = None
    last_predicted: Pose | None = None
    last_ending: str = ""
    last_distance: float = 0.0
    """From the end of the last episode to the waypoint that it was heading for."""

    def message(self) -> DiagnosticStatus:
        """As published on `mission_status`."""
        values = {name: _written(value) for name, value in asdict(self).items() if name != "state"}
        return status("mission", _LEVELS.get(self.state, DiagnosticStatus.OK), self.state, values)

    @classmethod
    def from_message(cls, message: DiagnosticStatus) -> "Progress":
        """The reverse of `message`. Raises `InputError` for values of another form."""
        texts = {pair.key: pair.value for pair in message.values} | {"state": message.message}
        try:
            known = [field for field in fields(cls) if field.name in texts]
            return cls(**{field.name: _read(field.type, texts[field.name]) for field in known})
        except (TypeError, ValueError) as error:
            raise InputError(f"its values are not a mission's: {error}") from error


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(f"{number:.3f}" for number in value)
    if isinstance(value, float):
        return f"{value:.3f}"
    return "" if value is None else str(value)


def _read(kind: Any, text: str) -> Any:
    if kind in (str, int, float):
        return kind(text)
    return Pose(*map(float, text.split(","))) if text else None
