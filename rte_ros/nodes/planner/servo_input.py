"""What the robot says of its servos, in `joint_states` and `/diagnostics`. Both are optional."""

import math
from collections.abc import Callable, Collection

from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import JointState

from rte_ros.model.body import Body
from rte_ros.navigation.stride.pilot import ContinuousPilot
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode

WARM_CELSIUS = 15.0
"""Heat begins to count this far below a servo's limit."""
STEADY_SECONDS = 0.4
"""A joint must be absent for so long, and a new set of legs must last as long again."""
MOST_LOST_LEGS = 3
"""More than these say something of the supply or of the source, and nothing of the legs."""
_LONGEST_STEP = 0.1
_DIAGNOSTICS_BYTES = 1_000_000


class LostLegs:
    """The legs with a joint that stays missing or limp. Times are in seconds."""

    def __init__(self, body: Body) -> None:
        self.legs: tuple[int, ...] = ()
        self._leg_of = {joint.name: index // 3 for index, joint in enumerate(body.joints)}
        self._absent_for = dict.fromkeys(self._leg_of, 0.0)
        self._limp: set[str] = set()
        self._last_limp: set[str] = set()
        self._candidate: tuple[int, ...] = ()
        self._heard_at = self._since = -math.inf

    def on_joints(self, names: Collection[str], now: float) -> None:
        """The names in one `joint_states` message, which may be about another mechanism."""
        if present := self._leg_of.keys() & names:
            # Silence of the whole robot is no joint's absence.
            step, self._heard_at = min(now - self._heard_at, _LONGEST_STEP), now
            for name, seconds in self._absent_for.items():
                self._absent_for[name] = 0.0 if name in present else seconds + step
            self._judge(now)

    def on_limp(self, names: Collection[str], now: float) -> None:
        """The joints that one report calls limp. Two reports in a row must agree."""
        limp = self._leg_of.keys() & names
        self._limp, self._last_limp = limp & self._last_limp, limp
        self._judge(now)

    def _judge(self, now: float) -> None:
        absent = {name for name, seconds in self._absent_for.items() if seconds > STEADY_SECONDS}
        legs = tuple(sorted({self._leg_of[name] for name in absent | self._limp}))
        if legs != self._candidate:
            self._candidate, self._since = legs, now
        elif now - self._since >= STEADY_SECONDS:
            self.legs = legs if len(legs) <= MOST_LOST_LEGS else ()


class ServoInput:
    """Sets the pilot's `heat`, and with `joint_evidence` its `lost_legs`."""

    def __init__(
        self,
        node: RteNode,
        pilot: ContinuousPilot,
        body: Body,
        *,
        now: Callable[[], float],
        joint_evidence: bool,
    ) -> None:
        self._node, self._pilot, self._now = node, pilot, now
        self._namespace = node.get_namespace().strip("/")
        self._lost = LostLegs(body) if joint_evidence else None
        node.subscribe(
            DiagnosticArray, "/diagnostics", self._hear, qos.SENSOR, max_bytes=_DIAGNOSTICS_BYTES
        )
        if joint_evidence:
            node.subscribe(JointState, "joint_states", self._hear_joints, qos.SENSOR)

    def _hear(self, message: DiagnosticArray) -> None:
        servos = {}
        for status in message.status:
            owner, _, subject = status.name.partition(": ")
            # Every robot's driver publishes on this one topic.
            if subject.startswith("servo ") and owner.rpartition("/")[0] == self._namespace:
                joint = subject.partition("(")[2].removesuffix(")")
                servos[joint] = {pair.key: pair.value for pair in status.values}
        if not servos:
            return
        # The simulator reports its servos too, but has no temperatures.
        if heats := [_heat(values) for values in servos.values() if "temperature" in values]:
            self._pilot.heat = max(heats)
        if self._lost is not None:
            limp = [j for j in servos if servos[j].get("condition") in ("limp", "refused")]
            self._lost.on_limp(limp, self._now())
            self._pass_on(self._lost.legs)

    def _hear_joints(self, message: JointState) -> None:
        if self._lost is not None:
            self._lost.on_joints(message.name, self._now())
            self._pass_on(self._lost.legs)

    def _pass_on(self, legs: tuple[int, ...]) -> None:
        if legs != self._pilot.lost_legs:
            self._pilot.lost_legs = legs
            listed = ", ".join(map(str, legs)) or "none"
            self._node.get_logger().info(f"Legs with a missing or limp joint: {listed}")


def _heat(values: dict[str, str]) -> float:
    try:
        headroom = int(values["temperature_limit"]) - int(values["temperature"])
        return min(max(1 - headroom / WARM_CELSIUS, 0.0), 1.0)
    except (KeyError, ValueError, OverflowError):
        return 0.0
