"""From a URDF or xacro file to plain, well-formed URDF within the limits."""

import json
import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lxml import etree

from rte_ros.errors import InputError
from rte_ros.files.reading import read_bytes, shown
from rte_ros.importer import limits

Element = Any
"""Of lxml."""


def expand(file: Path, packages: Mapping[str, Path], arguments: Mapping[str, str]) -> Element:
    """The `robot` element. A file that uses xacro, whatever its suffix, is run through it."""
    robot = _parse(read_bytes(file, limits.MAX_BYTES))
    if _uses_xacro(robot):
        robot = _parse(_run_xacro(file, packages, arguments).encode())
        for element in robot.iter():
            element.sourceline = 0  # The owner never sees these lines.
    if robot.tag != "robot":
        raise InputError(f"is not a URDF: its top element is {shown(robot.tag)}, not 'robot'")
    for noun, path, most in (
        ("links", "link", limits.MAX_LINKS),
        ("joints", "joint", limits.MAX_LINKS),
        ("shapes", "link/*/geometry", limits.MAX_SHAPES),
    ):
        if (count := len(robot.findall(path))) > most:
            raise InputError(f"has {count:,} {noun}, and the limit is {most:,}")
    return robot


def _uses_xacro(robot: Element) -> bool:
    return any(
        "xacro" in element.tag or any(re.search(r"\$[({]", value) for value in element.values())
        for element in robot.iter(etree.Element)
    )


def _parse(data: bytes) -> Element:
    if b"<!ENTITY" in data:
        raise InputError("XML entities are not read; use xacro properties")
    if not data.strip():
        raise InputError("the file is empty")
    # ROS forgives an undeclared prefix, which Gazebo's tags often have. It is not fatal here.
    parser = etree.XMLParser(
        recover=True, resolve_entities=False, remove_comments=True, remove_blank_text=True
    )
    blank_lines = data[: len(data) - len(data.lstrip())].count(b"\n")
    try:
        robot = etree.fromstring(data.lstrip(), parser)
    except etree.XMLSyntaxError:
        robot = None
    for error in parser.error_log.filter_from_fatals():
        cause = f"is not well-formed XML: {error.message.strip()}"
        raise InputError(cause, place=f"line {error.line + blank_lines}")
    if robot is None:
        raise InputError("is not XML")
    for element in robot.iter(f"{{{robot.nsmap[None]}}}*") if robot.nsmap.get(None) else ():
        element.tag = etree.QName(element).localname
    etree.cleanup_namespaces(robot)
    return robot


def _run_xacro(file: Path, packages: Mapping[str, Path], arguments: Mapping[str, str]) -> str:
    request = {"file": file, "packages": dict(packages), "arguments": dict(arguments)}
    try:
        done = subprocess.run(
            [sys.executable, "-m", "rte_ros.importer.xacro_process"],
            input=json.dumps(request, default=str),
            capture_output=True,
            text=True,
            errors="replace",
            timeout=limits.MAX_EXPANSION_SECONDS,
        )
        answer = json.loads(done.stdout)
    except subprocess.TimeoutExpired:
        cause = f"xacro ran past the limit of {limits.MAX_EXPANSION_SECONDS} s"
        raise InputError(cause) from None
    except json.JSONDecodeError:
        last = done.stderr.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
        raise InputError(f"xacro failed: {last}") from None
    if "cause" in answer:
        raise InputError(answer["cause"], place=answer["place"])
    return str(answer["urdf"])
