"""Tables of x and y as spreadsheets save them and people type them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

import numpy as np

from rte_ros.errors import InputError
from rte_ros.files.cells import (
    COMMENT,
    HEADER_WITHIN_ROWS,
    Row,
    find_separator,
    is_header,
    split_cells,
    split_lines,
    split_rows,
)
from rte_ros.files.headings import (
    Column,
    check_same_kind_of_unit,
    find_columns,
    parse_headings,
    refuse_geographic,
    words_of,
)
from rte_ros.files.numbers import ANGLES, LENGTHS, Notation, Units, is_number, unit_size
from rte_ros.files.reading import FilePath, blamed_on, shown
from rte_ros.geometry import Floats

_STATED_UNIT = re.compile(r"\bunits?\s*[:=]\s*([a-z]+)", re.IGNORECASE)
_OTHER_AXES = [
    set(pair.split())
    for pair in ("north east", "northing easting", "u v", "row col", "px py", "x px", "x z")
]
_TOTAL = re.compile(r"(grand )?totals?|sum|summe|average|mean", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Table:
    """The rows of data in a file, and what stands above them."""

    source: FilePath
    separator: str
    header: Row | None
    rows: list[Row]
    units: Row | None = None
    """A row of units under the header."""
    stated_unit: float | None = None
    """From a line such as ``# units: mm`` above the table."""

    def error(self, row: Row, cause: str) -> InputError:
        """An error to raise, which names the file and the row's line."""
        return InputError(cause, source=self.source, place=f"line {row.line}")

    def columns(self, wanted: Mapping[str, Units]) -> dict[str, Column]:
        """The wanted columns that the header has, x and y among them."""
        assert self.header is not None
        with blamed_on(self.source, f"line {self.header.line}"):
            found = find_columns(self.header.cells, wanted)
            for name, (position, unit) in found.items():
                below = _cell(self.units, position).strip("()[]-") if self.units else ""
                if below and unit not in (None, unit_size(below, wanted[name])):
                    raise InputError(f"the header and the row below it differ on {name}'s unit")
                if below:
                    found[name] = Column(position, unit_size(below, wanted[name]))
                elif unit is None and wanted[name] is LENGTHS:
                    found[name] = Column(position, self.stated_unit)
            check_same_kind_of_unit(found["x"], found["y"])
            # A heading of two words, as in "time stamp x y z", would shift those after it.
            is_wider = all(len(row.cells) < len(self.header.cells) for row in self.rows)
            if self.separator == " " and is_wider and min(at for at, _ in found.values()):
                raise InputError("more headings than values; write each heading as one word")
        self._check_widths(len(self.header.cells), max(column[0] for column in found.values()))
        return found

    def numbers(self, columns: Mapping[str, Column], units: Mapping[str, Units]) -> Floats:
        """Shape (rows, columns), in metres and radians."""
        texts = [[_cell(row, at) for at, _ in columns.values()] for row in self.rows]
        notation = Notation(
            (text for row in texts for text in row), semicolons=self.separator == ";"
        )
        # Gait parameters repeat a few values thousands of times.
        known: dict[tuple[str, int, float | None], float] = {}
        kinds = [(name, units[name], column.unit) for name, column in columns.items()]
        values = []
        for row, cells in zip(self.rows, texts, strict=True):
            for text, (name, choices, unit) in zip(cells, kinds, strict=True):
                if (key := (text, id(choices), unit)) not in known:
                    try:
                        known[key] = notation.read(text, name, choices, unit)
                    except InputError as error:
                        raise self.error(row, error.cause) from None
                values.append(known[key])
        return np.array(values).reshape(len(texts), len(kinds))

    def _check_widths(self, width: int, last_used: int) -> None:
        for row in self.rows:
            if len(row.cells) > width and is_number(row.cells[last_used + 1]):
                cause = f"{len(row.cells)} values under {width} headings"
                if self.separator == ",":
                    cause += "; with decimal commas, separate the values by semicolons"
                raise self.error(row, cause)


