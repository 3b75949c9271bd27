"""Between ROS messages and our own types. A malformed message raises `InputError`."""

import math
import time
from array import array
from collections.abc import Iterable

from builtin_interfaces.msg import Time
from geometry_msgs import msg as geometry
from nav_msgs.msg import OccupancyGrid, Path
from std_msgs.msg import Header

from rte_ros.errors import InputError
from rte_ros.geometry import BodyPose, Point, Pose, Quaternion, yaw_quaternion
from rte_ros.world.grid import OccupancyMap, check_coordinates

WORLD_FRAME = "map"


def point_from(position: geometry.Point) -> Point:
    """Its x and y in metres, which must be finite and within a map's range."""
    check_coordinates("a position", position.x, position.y)
    return (position.x, position.y)


def quaternion_from(orientation: geometry.Quaternion) -> Quaternion:
    """As (x, y, z, w), unchecked."""
    return (orientation.x, orientation.y, orientation.z, orientation.w)


def map_from(message: OccupancyGrid) -> OccupancyMap:
    """The grid, placed and turned as RViz would draw it."""
    info = message.info
    # The message holds the resolution in 32 bits, where 0.05 is 0.050000000745.
    resolution = float(f"{info.resolution:.7g}")
    origin = _map_origin(info.origin)
    return OccupancyMap.from_flat(
        message.data, width=info.width, height=info.height, resolution=resolution, origin=origin
    )


def _map_origin(origin: geometry.Pose) -> Pose:
    x, y = point_from(origin.position)
    orientation = quaternion_from(origin.orientation)
    if not any(orientation):  # Never filled in; RViz draws such a map unturned.
        return Pose(x, y, 0.0)
    if not 1e-6 < math.hypot(*orientation) < 1e6:
        raise InputError(f"its origin's orientation {orientation} is no rotation")
    pose = BodyPose.from_quaternion(x, y, orientation)
    if pose.tilt > 0.05:
        raise InputError(f"its origin is tilted by {pose.tilt:.2f} rad, so it is not a floor plan")
    return pose.planar


def pose_message(position: Iterable[float], orientation: Quaternion) -> geometry.Pose:
    """From (x, y, z) in metres and a quaternion (x, y, z, w)."""
    message = geometry.Pose()
    place, turn = message.position, message.orientation
    place.x, place.y, place.z = map(float, position)
    turn.x, turn.y, turn.z, turn.w = map(float, orientation)
    return message


def planar_message(x: float, y: float, yaw: float = 0.0) -> geometry.Pose:
    """A pose on the floor, from metres and radians."""
    return pose_message((x, y, 0.0), yaw_quaternion(yaw))


def path_message(header: Header, points: Iterable[Point | Pose]) -> Path:
    """A path on the floor, in the header's frame."""
    poses = [geometry.PoseStamped(header=header, pose=planar_message(*point)) for point in points]
    return Path(header=header, poses=poses)


def map_message(header: Header, grid: OccupancyMap) -> OccupancyGrid:
    """The grid as a map server would publish it."""
    message = OccupancyGrid(header=header, data=array("b", grid.cells.tobytes()))
    message.info.height, message.info.width = grid.cells.shape
    message.info.resolution = float(grid.resolution)
    message.info.origin = planar_message(*grid.origin)
    return message


def unique_stamp() -> Time:
    """The wall clock's time, by which a sender can know its own message again."""
    seconds, nanoseconds = divmod(time.time_ns(), 1_000_000_000)
    return Time(sec=seconds, nanosec=nanoseconds)
