"""Cuts a table's text into rows of cells, whatever its separator, quotes and comments."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from rte_ros.errors import InputError
from rte_ros.files.headings import parse_headings
from rte_ros.files.numbers import LENGTHS, is_number, plain

MAX_COLUMNS = 1_000
MAX_LINE_LENGTH = 100_000
HEADER_WITHIN_ROWS = 50

_SEPARATORS = (";", "\t", "|", ",", " ")
_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
# A spreadsheet's error value, such as #N/A or #DIV/0!, is a bad number and not a comment.
COMMENT = re.compile(r'\s*(?:"?#(?!N/A|NV\b|[A-Z/0]+[!?])|//|%(?= ))+')
_REMARK = re.compile(r"(^|\s)#(\s|$)|(?<=\d)\s*#")
_GAP = re.compile(rf"\s+(?![\s(\[]|(?:{'|'.join(LENGTHS)})(?:\s|$))")
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]],?\s*(#.*)?")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


class Row(NamedTuple):
    """One row of a table. `line` counts from 1."""

    line: int
    cells: list[str]
    """Trimmed, and without the empty ones at the end."""


def split_lines(text: str) -> list[str]:
    """Without colour codes, full-width letters or unusual spaces."""
    lines = _COLOUR_CODE.sub("", text).split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_LENGTH:
            cause = f"longer than the limit of {MAX_LINE_LENGTH:,} characters"
            raise InputError(cause, place=f"line {number}")
    return [line if line.isascii() else plain(f"|{line}|")[1:-1] for line in lines]


def find_separator(lines: list[str]) -> str:
    """The one that shows a header, or else makes numbers of the most rows."""
    if hint := _HINT.fullmatch(lines[0].strip(" ")):
        return hint[1]
    content = (line for line in lines if line.strip(" \t,;") and not COMMENT.match(line))
    top = list(islice(content, HEADER_WITHIN_ROWS))

    def merit(separator: str) -> tuple[int, bool, int, int]:
        rows = [split_cells(line[:2000], separator)[:64] for line in top]
        has_header = any(is_header(cells) for cells in rows)
        counts = [(sum(map(is_number, row)), sum(map(bool, row))) for row in rows]
        pairs = sum(found >= 2 for found, _ in counts)
        pure = sum(found >= 2 and found == filled for found, filled in counts)
        # A title such as "x y route" looks like a header when it is cut at its spaces.
        return (has_header and separator != " ", pairs > 0, pairs + pure, has_header)

    return max(_SEPARATORS, key=merit)


def split_cells(line: str, separator: str) -> list[str]:
    """One line's cells, without a closing remark or brackets round the whole."""
    if bracketed := _BRACKETED.fullmatch(line):
        line = bracketed[1]
    if separator == " ":
        return _trimmed([cell.strip('"') for cell in _GAP.split(" ".join(line.split()))])
    return _trimmed(next(csv.reader([line], delimiter=separator, skipinitialspace=True), []))


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    for position, cell in enumerate(cells):
        if "#" in cell and position and (remark := _REMARK.search(cell)):
            before = cell[: remark.start()].strip()
            if is_number(before) or (not before and is_number(cells[position - 1])):
                cells[position:] = [before]
                break
    while cells and not cells[-1]:
        cells.pop()
    return cells


def split_rows(lines: list[str], separator: str) -> Iterator[Row]:
    """Every row that is not empty, a comment or a Markdown rule."""
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if COMMENT.match(line) or (number == 1 and _HINT.fullmatch(line.strip(" "))):
            continue
        if '"' in line and separator != " ":
            cells = _quoted_row(number, line, numbered, separator)
        else:
            cells = split_cells(line, separator)
        if len(cells) > MAX_COLUMNS:
            cause = f"more columns than the limit of {MAX_COLUMNS:,}"
            raise InputError(cause, place=f"line {number}")
        is_rule = separator == "|" and not line.strip("|-: ")
        if cells and not is_rule:
            yield Row(number, cells)


def _quoted_row(
    number: int, line: str, rest: Iterator[tuple[int, str]], separator: str
) -> list[str]:
    """A cell in quotes may go on over further lines, which are taken from `rest`."""
    unclosed = InputError("a quotation mark opens here and is not closed", place=f"line {number}")

    def further_lines() -> Iterator[str]:
        yield line + "\n"
        for _, further in rest:
            # A stray mark would otherwise swallow the rows up to the next one.
            if sum(map(is_number, further.partition('"')[0].split(separator))) >= 2:
                break
            yield further + "\n"
        raise unclosed

    try:
        return _trimmed(
            next(csv.reader(further_lines(), delimiter=separator, skipinitialspace=True))
        )
    except csv.Error:
        raise unclosed from None


def is_header(cells: list[str]) -> bool:
    """Whether the cells name both x and y."""
    names = {name for name, _ in parse_headings([cell for cell in cells if not cell[:1].isdigit()])}
    return {"x", "y"} <= names
