"""Refusing a parameter file that was meant for a node, but that ROS 2 would not apply to it."""

import difflib
import re
from collections.abc import Collection, Iterator
from typing import Any

from rte_ros.errors import InputError
from rte_ros.files.reading import shown
from rte_ros.files.yaml_text import read_yaml

MARKER = "ros__parameters"
OUR_NODES = (
    "rte_driver",
    "rte_planner",
    "rte_player",
    "rte_record",
    "rte_rig",
    "rte_sim",
    "rte_view",
)
CALIBRATION = ("calibration_file", "calibration_version", "servo_ids", "zeros", "directions")
_ANY_NODES = {"use_sim_time", "start_type_description_service"}
_COMMON = {"port", "baud_rate", "protocol", "seed", "method", "threads", "map_file", "max_speed"}
_COMMON |= {"robot", "publish_tf", "publish_odom", "frame_prefix", "transform_timeout"}
"""Names that other people's nodes have too, so that they do not show whom a section is for."""


def check_parameter_file(path: str, node: str, known: Collection[str]) -> None:
    """Raise `InputError` if a section seems meant for `node` (its full name), but misses it.

    `known` are the node's parameters. Sections for other nodes are left alone.
    """
    sections = sections_of(path)
    mine = {key: names for key, names in sections.items() if _matches(key, node)}
    by_name = any(not key.endswith("*") for key in mine)
    given = set().union(*mine.values())
    name, ours = node.rpartition("/")[2], set(known) - _ANY_NODES
    for key, names in sections.items():
        if key in mine or not names & ours:
            continue
        last, lost = key.rpartition("/")[2], names & ours - given
        calibrates = bool(lost & set(CALIBRATION)) and not given & set(CALIBRATION[2:])
        if last in (name, "*", "**"):
            # Another robot's section, unless this one is left without.
            meant = not by_name and (calibrates or not given & ours)
        elif last in OUR_NODES:
            meant = name == "rte_driver" and last != "rte_rig" and calibrates
        else:
            meant = (
                bool(lost) and (calibrates or not by_name) and _seems_ours(last, names, name, ours)
            )
        if meant:
            raise InputError(
                f"it does not apply to the node {node}, so {', '.join(sorted(names & ours))} would "
                f"be ignored; write /**/{name}: instead, which holds in any namespace",
                source=path,
                place=f"key {shown(key)}",
            )


def sections_of(path: str) -> dict[str, set[str]]:
    """The parameters' names under each node's key. Raises `InputError` for any other shape."""
    document = read_yaml(path)
    if not isinstance(document, dict) or MARKER in document:
        raise InputError(f"it should begin with a node's name or /**, then {MARKER}", source=path)
    return dict(_sections(document, "", path))


def misspelt_calibration(name: str, value: object) -> str | None:
    """The calibration parameter that an unknown one seems to stand for, if any."""
    for part in name.lower().split("."):
        if close := difflib.get_close_matches(part, CALIBRATION, n=1, cutoff=0.72):
            return close[0]
    if isinstance(value, Collection) and not isinstance(value, str) and len(value) == 18:
        return "servo_ids, zeros or directions"
    return "calibration_file" if name.lower().startswith("calib") else None


def _sections(level: dict[Any, Any], above: str, path: str) -> Iterator[tuple[str, set[str]]]:
    for word, below in level.items():
        key = f"{above.rstrip('/')}/{str(word).lstrip('/')}" if above else str(word)
        if word == MARKER:
            yield above, set(map(str, below)) if isinstance(below, dict) else set()
        elif isinstance(below, dict):
            yield from _sections(below, key, path)
        else:
            raise InputError(
                f"it is not under `{MARKER}:` (two underscores), which must follow the node's name",
                source=path,
                place=f"key {shown(key)}",
            )


def _matches(key: str, node: str) -> bool:
    wildcards = {"*": r"/\w+", "**": r"(/\w+)*"}
    parts = re.sub(r"(/\*\*)+", "/**", "/" + key.removeprefix("/")).split("/")[1:]
    pattern = "".join(wildcards.get(part, "/" + re.escape(part)) for part in parts)
    return re.fullmatch(pattern, node) is not None


def _seems_ours(key: str, names: set[str], node: str, ours: set[str]) -> bool:
    words = set(re.split(r"[\W_]+", key.lower()))
    alike = difflib.SequenceMatcher(None, key.lower(), node).ratio() > 0.8
    if alike or words == {node.removeprefix("rte_")} or {"servo_ids", "zeros"} <= names & ours:
        return True
    mostly_ours = 2 * len(names & ours) > len(names - _ANY_NODES)
    return mostly_ours and bool(names & ours - _COMMON or words & {"rte", "hexapod"})
