"""`--ros-args` as people write them: rcl itself refuses a list such as `[1, 2.5, 0]`."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import pairwise
from pathlib import Path

import yaml

from rte_ros.errors import InputError
from rte_ros.files.reading import expanded, read_text, shown
from rte_ros.files.yaml_text import MAX_DEPTH
from rte_ros.nodes.common.parameter_files import misspelt_calibration, sections_of

_INTEGER = re.compile(r"[-+]?\d+")
_DOUBLE = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[-+]?\.(inf|nan)", re.IGNORECASE)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def promote_integers(text: str) -> str:
    """The same YAML, with `.0` after each integer that shares a list with a double."""
    open_collections: list[list[yaml.ScalarEvent]] = []
    places: list[int] = []
    try:
        for event in yaml.parse(text, Loader=_LOADER):
            if isinstance(event, yaml.CollectionStartEvent):
                open_collections.append([])
                if len(open_collections) > MAX_DEPTH:
                    return text
            elif isinstance(event, yaml.ScalarEvent) and open_collections and not event.style:
                open_collections[-1].append(event)
            elif isinstance(event, yaml.MappingEndEvent):
                open_collections.pop()
            elif isinstance(event, yaml.SequenceEndEvent):
                items = open_collections.pop()
                integers = [item for item in items if _INTEGER.fullmatch(item.value)]
                if len(integers) < len(items) and all(_DOUBLE.fullmatch(i.value) for i in items):
                    places += [item.end_mark.index for item in integers if item.end_mark]
    except yaml.YAMLError:
        return text  # rcl will say what is wrong with it.
    cuts = [0, *sorted(places), len(text)]
    return ".0".join(text[cuts[i] : cuts[i + 1]] for i in range(len(cuts) - 1))


def parameter_files(arguments: Sequence[str]) -> list[str]:
    """The command line's parameter files. Raises `InputError` for settings that ROS would skip."""
    files, for_ros = [], False
    for before, word in pairwise(arguments):
        # Outside --ros-args, rcl takes `name:=value` for the remapping of a topic.
        sets = ":=" in word and misspelt_calibration(word.partition(":=")[0], None)
        if word in ("--ros-args", "--"):
            for_ros = word == "--ros-args"
        elif not for_ros and (word in ("-p", "--param", "--params-file") or sets):
            form = "--ros-args -p name:=value, or --ros-args --params-file FILE"
            raise InputError(f"{shown(word)} would set no parameter; write {form}")
        elif before == "--params-file":
            sections_of(word)
            files.append(word)
    return files


@contextmanager
def with_uniform_lists(arguments: Sequence[str]) -> Iterator[list[str]]:
    """The command line with every list of numbers of one type, in parameter files too."""
    words = list(arguments)
    with ExitStack() as copies:
        for index, flag in enumerate(arguments[:-1], start=1):
            if flag in ("-p", "--param"):
                name, assigns, value = words[index].partition(":=")
                words[index] = name + (assigns and assigns + (promote_integers(value) or "''"))
            elif flag == "--params-file":
                words[index] = _uniform_file(words[index], copies)
        yield words


def _uniform_file(path: str, copies: ExitStack) -> str:
    text = promote_integers(read_text(path))
    if text.encode() == expanded(path).read_bytes():
        return str(expanded(path))
    copy = Path(copies.enter_context(tempfile.TemporaryDirectory())) / Path(path).name
    copy.write_text(text, encoding="utf-8")
    return str(copy)


@contextmanager
def parsing_errors() -> Iterator[None]:
    """Reports rcl's refusal of the command line as bad input, without its C source lines."""
    try:
        yield
    except (RuntimeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        cause = re.sub(r", at \S+:\d+", "", str(error))
        if type(error).__name__ == "UnknownROSArgsError":
            cause = f"unknown arguments {cause}"
        raise InputError(" ".join(cause.split()), source="--ros-args") from error
