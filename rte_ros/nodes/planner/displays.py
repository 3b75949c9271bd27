"""What RViz shows: `plan`, `trail` and `markers`. Each is small, since the guard waits for it."""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import TypeVar

from geometry_msgs import msg as geometry
from nav_msgs.msg import Path
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from rte_ros.geometry import BodyPose, Circle, Point, Pose, compose
from rte_ros.navigation.mission import MissionState
from rte_ros.navigation.navigator import Navigator
from rte_ros.navigation.pilot import Plan
from rte_ros.navigation.stride.pilot import StridePlan
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode
from rte_ros.nodes.common.messages import path_message, planar_message

TRAIL_POSES = 1000
TRAIL_STEP = 0.1
MOST_POINTS = 150
MOST_OBSTACLES = 30
PATH_SECONDS = 1.0
"""Between two paths to one waypoint, for a robot that replans as it walks."""

Colour = tuple[float, float, float, float]
Item = TypeVar("Item")
_BLUE, _FAINT_BLUE = (0.0, 0.45, 0.7, 1.0), (0.0, 0.45, 0.7, 0.3)
_GREEN, _GREY = (0.0, 0.62, 0.45, 0.6), (0.5, 0.5, 0.5, 0.6)
_ORANGE, _RED = (0.9, 0.62, 0.0, 1.0), (0.84, 0.2, 0.1, 0.7)


class Displays:
    """The publishers for RViz. `radius` is the robot's footprint, in metres."""

    def __init__(self, node: RteNode, radius: float) -> None:
        self._radius = radius
        self._plans = node.create_publisher(Path, "plan", qos.LATCHED)
        self._trails = node.create_publisher(Path, "trail", qos.LATCHED)
        self._markers = node.create_publisher(MarkerArray, "markers", qos.LATCHED)
        self._trail: deque[geometry.PoseStamped] = deque(maxlen=TRAIL_POSES)
        self._trail_end: Point = (math.inf, math.inf)
        self._trail_grew = False
        self._plan: Plan | StridePlan | None = None
        self._paths_at = -math.inf

    def extend_trail(self, pose: BodyPose, header: Callable[[], Header]) -> None:
        """Add this pose to the trail, if it is `TRAIL_STEP` metres from the last."""
        if math.dist(pose[:2], self._trail_end) >= TRAIL_STEP:
            self._trail_end, self._trail_grew = (pose.x, pose.y), True
            stamped = geometry.PoseStamped(header=header(), pose=planar_message(*pose.planar))
            self._trail.append(stamped)

    def publish(
        self, header: Header, navigator: Navigator, pose: BodyPose | None, circles: Sequence[Circle]
    ) -> None:
        """Publish the plan and the trail if they have changed, and markers if any listens."""
        status, waypoints = navigator.status, navigator.waypoints
        ahead = waypoints[status.reached :]
        plan = navigator.plan
        if plan and ((plan.goal,) != ahead[:1] or status.state is MissionState.FAILED):
            plan = None
        striding = isinstance(navigator.plan, StridePlan) and status.state is MissionState.WALKING
        same_goal = (plan and plan.goal) == (self._plan and self._plan.goal)
        if not (striding and same_goal and time.monotonic() - self._paths_at < PATH_SECONDS):
            self._publish_paths(header, plan)
        if self._markers.get_subscription_count():
            size = 2 * navigator.goal_tolerance
            markers = [
                Marker(action=Marker.DELETEALL),
                _dots("reached", waypoints[: status.reached][-MOST_POINTS:], size, _GREEN),
                _dots("waypoints", ahead[:MOST_POINTS], size, _GREY),
                *(_robot(pose.planar, self._radius) if pose else []),
                *(_predictions(plan, self._radius) if plan else []),
                *(_disc("obstacles", circle, _RED) for circle in circles[:MOST_OBSTACLES]),
            ]
            drawn = [each for each in markers if each.points or each.type != Marker.SPHERE_LIST]
            for number, marker in enumerate(drawn):
                marker.header, marker.id = header, number
            self._markers.publish(MarkerArray(markers=drawn))

    def _publish_paths(self, header: Header, plan: Plan | StridePlan | None) -> None:
        self._paths_at = time.monotonic()
        if plan is not self._plan:
            self._plan = plan
            self._plans.publish(path_message(header, _thinned(plan.path) if plan else []))
        if self._trail_grew:
            self._trail_grew = False
            self._trails.publish(Path(header=header, poses=list(self._trail)))


def _thinned(items: Sequence[Item]) -> list[Item]:
    """At most `MOST_POINTS` and one more, with both ends."""
    return [*items[: -1 : max(1, math.ceil(len(items) / MOST_POINTS))], *items[-1:]]


def _marker(name: str, kind: int, at: Pose, size: Sequence[float], colour: Colour) -> Marker:
    marker = Marker(ns=name, type=kind, pose=planar_message(*at))
    marker.scale.x, marker.scale.y, marker.scale.z = map(float, size)
    marker.color = ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=colour[3])
    return marker


def _dots(
    name: str, points: Sequence[Point], size: float, colour: Colour, frame: Pose | None = None
) -> Marker:
    marker = _marker(name, Marker.SPHERE_LIST, frame or Pose(0, 0, 0), [size] * 3, colour)
    marker.points = [geometry.Point(x=float(x), y=float(y)) for x, y in points]
    return marker


def _disc(name: str, circle: Circle, colour: Colour) -> Marker:
    size = (2 * circle.radius, 2 * circle.radius, 0.02)
    return _marker(name, Marker.CYLINDER, Pose(circle.x, circle.y, 0.0), size, colour)


def _arrow(name: str, pose: Pose, radius: float, colour: Colour) -> Marker:
    return _marker(name, Marker.ARROW, pose, (radius, 0.05, 0.05), colour)


def _robot(pose: Pose, radius: float) -> list[Marker]:
    footprint = Circle(pose.x, pose.y, radius)
    return [_disc("robot", footprint, _FAINT_BLUE), _arrow("robot", pose, radius, _BLUE)]


def _predictions(plan: Plan | StridePlan, radius: float) -> list[Marker]:
    """Where the chosen gait should end, among a sample of where the others would."""
    outcomes = _thinned(plan.outcomes[:, :2].tolist())
    return [
        _dots("predicted outcomes", outcomes, 0.03, _ORANGE, plan.start),
        _arrow("chosen outcome", compose(plan.start, plan.motion), radius, _ORANGE),
    ]
