"""Body files: a `Body` as YAML that a person can read and edit."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from rte_ros.errors import InputError
from rte_ros.files.numbers import number, numbers
from rte_ros.files.reading import FilePath, shown
from rte_ros.files.resources import shipped
from rte_ros.files.versions import check_version
from rte_ros.files.yaml_text import Document, read_document
from rte_ros.model.body import JOINT_KINDS, LEG_COUNT, Body, Joint, Leg, Link, RootLink, Vector
from rte_ros.model.servo import Servo

FORMAT_VERSION = 1
BODY_FILE, STRIDES_FILE = "body.yaml", "strides.yaml"
"""In a robot's folder."""
_LONGEST = 5.0
"""Metres. A longer part is in the wrong unit."""
_SERVO_RANGES = {
    "stall_torque": (0.01, 500),
    "no_load_speed": (0.1, 100),
    "gain": (0.1, 100),
    "rotor_inertia": (1e-5, 1),
    "gear_friction": (0, 10),
}


@cache
def default_body() -> Body:
    """The shipped body, which is the paper's robot."""
    return load_body(shipped("config/bodies/pexod.yaml"))


def load_body(path: FilePath) -> Body:
    """Read and check a body file. An error names the line and the cause."""
    return body_from(read_document(path))


def body_from(document: Document) -> Body:
    """As `load_body`, from a file that is already parsed."""
    top = _Section(document, document.value, "format_version name radius torso servo legs", "root")
    with document.at(top.keys, "format_version"):
        check_version(top.keys["format_version"], FORMAT_VERSION, "body")
    torso = top.section("torso", "size mass")
    servo = top.section("servo", " ".join(["name", *_SERVO_RANGES]))
    legs = top.keys["legs"]
    with document.at(top.keys, "legs"):
        if not isinstance(legs, list) or len(legs) != LEG_COUNT:
            raise InputError(f"legs must be a list of {LEG_COUNT}, from the left rear clockwise")
    keys = " ".join(["position yaw foot_radius", *JOINT_KINDS])
    taken: set[str] = set()
    body = Body(
        name=top.name("name"),
        torso_size=torso.vector("size", 1e-3),
        torso_mass=torso.number("mass", 1e-3, 1000),
        legs=tuple(_leg(_Section(document, leg, keys), taken) for leg in legs),
        servo=Servo(
            name=servo.name("name"),
            **{key: servo.number(key, *span) for key, span in _SERVO_RANGES.items()},
        ),
        radius=top.number("radius", 0.01, _LONGEST),
        root=_root(top),
    )
    with document.at(top.keys, "legs"):
        if body.standing_height <= body.torso_size[2] / 2:
            raise InputError("the feet do not reach below the torso, so this body cannot stand")
    return body


class _Section:
    """A mapping of the file, whose readers blame the right line."""

    def __init__(self, document: Document, keys: Any, required: str, optional: str = "") -> None:
        if not isinstance(keys, dict):
            cause = f"expected the keys {', '.join(required.split())}, not {shown(keys)}"
            raise InputError(cause, source=document.source)
        document.allow_only(keys, [*required.split(), *optional.split()])
        document.require(keys, required.split())
        self.document, self.keys = document, keys

    def section(self, key: str, required: str, optional: str = "") -> "_Section":
        """The mapping under `key`. Its own keys are given as words between spaces."""
        with self.document.at(self.keys, key):
            if not isinstance(self.keys[key], dict):
                raise InputError(f"{key} must be a mapping, not {shown(self.keys[key])}")
            return _Section(self.document, self.keys[key], required, optional)

    def name(self, key: str) -> str:
        """As text. YAML reads a name such as 12 as a number."""
        value = self.keys[key]
        with self.document.at(self.keys, key):
            if isinstance(value, list | dict):
                raise InputError(f"{key} must be text, not {shown(value)}")
            if value is None:
                raise InputError(f"{key} is empty")
        return str(value)

    def number(self, key: str, low: float, high: float, default: float = 0.0) -> float:
        """From `low` to `high`."""
        with self.document.at(self.keys, key):
            return _within(key, [number(self.keys.get(key, default), key)], low, high)[0]

    def vector(self, key: str, low: float = -_LONGEST, *, shortest: float = 0.0) -> Vector:
        """In metres, with each part at least `low`."""
        with self.document.at(self.keys, key):
            x, y, z = _within(key, numbers(self.keys[key], key, "x, y, z"), low, _LONGEST)
            if math.hypot(x, y, z) < shortest:
                raise InputError(f"{key} has no length")
        return (x, y, z)

    def claim(self, key: str, what: str, taken: set[str]) -> None:
        """Refuses what an earlier joint has."""
        if what in taken:
            with self.document.at(self.keys, key):
                raise InputError(f"two joints have {what}")
        taken.add(what)

    def limits(self) -> tuple[float, float]:
        """A joint's lowest and highest angles."""
        with self.document.at(self.keys, "limits"):
            low, high = numbers(self.keys["limits"], "limits", "lowest, highest")
            if not -math.tau <= low <= 0 <= high <= math.tau or low == high:
                raise InputError("limits are in radians from standing, so they must enclose 0")
        return (low, high)


