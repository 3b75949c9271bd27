"""What a column's heading names: ``X (mm)``, ``pos_x`` and ``x/m`` all name x."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rte_ros.errors import InputError
from rte_ros.files.numbers import ANGLES, LENGTHS, Units, plain, unit_size
from rte_ros.files.reading import shown

_FILLER = re.compile(
    r"pos|pose|position|coord|coords|coordinates?|koordinate|axis|value|field"
    r"|point|waypoint|wp|goal|target|map|world"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Column(NamedTuple):
    position: int
    unit: float | None = None
    """In metres or radians, if the heading names one."""


class Heading(NamedTuple):
    name: str
    unit: str | None


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=^[XY])(?=[A-Z][a-z])", " ", plain(text)[:200])
    return re.findall(r"[^\W_]+|°", spaced.lower())


def parse_heading(text: str) -> Heading:
    text = plain(text)[:200]
    bracket = _BRACKETS.search(text)
    unit = bracket[1].strip().removeprefix("in ") if bracket else None
    words = words_of(_BRACKETS.sub(" ", text))
    if len(words) > 1 and not unit and (words[-1] in LENGTHS or words[-1] in ANGLES):
        unit = words.pop()
        words = words[:-1] if words[-1] == "in" else words
    name = " ".join(word for word in words if not _FILLER.fullmatch(word))
    return Heading(name, None if unit in ("", "-") or _FILLER.fullmatch(unit or "") else unit)


def find_columns(headings: Sequence[str], wanted: Mapping[str, Units]) -> dict[str, Column]:
    """Where each wanted name stands, and its unit. Names that are absent are left out."""
    found: dict[str, Column] = {}
    for position, text in enumerate(headings):
        name, unit = parse_heading(text)
        if name in found:
            first = headings[found[name].position]
            raise InputError(f"both {shown(first)} and {shown(text)} may be {name}; rename one")
        if name in wanted:
            found[name] = Column(position, unit_size(unit, wanted[name]) if unit else None)
    return found


def check_same_kind_of_unit(x: Column, y: Column) -> None:
    if (x.unit is None) != (y.unit is None) and (x.unit or y.unit) != 1.0:
        raise InputError("only one of x and y has a unit; give it for both")
