"""The robot's side of the topics, the same for the simulator, the driver and the player."""

from collections.abc import Callable

from std_msgs.msg import Float64MultiArray, String

from rte_ros.errors import InputError, RteError
from rte_ros.gaits.gait import checked_gait
from rte_ros.gaits.player import BusyError, GaitState, Stop
from rte_ros.gaits.stride import checked_stride
from rte_ros.geometry import Floats
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.estop import Estop
from rte_ros.nodes.common.heartbeat import HeartbeatWatch

STATE_SECONDS = 0.1
COMMAND_LIFE_SECONDS = 0.5
"""A command that waited longer, for a stalled process, was meant for another moment."""
STRIDE_LIFE_SECONDS = 0.25


class RobotTopics:
    """`walk` and `stride` get only valid values, and may refuse them with an `RteError`.

    Neither they nor `stop` are called under estop. `on_planner_lost` is called when a walk
    has been ended for want of the planner's heartbeat.

    `state` is read ten times a second and after each message; call `report` when it may have
    changed in between. Under estop it is published as `halted`, unless it is `fault`.
    """

    def __init__(
        self,
        node: RteNode,
        *,
        state: Callable[[], GaitState],
        walk: Callable[[Floats], None],
        stride: Callable[[Floats], None],
        stop: Callable[[Stop], None],
        estop: Callable[[bool], None],
        on_planner_lost: Callable[[], None] = lambda: None,
    ) -> None:
        self._node, self._state = node, state
        self._walk, self._stride, self._stop, self._halt = walk, stride, stop, estop
        self._reported: GaitState | None = None
        self._just_repeated = False
        self._states = node.create_publisher(String, "gait_state", qos.RELIABLE)
        self._estop = Estop(node, self._hear_estop)
        node.subscribe(
            Float64MultiArray, "gait_command", self._hear_command, max_age=COMMAND_LIFE_SECONDS
        )
        node.subscribe(
            Float64MultiArray,
            "stride_command",
            self._hear_stride,
            qos.NEWEST,
            max_age=STRIDE_LIFE_SECONDS,
        )
        node.subscribe(String, "gait_stop", self._hear_stop)
        self._on_planner_lost = on_planner_lost
        HeartbeatWatch(node, self._lose_planner)
        node.loop.every(STATE_SECONDS, self._repeat)

    @property
    def halted(self) -> bool:
        """Whether the emergency stop is in force."""
        return self._estop.pressed

    @property
    def informed(self) -> bool:
        """Whether the other nodes have had their say on a halt from before this one started."""
        return self._estop.informed

    def report(self, *, always: bool = False) -> None:
        """Publish the state if it has changed."""
        state = self._state()
        if self.halted and state is not GaitState.FAULT:
            state = GaitState.HALTED
        if always or state is not self._reported:
            self._reported = state
            self._just_repeated = always
            self._states.publish(String(data=state.value))

    def _repeat(self) -> None:
        # A simulator repeats the state by its own clock, which may be the faster one.
        self.report(always=not self._just_repeated)
        self._just_repeated = False

    def _hear_command(self, message: Float64MultiArray) -> None:
        gait = checked_gait(message.data)
        self._check_released()
        self._walk(gait)
        self.report()

    def _hear_stride(self, message: Float64MultiArray) -> None:
        stride = checked_stride(message.data)
        self._check_released()
        try:
            self._stride(stride)
        except BusyError:
            # Strides come in a stream, so a few overlap every stop.
            if self._state() not in (GaitState.SETTLING, GaitState.IDLE):
                raise
        self.report()

    def _check_released(self) -> None:
        if self.halted:
            raise RteError("the robot is halted until estop is false")

    def _hear_stop(self, message: String) -> None:
        try:
            kind = Stop(message.data.strip().lower())
        except ValueError:
            raise InputError(f"{message.data!r:.40} is neither stand nor crouch") from None
        if not self.halted:
            self._stop(kind)
            self.report()

    def _lose_planner(self) -> None:
        if self._state() is GaitState.WALKING and not self.halted:
            self._stop(Stop.STAND)
            self.report()
            self._node.warn("The planner's heartbeat has stopped, so the robot stands")
            self._on_planner_lost()

    def _hear_estop(self, pressed: bool) -> None:
        self._halt(pressed)
        self.report()
