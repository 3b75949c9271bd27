"""The operator's waypoints: `goal_pose`, `route` and `clicked_point`."""

import time
from collections.abc import Callable, Collection

from geometry_msgs.msg import Point as Position
from geometry_msgs.msg import PointStamped, PoseStamped
from nav_msgs.msg import Path
from std_msgs.msg import Header

from rte_ros.errors import InputError
from rte_ros.files.reading import shown
from rte_ros.geometry import Point
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.progress import request_name
from rte_ros.nodes.planner.frames import WORLD_FRAMES, on_map
from rte_ros.nodes.planner.repeats import Repeats
from rte_ros.tracking.pose_frames import Placement
from rte_ros.world.waypoints import MAX_WAYPOINTS

WAYPOINT_BYTES = 128
"""A pose and its header, with a long frame name."""
QUICK_BYTES = 40_000
"""A longer route takes longer to read than the guard may look away."""


class GoalInput:
    """`frames` gives the frames of the map and the poses, which count as the world's too.

    `link` places any frame on the map, if TF can.
    `in_hand` says whether beginning the present mission again would add nothing.
    """

    def __init__(
        self,
        node: RteNode,
        *,
        frames: Callable[[], Collection[str]],
        link: Callable[[str], Placement | None],
        replace: Callable[[list[Point]], None],
        append: Callable[[Point], None],
        before_stall: Callable[[], None],
        in_hand: Callable[[], bool] = lambda: False,
    ) -> None:
        self.request = ""
        self._repeats, self._in_hand, self._clicked = Repeats(), in_hand, False
        self._frames, self._replace, self._append = frames, replace, append
        self._link = link
        node.subscribe(PoseStamped, "goal_pose", lambda goal: self._set(goal.header, [goal]))
        node.subscribe(PointStamped, "clicked_point", self._hear_click)
        node.subscribe(
            Path,
            "route",
            lambda route: self._set(route.header, route.poses),
            max_bytes=MAX_WAYPOINTS * WAYPOINT_BYTES,
            if_larger=(QUICK_BYTES, before_stall),
        )

    def _hear_click(self, message: PointStamped) -> None:
        self._append(_placed(self._checked_link(message.header.frame_id), message.point))
        self._clicked = True

    def _set(self, header: Header, poses: list[PoseStamped]) -> None:
        if (count := len(poses)) > MAX_WAYPOINTS:
            raise InputError(f"a mission may have {MAX_WAYPOINTS:,} waypoints, not {count:,}")
        frames = [pose.header.frame_id or header.frame_id for pose in poses]
        # A cancellation is good in any frame.
        links = {each: self._checked_link(each) for each in {*frames, header.frame_id} if poses}
        waypoints = [_placed(links[f], p.pose.position) for f, p in zip(frames, poses, strict=True)]
        self.request = request_name(header.stamp)
        in_hand = self._in_hand() and not self._clicked
        if not self._repeats.is_repeat(waypoints, time.monotonic(), in_hand=in_hand):
            self._clicked = False
            self._replace(waypoints)

    def _checked_link(self, frame: str) -> Placement | None:
        link, known = self._link(frame), {*WORLD_FRAMES, *self._frames()}
        if link is None and frame.lstrip("/") not in known:
            names = " or ".join(sorted(known - {""}))
            cause = f"it is in the frame {shown(frame)}; give waypoints in {names}"
            raise InputError(f"{cause}, or in a frame that TF links to the map")
        return link


def _placed(link: Placement | None, position: Position) -> Point:
    return on_map(link, (position.x, position.y, position.z))
