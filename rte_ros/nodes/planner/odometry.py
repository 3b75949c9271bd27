"""`odom`, and the transforms from the map down to the robot's URDF, as REP 105 has them."""

import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from nav_msgs.msg import Odometry

from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.description import Description, frame_of
from rte_ros.nodes.common.messages import pose_message
from rte_ros.nodes.common.tf import Tf
from rte_ros.tracking.pose_frames import Placement, Vector, inverse, multiply
from rte_ros.tracking.transforms import (
    IDENTITY,
    Edge,
    StaleError,
    chained,
    from_rpy,
    inverted,
    rotated,
)

BASE, TORSO = "base_link", "rte_torso"
"""The torso's frame is `BASE`, unless the URDF has a link of that name somewhere else."""
VELOCITY_SECONDS = 0.2
"""A velocity is the mean over so long."""


class OdometryOutput:
    """`stamp` gives the time in nanoseconds. The frame `odom` is the map's, unless another says."""

    def __init__(
        self, node: RteNode, tf: Tf, description: Description, stamp: Callable[[], int]
    ) -> None:
        self._node, self._tf, self._stamp = node, tf, stamp
        self._odom, root = tf.prefix + "odom", description.body.root
        self._root = frame_of(root.name, tf.prefix)
        self._torso_in_root = from_rpy(root.torso_position, root.torso_rpy)
        self._adds_base = BASE not in description.links
        is_base = root.name == BASE and self._torso_in_root == IDENTITY
        self._torso = tf.prefix + (BASE if self._adds_base or is_base else TORSO)
        self._past: deque[tuple[float, Placement]] = deque()
        self._sent_at, self._publisher = -math.inf, None
        wanted = node.setting("publish_odom", True, "Whether to publish odom, if nothing else does")
        # The planner must never track its own echo.
        if wanted and node.resolve_topic_name("odom") != node.resolve_topic_name("pose"):
            self._publisher = node.create_publisher(Odometry, "odom", qos.RELIABLE)
            node.loop.every(1.0, self._give_way)

    def restart(self) -> None:
        """The next pose does not follow from the last, so no velocity spans the two."""
        self._past.clear()

    def publish(self, torso: Placement, map_frame: str, now: float) -> None:
        """A trusted pose in the map's frame, at `now` robot seconds."""
        if time.monotonic() - self._sent_at < self._tf.period:
            return
        self._sent_at, past, stamp = time.monotonic(), self._past, self._stamp()
        past.append((now, torso))
        while len(past) > 2 and now - past[1][0] >= VELOCITY_SECONDS:
            past.popleft()
        if self._tf.on:
            self._tf.publish(self._edges(torso, map_frame), stamp)
        if self._publisher and self._publisher.get_subscription_count() and now > past[0][0]:
            frame, in_frame = map_frame, torso
            with suppress(StaleError):
                if self._tf.publishes and (link := self._tf.lookup(self._odom, map_frame)):
                    frame, in_frame = self._odom, chained(link, torso)
            message = Odometry(child_frame_id=self._torso)
            header, twist = message.header, message.twist.twist
            header.frame_id = frame
            header.stamp.sec, header.stamp.nanosec = divmod(stamp, 1_000_000_000)
            message.pose.pose = pose_message(*in_frame)
            velocity = body_velocity(past[0][1], torso, now - past[0][0])
            for field, values in zip((twist.linear, twist.angular), velocity, strict=True):
                field.x, field.y, field.z = values
            self._publisher.publish(message)

    def _edges(self, torso: Placement, map_frame: str) -> list[Edge]:
        """Whichever of map to odom, and odom to the robot, no other publisher gives."""
        tree, odom, root_in_torso = self._tf.tree, self._odom, inverted(self._torso_in_root)
        if self._adds_base and self._root not in tree.others:
            base, top, edges = self._torso, torso, [Edge(self._torso, self._root, root_in_torso)]
        else:
            base, top = self._root, chained(torso, root_in_torso)
            edges = [Edge(base, self._torso, self._torso_in_root)] if self._torso != base else []
        # A frame that holds the map cannot also hang from it.
        odom_is_free = odom not in tree.others and tree.top(map_frame) != odom
        with suppress(StaleError):
            if base in tree.others:
                if odom_is_free and (own := self._tf.lookup(odom, base, own=False)):
                    edges.append(Edge(map_frame, odom, chained(top, inverted(own))))
            elif tree.top(map_frame) == base:
                pass
            elif odom_is_free:
                edges += [Edge(map_frame, odom, IDENTITY), Edge(odom, base, top)]
            elif link := self._tf.lookup(odom, map_frame, own=False):
                edges.append(Edge(odom, base, chained(link, top)))
        return edges

    def _give_way(self) -> None:
        if self._publisher and self._node.count_publishers(self._publisher.topic_name) > 1:
            self._node.destroy_publisher(self._publisher)
            self._publisher = None
            self._node.get_logger().info("Leaving odom to another publisher")


def body_velocity(before: Placement, after: Placement, seconds: float) -> tuple[Vector, Vector]:
    """The steady m/s and rad/s, in the body's own axes, that lead from one to the other."""
    motion = chained(inverted(before), after)
    i, j, k, w = (
        motion.orientation
        if motion.orientation[3] >= 0
        else multiply(motion.orientation, (0.0, 0.0, 0.0, -1.0))
    )
    sine = math.hypot(i, j, k)
    rate = 2 * math.atan2(sine, w) / sine / seconds if sine else 0.0
    # The chord of an arc points along the heading at its middle.
    norm = math.hypot(i, j, k, w + 1)
    x, y, z = rotated(inverse((i / norm, j / norm, k / norm, (w + 1) / norm)), motion.position)
    return (x / seconds, y / seconds, z / seconds), (i * rate, j * rate, k * rate)
