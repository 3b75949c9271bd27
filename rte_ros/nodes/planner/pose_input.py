"""The `pose` topic, in any of its three types, and the parameters that say how to read it."""

import math
import time
from collections.abc import Callable
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs import msg as geometry
from nav_msgs.msg import Odometry

from rte_ros.geometry import Point
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode, status
from rte_ros.nodes.common.messages import quaternion_from
from rte_ros.nodes.common.tf import Tf
from rte_ros.nodes.planner.frames import after_axes, frame_mismatch, link_between, on_map
from rte_ros.tracking.late_poses import MAX_POSE_DELAY
from rte_ros.tracking.pose_frames import UP_AXES, PoseFrame, Vector
from rte_ros.tracking.tracker import PoseListener, PoseTracker, TrackingSettings
from rte_ros.tracking.transforms import StaleError

POSE_TYPES = {
    "pose": geometry.PoseStamped,
    "odometry": Odometry,
    "covariance": geometry.PoseWithCovarianceStamped,
}


class PoseInput:
    """Hands the poses that can be trusted to `listener`, timed by their arrival."""

    def __init__(
        self,
        node: RteNode,
        listener: PoseListener,
        tf: Tf,
        *,
        map_frame: Callable[[], str],
        now: Callable[[], float],
        walking: Callable[[], bool],
    ) -> None:
        self._node, self._now, self._walking = node, now, walking
        self._tf, self._map_frame = tf, map_frame
        self._linked = False
        self.obstacles_linked = False
        kinds = "PoseStamped, Odometry or PoseWithCovarianceStamped"
        self._type = node.setting("pose_type", "pose", kinds, choices=POSE_TYPES)
        settings = _settings(node, starts_at_zero=self._type != "pose")
        self.tracker = PoseTracker(listener, settings)
        self.max_delay: float = node.setting(
            "max_pose_delay", MAX_POSE_DELAY, "Seconds; 0 for no check", limits=(0.0, 4.0)
        )
        self.frame = ""
        self._mismatches: list[str] = []
        self._axes = PoseFrame(pose_up_axis=settings.pose_up_axis, pose_scale=settings.pose_scale)
        self._counted = (time.monotonic(), 0)
        node.subscribe(POSE_TYPES[self._type], "pose", self._hear, qos.SENSOR)

    def on_floor(self, message: geometry.PoseArray) -> list[Point]:
        """Where other things that the same tracking system follows are, on the map."""
        if not message.poses:
            return []
        link = link_between(self._tf, self._map_frame(), message.header.frame_id)
        self.obstacles_linked = link is not None
        places = [(p.position.x, p.position.y, p.position.z) for p in message.poses]
        # A frame of TF's that is not the tracker's has ROS's own axes and unit.
        if link is None or message.header.frame_id.lstrip("/") == self.frame:
            places = [self._axes.body(place, (0, 0, 0, 1)).position for place in places]
            link = link and after_axes(link, self._axes)
        return [on_map(link, place) for place in places]

    def check_frames(self, map_frame: str, obstacle_frame: str) -> None:
        """Warn of frames with no link to the map's: once in the log, and in each diagnosis."""
        frames = {
            "poses": "" if self._linked or not self._tf.informed else self.frame,
            "obstacles": "" if self.obstacles_linked else obstacle_frame,
        }
        found = [text for each in frames.items() if (text := frame_mismatch(*each, map_frame))]
        for text in found:
            if text not in self._mismatches:
                self._node.warn(text)
        self._mismatches = found

    def diagnosis(self) -> DiagnosticStatus:
        """The `tracking` status, with the rate of poses since the last call."""
        tracker = self.tracker
        (then, before), self._counted = self._counted, (time.monotonic(), tracker.samples)
        values = {
            "rate_hz": round((tracker.samples - before) / (self._counted[0] - then)),
            "frame": self.frame,
            "ignored_poses": tracker.ignored,
            "moves_by_hand": tracker.moves,
        }
        trouble = tracker.lost if tracker.samples else self._why_no_pose()
        if self._mismatches and not trouble:
            return status("tracking", DiagnosticStatus.WARN, "; ".join(self._mismatches), values)
        level = DiagnosticStatus.ERROR if trouble else DiagnosticStatus.OK
        return status("tracking", level, trouble or "tracking", values)

    def _why_no_pose(self) -> str:
        topic = self._node.resolve_topic_name("pose")
        offered = {each.topic_type for each in self._node.get_publishers_info_by_topic(topic)}
        for name, kind in POSE_TYPES.items():
            if name != self._type and any(each.endswith(f"/{kind.__name__}") for each in offered):
                cause = f"{topic} carries {kind.__name__}: set pose_type to {name}"
                self._node.warn(cause)
                return cause
        return f"no pose has come on {topic}"

    def _hear(self, message: Any) -> None:
        pose = message.pose if self._type == "pose" else message.pose.pose
        self.frame = message.header.frame_id.lstrip("/")
        position = (pose.position.x, pose.position.y, pose.position.z)
        orientation = quaternion_from(pose.orientation)
        map_frame, now = self._map_frame(), self._now()
        try:
            link = link_between(self._tf, map_frame, self.frame, own=False)
        except StaleError as error:
            self.tracker.on_unusable(str(error), now)
            return
        self._linked = link is not None
        if not (link or self._tf.informed) and frame_mismatch("poses", self.frame, map_frame):
            self.tracker.on_unusable("listening for TF from the map to the poses' frame", now)
            return
        link = link and after_axes(link, self.tracker.settings)
        self.tracker.on_sample(position, orientation, now, walking=self._walking(), link=link)


def _settings(node: RteNode, *, starts_at_zero: bool) -> TrackingSettings:
    usual = node.settings_like(TrackingSettings())

    def vector(name: str, description: str, most: float) -> Vector:
        x, y, z = node.setting(name, [0.0, 0.0, 0.0], description, limits=(-most, most), length=3)
        return (x, y, z)

    may_be_zero = usual("pose_may_be_zero", "Whether a position of all zeros is a real place")
    return TrackingSettings(
        pose_up_axis=usual("pose_up_axis", "The source's vertical axis", choices=UP_AXES),
        pose_scale=usual("pose_scale", "Metres in the source's unit", limits=(1e-6, 1e3)),
        floor_height=usual("floor_height", "The floor's height, in metres", limits=(-1e4, 1e4)),
        marker_offset=vector("marker_offset", "The tracked point on the body: x, y, z", 1.0),
        marker_rotation=vector(
            "marker_rotation", "Roll, pitch, yaw reported when level and facing +x", math.tau
        ),
        pose_timeout=usual("pose_timeout", "Seconds until tracking is lost", limits=(0.05, 0.4)),
        pose_may_be_zero=may_be_zero or starts_at_zero,
        pose_may_freeze=usual("pose_may_freeze", "Whether a walking robot's pose may repeat"),
        max_speed=usual("max_speed", "Metres a second; faster is a jump", limits=(0.1, 100.0)),
        jump_seconds=usual("jump_seconds", "A jump this long is accepted", limits=(0.05, 60.0)),
    )
