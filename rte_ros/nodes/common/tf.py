"""`/tf` and `/tf_static`: hearing others' transforms, and publishing those that none gives."""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

from rclpy.qos import DurabilityPolicy, QoSProfile

from rte_ros.nodes.common import qos, tf_wire
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.halts import DISCOVERY_SECONDS
from rte_ros.tracking.pose_frames import Placement
from rte_ros.tracking.transforms import Edge, FrameTree

_MOVING_SECONDS, _RESTING_SECONDS = 0.035, 0.095
_MOST_BYTES = 256_000
_OTHER_CLOCK_SECONDS = 1e8
"""A stamp this far behind is zero, or of simulated time. It says nothing of a transform's age."""
_STATIC = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Tf:
    """Without tf2_msgs it is not `on`: it then links no frames, and publishes nothing.

    A transform on `/tf` may be used for `timeout` seconds. `on_new_frame` is called when another
    publisher names a frame for the first time.
    """

    def __init__(
        self, node: RteNode, *, timeout: float = 1.0, on_new_frame: Callable[[], None] | None = None
    ) -> None:
        self._node, self._timeout, self._on_new_frame = node, timeout, on_new_frame
        self.publishes = node.setting("publish_tf", True, "Whether to publish transforms")
        usual = f"{node.get_namespace()}/".lstrip("/")
        self.prefix = node.setting("frame_prefix", usual, "Before the names of the robot's frames")
        self.tree = FrameTree()
        self.resting: Callable[[], bool] = lambda: False
        """Whether the robot stands still, when fewer transforms will do."""
        self._sent: deque[bytes] = deque(maxlen=64)
        self._mine: set[str] = set()
        self._began, self._sent_at, self._stamp = time.monotonic(), -math.inf, 0
        try:
            from tf2_msgs.msg import TFMessage
        except ImportError:
            self.on = False
            node.get_logger().info("TF is off, since tf2_msgs is not installed")
            return
        self.on = True
        for topic, profile in (("/tf", qos.SENSOR), ("/tf_static", _STATIC)):
            hear = partial(self._hear, static=profile is _STATIC)
            node.subscribe(TFMessage, topic, hear, profile, max_bytes=_MOST_BYTES, raw=True)
        if self.publishes:
            self._dynamic = node.create_publisher(TFMessage, "/tf", QoSProfile(depth=100))
            self._static = node.create_publisher(TFMessage, "/tf_static", qos.LATCHED)

    @property
    def informed(self) -> bool:
        """Whether other publishers have had time to be heard."""
        return not self.on or time.monotonic() - self._began > DISCOVERY_SECONDS

    @property
    def period(self) -> float:
        """The least seconds between two messages on `/tf`, by the steady clock."""
        return _RESTING_SECONDS if self.resting() else _MOVING_SECONDS

    @property
    def due(self) -> bool:
        """Whether it is time for `publish`."""
        return self.on and time.monotonic() - self._sent_at >= self.period

    def lookup(self, target: str, source: str, *, own: bool = True) -> Placement | None:
        """As `FrameTree.lookup`, now."""
        return self.tree.lookup(target, source, time.monotonic(), own=own)

    def publish(self, edges: Sequence[Edge], nanoseconds: int) -> None:
        """On `/tf`, but for the frames that another publisher has placed."""
        self._sent_at = time.monotonic()
        for edge in edges:
            self.tree.add(edge, self._sent_at + self._timeout, own=True)
        # tf2 complains of a stamp that it has seen.
        if self.publishes and self.informed and nanoseconds != self._stamp:
            self._stamp = nanoseconds
            self._send(self._dynamic.publish, edges)

    def publish_static(self, edges: Sequence[Edge]) -> None:
        """Likewise on `/tf_static`. Call it once, when `informed`."""
        if self.on and self.publishes:
            self._send(self._static.publish, edges)

    def _send(self, publish: Callable[[bytes], None], edges: Sequence[Edge]) -> None:
        if free := [edge for edge in edges if edge.child not in self.tree.others]:
            data = tf_wire.encoded(free, self._stamp)
            self._sent.append(data[tf_wire.HEADER_BYTES :])
            self._mine.update(edge.child for edge in free)
            publish(data)

    def _hear(self, data: bytes, *, static: bool) -> None:
        if data[tf_wire.HEADER_BYTES :] in self._sent:
            return
        known, now = len(self.tree.others), time.monotonic()
        clock = self._node.get_clock().now().nanoseconds / 1e9
        for edge, stamp in tf_wire.decoded(data):
            age = clock - stamp if stamp and 0 < clock - stamp < _OTHER_CLOCK_SECONDS else 0.0
            if edge.parent and edge.child and edge.parent != edge.child:
                self.tree.add(edge, math.inf if static else now - age + self._timeout)
        if len(self.tree.others) > known:
            if taken := self._mine & self.tree.others.keys():
                self._mine -= taken
                names = ", ".join(sorted(taken)[:3]) + ", and more" * (len(taken) > 3)
                self._node.get_logger().info(f"Leaving to another publisher of TF: {names}")
            if self._on_new_frame:
                self._on_new_frame()
