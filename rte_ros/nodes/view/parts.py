"""From messages to the parts of the page, as JSON values. Metres and radians, in the map's frame.

Each function raises `ValueError` for a message that cannot be shown.
"""

import base64
import io
import math
import re
from dataclasses import asdict
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import OccupancyGrid, Path
from PIL import Image
from sensor_msgs.msg import JointState
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from rte_ros.model.body import JOINT_COUNT, JOINT_KINDS, LEG_PLACES, Body
from rte_ros.nodes.common.messages import map_from, point_from, quaternion_from
from rte_ros.nodes.common.progress import Progress
from rte_ros.world.grid import with_full_scale

MOST_POINTS = 2000
MOST_PIXELS = 2048
"""Along a map's side. A larger map is drawn coarser, and keeps every wall."""
MOST_LETTERS = 400
_READINGS = ("load", "temperature", "temperature_limit")
_SERVO = re.compile(r"servo (\d+) \((.*)\)")


def body_part(body: Body) -> dict[str, Any]:
    """The robot's shape, which the page poses by its joint angles."""
    legs = [
        {**asdict(leg), "place": place} for leg, place in zip(body.legs, LEG_PLACES, strict=True)
    ]
    return {"torso": body.torso_size, "radius": body.radius, "legs": legs, "kinds": JOINT_KINDS}


def pose_part(message: Any) -> dict[str, Any]:
    """From any type of pose: the place, the orientation as a unit quaternion, and the stamp."""
    pose = getattr(message.pose, "pose", message.pose)
    turn = quaternion_from(pose.orientation)
    if not 1e-6 < (norm := math.hypot(*turn)) < 1e6:
        raise ValueError("its orientation is no rotation")
    return {
        "at": [round(each, 3) for each in point_from(pose.position)],
        "turn": [round(each / norm, 3) for each in turn],
        "stamp": seconds_of(message.header),
    }


def seconds_of(header: Header) -> float:
    """A header's stamp."""
    return float(header.stamp.sec + header.stamp.nanosec / 1e9)


def joints_part(message: JointState, body: Body) -> dict[str, Any]:
    """18 angles from standing, None where a joint is absent; and whether the names are ours."""
    given = dict(zip(message.name, message.position, strict=False))
    angles = np.array([given.get(joint.name, math.nan) for joint in body.joints])
    angles = body.from_urdf_angles(angles)
    return {
        "angles": [round(each, 3) if abs(each) < 1e6 else None for each in angles.tolist()],
        "foreign": bool(given) and not any(joint.name in given for joint in body.joints),
    }


def map_part(message: OccupancyGrid) -> dict[str, Any]:
    """The map's place and size, and a PNG of it: 0 for free, 1 for unknown, 2 for occupied."""
    grid, _ = with_full_scale(map_from(message))
    cells = np.maximum(grid.occupied * np.uint8(2), grid.unknown)
    if (step := math.ceil(max(cells.shape) / MOST_PIXELS)) > 1:
        for axis in (0, 1):
            cells = np.maximum.reduceat(cells, np.arange(0, cells.shape[axis], step), axis)
    Image.fromarray(cells).save(png := io.BytesIO(), "PNG", compress_level=1)
    return {
        "origin": grid.origin,
        "cell": grid.resolution * step,
        "png": base64.b64encode(png.getvalue()).decode(),
    }


def path_part(message: Path) -> list[list[float]]:
    """The last `MOST_POINTS` places."""
    return _places(each.pose.position for each in message.poses[-MOST_POINTS:])


def markers_part(message: MarkerArray) -> dict[str, Any]:
    """The waypoints ahead and behind, their radius, the robot, and obstacles as x, y, radius."""
    part: dict[str, Any] = {"waypoints": [], "reached": [], "obstacles": [], "tolerance": 0.25}
    for marker in message.markers[:MOST_POINTS]:
        radius = abs(marker.scale.x) / 2
        if marker.ns in ("waypoints", "reached"):
            part |= {marker.ns: _places(marker.points[:MOST_POINTS]), "tolerance": radius}
        elif marker.ns == "robot":
            part["robot"] = pose_part(marker)
        elif marker.ns == "obstacles":
            part["obstacles"].append([*point_from(marker.pose.position), radius])
    return part


def mission_part(message: DiagnosticStatus) -> dict[str, Any]:
    """The mission's state, its reason and its counts."""
    progress = Progress.from_message(message)
    counts = {
        name: getattr(progress, name) for name in ("waypoints", "reached", "episodes", "seconds")
    }
    return {"state": _cut(progress.state), "reason": _cut(progress.reason), **counts}


def own_statuses(message: DiagnosticArray, namespace: str) -> dict[str, DiagnosticStatus]:
    """The statuses of nodes in `namespace`, by their names without the node's."""
    found = {}
    for status in message.status:
        owner, _, name = status.name.partition(": ")
        if owner.rpartition("/")[0] == namespace.strip("/"):
            found[name] = status
    return found


def diagnostics_part(statuses: dict[str, DiagnosticStatus], body: Body) -> dict[str, Any]:
    """One node's `learning`, `bus` and `body` statuses, and its servos in the body's order."""
    part: dict[str, Any] = {}
    names = [joint.name for joint in body.joints]
    for name, status in statuses.items():
        values = {pair.key: _cut(pair.value) for pair in status.values[:50]}
        said = {"says": _cut(status.message), "well": status.level == DiagnosticStatus.OK}
        if name in ("learning", "bus", "body"):
            part[name] = values | said
        elif (servo := _SERVO.fullmatch(name)) and servo[2] in names:
            readings = {key: _number(values[key]) for key in _READINGS if key in values}
            servos = part.setdefault("servos", [None] * JOINT_COUNT)
            servos[names.index(servo[2])] = {"id": _cut(servo[1]), **said, **readings}
    return part


def _places(points: Any) -> list[list[float]]:
    return [[round(value, 3) for value in point_from(point)] for point in points]


def _number(text: str) -> float | None:
    try:
        return float(text) if math.isfinite(float(text)) else None
    except ValueError:
        return None


def _cut(text: str) -> str:
    return text[:MOST_LETTERS]
