"""Numbers as people write them: either decimal mark, grouped thousands, and units."""

import math
import re
from collections.abc import Iterable, Mapping

from rte_ros.errors import InputError
from rte_ros.files.reading import shown

Units = Mapping[str, float]


def _spellings(*rows: tuple[float, str]) -> Units:
    return {name: size for size, names in rows for name in names.split()}


LENGTHS = _spellings(
    (1.0, "m meter meters metre metres"),
    (0.1, "dm"),
    (0.01, "cm centimeter centimeters centimetre centimetres"),
    (0.001, "mm millimeter millimeters millimetre millimetres"),
    (1000.0, "km kilometer kilometers kilometre kilometres"),
    (0.0254, "in inch inches"),
    (0.3048, "ft foot feet"),
    (0.9144, "yd yard yards"),
)
ANGLES = _spellings((1.0, "rad radian radians"), (math.pi / 180, "deg degree degrees °"))
NO_UNITS: Units = {}

_TO_ASCII = {
    **{code + 0xFEE0: code for code in range(0x21, 0x7F)},
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013"), ord("-")),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f\u3000"), ord(" ")),
    0x200B: None,
}
_NUMBER = re.compile(r"([-+]?)([.,]?\d(?:[\d.,' ]{0,400}\d)?\.?)(e[-+]?\d+)? ?([a-z°]*)", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?\.?(nan|inf|infinity)")
_PLAIN = re.compile(r"\d*[.,]?\d*")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def plain(text: str) -> str:
    """Without full-width letters, typographic minus signs and outer or unusual spaces."""
    return (text if text.isascii() else text.translate(_TO_ASCII)).strip()


def is_number(text: str) -> bool:
    """Whether the text was meant as a number, even one that is not finite."""
    text = plain(text).lower()
    if match := _NUMBER.fullmatch(text):
        known_unit = not match[4] or match[4] in LENGTHS or match[4] in ANGLES
        return known_unit and bool(_PLAIN.fullmatch(match[2]) or _GROUPED.fullmatch(match[2]))
    return bool(_NOT_FINITE.fullmatch(text))


def unit_size(name: str, units: Units) -> float:
    """The named unit in metres or radians. Refuses one that is not among `units`."""
    if (word := plain(name).lower()) not in units:
        short = ", ".join(unit for unit in units if len(unit) <= 3)
        raise InputError(
            f"unknown unit {shown(name)}; " + (f"use {short}" if units else "use none")
        )
    return units[word]


class Notation:
    """How one file writes its numbers. Its other numbers settle what ``1,250`` means."""

    def __init__(self, texts: Iterable[str] = (), *, semicolons: bool = False) -> None:
        self._semicolons = semicolons
        self._decimal_marks: set[str] = set()
        self._group_marks: set[str] = set()
        for text in set(texts):
            match = _NUMBER.fullmatch(plain(text).lower())
            if not match or (_EITHER.fullmatch(match[2]) and not match[3]):
                continue
            if _PLAIN.fullmatch(match[2]):
                self._decimal_marks.update(set(match[2]) & set(".,"))
            elif grouped := _GROUPED.fullmatch(match[2]):
                self._group_marks.add(grouped[1])
                self._decimal_marks.update(grouped[2] or "")

    def read(
        self, value: object, name: str, units: Units = NO_UNITS, unit: float | None = None
    ) -> float:
        """A finite number in metres or radians. `unit` is the size of the one its header names."""
        if value is None or (isinstance(value, str) and not plain(value)):
            raise InputError(f"{name} is missing")
        if isinstance(value, str):
            number, unit = self._read_text(value, name, units, unit)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            number = float(value)
        else:
            raise InputError(f"{name} is {shown(value)}, not a number")
        if unit not in (None, 1.0):
            # Rounded, so that 350 mm is the very same number as 0.35 m.
            number = float(f"{number * (unit or 1.0):.15g}")
        if not math.isfinite(number):
            raise InputError(f"{name} is {shown(value)}, not a finite number")
        return number

    def _read_text(
        self, value: str, name: str, units: Units, unit: float | None
    ) -> tuple[float, float | None]:
        text = plain(value).lower()
        if _NOT_FINITE.fullmatch(text):
            return math.nan, None
        match = _NUMBER.fullmatch(text)
        if not match or not is_number(text) or (match[4] and match[4] not in units):
            raise InputError(f"{name} is {shown(value)}, not a number")
        sign, digits, exponent, written_unit = match.groups("")
        if written_unit:
            if unit not in (None, units[written_unit]):
                raise InputError(f"{name} is {shown(value)}, but its header names another unit")
            unit = units[written_unit]
        if (either := _EITHER.fullmatch(digits)) and not exponent:
            is_decimal = self._is_decimal(either[1], unit)
            if is_decimal is None:
                readings = f"{float(digits.replace(',', '.')):g} or {re.sub('[.,]', '', digits)}"
                raise InputError(f"{name} is {shown(value)}, which may mean {readings}; write one")
            digits = digits if is_decimal else digits.replace(either[1], "")
        elif not _PLAIN.fullmatch(digits) and (grouped := _GROUPED.fullmatch(digits)):
            digits = digits.replace(grouped[1], "")
        return float(sign + digits.replace(",", ".") + exponent), unit

    def _is_decimal(self, mark: str, unit: float | None) -> bool | None:
        if mark in self._group_marks:
            return None if mark in self._decimal_marks else False
        if self._decimal_marks:
            return True if mark in self._decimal_marks else None
        if mark == ",":
            # Spreadsheets write semicolons just where the comma is the decimal mark.
            return True if self._semicolons else None
        return None if self._semicolons and unit == LENGTHS["mm"] else True


def number(value: object, name: str, units: Units = NO_UNITS) -> float:
    """One number that stands alone."""
    return Notation().read(value, name, units)


def numbers(value: object, name: str, parts: str) -> tuple[float, ...]:
    """A list with one number for each of the comma-separated `parts`."""
    names = parts.split(", ")
    if not isinstance(value, list) or len(value) != len(names):
        raise InputError(f"{name} must be [{parts}], not {shown(value)}")
    return tuple(number(item, f"{part} of {name}") for item, part in zip(value, names, strict=True))
