"""YAML within fixed limits, where every value keeps the line that PyYAML's parser marked.

Numbers follow YAML 1.2, as in ROS 2: ``1e-05`` is a number, ``010`` is ten and ``1:30`` is text.
Keys are always text. Values are built from events, since PyYAML's composer has no limits: deep
nesting crashes PyYAML 6.0.
"""

import difflib
import re
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

import yaml

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath, blamed_on, read_text, shown

MAX_DEPTH = 32
MAX_ALIASES = 1_000
MAX_VALUES = 250_000
"""With every alias counted at its full size."""

_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_INTEGER = re.compile(r"[-+]?\d{1,18}", re.ASCII)
_FLOAT = re.compile(r"[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?", re.ASCII)
_WORDS: dict[str, object] = {
    **dict.fromkeys(("", "~", "null")),
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **{word: float(word.replace(".", "")) for word in (".nan", ".inf", "+.inf", "-.inf")},
}
_TAGS = {"!", "str", "int", "float", "bool", "null", "seq", "map", "python/tuple"}
_PASTED_SPACES = re.compile(r"(?:^|(?<=[:,-]))[ \xa0]+", re.MULTILINE)


@dataclass
class Document:
    """A YAML file's values, and their lines by the id of a list or mapping and a key in it."""

    source: FilePath
    parts: list[Any] = field(default_factory=list)
    """The documents between ``---`` that are not empty."""
    lines: dict[tuple[int, object], int] = field(default_factory=dict)

    @property
    def value(self) -> Any:
        """The content of a file that must hold one document, or None if it is empty."""
        if len(self.parts) > 1:
            with self.at(self.parts, 1):
                raise InputError("a second YAML document begins here; keep one in a file")
        return self.parts[0] if self.parts else None

    def line(self, holder: object, key: object) -> int | None:
        """The line of ``holder[key]``, counted from 1, if the file has it."""
        return self.lines.get((id(holder), key))

    def at(self, holder: object, key: object) -> AbstractContextManager[None]:
        """Errors raised inside name the file, and the line of ``holder[key]``."""
        line = self.line(holder, key)
        return blamed_on(self.source, f"line {line}" if line else None)

    def require(self, holder: dict[str, Any], keys: Collection[str]) -> None:
        """Refuses a mapping that lacks one of `keys`, and points to a likely misspelling."""
        for key in keys:
            if key not in holder:
                near = difflib.get_close_matches(key, set(holder) - set(keys), n=1, cutoff=0.75)
                with self.at(holder, near[0] if near else None):
                    hint = f"; is {shown(near[0])} a misspelling of it?" if near else ""
                    raise InputError(f"the key {key!r} is missing{hint}")

    def allow_only(self, holder: dict[str, Any], keys: Collection[str]) -> None:
        """Refuses a mapping that has any other key."""
        for key in holder:
            if key not in keys:
                with self.at(holder, key):
                    raise InputError(f"unknown key {shown(key)}; choose from {', '.join(keys)}")


def read_yaml(path: FilePath) -> Any:
    """Plain dicts, lists, strings, numbers, booleans and None."""
    return read_document(path).value


def read_document(path: FilePath) -> Document:
    """A YAML file's values with their lines."""
    return parse_document(read_text(path), path)


def parse_document(text: str, source: FilePath) -> Document:
    """As `read_document`, from text. `source` names it in errors."""
    if "\xa0" in text:
        text = _PASTED_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
    builder = _Builder(Document(source), yaml.parse(text, Loader=_PARSER))
    try:
        builder.read_parts()
    except InputError as error:
        raise InputError(error.cause, source=source, place=f"line {builder.line}") from None
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, source) from None
    except yaml.YAMLError:
        control = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start() if control else 0) + 1
        cause = "not valid YAML: it holds a control character"
        raise InputError(cause, source=source, place=f"line {line}") from None
    return builder.document


