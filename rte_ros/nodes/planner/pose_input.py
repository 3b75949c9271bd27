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
from rte_ros.nodes.planner.frames import frame_mismatch
from rte_ros.tracking.late_poses import MAX_POSE_DELAY
from rte_ros.tracking.pose_frames import UP_AXES, PoseFrame, Vector
from rte_ros.tracking.tracker import PoseListener, PoseTracker, TrackingSettings
from rte_ros.world.grid import check_coordinates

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
        *,
        now: Callable[[], float],
        walking: Callable[[], bool],
    ) -> None:
        self._node, self._now, self._walking = node, now, walking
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

    def on_floor(self, position: geometry.Point) -> Point:
        """Where something else that the same tracking system follows is, on the map."""
        x, y, _ = self._axes.body((position.x, position.y, position.z), (0, 0, 0, 1)).position
        check_coordinates("a position", x, y)
        return (x, y)

    def check_frames(self, map_frame: str, obstacle_frame: str) -> None:
        """Warn of frames that are not the map's: once in the log, and in each diagnosis."""
        frames = {"poses": self.frame, "obstacles": obstacle_frame}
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
        self.tracker.on_sample(position, orientation, self._now(), walking=self._walking())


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
