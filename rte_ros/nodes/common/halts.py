"""The record of presses and releases that a robot's nodes share on `estop_state`.

Each process counts for itself: a press takes its count to the next odd number, and a release takes
every odd count to the next even one. Records merge by the larger count. So they agree whatever the
order of arrival, need no common clock, and a release never undoes a press that it did not know of.
"""

import secrets
import time

from diagnostic_msgs.msg import DiagnosticStatus

from rte_ros.errors import InputError
from rte_ros.nodes.common.base import RteNode, status

TOPIC = "estop_state"
HALTED, RELEASED = "halted", "released"
OPERATOR = "operator"
"""The `hardware_id` of a process that gives orders, and has nothing to halt."""
DISCOVERY_SECONDS = 3.5
"""Fast DDS announces a process every 3 s, and a newcomer may see nothing of it until then."""
MOST_COUNTS = 64
_PREFIX = "count "


class Halts:
    """One process's copy of the record."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}
        self._own = f"{time.time_ns():x}-{secrets.token_hex(3)}"
        self._own_count = 0

    @property
    def pressed(self) -> bool:
        """Whether any press is still to be released."""
        return any(count % 2 for count in self.counts.values())

    def press(self) -> dict[str, int]:
        """Add a press, and give the count that a node shows once it knows of it."""
        self._own_count = (max(self._own_count, self.counts.get(self._own, 0)) + 1) | 1
        self.counts[self._own] = self._own_count
        return {self._own: self._own_count}

    def release(self) -> dict[str, int]:
        """Release every known press, and give the counts that changed."""
        changed = {name: count + 1 for name, count in self.counts.items() if count % 2}
        self.counts.update(changed)
        return changed

    def merge(self, counts: dict[str, int]) -> None:
        """Take in another copy. Past `MOST_COUNTS`, the oldest released counts are dropped."""
        for name, count in counts.items():
            self.counts[name] = max(count, self.counts.get(name, 0))
        released = sorted(name for name, count in self.counts.items() if not count % 2)
        for name in released[:-MOST_COUNTS]:
            del self.counts[name]

    def message(self, name: str, *, halted: bool, note: str = "") -> DiagnosticStatus:
        """The record as the node `name` publishes it, with its own state and any trouble."""
        values = {"note": note} | {_PREFIX + key: str(n) for key, n in self.counts.items()}
        level = DiagnosticStatus.WARN if halted else DiagnosticStatus.OK
        return status(name, level, HALTED if halted else RELEASED, values)


def counts_in(message: DiagnosticStatus) -> dict[str, int]:
    """The record in a message. Raises `InputError` if it is malformed."""
    pairs = [pair for pair in message.values if pair.key.startswith(_PREFIX)]
    if not all(pair.value.isdecimal() and len(pair.value) < 20 for pair in pairs):
        raise InputError("its counts are not whole numbers")
    return {pair.key.removeprefix(_PREFIX): int(pair.value) for pair in pairs}


def node_names(node: RteNode, topic: str) -> list[str]:
    """The full name of the node behind each publisher on `topic`, as far as discovery has got."""
    ends = node.get_publishers_info_by_topic(node.resolve_topic_name(topic))
    return [f"{end.node_namespace.rstrip('/')}/{end.node_name}" for end in ends]