def _syntax_error(error: yaml.MarkedYAMLError, text: str, source: FilePath) -> InputError:
    lines = text.rstrip("\n").split("\n")
    index = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    cause = f"not valid YAML: {error.problem}"
    if re.match(r" *\t", lines[index]):
        cause = "the line is indented with a tab, and YAML takes only spaces"
    elif error.context_mark and error.context_mark.line < index:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    return InputError(cause, source=source, place=f"line {index + 1}")


def _scalar(event: yaml.ScalarEvent) -> object:
    text = event.value
    if event.style or (event.tag or "").endswith(("!", ":str")):
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else _WORDS.get(text.lower(), text)


class _Builder:
    """Fills a `Document` from the parser's events. `line` is that of the latest."""

    def __init__(self, document: Document, events: Iterator[Any]) -> None:
        self.document, self._events, self.line = document, events, 1
        self._anchors: dict[str, tuple[object, int, int]] = {}
        self._values = self._aliases = 0

    def read_parts(self) -> None:
        """Reads to the end of the text."""
        parts = self.document.parts
        for event in self._events:
            line = event.start_mark.line + 1
            if isinstance(event, yaml.NodeEvent) and (part := self._node(event, 0)[0]) is not None:
                self.document.lines[id(parts), len(parts)] = line
                parts.append(part)

    def _node(self, event: Any, level: int, *, is_key: bool = False) -> tuple[Any, int]:
        """The value that begins with `event` inside `level` collections, and its own depth."""
        self.line, before = event.start_mark.line + 1, self._values
        if (tag := getattr(event, "tag", None)) and tag.rpartition(":")[2] not in _TAGS:
            raise InputError(f"the tag {shown(tag)} is not supported; write plain values")
        if isinstance(event, yaml.AliasEvent):
            self._aliases += 1
            if self._aliases > MAX_ALIASES:
                raise InputError(f"more aliases than the limit of {MAX_ALIASES:,}")
            if event.anchor not in self._anchors:
                raise InputError(f"the alias {shown(event.anchor)} names nothing finished above")
            value, size, depth = self._anchors[event.anchor]
            self._count(size, level + depth)
            return value, depth
        is_scalar = isinstance(event, yaml.ScalarEvent)
        self._count(1, level + (not is_scalar))
        if is_scalar:
            value, depth = event.value if is_key else _scalar(event), 0
        else:
            value = [] if isinstance(event, yaml.SequenceStartEvent) else {}
            depth = self._fill(value, level + 1)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._values - before, depth)
        return value, depth

    def _count(self, size: int, depth: int) -> None:
        self._values += size
        if self._values > MAX_VALUES:
            raise InputError(f"more values, aliases included, than the limit of {MAX_VALUES:,}")
        if depth > MAX_DEPTH:
            raise InputError(f"nested deeper than the limit of {MAX_DEPTH} levels")

    def _fill(self, holder: Any, level: int) -> int:
        """Reads a list's or a mapping's items, and returns its depth."""
        deepest = 0
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            key = len(holder) if isinstance(holder, list) else self._key(event, holder, level)
            self.document.lines[id(holder), key] = event.start_mark.line + 1
            value, depth = self._node(next(self._events) if isinstance(key, str) else event, level)
            deepest = max(deepest, depth)
            if isinstance(key, int):
                holder.append(value)
            elif value is None and key.isdigit():
                # In {x: 1,5} the comma ends the value and leaves a key "5".
                raise InputError(f"a stray {shown(key)}; write decimals with a point")
            else:
                holder[key] = value
        merged = holder.pop("<<", []) if isinstance(holder, dict) else []
        for mapping in merged if isinstance(merged, list) else [merged]:
            if not isinstance(mapping, dict):
                raise InputError(f"<< merges mappings, not {shown(mapping)}")
            holder.update({k: v for k, v in mapping.items() if k not in holder})
        return deepest + 1

    def _key(self, event: Any, holder: dict[str, Any], level: int) -> str:
        if not isinstance(key := self._node(event, level, is_key=True)[0], str):
            raise InputError(f"a key must be text, not {shown(key)}")
        if key in holder:
            first = self.document.line(holder, key)
            raise InputError(f"the key {shown(key)} was already given on line {first}")
        return key
