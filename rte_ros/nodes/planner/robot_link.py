"""The planner's side of the robot's topics."""

from collections.abc import Callable, Sequence

from rclpy.duration import Duration
from std_msgs.msg import Float64MultiArray, String

from rte_ros.errors import InputError
from rte_ros.files.reading import shown
from rte_ros.gaits.player import GaitState, Stop
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.heartbeat import Heartbeat


class TopicLink:
    """`on_lapse` is called after a stall so long that the robot may have stood by itself."""

    def __init__(
        self, node: RteNode, on_state: Callable[[GaitState], None], on_lapse: Callable[[], None]
    ) -> None:
        self._heartbeat = Heartbeat(node, on_lapse)
        self.state: GaitState | None = None
        self._on_state = on_state
        self._commands = node.create_publisher(Float64MultiArray, "gait_command", qos.NEWEST)
        self._strides = node.create_publisher(Float64MultiArray, "stride_command", qos.NEWEST)
        self._stops = node.create_publisher(String, "gait_stop", qos.RELIABLE)
        node.subscribe(String, "gait_state", self._hear)

    def walk(self, parameters: Sequence[float]) -> None:
        """Publish a gait's parameters on `gait_command`."""
        self._heartbeat.announce()
        self._commands.publish(Float64MultiArray(data=parameters))

    def stride(self, values: Sequence[float]) -> None:
        """Publish a gait's parameters and its period on `stride_command`."""
        self._heartbeat.announce()
        self._strides.publish(Float64MultiArray(data=values))

    def stop(self, kind: Stop) -> None:
        """Publish `stand` or `crouch` on `gait_stop`."""
        self._stops.publish(String(data=kind.value))

    def flush(self) -> None:
        """Give the last stop a moment to arrive before the process ends."""
        self._stops.wait_for_all_acked(Duration(seconds=0.3))

    def _hear(self, message: String) -> None:
        try:
            self.state = GaitState(message.data.strip().lower())
        except ValueError:
            words = ", ".join(state.value for state in GaitState)
            raise InputError(f"{shown(message.data)} is not one of {words}") from None
        self._heartbeat.check()
        self._on_state(self.state)
