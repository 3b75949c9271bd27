"""Writes a robot's folder, and never over a file that its owner has edited."""

import json
import re
from hashlib import sha256
from pathlib import Path
from textwrap import wrap

import numpy as np

from rte_ros.errors import InputError
from rte_ros.files.reading import read_bytes
from rte_ros.files.writing import write_atomically
from rte_ros.files.yaml_text import parse_document
from rte_ros.importer.assembly import Imported
from rte_ros.importer.limits import MAX_BYTES
from rte_ros.model.body import JOINT_KINDS, LEG_PLACES, Body, Leg
from rte_ros.model.body_file import FORMAT_VERSION, body_from

_STAMP = "Checksum, by which `rte robot import` knows that this file is unedited:"
_COMMENTS = {".yaml": "# {}\n", ".urdf": "<!-- {} -->\n"}
_LEGS_EXPLAINED = """\
# Each leg starts at its hip's `position` on the torso, in axes turned by `yaw`. Our angles are 0
# when the robot stands: a positive one turns a hip about +z, raises a femur, and folds a knee.
#   joint: `axis` and `limits` are in our angles.
#   urdf:  the URDF's angle is `standing` + `direction` * ours.
#   link:  a bar from the joint to `end`, standing, and `offset` ahead of that line.
#   servo: the Dynamixel's `id`, and its own angle when the robot stands."""


def write_folder(folder: Path, imported: Imported, picture: bytes, force: bool = False) -> None:
    """body.yaml, robot.urdf and body.png. With `force`, an edited file is kept as a .bak."""
    texts = {
        folder / "robot.urdf": imported.urdf,
        folder / "body.yaml": body_yaml(imported.body, imported.warnings),
    }
    try:
        body_from(parse_document(texts[folder / "body.yaml"], "body.yaml"))
    except InputError as error:
        raise InputError(f"the body that it describes is out of range: {error.cause}") from None
    old = {path: read_bytes(path, 10 * MAX_BYTES) for path in texts if path.exists()}
    edited = [path for path in old if not _is_untouched(path, old[path])]
    if edited and not force:
        cause = "was edited, or not written by an import; choose another folder, or add --force"
        raise InputError(cause, source=edited[-1])
    for path in edited:
        backups = (path.with_name(f"{path.name}.bak{n or ''}") for n in range(10**6))
        write_atomically(next(each for each in backups if not each.exists()), old[path])
    write_atomically(folder / "body.png", picture)
    for path, text in texts.items():
        write_atomically(path, _stamped(path, text.encode()))


def body_yaml(body: Body, warnings: list[str]) -> str:
    """A body file, with comments."""
    servo, root = body.servo, body.root
    lines = [
        "# A hexapod's body, to be read and edited. docs/bodies.md explains each key.",
        "# Metres, kilograms and radians; x forward, y left, z up.",
        "# After an edit, run `rte robot build` on this folder again.",
        "#\n# Guessed or repaired:",
        *(
            line
            for warning in warnings
            for line in wrap(warning, 100, initial_indent="# - ", subsequent_indent="#   ")
        ),
        f"format_version: {FORMAT_VERSION}",
        f"name: {_flow(body.name)}",
        f"radius: {_flow(body.radius)}  # Of the circle that holds the robot as its legs swing",
        "# A uniform box about the origin, with the mass of all that it carries.",
        f"torso: {_flow({'size': body.torso_size, 'mass': body.torso_mass})}",
        "# The root link of robot.urdf, and the pose of that box in it.",
        "root:",
        f"  link: {_flow(root.name)}",
        f"  torso_position: {_flow(root.torso_position)}",
        f"  torso_rpy: {_flow(root.torso_rpy)}",
        "servo:",
        f"  name: {_flow(servo.name)}",
        f"  stall_torque: {_flow(servo.stall_torque)}  # N m",
        f"  no_load_speed: {_flow(servo.no_load_speed)}  # rad/s",
        f"  gain: {_flow(servo.gain)}  # Duty for each radian of error",
        f"  rotor_inertia: {_flow(servo.rotor_inertia)}  # kg m^2, at the output shaft",
        f"  gear_friction: {_flow(servo.gear_friction)}  # N m",
        _LEGS_EXPLAINED,
        "legs:",
    ]
    for index, leg in enumerate(body.legs):
        lines += [f"  - # Leg {index}, {LEG_PLACES[index]}", *(f"    {k}" for k in _leg_lines(leg))]
    return "\n".join(lines) + "\n"


def _leg_lines(leg: Leg) -> list[str]:
    lines = [f"{key}: {_flow(getattr(leg, key))}" for key in ("position", "yaw", "foot_radius")]
    for kind, joint, link in zip(JOINT_KINDS, leg.joints, leg.links, strict=True):
        sections = {
            "joint": {"name": joint.name, "axis": joint.axis, "limits": joint.limits},
            "urdf": {"standing": joint.standing, "direction": joint.direction},
            "link": vars(link),
            "servo": {"id": joint.servo_id, "zero": joint.servo_zero},
        }
        lines += [f"{kind}:", *(f"  {key}: {_flow(value)}" for key, value in sections.items())]
    return lines


def _flow(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    return json.dumps(value, ensure_ascii=not str(value).isprintable())


def _stamped(path: Path, content: bytes) -> bytes:
    stamp = f"{_STAMP} {sha256(content).hexdigest()[:16]}"
    return content + _COMMENTS[path.suffix].format(stamp).encode()


def _is_untouched(path: Path, content: bytes) -> bool:
    content = re.sub(rb"\r\n", b"\n", content)
    return content == _stamped(path, b"".join(content.splitlines(keepends=True)[:-1]))
