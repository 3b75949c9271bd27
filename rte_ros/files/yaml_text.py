"""YAML within fixed limits, built from the parser's events so that every value keeps its line.

Numbers follow YAML 1.2, as in ROS 2: ``1e-05`` is a number, ``010`` is ten and ``1:30`` is text.
Keys are always text.
"""

import difflib
import re
from collections.abc import Collection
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
        return self.lines.get((id(holder), key))

    def at(self, holder: object, key: object) -> AbstractContextManager[None]:
        """Errors raised inside name the file, and the line of ``holder[key]``."""
        line = self.line(holder, key)
        return blamed_on(self.source, f"line {line}" if line else None)

    def require(self, holder: dict[str, Any], keys: Collection[str]) -> None:
        for key in keys:
            if key not in holder:
                near = difflib.get_close_matches(key, set(holder) - set(keys), n=1, cutoff=0.75)
                with self.at(holder, near[0] if near else None):
                    hint = f"; is {shown(near[0])} a misspelling of it?" if near else ""
                    raise InputError(f"the key {key!r} is missing{hint}")

    def allow_only(self, holder: dict[str, Any], keys: Collection[str]) -> None:
        for key in holder:
            if key not in keys:
                with self.at(holder, key):
                    raise InputError(f"unknown key {shown(key)}; choose from {', '.join(keys)}")


def read_yaml(path: FilePath) -> Any:
    """Plain dicts, lists, strings, numbers, booleans and None."""
    return read_document(path).value


def read_document(path: FilePath) -> Document:
    return parse_document(read_text(path), path)


def parse_document(text: str, source: FilePath) -> Document:
    if "\xa0" in text:
        text = _PASTED_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
    builder = _Builder(Document(source))
    try:
        for event in yaml.parse(text, Loader=_PARSER):
            builder.take(event)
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


@dataclass
class _Open:
    """A list or mapping whose end has not come yet."""

    holder: Any
    anchor: str | None
    values_before: int
    key: str | None = None
    depth: int = 1


class _Builder:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.line = 1
        self._open: list[_Open] = []
        self._anchors: dict[str, tuple[object, int, int]] = {}
        self._values = self._aliases = 0

    def take(self, event: Any) -> None:
        self.line = event.start_mark.line + 1
        if (tag := getattr(event, "tag", None)) and tag.rpartition(":")[2] not in _TAGS:
            raise InputError(f"the tag {shown(tag)} is not supported; write plain values")
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if self._wants_key else _scalar(event)
            self._add(value)
            if event.anchor:
                self._anchors[event.anchor] = (value, 1, 0)
        elif isinstance(event, yaml.CollectionStartEvent):
            holder: object = [] if isinstance(event, yaml.SequenceStartEvent) else {}
            before = self._values
            self._add(holder, depth=1)
            self._open.append(_Open(holder, event.anchor, before))
        elif isinstance(event, yaml.CollectionEndEvent):
            self._close(self._open.pop())
        elif isinstance(event, yaml.AliasEvent):
            self._aliases += 1
            if self._aliases > MAX_ALIASES:
                raise InputError(f"more aliases than the limit of {MAX_ALIASES:,}")
            if event.anchor not in self._anchors:
                raise InputError(f"the alias {shown(event.anchor)} names nothing finished above")
            self._add(*self._anchors[event.anchor])

    @property
    def _wants_key(self) -> bool:
        top = self._open[-1] if self._open else None
        return top is not None and isinstance(top.holder, dict) and top.key is None

    def _add(self, value: object, size: int = 1, depth: int = 0) -> None:
        self._values += size
        if self._values > MAX_VALUES:
            raise InputError(f"more values, aliases included, than the limit of {MAX_VALUES:,}")
        if len(self._open) + depth > MAX_DEPTH:
            raise InputError(f"nested deeper than the limit of {MAX_DEPTH} levels")
        if not self._open:
            if value is not None:
                self.document.lines[id(self.document.parts), len(self.document.parts)] = self.line
                self.document.parts.append(value)
            return
        top = self._open[-1]
        top.depth = max(top.depth, depth + 1)
        if isinstance(top.holder, list):
            self.document.lines[id(top.holder), len(top.holder)] = self.line
            top.holder.append(value)
        elif top.key is None:
            if not isinstance(value, str):
                raise InputError(f"a key must be text, not {shown(value)}")
            if value in top.holder:
                first = self.document.line(top.holder, value)
                raise InputError(f"the key {shown(value)} was already given on line {first}")
            self.document.lines[id(top.holder), value] = self.line
            top.key = value
        else:
            # In {x: 1,5} the comma ends the value and leaves a key "5".
            if value is None and top.key.isdigit():
                raise InputError(f"a stray {shown(top.key)}; write decimals with a point")
            top.holder[top.key], top.key = value, None

    def _close(self, done: _Open) -> None:
        if isinstance(done.holder, dict) and "<<" in done.holder:
            merged = done.holder.pop("<<")
            for mapping in merged if isinstance(merged, list) else [merged]:
                if not isinstance(mapping, dict):
                    raise InputError(f"<< merges mappings, not {shown(mapping)}")
                done.holder.update({k: v for k, v in mapping.items() if k not in done.holder})
        if done.anchor:
            size = self._values - done.values_before
            self._anchors[done.anchor] = (done.holder, size, done.depth)
        if self._open:
            self._open[-1].depth = max(self._open[-1].depth, done.depth + 1)