def parse_table(text: str, source: FilePath, *, max_rows: int, noun: str) -> Table:
    """Finds the separator and the header, and drops titles, comments and empty rows."""
    with blamed_on(source):
        lines = split_lines(text)
        separator = find_separator(lines)
        rows = list(islice(split_rows(lines, separator), max_rows + HEADER_WITHIN_ROWS + 2))
        header, rows = _split_at_header(rows, lines, separator)
        units = rows.pop(0) if header and rows and _is_units(rows[0]) else None
        if len(rows) > max_rows:
            cause = f"more {noun} than the limit of {max_rows:,}"
            raise InputError(cause, place=f"line {rows[max_rows].line}")
        rows = [row for row in rows if header is None or row.cells != header.cells]
        if not rows:
            raise InputError(f"holds no {noun}")
        if len(rows) > 1 and _TOTAL.fullmatch(rows[-1].cells[0]):
            raise InputError("a row of totals; delete it", place=f"line {rows[-1].line}")
        stated = _STATED_UNIT.search("\n".join(lines[: (header or rows[0]).line - 1]))
    return Table(
        source=source,
        separator=separator,
        header=header,
        rows=rows,
        units=units,
        stated_unit=LENGTHS.get(stated[1].lower()) if stated else None,
    )


def header_names(text: str) -> list[str]:
    """What the header's columns name, from the top of the text alone."""
    lines = split_lines(text)
    separator = find_separator(lines)
    rows = list(islice(split_rows(lines, separator), HEADER_WITHIN_ROWS))
    header, rows = _split_at_header(rows, lines, separator)
    if header is None:
        return [""] * len(rows[0].cells) if rows else []
    return [name for name, _ in parse_headings(header.cells)]


def _cell(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def _is_units(row: Row) -> bool:
    words = [cell.strip("()[]").lower() for cell in row.cells]
    return not any(map(is_number, words)) and all(
        word in ("", "-", "unit", "units") or word in LENGTHS or word in ANGLES for word in words
    )


def _split_at_header(
    rows: list[Row], lines: list[str], separator: str
) -> tuple[Row | None, list[Row]]:
    for index, row in enumerate(rows[:HEADER_WITHIN_ROWS]):
        if is_header(row.cells):
            for above in rows[:index]:
                if len(above.cells) >= 2 and all(map(is_number, above.cells)):
                    raise InputError("numbers above the header", place=f"line {above.line}")
            return row, rows[index + 1 :]
    start = next((i for i, row in enumerate(rows) if _is_data(row, separator)), len(rows))
    titles, rows = rows[:start], rows[start:]
    for title in titles:
        _refuse_foreign_header(title, separator)
    # NumPy and gnuplot write the header as a comment.
    remarks = []
    for number in range(rows[0].line - 1 if rows else 0, 0, -1)[:HEADER_WITHIN_ROWS]:
        if comment := COMMENT.match(lines[number - 1]):
            for between in (separator, ",", " "):
                cells = split_cells(lines[number - 1][comment.end() :], between)
                if len(cells) == len(rows[0].cells) and is_header(cells):
                    return Row(number, cells), rows
                if len(cells) == len(rows[0].cells) and not any(map(is_number, cells)):
                    remarks.append(Row(number, cells))
    for remark in remarks:
        _refuse_foreign_header(remark, " ")
    return None, rows


def _is_data(row: Row, separator: str) -> bool:
    """Also a first row with a mistake in it, which must not pass for a title."""
    first = row.cells[0]
    if re.match(r"[-+]?[.,]?\d[^A-Za-z]*$|#", first) and not re.match(
        r"\d+[-/:]\d|\d+\.\d+\.", first
    ):
        return True
    found = sum(map(is_number, row.cells))
    return found >= 2 or is_number(first) or (found == 1 and separator != " ")


def _refuse_foreign_header(row: Row, separator: str) -> None:
    """Headings such as ``lat,lon`` or ``x_px,y_px``, as opposed to a title with a comma in it."""
    names = [re.sub(r"\s*[(\[].*", "", cell) for cell in row.cells if cell]
    terse = separator != " " and not any(" " in name for name in names)
    words = {word for name in names for word in words_of(name)}
    with blamed_on(None, f"line {row.line}"):
        refuse_geographic(names if len(names) > 1 else [])
        foreign = terse or (separator != " " and {"x", "y"} & words)
        if len(names) > 1 and (foreign or any(pair <= words for pair in _OTHER_AXES)):
            raise InputError(f"no columns named x and y among {shown(', '.join(names))}; name them")
