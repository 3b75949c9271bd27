"""Runs the steps of an import, and puts their findings together as a `Body`."""

import itertools
import math
import warnings as python_warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from lxml import etree
from scipy.spatial.transform import Rotation

from rte_ros.files.reading import FilePath, blamed_on, expanded
from rte_ros.gaits.gait import HIP_SWING, LIFT_SWING
from rte_ros.geometry import Floats, rotation_about, wrap_angle
from rte_ros.importer import stance
from rte_ros.importer.description import describe
from rte_ros.importer.expansion import Element, expand
from rte_ros.importer.limbs import Limb, read_limbs, unit
from rte_ros.importer.masses import centre_of_mass, part_masses
from rte_ros.importer.orientation import in_leg_order, torso_axes
from rte_ros.importer.packages import find_mesh
from rte_ros.importer.servos import guess_servo, servo_ids
from rte_ros.importer.shapes import link_shapes
from rte_ros.importer.skeleton import find_skeleton
from rte_ros.importer.torso import torso_box
from rte_ros.model.body import Body, Joint, Leg, Link, RootLink, Vector
from rte_ros.model.servo import Servo

_GRAVITY = 9.81


@dataclass(frozen=True, kw_only=True)
class Hints:
    """What the owner knows and the file may not say."""

    packages: Mapping[str, Path] = field(default_factory=dict)
    arguments: Mapping[str, str] = field(default_factory=dict)
    """Of the xacro file."""
    servo: Servo | None = None
    mass: float | None = None
    up: str | None = None
    forward: str | None = None
    """Like `up`, a name in `orientation.DIRECTIONS`."""


@dataclass(frozen=True)
class Imported:
    """What was understood."""

    body: Body
    urdf: str
    """Expanded, and in metres."""
    solids: list[Floats]
    """The corners (n, 3) of each of the URDF's shapes, standing, in the torso's frame."""
    warnings: list[str]
    """Everything that was guessed or repaired."""


def import_robot(path: FilePath, hints: Hints | None = None) -> Imported:
    """Reads a URDF or xacro file. Raises an `InputError` if it is no hexapod that we can walk."""
    with blamed_on(path):
        return _import(expanded(path).absolute(), hints or Hints())


def _import(file: Path, hints: Hints) -> Imported:
    warnings: list[str] = []
    robot = expand(file, hints.packages, hints.arguments)
    description = describe(robot, warnings)
    skeleton = find_skeleton(description, warnings)
    shapes = link_shapes(description, lambda name: find_mesh(name, file, hints.packages), warnings)
    limbs = read_limbs(description, skeleton, shapes, warnings)

    axes = torso_axes(limbs, skeleton.appendages, hints.up, hints.forward, warnings)
    middle = np.mean([limb.origins[0] for limb in limbs], axis=0)
    limbs = in_leg_order([limb.seen_from(middle, axes) for limb in limbs])
    names = [name for limb in limbs for name in limb.names]
    parts = [skeleton.parts[name] for name in (None, *names)]
    solids = [(shape.points - middle) @ axes for link in parts[0] for shape in shapes[link]]
    weight_at = centre_of_mass(description, parts[0])
    weight_at = None if weight_at is None else (weight_at - middle) @ axes
    centre, size = torso_box(solids, limbs, weight_at, warnings)

    masses = part_masses(description, parts, _size(limbs), hints.mass, warnings)
    weight = _GRAVITY * masses.sum()
    femur = max(float(np.linalg.norm(limb.femur)) for limb in limbs)
    joints = [joint for chain in skeleton.chains for joint in chain]
    servo = hints.servo or guess_servo(joints, weight * femur, warnings)
    load = weight / 2 / servo.stall_torque
    angles = stance.standing_angles(limbs, centre[2] - size[2] / 2, load, warnings).round(5)
    headings = [stance.heading(limb, row[0]) for limb, row in zip(limbs, angles, strict=True)]
    limbs = [
        k.posed(row).seen_from(centre, np.eye(3)) for k, row in zip(limbs, angles, strict=True)
    ]
    _note_stance(limbs, headings, angles, load, warnings)

    ids = np.reshape(servo_ids(robot, names, warnings), (-1, 3))
    sides, solids = (1, 1, 1, -1, -1, -1), [points - centre for points in solids]
    legs = map(_leg, limbs, sides, headings, angles, masses[1:].reshape(-1, 3), ids)
    body = Body(
        name=description.name,
        torso_size=_vector(size),
        torso_mass=round(float(masses[0]), 6),
        legs=tuple(legs),
        servo=servo,
        radius=_footprint(limbs, headings, [*solids, size[None] / 2]),
        root=_root(skeleton.root, description.frames[skeleton.root], middle + axes @ centre, axes),
    )
    solids += [points for limb in limbs for part in limb.solids for points in part]
    return Imported(body, _urdf(robot, file, hints), solids, warnings)


def _size(limbs: list[Limb]) -> float:
    """From the middle of the robot to the foot of a straight leg."""
    pieces = [
        (k.origins[0, :2], (k.origins[1] - k.origins[0])[:2], k.femur, k.tibia) for k in limbs
    ]
    return sum(math.hypot(*piece) for leg in pieces for piece in leg) / len(limbs)


