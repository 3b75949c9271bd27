"""The planner works in the map's frame. TF moves there what comes in another, if it can."""

import math

from rte_ros.files.reading import shown
from rte_ros.geometry import Point
from rte_ros.nodes.common.tf import Tf
from rte_ros.tracking.pose_frames import Placement, PoseFrame, Vector
from rte_ros.tracking.transforms import chained, moved, rotated, turned_about
from rte_ros.world.grid import check_coordinates

WORLD_FRAMES = ("", "map", "world")
"""Names that are taken for one frame, unless TF links them."""


def frame_mismatch(what: str, frame: str, map_frame: str) -> str | None:
    """A warning if `what`, such as "poses", name another frame than the map does."""
    if frame in ("", map_frame) or {frame, map_frame} <= set(WORLD_FRAMES):
        return None
    return (
        f"the {what} are in the frame {shown(frame)} and the map is in {shown(map_frame)}. They "
        f"are taken as one frame; unless they coincide, publish the {what} in {shown(map_frame)}, "
        "or link the two by TF"
    )


def link_between(tf: Tf, map_frame: str, frame: str, *, own: bool = True) -> Placement | None:
    """Where `frame` is on the map, if it is another and TF links them. Raises `StaleError`.

    Without `own`, no link counts that comes from the planner's own poses.
    """
    frame = frame.lstrip("/")
    return None if frame in ("", map_frame) else tf.lookup(map_frame, frame, own=own)


def on_map(link: Placement | None, position: Vector) -> Point:
    """The x and y of a position that is given in the linked frame."""
    x, y, _ = moved(link, position) if link else position
    check_coordinates("a position", x, y)
    return (x, y)


def after_axes(link: Placement, axes: PoseFrame) -> Placement:
    """The link for what `axes` has already converted, so that no correction is made twice."""
    if axes.pose_up_axis == "y" and rotated(link.orientation, (0.0, 1.0, 0.0))[2] > 0.7:
        link = chained(link, Placement((0.0, 0.0, 0.0), turned_about((1, 0, 0), -math.pi / 2)))
    x, y, z = link.position
    return Placement((x, y, 0.0 if axes.floor_height else z), link.orientation)
