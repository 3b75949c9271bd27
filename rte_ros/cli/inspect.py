"""`rte inspect`: what was read in a map, a route, or any file that rte_ros writes or ships."""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rte_ros.cli import options
from rte_ros.errors import InputError
from rte_ros.files.reading import blamed_on, is_yaml, read_text
from rte_ros.files.versions import check_version
from rte_ros.files.yaml_text import Document, parse_document
from rte_ros.geometry import Point
from rte_ros.hardware.dynamixel.calibration import FIELDS, load_calibration
from rte_ros.learning.memory.format import SIGNATURE, Contents, is_memory, read_memory
from rte_ros.model.body_file import body_from
from rte_ros.nodes.common.runtime import imported
from rte_ros.repertoire import files as repertoires
from rte_ros.repertoire.atlas import Atlas, load_atlas
from rte_ros.repertoire.table import Repertoire
from rte_ros.world.grid import OccupancyMap
from rte_ros.world.maps import is_map, map_from
from rte_ros.world.route_columns import echoed_route
from rte_ros.world.waypoints import names_a_route, waypoints_from, waypoints_from_csv

Facts = dict[str, Any]


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.allow_negative_coordinates(parser)
    parser.add_argument("file", help="a map, a route, or any file that rte_ros writes or ships")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--at", type=options.point, metavar="X,Y", help="what a map has there")


def run(args: argparse.Namespace) -> int:
    """Prints the facts of one file."""
    facts = _facts(args.file, args.at)
    if args.at is not None and facts["kind"] != "map":
        raise InputError("--at is for maps, and this is not one", source=args.file)
    if args.json:
        options.print_json(facts)
    else:
        print("\n".join(_lines(facts)))
    return 0


def _facts(path: str, at: Point | None) -> Facts:
    if path.lower().endswith(".npz"):
        return _atlas_facts(load_atlas(Path(path)))
    if path.lower().endswith(".mcap"):
        return dict(imported("rte_ros.nodes.record.reader:summary", extra="view")(path))
    if is_memory(path):
        return _memory_facts(read_memory(path))
    text = read_text(path)
    if text.startswith(SIGNATURE.decode()):
        raise InputError("a memory file in another encoding; save it as UTF-8", source=path)
    if not is_yaml(path, text) and not path.endswith(".rviz"):
        with blamed_on(path):
            if not echoed_route(text) and repertoires.is_repertoire_csv(text):
                return _repertoire_facts(repertoires.repertoire_from_csv(text, path))
        return {"kind": "waypoints", "waypoints": waypoints_from_csv(text, path)}
    document = parse_document(text, path)
    # The first document tells the kind. Only a route may have more.
    first = replace(document, parts=document.parts[:1])
    if is_map(first):
        return _map_facts(map_from(document), at)
    if repertoires.repertoire_section(first) is not None and "settings" not in first.value:
        return _repertoire_facts(repertoires.repertoire_from(document))
    if isinstance(first.value, dict) and (facts := _settings_facts(first, Path(path))):
        return facts
    return {"kind": "waypoints", "waypoints": waypoints_from(document)}


def _settings_facts(document: Document, path: Path) -> Facts | None:
    """Of the YAML files that are neither maps nor routes."""
    top = document.value
    if {"format", "rte_ros", "settings"} <= set(top):
        from rte_ros.experiments.store import FORMAT  # It is slow to import.

        with document.at(top, "format"):
            check_version(top["format"], FORMAT, "result", "format")
        return {
            "kind": "result",
            "rte_ros": str(top["rte_ros"]),
            "settings": _texts(top["settings"]),
        }
    if "torso" in top or {"legs", "servo"} <= set(top):
        body = body_from(document)
        kept = ("name", "radius", "standing_height", "fingerprint")
        facts = {name: getattr(body, name) for name in kept}
        return {"kind": "body", **facts, "mass": round(body.mass, 6), "servo": body.servo.name}
    if "scenarios" in top:
        from rte_ros.experiments.scenario_file import load_experiment  # It is slow to import.

        study = load_experiment(path)
        names = [scenario.name for scenario in study.scenarios]
        return {"kind": "experiment", "scenarios": names, "missions": len(study.missions())}
    if isinstance(top.get("launch"), list):
        arguments = [_texts(each.get("arg")) for each in top["launch"] if isinstance(each, dict)]
        defaults = {each["name"]: each.get("default") for each in arguments if "name" in each}
        return {"kind": "launch", "arguments": defaults}
    if "Visualization Manager" in top:
        return {"kind": "rviz"}
    sections = {
        node: _texts(keys["ros__parameters"])
        for node, keys in top.items()
        if isinstance(keys, dict) and "ros__parameters" in keys
    }
    if any("calibration_version" in v or set(v) == set(FIELDS) for v in sections.values()):
        calibration = load_calibration(path, any_body=True)
        return {"kind": "calibration", **{name: getattr(calibration, name) for name in FIELDS}}
    if sections and not any(names_a_route(list(names)) for names in sections.values()):
        return {"kind": "parameters", "nodes": {node: list(v) for node, v in sections.items()}}
    return None


def _texts(mapping: object) -> dict[str, str]:
    return {key: str(value) for key, value in mapping.items()} if isinstance(mapping, dict) else {}


def _map_facts(grid: OccupancyMap, at: Point | None) -> Facts:
    occupied, unknown = int(np.count_nonzero(grid.occupied)), int(np.count_nonzero(grid.unknown))
    return {
        "kind": "map",
        "width": grid.width,
        "height": grid.height,
        "resolution": grid.resolution,
        "origin": list(grid.origin),
        "occupied": occupied,
        "free": grid.cells.size - occupied - unknown,
        "unknown": unknown,
        **({} if at is None else {"at": grid.state_at(*at)}),
    }


def _repertoire_facts(repertoire: Repertoire) -> Facts:
    periods = repertoire.periods
    return {
        "kind": "repertoire",
        "gaits": len(repertoire),
        "robot": repertoire.robot.name,
        "fingerprint": repertoire.fingerprint,
        "farthest": round(float(np.hypot(*repertoire.outcomes[:, :2].T).max()), 4),
        **({} if periods is None else {"periods": [float(periods.min()), float(periods.max())]}),
        "made_by": dict(repertoire.made_by),
    }


def _atlas_facts(atlas: Atlas) -> Facts:
    return {
        "kind": "atlas",
        "robots": len(atlas.damages),
        "gaits": atlas.features.shape[1],
        **({"steerings": atlas.features.shape[2]} if atlas.features.ndim == 4 else {}),
        "fingerprint": atlas.fingerprint,
        "faults": dict(Counter(fault.kind for damage in atlas.damages for fault in damage)),
    }


def _memory_facts(contents: Contents) -> Facts:
    return {
        "kind": "memory",
        "episodes": len(contents.observations),
        "damaged": contents.damaged,
        "robot": contents.robot,
        "fingerprint": contents.fingerprint,
        "endings": dict(Counter(episode.ending.value for episode in contents.observations)),
    }


def _lines(facts: Facts) -> list[str]:
    lines = []
    for name, value in facts.items():
        if name == "waypoints":
            lines.append(f"{name:12} {len(value)}")
            lines += [f"{number:<12} {x}, {y}" for number, (x, y) in enumerate(value, 1)]
        elif isinstance(value, dict):
            lines += [name, *(f"  {key:10} {item}" for key, item in value.items())] if value else []
        else:
            lines.append(f"{name:12} {value}")
    # A file's own text must not reach the terminal as control codes, nor fail in an ASCII locale.
    return [line.encode("unicode_escape").decode() for line in lines]
