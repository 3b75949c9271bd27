"""`rte inspect`: what was read in a map, waypoint, repertoire, atlas or memory file."""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from rte_ros.cli import options
from rte_ros.errors import InputError
from rte_ros.files.reading import blamed_on, is_yaml, read_text
from rte_ros.files.yaml_text import parse_document
from rte_ros.geometry import Point
from rte_ros.learning.memory_format import SIGNATURE, Contents, is_memory, read_memory
from rte_ros.repertoire import files as repertoires
from rte_ros.repertoire.atlas import Atlas, load_atlas
from rte_ros.repertoire.table import Repertoire
from rte_ros.world.grid import OccupancyMap
from rte_ros.world.maps import is_map, map_from
from rte_ros.world.waypoints import waypoints_from, waypoints_from_csv

Facts = dict[str, Any]


def configure(parser: argparse.ArgumentParser) -> None:
    options.allow_negative_coordinates(parser)
    parser.add_argument("file", help="a map, waypoint, repertoire, atlas or memory file")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--at", type=options.point, metavar="X,Y", help="what a map has there")


def run(args: argparse.Namespace) -> int:
    content = _read(args.file)
    if isinstance(content, OccupancyMap):
        facts = _map_facts(content, args.at)
    elif args.at is not None:
        raise InputError("--at is for maps, and this is not one", source=args.file)
    elif isinstance(content, Repertoire):
        facts = _repertoire_facts(content)
    elif isinstance(content, Atlas):
        facts = _atlas_facts(content)
    elif isinstance(content, Contents):
        facts = _memory_facts(content)
    else:
        facts = {"kind": "waypoints", "waypoints": content}
    if args.json:
        options.print_json(facts)
    else:
        print("\n".join(_lines(facts)))
    return 0


def _read(path: str) -> OccupancyMap | Repertoire | Atlas | Contents | list[Point]:
    if path.lower().endswith(".npz"):
        return load_atlas(Path(path))
    if is_memory(path):
        return read_memory(path)
    text = read_text(path)
    if text.startswith(SIGNATURE.decode()):
        raise InputError("a memory file in another encoding; save it as UTF-8", source=path)
    if not is_yaml(path, text):
        with blamed_on(path):
            holds_gaits = repertoires.is_repertoire_csv(text)
        return (repertoires.repertoire_from_csv if holds_gaits else waypoints_from_csv)(text, path)
    document = parse_document(text, path)
    if is_map(document):
        return map_from(document)
    if repertoires.repertoire_section(document) is not None:
        return repertoires.repertoire_from(document)
    return waypoints_from(document)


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
    return {
        "kind": "repertoire",
        "gaits": len(repertoire),
        "robot": repertoire.robot.name,
        "fingerprint": repertoire.fingerprint,
        "farthest": round(float(np.hypot(*repertoire.outcomes[:, :2].T).max()), 4),
        "made_by": dict(repertoire.made_by),
    }


def _atlas_facts(atlas: Atlas) -> Facts:
    return {
        "kind": "atlas",
        "robots": len(atlas.damages),
        "gaits": atlas.features.shape[1],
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
