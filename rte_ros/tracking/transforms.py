"""Rigid transforms, and the tree of frames that they link, as in ROS 2's TF."""

import math
from collections import ChainMap
from collections.abc import Mapping
from typing import NamedTuple

from rte_ros.errors import InputError
from rte_ros.files.reading import shown
from rte_ros.geometry import BodyPose, Quaternion
from rte_ros.tracking.pose_frames import Placement, Vector, inverse, multiply

IDENTITY = Placement((0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0))
MOST_FRAMES = 5000


def rotated(turn: Quaternion, vector: Vector) -> Vector:
    """The vector, turned by a unit quaternion."""
    return multiply(multiply(turn, (*vector, 0.0)), inverse(turn))[:3]


def moved(frame: Placement, point: Vector) -> Vector:
    """A point that is given in `frame`, in that frame's parent."""
    (x, y, z), (east, north, up) = frame.position, rotated(frame.orientation, point)
    return (x + east, y + north, z + up)


def chained(frame: Placement, inner: Placement) -> Placement:
    """A placement that is given in `frame`, in that frame's parent."""
    return Placement(moved(frame, inner.position), multiply(frame.orientation, inner.orientation))


def inverted(frame: Placement) -> Placement:
    """The parent's placement in `frame`."""
    back, (x, y, z) = inverse(frame.orientation), frame.position
    return Placement(rotated(back, (-x, -y, -z)), back)


def from_rpy(position: Vector, rpy: Vector) -> Placement:
    """With roll, pitch and yaw about fixed axes, as in a URDF."""
    return Placement(position, BodyPose(0.0, 0.0, rpy[2], rpy[0], rpy[1]).quaternion)


def turned_about(axis: Vector, angle: float) -> Quaternion:
    """The axis may have any length but zero."""
    (x, y, z), scale = axis, math.sin(angle / 2) / math.hypot(*axis)
    return (x * scale, y * scale, z * scale, math.cos(angle / 2))


class Edge(NamedTuple):
    """The placement of the frame `child` in the frame `parent`."""

    parent: str
    child: str
    placement: Placement


class StaleError(InputError):
    """Two frames are linked, but by a transform that is too old or unsound."""


class FrameTree:
    """The latest transform of each frame. Another publisher's hides our own for good."""

    def __init__(self) -> None:
        self.others: dict[str, tuple[Edge, float]] = {}
        """For each child: its edge, and the time in seconds until which that may be used."""
        self.own: dict[str, tuple[Edge, float]] = {}

    def add(self, edge: Edge, good_until: float, *, own: bool = False) -> None:
        """Past `MOST_FRAMES`, new frames are left out."""
        edges = self.own if own else self.others
        if edge.child in edges or len(edges) < MOST_FRAMES:
            edges[edge.child] = (edge, good_until)

    def top(self, frame: str) -> str:
        """The frame's furthest ancestor by others' transforms, which may be itself."""
        return _ancestry(frame, self.others)[-1]

    def lookup(self, target: str, source: str, now: float, *, own: bool) -> Placement | None:
        """The placement of `source` in `target`, or None if nothing links them.

        Our own transforms count only with `own`. Raises `StaleError`.
        """
        edges = ChainMap(self.others, self.own) if own else self.others
        targets, sources = _ancestry(target, edges), _ancestry(source, edges)
        common = next((frame for frame in sources if frame in targets), None)
        if common is None:
            return None
        there, here = (
            _through(frames[: frames.index(common)], edges, now) for frames in (targets, sources)
        )
        return chained(inverted(there), here)


def _ancestry(frame: str, edges: Mapping[str, tuple[Edge, float]]) -> list[str]:
    frames = {frame: None}
    while frame in edges and (frame := edges[frame][0].parent) not in frames:
        frames[frame] = None
    return list(frames)


def _through(frames: list[str], edges: Mapping[str, tuple[Edge, float]], now: float) -> Placement:
    whole = IDENTITY
    for frame in frames:
        (parent, _, (position, turn)), good_until = edges[frame]
        norm = math.hypot(*turn)
        sound = abs(norm - 1) < 0.01 and math.hypot(*position) < 1e9
        if now > good_until or not sound:
            flaw = "stale" if sound else "malformed"
            raise StaleError(f"the transform from {shown(parent)} to {shown(frame)} is {flaw}")
        i, j, k, w = turn
        whole = chained(Placement(position, (i / norm, j / norm, k / norm, w / norm)), whole)
    return whole