def _within(key: str, values: Sequence[float], low: float, high: float) -> Sequence[float]:
    for value in values:
        if not low <= value <= high:
            raise InputError(f"{key} has {value:g}, not a number from {low:g} to {high:g}")
    return values


def _root(top: _Section) -> RootLink:
    if "root" not in top.keys:
        return RootLink()
    root = top.section("root", "link torso_position torso_rpy")
    with root.document.at(root.keys, "torso_rpy"):
        angles = numbers(root.keys["torso_rpy"], "torso_rpy", "roll, pitch, yaw")
        roll, pitch, yaw = _within("torso_rpy", angles, -math.tau, math.tau)
    return RootLink(
        name=root.name("link"),
        torso_position=root.vector("torso_position"),
        torso_rpy=(roll, pitch, yaw),
    )


def _leg(leg: _Section, taken: set[str]) -> Leg:
    hip, femur, knee = (leg.section(kind, "joint link servo", "urdf") for kind in JOINT_KINDS)
    return Leg(
        position=leg.vector("position"),
        yaw=leg.number("yaw", -math.tau, math.tau),
        joints=(_joint(hip, taken), _joint(femur, taken), _joint(knee, taken)),
        links=(_link(hip), _link(femur), _link(knee)),
        foot_radius=leg.number("foot_radius", 1e-3, 1),
    )


def _joint(part: _Section, taken: set[str]) -> Joint:
    """`taken` holds the names and servo IDs of the joints so far."""
    joint, servo = part.section("joint", "name axis limits"), part.section("servo", "id zero")
    if not (servo_id := servo.number("id", 0, 252)).is_integer():
        with servo.document.at(servo.keys, "id"):
            raise InputError(f"id is {servo_id:g}, not a whole number")
    joint.claim("name", f"the name {shown(joint.name('name'))}", taken)
    servo.claim("id", f"the servo ID {servo_id:g}", taken)
    standing, direction = 0.0, 1.0
    if "urdf" in part.keys:
        urdf = part.section("urdf", "standing direction")
        standing = urdf.number("standing", -2 * math.tau, 2 * math.tau)
        with urdf.document.at(urdf.keys, "direction"):
            if abs(direction := number(urdf.keys["direction"], "direction")) != 1:
                raise InputError(f"direction is {direction:g}, not 1 or -1")
    return Joint(
        name=joint.name("name"),
        axis=joint.vector("axis", shortest=0.5),
        limits=joint.limits(),
        servo_id=round(servo_id),
        servo_zero=servo.number("zero", 0, math.tau),
        standing=standing,
        direction=round(direction),
    )


def _link(part: _Section) -> Link:
    link = part.section("link", "end width mass", "offset")
    return Link(
        end=link.vector("end", shortest=1e-3),
        width=link.number("width", 1e-3, 1),
        mass=link.number("mass", 1e-4, 100),
        offset=link.number("offset", -1, 1),
    )
