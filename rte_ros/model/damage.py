"""Damage specs, such as ``shorten:0,remove:4@50``. Only simulators read them."""

import math
import re
from dataclasses import dataclass, replace

from rte_ros.errors import InputError
from rte_ros.model.body import JOINT_KINDS, LEG_COUNT

MOST_FAULTS = 64
_FORMS = {
    "hexapod": {
        "shorten": "LEG[:FRACTION]",
        "remove": "LEG",
        "lock": "LEG:JOINT[:ANGLE]",
        "limp": "LEG:JOINT",
        "weak": "LEG:JOINT:FRACTION",
        "friction": "MU",
        "payload": "KG",
    },
    "wheeled": {"wheel": "SIDE:FRACTION"},
}
_RANGES = {"FRACTION": (0.0, 1.0), "MU": (0.0, 10.0), "KG": (0.0, 50.0)}
_LOCK_LIMITS = (1.571, 0.786, 0.786)
"""Radians, by joint: a gait goes no further."""


@dataclass(frozen=True)
class Fault:
    """One part of a damage spec. `str` gives it back as text."""

    kind: str
    leg: int = 0
    joint: int = 0
    """0 hip, 1 femur, 2 knee."""
    amount: float = 0.0
    """The fraction, angle, friction or mass, by kind."""
    side: str = ""
    after: int = 0
    """The fault strikes once this many episodes are over."""
    until: int | None = None
    """And it is repaired once this many are."""

    def holds_after(self, episodes: int) -> bool:
        """Whether it has struck by then, and has not been repaired."""
        return self.after <= episodes and (self.until is None or episodes < self.until)

    @property
    def on_a_leg(self) -> bool:
        """As opposed to the floor, a payload or a wheel."""
        return _FORMS["hexapod"].get(self.kind, "").startswith("LEG")

    def mirrored(self) -> "Fault":
        """The same fault on the hexapod's other side."""
        if not self.on_a_leg:
            return self
        turned = self.kind == "lock" and self.joint == 0
        return replace(self, leg=5 - self.leg, amount=-self.amount if turned else self.amount)

    def __str__(self) -> str:
        form = {**_FORMS["hexapod"], **_FORMS["wheeled"]}[self.kind]
        words = {"LEG": str(self.leg), "JOINT": JOINT_KINDS[self.joint], "SIDE": self.side}
        values = [words.get(field, f"{self.amount:g}") for field in _fields(form)]
        end = "" if self.until is None else f"-{self.until}"
        return ":".join([self.kind, *values]) + (f"@{self.after}{end}" if self.after or end else "")


def parse_damage(spec: str, robot: str = "hexapod") -> tuple[Fault, ...]:
    """The faults in a comma-separated spec. An empty spec, or ``none``, is an intact robot."""
    if spec.strip().lower() in ("", "none", "intact"):
        return ()
    parts = spec.split(",")
    if len(parts) > MOST_FAULTS:
        raise InputError(f"more than {MOST_FAULTS} faults", source="damage")
    faults, forms = [], _FORMS.get(robot, _FORMS["hexapod"])  # A folder holds a hexapod.
    for part in parts:
        try:
            faults.append(_parse_fault(part.strip().lower(), forms))
        except InputError as error:
            raise InputError(error.cause, source="damage", place=repr(part[:60])) from None
    return tuple(faults)


def _fields(form: str) -> list[str]:
    return form.replace("[", "").replace("]", "").split(":")


def _parse_fault(text: str, forms: dict[str, str]) -> Fault:
    text, timed, episode = text.partition("@")
    kind, *values = (word.strip() for word in text.split(":"))
    if kind not in forms:
        choices = ", ".join(f"{name}:{form}" for name, form in forms.items())
        raise InputError(f"not a fault of this robot; choose from {choices}")
    fields = _fields(forms[kind])
    if not len(fields) - forms[kind].count("[") <= len(values) <= len(fields):
        raise InputError(f"write it as {kind}:{forms[kind]}")
    fault = Fault(kind, amount=0.5 if kind == "shorten" else 0.0)
    for field, value in zip(fields, values, strict=False):
        fault = _with_field(fault, field, value)
    if not timed:
        return fault
    times = re.fullmatch(r"\s*(\d{1,9})(?:-(\d{1,9}))?", episode)
    if not times or (times[2] and int(times[2]) <= int(times[1])):
        raise InputError("after @ comes a whole number of episodes, or a span such as 10-30")
    return replace(fault, after=int(times[1]), until=int(times[2]) if times[2] else None)


def _with_field(fault: Fault, field: str, value: str) -> Fault:
    if field == "LEG":
        return replace(fault, leg=_choice(field, value, tuple(map(str, range(LEG_COUNT)))))
    if field == "JOINT":
        return replace(fault, joint=_choice(field, value, JOINT_KINDS))
    if field == "SIDE":
        _choice(field, value, ("left", "right"))
        return replace(fault, side=value)
    limit = _LOCK_LIMITS[fault.joint]
    low, high = _RANGES.get(field, (-limit, limit))
    try:
        amount = float(value)
    except ValueError:
        amount = math.nan
    if not low <= amount <= high:
        raise InputError(f"{field} must be a number from {low:g} to {high:g}")
    return replace(fault, amount=amount)


def _choice(field: str, value: str, choices: tuple[str, ...]) -> int:
    if value not in choices:
        raise InputError(f"{field} must be one of {', '.join(choices)}")
    return choices.index(value)
