"""The flags and the JSON of `rte`, and the arguments of the launch files."""

import argparse
import json
import re
from pathlib import Path

import pytest
from released.record import SAMPLES, assert_kept

from rte_ros.benchmarks.figures import FIGURES
from rte_ros.cli.main import main

COMMANDS = "bench demo experiment goto inspect launch repertoire run servos"


def parser_of(command, monkeypatch):
    """`rte COMMAND --help` hands its parser to `print_help`."""
    shown = []
    monkeypatch.setattr(argparse.ArgumentParser, "print_help", lambda self: shown.append(self))
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    return shown[0]


def arguments(parser):
    """Positional ones go by their place. argparse has no public list of a parser's arguments."""
    found, place = {"required": []}, 0
    for action in parser._actions:
        if isinstance(action.choices, dict) and action.nargs == argparse.PARSER:
            found |= {name: arguments(each) for name, each in action.choices.items()}
            continue
        place += not action.option_strings
        default = str(action.default) if isinstance(action.default, Path) else action.default
        for name in action.option_strings or [f"argument {place}"]:
            choices = action.choices and list(action.choices)
            found[name] = {"default": default, "values": action.nargs, "choices": choices}
            if isinstance(action, argparse._AppendAction):
                found[name]["repeats"] = True
            if action.required and action.nargs != "*":
                found["required"].append(name)
    return found


def test_every_flag_stays(monkeypatch):
    found = {name: arguments(parser_of([name], monkeypatch)) for name in COMMANDS.split()}
    found["--version"] = arguments(parser_of([], monkeypatch))["--version"]
    assert_kept("flags", found)


def test_every_launch_argument_stays(capsys, monkeypatch):
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)  # Else `ros2` takes over this process.
    found = {}
    for name in ("bench.launch.yaml", "hexapod.launch.yaml", "sim.launch.yaml"):
        assert main(["launch", name, "--show-args"]) == 0
        found[name] = dict(re.findall(r"(?m)^(\w+):=(.*)$", capsys.readouterr().out))
    assert_kept("launch", found)


def shape(value):
    """Keys and JSON types, with the items of a list merged into one."""
    if isinstance(value, dict):
        return {key: shape(item) for key, item in value.items()}
    if isinstance(value, list):
        items = [shape(item) for item in value]
        if items and isinstance(items[0], dict):
            return [{key: kind for item in items for key, kind in item.items()}]
        return items[:1]
    return type(value).__name__


def printed(capfd, *words):
    capfd.readouterr()
    main([*map(str, words), "--json"])
    return json.loads(capfd.readouterr().out)


def test_the_json_of_run_stays(capfd, tmp_path):
    (route := tmp_path / "route.csv").write_text("x,y\n1,1.2\n0,0\n")  # The second is blocked.
    place = ("--map", SAMPLES / "arena_v1.yaml", "--start", "0,1.2,0", "--waypoints", route)
    assert_kept("json_run", shape(printed(capfd, "run", "--damage", "remove:4", *place)))


def test_the_json_of_inspect_stays(capfd):
    names = "atlas_v1.npz memory_v1.log repertoire_v1.csv repertoire_v1.yaml waypoints_v1.csv"
    found = {name: printed(capfd, "inspect", SAMPLES / name) for name in names.split()}
    found["arena_v1.yaml"] = printed(capfd, "inspect", SAMPLES / "arena_v1.yaml", "--at", "0,0")
    assert_kept("json_inspect", found)


def test_the_json_of_servos_scan_stays(ros, capfd, tmp_path):
    bus = tmp_path / "bus"
    ros.until_logged(ros.run("rte", "servos", "emulate", "--port", bus), "Serving")
    words = ("servos", "scan", "--port", bus, "--baud-rate", 1_000_000, "--protocol", 1)

    def whole_scan():  # On a loaded machine a reply can come too late.
        scan = printed(capfd, *words)
        return not scan["missing"] and not any(row["trouble"] for row in scan["servos"]) and scan

    assert_kept("json_servos", shape(ros.until(whole_scan)))


def test_the_json_of_bench_stays(capfd):
    """To run every section would take minutes, so their keys come from the table of figures."""
    found = shape(printed(capfd, "bench", "maps", "--quick"))
    found["sections"] = {name: {"includes": list(keys)} for name, keys in FIGURES.items()}
    assert_kept("json_bench", found)
