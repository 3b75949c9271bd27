"""The part of ROS 2's YAML launch format that our files use. The rest is refused."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Set
from pathlib import Path
from typing import Any, NamedTuple

from rte_ros.errors import InputError
from rte_ros.files.resources import shipped
from rte_ros.files.yaml_text import read_yaml
from rte_ros.nodes.common.parameter_files import OUR_NODES
from rte_ros.nodes.launcher.launch_checks import check_names
from rte_ros.nodes.launcher.processes import NodeCommand

PACKAGE = "rte_ros"
_CHECKS = (
    {"let": {"name": "rte_launch_file", "value": "$(filename)"}},
    {"include": {"file": "$(find-pkg-share rte_ros)/launch/checks.py"}},
)
"""The entries by which ROS 2's launch makes the checks that `rte launch` makes itself."""
_NONE: Set[str] = frozenset()
_SUBSTITUTION = re.compile(r"\$\(([^()]*)\)|\$\(")
_NOT_EQUALS = re.compile(r"\$\(not-equals ([a-z:]+\$\(var \w+\)) ([a-z:]+)\)")


class Argument(NamedTuple):
    """A launch argument. One with no default must be given."""

    name: str
    default: str | None
    description: str


class LaunchFile:
    """A YAML launch file. Raises `InputError` for what only ROS 2's launch can run."""

    def __init__(self, path: Path) -> None:
        self._path, self._place = path, ""
        self._values: dict[str, str] = {}
        top = self._fields(read_yaml(path), "a launch file", required={"launch"})
        self._entries = self._listed(top, "launch")
        self.arguments = [self._argument(body) for body in self._bodies("arg")]

    def commands(self, given: Mapping[str, str]) -> list[NodeCommand]:
        """The processes to start, with `given` as the values of the file's arguments."""
        check_names(given, [argument.name for argument in self.arguments], self._path)
        self._values = dict(given)
        for name, default, _ in self.arguments:
            self._place = f"argument {name}"
            if name not in given:
                if default is None:
                    raise self._refusal(f"it has no default; give {name}:=VALUE")
                self._values[name] = self._text(default)
        return [self._node(body) for body in self._bodies("node") if self._is_wanted(body)]

    def _is_wanted(self, body: object) -> bool:
        condition = body.get("if", "true") if isinstance(body, dict) else "true"
        if compared := _NOT_EQUALS.fullmatch(str(condition)):
            return self._text(compared[1]) != compared[2]
        if (word := self._text(condition).lower()) not in ("true", "1", "false", "0"):
            raise self._refusal(f"{condition} is {word!r:.60}, not true or false")
        return word in ("true", "1")

    def _bodies(self, kind: str) -> Iterator[object]:
        for number, entry in enumerate(self._entries, start=1):
            self._place = f"entry {number}"
            if entry not in _CHECKS and kind in self._fields(
                entry, "an entry", optional={"arg", "node"}
            ):
                yield entry[kind]

    def _argument(self, body: object) -> Argument:
        arg = self._fields(body, "arg", required={"name"}, optional={"default", "description"})
        if not all(isinstance(value, str) for value in arg.values()):
            raise self._refusal("an argument's name, default and description are text: quote them")
        return Argument(arg["name"], arg.get("default"), arg.get("description", ""))

    def _node(self, body: object) -> NodeCommand:
        optional = {"if", "name", "namespace", "output", "param", "remap"}
        node = self._fields(body, "node", required={"pkg", "exec"}, optional=optional)
        if node["pkg"] != PACKAGE:
            raise self._unsupported(f"a node of the package {node['pkg']!r}")
        if node["exec"] not in OUR_NODES:
            raise self._refusal(f"{node['exec']!r:.60} is not one of {', '.join(OUR_NODES)}")
        words = ["--ros-args"]
        if "name" in node:
            words += ["-r", f"__node:={self._text(node['name'])}"]
        if namespace := self._text(node.get("namespace", "")).strip("/"):
            words += ["-r", f"__ns:=/{namespace}"]
        for param in self._listed(node, "param"):
            words += self._parameter(param)
        for entry in self._listed(node, "remap"):
            remap = self._fields(entry, "remap", required={"from", "to"})
            words += ["-r", f"{self._text(remap['from'])}:={self._text(remap['to'])}"]
        return NodeCommand(node["exec"], words)

    def _parameter(self, entry: object) -> list[str]:
        if isinstance(entry, dict) and "from" in entry:
            param = self._fields(entry, "param", required={"from"})
            return ["--params-file", self._text(param["from"])]
        param = self._fields(entry, "param", required={"name", "value"}, optional={"type"})
        if param.get("type", "str") != "str":
            raise self._unsupported(f"type: {param['type']}")
        value = param["value"]
        written = self._text(value) if isinstance(value, str) else json.dumps(value, default=str)
        if "type" in param:
            written = json.dumps(written, ensure_ascii=False)
        return ["-p", f"{self._text(param['name'])}:={written}"]

    def _text(self, value: object) -> str:
        if not isinstance(value, str):
            raise self._refusal(f"{value!r:.60} should be text")
        return _SUBSTITUTION.sub(self._substitute, value)

    def _substitute(self, found: re.Match[str]) -> str:
        match (found[1] or "").split():
            case ["var", name] if name in self._values:
                return self._values[name]
            case ["var", name]:
                raise self._refusal(f"$(var {name}) names no argument")
            case ["find-pkg-share", package] if package == PACKAGE:
                return str(shipped("launch/sim.launch.yaml").parents[1])
            case ["env", name, default]:
                return os.environ.get(name, default)
        raise self._unsupported(f"the substitution in {found.string!r:.80}")

    def _fields(
        self, body: object, kind: str, *, required: Set[str] = _NONE, optional: Set[str] = _NONE
    ) -> dict[str, Any]:
        if not isinstance(body, dict):
            raise self._refusal(f"{kind} should be a mapping")
        if others := [key for key in body if key not in required | optional]:
            raise self._unsupported(f"{others[0]!r:.60} in {kind}")
        if missing := sorted(required - body.keys()):
            raise self._refusal(f"{kind} lacks `{missing[0]}`")
        return body

    def _listed(self, body: Mapping[str, Any], key: str) -> list[Any]:
        if not isinstance(items := body.get(key, []), list):
            raise self._refusal(f"`{key}` should be a list")
        return items

    def _unsupported(self, what: str) -> InputError:
        cause = f"{what} needs ROS 2's own launch; without it, only what our files use can be run"
        return self._refusal(cause)

    def _refusal(self, cause: str) -> InputError:
        return InputError(cause, source=self._path, place=self._place)
