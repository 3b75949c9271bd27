"""Runs xacro, as a process of its own: xacro has global state, and a macro may never end.

Standard input holds the request as JSON. Standard output gets the URDF, or the cause of a failure.
"""

import json
import resource
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

import xacro
from xacro import substitution_args

from rte_ros.errors import InputError
from rte_ros.files.reading import read_bytes
from rte_ros.importer import limits
from rte_ros.importer.packages import find_package


class _Refusal(BaseException):
    """Not an `Exception`, which xacro would wrap in its own words or pass over."""


def _install_hooks(file: Path, packages: dict[str, Path]) -> None:
    """xacro has no setting for a limit, and finds packages only through a ROS installation."""
    parse, evaluate, sizes, elements = xacro.parse, xacro.eval_all, [], 0

    def find(name: str) -> str:
        if folder := find_package(name, file, packages):
            return str(folder)
        raise _Refusal(f"the package {name} was not found; add --package {name}=PATH")

    def bounded_parse(source: Any, filename: str) -> Any:
        if Path(filename).exists():
            data = read_bytes(filename, limits.MAX_BYTES)
            sizes.append(len(data))
            if b"<!ENTITY" in data:
                raise _Refusal("XML entities are not read; use xacro properties")
        if len(sizes) > limits.MAX_INCLUDES + 1:
            raise _Refusal(f"has more includes than the limit of {limits.MAX_INCLUDES}")
        if sum(sizes) > limits.MAX_BYTES:
            raise _Refusal(f"with its includes, is past the limit of {limits.MAX_BYTES:,} bytes")
        return parse(source, filename)

    def bounded_evaluate(*arguments: Any) -> None:
        nonlocal elements
        elements += 1
        if elements > limits.MAX_EXPANDED_ELEMENTS:
            raise _Refusal(f"expands past the limit of {limits.MAX_EXPANDED_ELEMENTS:,} elements")
        evaluate(*arguments)

    substitution_args._eval_find = find
    xacro.parse, xacro.eval_all = bounded_parse, bounded_evaluate


def _limit_memory() -> None:
    statistics = Path("/proc/self/statm")
    if statistics.exists():
        used = int(statistics.read_text().split()[0]) * resource.getpagesize()
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (used + limits.MAX_EXPANSION_MEMORY, hard))


def _expand(request: dict[str, Any]) -> dict[str, str]:
    file = Path(request["file"])
    _install_hooks(file, {name: Path(path) for name, path in request["packages"].items()})
    _limit_memory()
    try:
        document = xacro.process_file(str(file), mappings=request["arguments"])
        text = document.documentElement.toprettyxml(indent="  ")
        if len(text) <= limits.MAX_BYTES:
            return {"urdf": text}
        cause = f"expands past the limit of {limits.MAX_BYTES:,} bytes"
    except (_Refusal, InputError) as error:
        cause = str(error)
    except RecursionError:
        cause = "a macro or an include calls itself without end"
    except ExpatError as error:
        cause = f"is not well-formed XML: {error}"
    except Exception as error:
        cause = "xacro: " + " ".join(str(error).split())[:400]
        if "Undefined substitution argument" in cause:
            cause += "; add --arg NAME=VALUE"
        if isinstance(getattr(error, "exc", error), MemoryError):
            cause = f"needs more than the limit of {limits.MAX_EXPANSION_MEMORY:,} bytes of memory"
    places = [f"in {name}" for name in (xacro.filestack or [])[-1:] if name != str(file)]
    places += [f"macro {each.body.getAttribute('name')}" for each in (xacro.macrostack or [])[-1:]]
    return {"cause": cause, "place": ", ".join(places)}


if __name__ == "__main__":
    with redirect_stdout(sys.stderr):
        answer = _expand(json.load(sys.stdin))
    json.dump(answer, sys.stdout)
