"""The robot that a node serves: its body, its URDF, and the frames of that URDF."""

import logging
import math
from collections.abc import Mapping
from copy import deepcopy
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from rte_ros.errors import InputError
from rte_ros.files.reading import blamed_on, read_text
from rte_ros.geometry import BodyPose
from rte_ros.model.body import Body
from rte_ros.model.folder import URDF_FILE, robot_folder
from rte_ros.model.profiles import DEFAULT_ROBOT, body_named
from rte_ros.model.urdf import TORSO, body_urdf
from rte_ros.nodes.common.base import RteNode
from rte_ros.tracking.pose_frames import Placement, Vector, multiply
from rte_ros.tracking.transforms import Edge, from_rpy, moved, turned_about

_COLOURS = {"torso": "0 0.45 0.7 1", "leg": "0.8 0.8 0.8 1"}

_log = logging.getLogger(__name__)


class _Joint(NamedTuple):
    """A URDF's joint. Its position is `multiplier` times that of `source`, plus `offset`."""

    at_zero: Edge
    kind: str
    axis: Vector
    source: str
    multiplier: float
    offset: float


def robot_setting(node: RteNode) -> str:
    """The `robot` parameter, checked: `hexapod` or a robot's folder."""
    about = "A robot's folder; empty for the shipped hexapod"
    robot = node.setting("robot", "", about) or DEFAULT_ROBOT
    with blamed_on("parameter robot"):
        body_named(robot)
    return robot


class Description:
    """The owner's URDF, or one that is drawn from the body if the folder has none that fits."""

    def __init__(self, robot: str) -> None:
        self.body, folder = body_named(robot), robot_folder(robot)
        if folder and (file := folder / URDF_FILE).exists():
            try:
                self._read(read_text(file))
                return
            except (InputError, ValueError, KeyError, ElementTree.ParseError) as error:
                _log.warning("%s cannot be used (%s), so the body file is drawn", file, error)
        self._read(_drawn(self.body))

    @property
    def other_joints(self) -> list[str]:
        """Those that move on their own and are no leg's, such as a head's or a sprung foot's."""
        legs = {joint.name for joint in self.body.joints}
        return [name for name, joint in self._moving.items() if joint.source == name not in legs]

    def fixed_edges(self, prefix: str) -> list[Edge]:
        """The links that never move on their parents."""
        return [_edge(prefix, parent, child, at) for parent, child, at in self._fixed]

    def moving_edges(self, positions: Mapping[str, float], prefix: str) -> list[Edge]:
        """The other links, for positions by joint name. A joint that is not named is at 0."""
        edges = []
        for (
            parent,
            child,
            origin,
        ), kind, axis, source, multiplier, offset in self._moving.values():
            value = multiplier * positions.get(source, 0.0) + offset
            if kind == "prismatic":
                x, y, z = (each * value / math.hypot(*axis) for each in axis)
                at = Placement(moved(origin, (x, y, z)), origin.orientation)
            else:
                turn = multiply(origin.orientation, turned_about(axis, value))
                at = Placement(origin.position, turn)
            edges.append(_edge(prefix, parent, child, at))
        return edges

    def _read(self, text: str) -> None:
        if "<!ENTITY" in text:
            raise InputError("it has XML entities")
        robot = ElementTree.fromstring(text)
        joints = {each.attrib["name"]: _joint(each) for each in robot.findall("joint")}
        self.urdf, self.links = text, {each.attrib["name"] for each in robot.findall("link")}
        moves = ("revolute", "continuous", "prismatic")
        self._moving = {name: joint for name, joint in joints.items() if joint.kind in moves}
        self._fixed = [joint.at_zero for joint in joints.values() if joint.kind not in moves]
        wanted = [self.body.root.name, *(joint.name for joint in self.body.joints)]
        if missing := [name for name in wanted if name not in self.links | self._moving.keys()]:
            raise InputError(f"it lacks {missing[0]}")


def frame_of(link: str, prefix: str) -> str:
    """A link's frame. Some URDFs already have the robot's namespace in every name."""
    return prefix + link.removeprefix(prefix)


def _edge(prefix: str, parent: str, child: str, at: Placement) -> Edge:
    return Edge(frame_of(parent, prefix), frame_of(child, prefix), at)


def _joint(joint: Element) -> _Joint:
    def part(tag: str) -> dict[str, str]:
        return {} if (found := joint.find(tag)) is None else found.attrib

    def vector(tag: str, key: str) -> Vector:
        x, y, z = map(float, part(tag).get(key, "0 0 0").split())
        return (x, y, z)

    origin, mimic = from_rpy(vector("origin", "xyz"), vector("origin", "rpy")), part("mimic")
    return _Joint(
        Edge(part("parent")["link"], part("child")["link"], origin),
        joint.attrib["type"],
        axis if any(axis := vector("axis", "xyz")) else (1.0, 0.0, 0.0),
        mimic.get("joint", joint.attrib["name"]),
        float(mimic.get("multiplier", 1)),
        float(mimic.get("offset", 0)),
    )


def _drawn(body: Body) -> str:
    """The simulators' URDF with visuals, and with the zeros, signs and root of `joint_states`."""
    robot = ElementTree.fromstring(body_urdf(body))
    for link in robot.findall("link"):
        for solid in link.findall("collision"):
            link.append(visual := deepcopy(solid))
            visual.tag, part = "visual", "torso" if link.get("name") == TORSO else "leg"
            SubElement(SubElement(visual, "material", name=part), "color", rgba=_COLOURS[part])
    for hinge, joint in zip(robot.findall("joint"), body.joints, strict=True):
        parts, origin = {each.tag: each for each in hinge}, _joint(hinge).at_zero.placement
        x, y, z = (joint.direction * each for each in joint.axis)
        turn = multiply(origin.orientation, turned_about((x, y, z), -joint.standing))
        angles = BodyPose.from_quaternion(0.0, 0.0, turn)
        low, high = sorted(joint.standing + joint.direction * each for each in joint.limits)
        parts["origin"].set("rpy", f"{angles.roll} {angles.pitch} {angles.yaw}")
        parts["axis"].set("xyz", f"{x} {y} {z}")
        parts["limit"].attrib.update(lower=str(low), upper=str(high))
    if (root := body.root).name != TORSO:
        SubElement(robot, "link", name=root.name)
        mount = SubElement(robot, "joint", name="torso_mount", type="fixed")
        SubElement(mount, "parent", link=root.name)
        SubElement(mount, "child", link=TORSO)
        xyz, rpy = (" ".join(map(str, each)) for each in (root.torso_position, root.torso_rpy))
        SubElement(mount, "origin", xyz=xyz, rpy=rpy)
    ElementTree.indent(robot)
    return ElementTree.tostring(robot, encoding="unicode")
