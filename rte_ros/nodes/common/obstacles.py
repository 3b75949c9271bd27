"""The `obstacles` topic: round things that motion capture follows, on top of the map."""

import math
from collections.abc import Callable
from contextlib import suppress

from geometry_msgs import msg as geometry

from rte_ros.errors import InputError
from rte_ros.geometry import Circle, Point
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.messages import point_from

JITTER = 0.005
"""Metres. An obstacle that seems to have moved less has not moved."""


def _as_given(message: geometry.PoseArray) -> list[Point]:
    return [point_from(pose.position) for pose in message.poses]


class TrackedObstacles:
    """Each message replaces the last. In silence the obstacles stay where they were last seen."""

    def __init__(
        self,
        node: RteNode,
        on_change: Callable[[], None],
        place: Callable[[geometry.PoseArray], list[Point]] = _as_given,
    ) -> None:
        self.circles: tuple[Circle, ...] = ()
        self.frame, self._last = "", geometry.PoseArray()
        self._on_change, self._place = on_change, place
        self._radius = node.setting(
            "obstacle_radius", 0.25, "Of each tracked obstacle, in metres", limits=(0.01, 10.0)
        )
        node.subscribe(geometry.PoseArray, "obstacles", self._hear, (qos.SENSOR, qos.LATCHED))

    def place_again(self) -> None:
        """For when more is known of the frames. If that fails, the obstacles stay."""
        with suppress(InputError):
            self._hear(self._last)

    def _hear(self, message: geometry.PoseArray) -> None:
        circles = tuple(Circle(*point, self._radius) for point in self._place(message))
        self._last = message
        self.frame = message.header.frame_id.lstrip("/")
        moves = map(math.dist, circles, self.circles)
        if len(circles) != len(self.circles) or any(move > JITTER for move in moves):
            self.circles = circles
            self._on_change()