def _note_stance(
    limbs: list[Limb], headings: list[Floats], angles: Floats, load: float, warnings: list[str]
) -> None:
    if (most := np.abs(angles).max()) > 0.02:
        warnings.append(
            f"The standing pose is chosen here, up to {math.degrees(most):.0f}° from the URDF's "
            "zero pose. Check it in the picture."
        )
    levers = [(k.foot - k.origins[1]) @ out for k, out in zip(limbs, headings, strict=True)]
    if (worst := load * max(levers)) > 1.2 * stance.HIGH_LOAD:
        warnings.append(
            f"On three legs a servo bears about {worst:.0%} of its stall torque. "
            "Few gaits will keep it cool; check the mass and the servo."
        )


def _vector(values: Floats, digits: int = 5) -> Vector:
    x, y, z = (round(float(value), digits) + 0.0 for value in values)
    return (x, y, z)


def _leg(limb: Limb, side: int, out: Floats, standing: Floats, masses: Floats, ids: Floats) -> Leg:
    """`limb` is standing, in the torso's frame, and points along `out`."""
    yaw = round(wrap_angle(math.atan2(out[1], out[0]) - side * math.pi / 2), 5) + 0.0
    signs, position = stance.directions(limb, out), limb.origins[0]
    if math.dist(position, limb.origins[1]) < 0.002:
        # A link needs a length, and a hip may be anywhere on its own axis.
        position = position + 0.005 * signs[0] * limb.axes[0]
    own = limb.seen_from(position, rotation_about(stance.UP, yaw))
    limits = np.nan_to_num(own.limits, posinf=math.pi / 2, neginf=-math.pi / 2)
    limits = np.sort(np.clip(limits, (-math.pi, 0), (0, math.pi)) * signs[:, None]).round(5) + 0.0
    hip, femur, knee = (
        Joint(
            name=limb.names[k],
            axis=_vector(own.axes[k] * signs[k]),
            limits=(float(limits[k, 0]), float(limits[k, 1])),
            servo_id=int(ids[k]),
            servo_zero=round(float(math.pi + standing[k]) % math.tau, 4),
            standing=float(standing[k]) + 0.0,
            direction=int(signs[k]),
        )
        for k in range(3)
    )
    radius, shin = round(limb.foot_radius, 5), own.foot - own.origins[2]
    in_plane = shin * (0, 1, 1)
    tibia = Link(
        end=_vector(in_plane + unit(in_plane) * radius / 2),
        width=radius,
        mass=round(float(masses[2]), 6),
        offset=_vector(shin)[0],
    )
    links = (_bar(own, 0, np.zeros(3), masses[0]), _bar(own, 1, own.origins[1], masses[1]), tibia)
    return Leg(
        position=_vector(position),
        yaw=yaw,
        joints=(hip, femur, knee),
        links=links,
        foot_radius=radius,
    )


def _bar(limb: Limb, joint: int, start: Floats, mass: float) -> Link:
    """The coxa or the femur of a limb that is in its own axes."""
    end, femur = limb.origins[joint + 1] - start, float(np.linalg.norm(limb.femur))
    width, offset = femur / 4, 0.0
    if limb.solids[joint]:
        points = np.concatenate(limb.solids[joint]) - start
        width = float(np.clip(np.ptp(points, axis=0).min(), femur / 10, femur / 2))
        offset = float(points[:, 0].min() + points[:, 0].max() - end[0]) / 2
    return Link(
        end=_vector(end),
        width=max(round(width, 4), 1e-3),
        mass=max(round(float(mass), 6), 1e-4),
        offset=round(offset, 4) + 0.0,
    )


def _footprint(limbs: list[Limb], headings: list[Floats], torso: list[Floats]) -> float:
    """The radius that holds every shape through the gait's whole swing, up to the next cm."""
    reaches = [np.hypot(*points.T[:2]).max() for points in torso]
    for limb, out in zip(limbs, headings, strict=True):
        ends, signs = np.array([limb.origins[2], limb.foot]), stance.directions(limb, out)
        shapes = [(k, np.concatenate(part), 0.0) for k, part in enumerate(limb.solids) if part]
        for hip, lift in itertools.product(np.linspace(-1, 1, 5), repeat=2):
            swing = signs * (hip * HIP_SWING, lift * LIFT_SWING, lift * LIFT_SWING)
            for joint, points, margin in [*shapes, (2, ends, limb.foot_radius)]:
                moved = limb.carried(points, joint, np.clip(swing, *limb.limits.T))
                reaches.append(np.hypot(*moved.T[:2]).max() + margin)
    return math.ceil(100 * max(reaches)) / 100


def _root(name: str, frame: Floats, origin: Floats, axes: Floats) -> RootLink:
    turn = frame[:3, :3].T
    with python_warnings.catch_warnings():
        python_warnings.filterwarnings("ignore", "Gimbal lock")  # The angles are right even so.
        rpy = Rotation.from_matrix(turn @ axes).as_euler("xyz")
    position = _vector(turn @ (origin - frame[:3, 3]))
    return RootLink(name=name, torso_position=position, torso_rpy=_vector(rpy, 6))


def _urdf(robot: Element, file: Path, hints: Hints) -> str:
    """The copy lies in another folder, so a mesh's relative address is made absolute."""
    for mesh in robot.iterfind("link/*/geometry/mesh"):
        address = mesh.get("filename", "")
        if "://" not in address and (path := find_mesh(address, file, hints.packages)):
            mesh.set("filename", f"file://{path.resolve()}")
    etree.indent(robot)
    return f'<?xml version="1.0"?>\n{etree.tostring(robot, encoding="unicode")}\n'
