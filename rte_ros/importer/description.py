"""A URDF as a checked tree, with every link placed in the root's frame at the zero pose."""

import copy
import io
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import yourdfpy
from lxml import etree

from rte_ros.errors import InputError
from rte_ros.files.reading import shown
from rte_ros.geometry import Floats
from rte_ros.importer.expansion import Element

TURNING = ("revolute", "continuous")
_JOINT_TYPES = (*TURNING, "fixed", "prismatic", "floating", "planar")
_SHAPES = ("box", "cylinder", "sphere", "mesh")
_LARGEST_IN_METRES, _SMALLEST_IN_MILLIMETRES = 5.0, 60.0


@dataclass(frozen=True)
class Description:
    """Links and joints are yourdfpy's. Lengths are in metres."""

    name: str
    links: dict[str, Any]
    joints: dict[str, Any]
    """By the name of the child link, parents first."""
    frames: dict[str, Floats]
    """Each link's 4 x 4 pose at the zero pose, the root first."""
    driven: frozenset[str]
    """The joints that a transmission or a ros2_control command names."""

    @property
    def span(self) -> float:
        """The diagonal of the box that holds every turning joint."""
        points = [self.frames[k][:3, 3] for k, each in self.joints.items() if each.type in TURNING]
        return float(np.linalg.norm(np.ptp(points, axis=0))) if points else 0.0


def listed(names: Iterable[str]) -> str:
    """A few of a user's names, for a message."""
    every = [shown(name) for name in dict.fromkeys(names)]
    return ", ".join(every[:4]) + (f" and {len(every) - 4} more" if len(every) > 4 else "")


def placed(frame: Floats, origin: Floats | None) -> Floats:
    """The pose of an `origin` tag, which may be absent, in a link whose pose is `frame`."""
    return frame if origin is None else frame @ origin


def describe(robot: Element, warnings: list[str]) -> Description:
    """Reads the element. If it is in millimetres, it is changed to metres in place."""
    description = _read(robot, warnings)
    if description.span <= _LARGEST_IN_METRES:
        return description
    if not _SMALLEST_IN_MILLIMETRES <= description.span <= 1000 * _LARGEST_IN_METRES:
        raise InputError(f"its joints span {description.span:.3g} m; a URDF's unit is the metre")
    warnings.append(
        f"The joints span {description.span:.0f} m, so lengths are read as millimetres."
    )
    for mesh in robot.iterfind("link/*/geometry/mesh"):
        mesh.set("scale", mesh.get("scale") or "1 1 1")
    for element in robot.xpath("link//origin | joint/origin | link/*/geometry/*"):
        for key in {"xyz", "size", "radius", "length", "scale"}.intersection(element.keys()):
            values = element.get(key).replace(",", " ").split()
            element.set(key, " ".join(f"{float(value) / 1000:.9g}" for value in values))
    return _read(robot, [])


def _read(robot: Element, warnings: list[str]) -> Description:
    links = [_parsed(each, warnings).links[0] for each in robot.iterfind("link")]
    joints = [_parsed(each, warnings).joints[0] for each in robot.iterfind("joint")]
    if not links:
        raise InputError("has no links. If it only defines macros, import the file that uses them")
    for cause, names in (
        ("two links are named", [link.name for link in links]),
        ("two joints are named", [joint.name for joint in joints]),
        ("two joints have the child", [joint.child for joint in joints]),
    ):
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            raise InputError(f"{cause} {listed(twice)}")
    by_name = {link.name: link for link in links}
    for joint in joints:
        if absent := [name for name in (joint.parent, joint.child) if name not in by_name]:
            raise InputError(f"there is no link {listed(absent)}", place=f"joint {joint.name}")
    children = {joint.child for joint in joints}
    order = [name for name in by_name if name not in children]
    if len(order) > 1:
        raise InputError(f"no joint connects the links {listed(order)}; a URDF is one tree")
    frames, ordered = {name: np.eye(4) for name in order}, {}
    for parent in order:
        for joint in (joint for joint in joints if joint.parent == parent):
            frames[joint.child], ordered[joint.child] = placed(frames[parent], joint.origin), joint
            order.append(joint.child)
    if len(order) < len(links):
        raise InputError(f"the links {listed(k for k in by_name if k not in frames)} form a loop")
    driven = robot.xpath("transmission/joint/@name | ros2_control/joint[command_interface]/@name")
    return Description(robot.get("name") or "hexapod", by_name, ordered, frames, frozenset(driven))


def _parsed(element: Element, warnings: list[str]) -> Any:
    """One link or joint at a time, so that an error can name it."""
    line = f"line {element.sourceline}, " if element.sourceline else ""
    place = f"{line}{element.tag} {shown(element.get('name'))}"
    alone = etree.Element("robot", name="part")
    alone.append(part := copy.deepcopy(element))
    for unused in part.xpath(".//material | dynamics | calibration | safety_controller"):
        unused.getparent().remove(unused)
    for shape in part.xpath("visual | collision"):
        if not any(each.tag in _SHAPES for each in shape.xpath("geometry/*[1]")):
            warnings.append(f"A shape of {place} is of no kind that URDF has, and is left out.")
            part.remove(shape)
    try:
        _check(part)
        text = io.BytesIO(etree.tostring(alone))
        return yourdfpy.URDF.load(text, build_scene_graph=False, load_meshes=False).robot
    except KeyError as error:
        raise InputError(f"the attribute {error} is missing", place=place) from None
    except (ValueError, TypeError, AttributeError, IndexError) as error:
        raise InputError(str(error), place=place) from None


def _check(part: Element) -> None:
    counts = dict.fromkeys(("xyz", "rpy", "size"), (3,)) | {"scale": (0, 1, 3)}
    counts |= dict.fromkeys(("radius", "length", "value", "lower", "upper"), (1,))
    for element in part.xpath(".//origin | axis | limit | inertial/mass | */geometry/*"):
        for key in counts.keys() & element.keys():
            try:
                values = np.array(element.get(key).replace(",", " ").split(), dtype=float)
            except ValueError:
                values = np.array([np.nan])
            if len(values) not in counts[key] or not (key in ("lower", "upper") or _sane(values)):
                wanted = "3 numbers" if 3 in counts[key] else "a number"
                raise ValueError(f"{element.tag} {key} is {shown(element.get(key))}, not {wanted}")
    if part.tag == "joint":
        if part.get("type") not in _JOINT_TYPES:
            raise ValueError(f"type {shown(part.get('type'))} is none of {', '.join(_JOINT_TYPES)}")
        if part.find("parent") is None or part.find("child") is None:
            raise ValueError("a joint needs a parent and a child")


def _sane(values: Floats) -> bool:
    return bool((np.abs(values) < 1e12).all())
