"""What a column's heading names: ``X (mm)``, ``pos_x`` and ``x/m`` all name x."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rte_ros.errors import InputError
from rte_ros.files.numbers import ANGLES, LENGTHS, Units, plain, unit_size
from rte_ros.files.reading import shown

TO_METRES = "convert them to x and y in metres, in the map's frame"

_FILLER = re.compile(
    r"pos|pose|position|coord|coords|coordinates?|koordinate|axis|value|field"
    r"|point|waypoint|wp|goal|target|map|world"
)
# As in TUM's tx, EuRoC's p_RS_R_x, a bag's /odom/pose/pose/position/x, and lists such as goal_xs.
_OTHER_AXIS_NAMES = re.compile(
    r"(?:t ?|p (?:\w+ \w )?|(?:.* )?(?:position|translation|point) "
    r"|(?:goal|target|waypoint|wp|point|pos|pose|position|route|path)s? )?"
    r"([xy])(?:s| (?:list|values|vals|positions|points|goals|waypoints|array))?"
)
_GEOGRAPHIC = re.compile(r"lat|lats|latitudes?")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Column(NamedTuple):
    """Where a value stands in each row, counted from 0."""

    position: int
    unit: float | None = None
    """In metres or radians, if the heading names one."""


class Heading(NamedTuple):
    """A column's name, in lower case and without filler words, and the unit as written."""

    name: str
    unit: str | None


def words_of(text: str) -> list[str]:
    """In lower case, cut at punctuation and at the capitals of camelCase."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=^[XY])(?=[A-Z][a-z])", " ", plain(text)[:200])
    return re.findall(r"[^\W_]+|°", spaced.lower())


def parse_heading(text: str) -> Heading:
    """``Pos X (mm)`` gives the name ``x`` and the unit ``mm``."""
    text = plain(text)[:200]
    bracket = _BRACKETS.search(text)
    unit = bracket[1].strip().removeprefix("in ") if bracket else None
    words = words_of(_BRACKETS.sub(" ", text))
    if len(words) > 1 and not unit and (words[-1] in LENGTHS or words[-1] in ANGLES):
        unit = words.pop()
        words = words[:-1] if words[-1] == "in" else words
    name = " ".join(word for word in words if not _FILLER.fullmatch(word))
    return Heading(name, None if unit in ("", "-") or _FILLER.fullmatch(unit or "") else unit)


def parse_headings(texts: Sequence[str]) -> list[Heading]:
    """A whole header. Other names for x and y count only where no column is plainly so named."""
    headings = list(map(parse_heading, texts))
    plainly = {heading.name for heading in headings}
    for position, (text, (_, unit)) in enumerate(zip(texts, headings, strict=True)):
        words = " ".join(words_of(_BRACKETS.sub(" ", text[:200]))).removesuffix(f" {unit}")
        if (axis := _OTHER_AXIS_NAMES.fullmatch(words)) and axis[1] not in plainly:
            headings[position] = Heading(axis[1], unit)
    return headings


def refuse_geographic(headings: Sequence[str]) -> None:
    """Refuses headings or keys that name a latitude."""
    if any(_GEOGRAPHIC.fullmatch(word) for text in headings for word in words_of(text)):
        raise InputError(f"no columns named x and y, but latitude and longitude; {TO_METRES}")


def find_columns(headings: Sequence[str], wanted: Mapping[str, Units]) -> dict[str, Column]:
    """Where each wanted name stands, and its unit. Names that are absent are left out."""
    found: dict[str, Column] = {}
    for position, (name, unit) in enumerate(parse_headings(headings)):
        if name in found:
            both = f"{shown(headings[found[name].position])} and {shown(headings[position])}"
            raise InputError(f"both {both} may be {name}; rename one")
        if name in wanted:
            found[name] = Column(position, unit_size(unit, wanted[name]) if unit else None)
    return found


def check_same_kind_of_unit(x: Column, y: Column) -> None:
    """Refuses a unit other than metres on only one of the two."""
    if (x.unit is None) != (y.unit is None) and (x.unit or y.unit) != 1.0:
        raise InputError("only one of x and y has a unit; give it for both")
