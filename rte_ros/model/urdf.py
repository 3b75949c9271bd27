"""A body as a URDF, which every engine loads."""

import math
from collections.abc import Collection
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from rte_ros.model.body import JOINT_COUNT, Body, Link, Vector

TORSO = "body"
"""The name of the root link."""
_ZERO = (0.0, 0.0, 0.0)


def body_urdf(body: Body, joints: Collection[int] = range(JOINT_COUNT)) -> str:
    """With only the legs of these `joints`, in order. Every joint is at 0 when the robot stands."""
    robot = Element("robot", name=body.name)
    _box(robot, TORSO, body.torso_size, _ZERO, _ZERO, body.torso_mass)
    effort, velocity = str(body.servo.stall_torque), str(body.servo.no_load_speed)
    for index, leg in enumerate(body.legs):
        if 3 * index not in joints:
            continue
        parent, at, yaw = TORSO, leg.position, leg.yaw
        for part, joint, link in zip(
            ("coxa", "femur", "tibia"), leg.joints, leg.links, strict=True
        ):
            child = f"{part}_{index}"
            last = _box(robot, child, *_bar(link), link.mass)
            hinge = SubElement(robot, "joint", name=joint.name, type="revolute")
            SubElement(hinge, "parent", link=parent)
            SubElement(hinge, "child", link=child)
            SubElement(hinge, "origin", xyz=_words(at), rpy=_words((0, 0, yaw)))
            SubElement(hinge, "axis", xyz=_words(joint.axis))
            lower, upper = map(str, joint.limits)
            SubElement(hinge, "limit", lower=lower, upper=upper, effort=effort, velocity=velocity)
            parent, at, yaw = child, link.end, 0.0
        _solid(last, leg.foot, _ZERO, "sphere", radius=str(leg.foot_radius))
    # PyBullet misreads a URDF that is one very long line.
    ElementTree.indent(robot)
    return ElementTree.tostring(robot, encoding="unicode")


def _bar(link: Link) -> tuple[Vector, Vector, Vector]:
    """The size, the centre and the roll, pitch and yaw of a link's box."""
    x, y, z = link.end
    centre, width, length = (x / 2 + link.offset, y / 2, z / 2), link.width, link.length
    if abs(z) > math.hypot(x, y):
        x, y, z = np.sign(z) * np.array(link.end)
        return (width, width, length), centre, (-math.asin(y / length), math.atan2(x, z), 0.0)
    x, y, z = math.copysign(1, y) * np.array(link.end)
    return (width, length, width), centre, (math.asin(z / length), 0.0, -math.atan2(x, y))


def _words(vector: Vector) -> str:
    return " ".join(f"{value + 0.0:.6g}" for value in vector)


def _box(
    robot: Element, name: str, size: Vector, centre: Vector, turn: Vector, mass: float
) -> Element:
    link = SubElement(robot, "link", name=name)
    inertial = SubElement(link, "inertial")
    SubElement(inertial, "origin", xyz=_words(centre), rpy=_words(turn))
    SubElement(inertial, "mass", value=f"{mass:.6g}")
    diagonal = sum(side**2 for side in size)
    moments = {
        f"i{axis}{axis}": str(mass * (diagonal - side**2) / 12)
        for axis, side in zip("xyz", size, strict=True)
    }
    SubElement(inertial, "inertia", moments, ixy="0", ixz="0", iyz="0")
    _solid(link, centre, turn, "box", size=_words(size))
    return link


def _solid(link: Element, centre: Vector, turn: Vector, shape: str, **size: str) -> None:
    collision = SubElement(link, "collision")
    SubElement(collision, "origin", xyz=_words(centre), rpy=_words(turn))
    SubElement(SubElement(collision, "geometry"), shape, size)
