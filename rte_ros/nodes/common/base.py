"""What all our nodes share: checked parameters, guarded subscriptions and diagnostics."""

import difflib
import time
from collections import Counter, deque
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.exceptions import NameValidationException
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message

from rte_ros.errors import InputError, RteError
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.loop import Loop
from rte_ros.nodes.common.parameter_files import check_parameter_file, misspelt_calibration
from rte_ros.nodes.common.parameters import Rule

Value = TypeVar("Value")
Self = TypeVar("Self")

SMALL_MESSAGE_BYTES = 65_536
WARNING_SECONDS = 2.0
CLOCK_PATIENCE_SECONDS = 3.0


def status(name: str, level: bytes, message: str, values: Mapping[str, object]) -> DiagnosticStatus:
    """A `DiagnosticStatus` with `values` as its key-value pairs."""
    pairs = [KeyValue(key=key, value=str(value)) for key, value in values.items()]
    return DiagnosticStatus(level=level, name=name, message=message, values=pairs)


class RteNode(Node):
    """Run it with `runtime.run_node`, or use it in a `with` block, which closes and destroys it.

    Its `loop` stands in for rclpy's executor and timers.
    """

    def __init__(self, name: str, *, namespace: str | None = None) -> None:
        try:
            super().__init__(name, namespace=namespace)
        except NameValidationException as error:
            raise InputError(" ".join(str(error).replace("^", "").split())) from error
        self.loop = Loop(self)
        self.ignored: Counter[str] = Counter()
        """How many messages were refused on each topic."""
        self.sent_at = 0
        """The sender's clock for the message being handled, in nanoseconds."""
        self.sequence_number: int | None = None
        """That message's place among its publisher's, from 1, if the middleware tells."""
        self._warned_at: dict[str, float] = {}
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", qos.RELIABLE)
        self._clock_missed = False
        self._groups: tuple[str, ...] = ()

    @property
    def given_parameters(self) -> dict[str, Any]:
        """Everything that the command line and the parameter files set for this node.

        This reads a private field. The public way, declaring every override, raises `ValueError`
        for `start:=[]` (rclpy 7.1), and would publish a whole repertoire as a parameter event.
        """
        return {name: parameter.value for name, parameter in self._parameter_overrides.items()}

    def setting(
        self,
        name: str,
        default: Value,
        description: str,
        *,
        limits: tuple[float, float] | None = None,
        choices: Collection[Any] | None = None,
        length: int | None = None,
    ) -> Value:
        """Declare a read-only parameter, and give its value as the type of `default`.

        An empty list stands for a list of doubles. Raises `InputError` for a bad value.
        """
        sample = (default[0] if default else 0.0) if isinstance(default, list) else default
        rule = Rule(name, type(sample), isinstance(default, list), limits, choices, length)
        value = rule.checked(self.given_parameters.get(name, default))
        self.declare_parameter(name, value, rule.descriptor(description), ignore_override=True)
        return value

    def settings_like(self, defaults: object) -> Callable[..., Any]:
        """`setting` without its `default`, which is the attribute of that name in `defaults`."""
        return lambda name, text, **rule: self.setting(name, getattr(defaults, name), text, **rule)

    def parameter_group(self, prefix: str) -> dict[str, Any]:
        """The given parameters whose names begin so, for the caller to check: they are too bulky
        to declare."""
        self._groups += (prefix,)
        return {name: v for name, v in self.given_parameters.items() if name.startswith(prefix)}

    def subscribe(
        self,
        kind: type,
        topic: str,
        callback: Callable[[Any], None],
        profiles: QoSProfile | Sequence[QoSProfile] = qos.RELIABLE,
        *,
        max_bytes: int = SMALL_MESSAGE_BYTES,
        max_age: float | None = None,
        if_larger: tuple[int, Callable[[], None]] | None = None,
        raw: bool = False,
    ) -> None:
        """Listen with each of `profiles`, and hand every message over once.

        A message is logged and ignored if it is too large or unreadable, if it has waited here for
        more than `max_age` seconds, or if `callback` raises an `RteError`.
        `if_larger` is a size in bytes, and what to do before stalling to decode a larger message.
        With `raw`, `callback` gets the bytes.
        """
        several = list(profiles) if isinstance(profiles, Sequence) else [profiles]
        seen: deque[tuple[int, bytes]] = deque(maxlen=256)

        def receive(data: bytes, info: Mapping[str, Any]) -> None:
            self.sent_at = info["source_timestamp"]
            self.sequence_number = info.get("publication_sequence_number") or None
            if len(several) > 1 and self.sent_at:
                if (identity := (self.sent_at, data[:64])) in seen:
                    return
                seen.append(identity)
            try:
                if len(data) > max_bytes:
                    raise InputError(f"it has {len(data):,} bytes, and the limit is {max_bytes:,}")
                if max_age and (age := waited(info, self.loop.recent_stall())) > max_age:
                    raise InputError(f"it is stale, having waited {age:.1f} s")
                if if_larger and len(data) > if_larger[0]:
                    if_larger[1]()
                callback(data if raw else _decoded(data, kind))
            except RteError as error:
                self.ignore(topic, error)

        # rclpy passes the message's info to a callback that takes it, though its hints deny that.
        taker: Any = receive
        for profile in several:
            quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
            self.create_subscription(kind, topic, taker, profile, raw=True, event_callbacks=quiet)

    def ignore(self, topic: str, reason: object) -> None:
        """Count a refused message, and log why."""
        self.ignored[topic] += 1
        kind = "".join(filter(str.isalpha, str(reason)))[:24]
        self.warn(f"Ignored a message on {topic}: {reason}", about=topic + kind)

    def warn(self, text: str, *, about: str | None = None) -> None:
        """Log a warning, unless one `about` the same thing has just been logged."""
        now = time.monotonic()
        self._warned_at = {k: t for k, t in self._warned_at.items() if now - t < WARNING_SECONDS}
        if (about or text) not in self._warned_at and len(self._warned_at) < 50:
            self._warned_at[about or text] = now
            self.get_logger().warning(text)

    def publish_diagnostics(self, statuses: Sequence[DiagnosticStatus]) -> None:
        """Each status's name gains the node's, as in `robot1/rte_planner: tracking`."""
        owner = self.get_fully_qualified_name().lstrip("/")
        for each in statuses:
            each.name, each.hardware_id = f"{owner}: {each.name}", each.hardware_id or owner
        message = DiagnosticArray(status=list(statuses))
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)

    def finish_start(self, parameter_files: Sequence[str] = ()) -> None:
        """Called once every parameter has been declared, and before anything moves.

        Raises `InputError` for a file that misses this node, or a misspelt calibration.
        """
        known = list(self.get_parameters_by_prefix(""))
        groups = [prefix.rstrip(".") for prefix in self._groups]
        for file in parameter_files:
            check_parameter_file(file, self.get_fully_qualified_name(), known + groups)
        for name, value in self.given_parameters.items():
            if name not in known and not name.startswith(self._groups):
                if "zeros" in known and (meant := misspelt_calibration(name, value)):
                    cause = f"it is unknown, and no calibration is guessed; did you mean {meant}?"
                    raise InputError(cause, source=f"parameter {name}")
                close = difflib.get_close_matches(name, known, n=1)
                hint = f"did you mean {close[0]}?" if close else f"known: {', '.join(known)}"
                self.get_logger().warning(f"Unknown parameter {name} has no effect; {hint}")
        self.loop.every(CLOCK_PATIENCE_SECONDS, self._check_clock)

    def close(self) -> None:
        """Called once at the end, also after a crash. ROS still works; no signal interrupts it."""

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
        self.destroy_node()

    def _check_clock(self) -> None:
        if not self._clock_missed and self.get_clock().now().nanoseconds == 0:
            self._clock_missed = True
            self.get_logger().warning(
                "use_sim_time is set, but nothing has come on /clock. Timeouts go by the steady "
                "clock. On a physical robot, set use_sim_time to false"
            )


def waited(info: Mapping[str, Any], stall: float) -> float:
    """The seconds that a message may have waited, given its delivery record and our last stall.

    The time of arrival is not enough: Cyclone DDS stamps a message when it is taken, and a frozen
    process stamps nothing. So a message counts as old as the stall, unless its sender's clock
    shows it to be younger. That clock alone condemns nothing, since it may be wrong.
    """
    now, received_at = time.time(), info["received_timestamp"] / 1e9
    since_sent = abs(now - info["source_timestamp"] / 1e9)
    return float(max(now - received_at if received_at else 0.0, min(stall, since_sent)))


def _decoded(data: bytes, kind: type) -> Any:
    try:
        return deserialize_message(data, kind)
    except (RuntimeError, ValueError, MemoryError) as error:
        raise InputError(f"it is not a readable {kind.__name__}") from error
