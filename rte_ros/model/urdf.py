"""The hexapod as a URDF, written from the facts in `robots.body`."""

import tempfile
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import pybullet

from rte_ros.model import body
from rte_ros.model.physics import Condition

Vector = tuple[float, float, float]
_FOOT_INSET = body.TIBIA.width / 2
_ROTOR_INERTIA = 0.001
"""kg m^2 that a geared servo adds about its axis. It also steadies the solver."""
_SHORTEST_TIBIA = 0.05
"""As a share of a whole one: a link cannot have no length and no mass."""


def load_hexapod(
    client: int, condition: Condition, mass_factor: float = 1.0, terrain: str = "flat"
) -> int:
    """Add the body to a PyBullet client. Its joints are `condition.joints`, in that order."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hexapod.urdf")
        text = hexapod_urdf(condition, mass_factor)
        if terrain == "rough":
            # The same shape, but PyBullet's own test for spheres ignores a height field's skin.
            text = text.replace("<sphere ", '<capsule length="0" ')
        path.write_text(text)
        flags = pybullet.URDF_USE_INERTIA_FROM_FILE
        robot = int(pybullet.loadURDF(str(path), flags=flags, physicsClientId=client))
    for link in range(len(condition.joints)):
        # No rigid link has such an inertia, so a URDF may not state it.
        inertia = list(pybullet.getDynamicsInfo(robot, link, client)[2])
        inertia[0 if link % 3 else 2] += _ROTOR_INERTIA
        pybullet.changeDynamics(robot, link, localInertiaDiagonal=inertia, physicsClientId=client)
    return robot


def hexapod_urdf(condition: Condition, mass_factor: float = 1.0) -> str:
    robot = Element("robot", name="hexapod")
    _link(
        robot, "body", body.BODY_SIZE, (0, 0, 0), body.BODY_MASS * mass_factor + condition.payload
    )
    for leg in range(len(body.LEGS)):
        if leg not in condition.removed_legs:
            _leg(robot, leg, max(condition.tibia_scales[leg], _SHORTEST_TIBIA), mass_factor)
    # PyBullet misreads a URDF that is one very long line.
    ElementTree.indent(robot)
    return ElementTree.tostring(robot, encoding="unicode")


def _leg(robot: Element, index: int, tibia_scale: float, mass_factor: float) -> None:
    leg, side = body.LEGS[index], body.LEGS[index].side
    coxa, femur, tibia = (f"{part}_{index}" for part in ("coxa", "femur", "tibia"))
    for name, (length, width, mass) in ((coxa, body.COXA), (femur, body.FEMUR)):
        centre = (width / 2, side * length / 2, 0.0)
        _link(robot, name, (width, length, width), centre, mass * mass_factor)
    length, width = body.TIBIA.length * tibia_scale, body.TIBIA.width
    mass = body.TIBIA.mass * tibia_scale * mass_factor
    link = _link(robot, tibia, (width, width, length), (width / 2, 0, -length / 2), mass)
    _solid(link, (width / 2, 0, _FOOT_INSET - length), "sphere", radius=str(body.FOOT_RADIUS))
    hip = 3 * index
    _joint(robot, hip, "body", coxa, (leg.hip_x, leg.hip_y, 0), (0, 0, 1), yaw=leg.hip_yaw)
    _joint(robot, hip + 1, coxa, femur, (0, side * body.COXA.length, 0), (side, 0, 0))
    _joint(robot, hip + 2, femur, tibia, (0, side * body.FEMUR.length, 0), (-side, 0, 0))


def _words(vector: Vector) -> str:
    return " ".join(f"{value:.6g}" for value in vector)


def _link(robot: Element, name: str, size: Vector, centre: Vector, mass: float) -> Element:
    link = SubElement(robot, "link", name=name)
    inertial = SubElement(link, "inertial")
    SubElement(inertial, "origin", xyz=_words(centre))
    SubElement(inertial, "mass", value=f"{mass:.6g}")
    diagonal = sum(side**2 for side in size)
    moments = {
        f"i{axis}{axis}": str(mass * (diagonal - side**2) / 12)
        for axis, side in zip("xyz", size, strict=True)
    }
    SubElement(inertial, "inertia", moments, ixy="0", ixz="0", iyz="0")
    _solid(link, centre, "box", size=_words(size))
    return link


def _solid(link: Element, centre: Vector, shape: str, **size: str) -> None:
    collision = SubElement(link, "collision")
    SubElement(collision, "origin", xyz=_words(centre))
    SubElement(SubElement(collision, "geometry"), shape, size)


def _joint(
    robot: Element, index: int, parent: str, child: str, at: Vector, axis: Vector, yaw: float = 0
) -> None:
    joint = SubElement(robot, "joint", name=body.JOINT_NAMES[index], type="revolute")
    SubElement(joint, "parent", link=parent)
    SubElement(joint, "child", link=child)
    SubElement(joint, "origin", xyz=_words(at), rpy=_words((0, 0, yaw)))
    SubElement(joint, "axis", xyz=_words(axis))
    limit = body.JOINT_LIMITS[index]
    effort, velocity = str(body.SERVO_TORQUE), str(body.SERVO_SPEED)
    SubElement(
        joint, "limit", lower=str(-limit), upper=str(limit), effort=effort, velocity=velocity
    )
