"""`rte repertoire`: build, atlas, plot and convert."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rte_ros.cli import options
from rte_ros.cli.progress import progress_bar
from rte_ros.errors import InputError
from rte_ros.geometry import Floats
from rte_ros.learning.outcomes import Observation
from rte_ros.model.folder import REPERTOIRE_FILE, robot_folder
from rte_ros.model.profiles import profile_named
from rte_ros.model.rules import PAPER, PAPER_NOTICE
from rte_ros.repertoire.atlas import MOST_ROBOTS, atlas_path, save_atlas
from rte_ros.repertoire.choice import for_robot
from rte_ros.repertoire.files import load_repertoire, save_repertoire
from rte_ros.repertoire.table import Repertoire

_DRAWN_STRIDES = 1000
"""The last of a memory's. Older ones have faded from the model."""
_COUNT = options.bounded_int(1)
_USUAL_OUT = Path(REPERTOIRE_FILE)
"""In the robot's folder, if it has one."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the four actions and their arguments."""
    actions = parser.add_subparsers(dest="action", required=True)

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        return actions.add_parser(name, help=summary, description=summary)

    build = action("build", "evolve gaits; after an interruption, the same command goes on")
    add = build.add_argument
    add("-o", "--out", "--output", type=Path, default=_USUAL_OUT, metavar="FILE")
    add("--evaluations", type=_COUNT, default=100_000, metavar="N", help="default: 100000")
    add("--for-damage", action="store_true", help="evolve on damaged robots, for the atlas method")
    add("--generations", type=_COUNT, default=100, metavar="N", help="with --for-damage: 100")
    add("--gaits", type=options.bounded_int(2), default=420, metavar="N", help="likewise: 420")

    atlas = action("atlas", "try every gait on many faulty robots; the .npz goes beside the file")
    atlas.add_argument("file", type=Path, metavar="REPERTOIRE")
    robots = options.bounded_int(1, MOST_ROBOTS)
    atlas.add_argument("--robots", type=robots, default=160, metavar="N", help="default: 160")

    plot = action("plot", "draw a repertoire as the paper does")
    add = plot.add_argument
    add("file", type=Path, metavar="REPERTOIRE")
    add("-o", "--out", "--output", type=Path, default=Path("repertoire.png"), metavar="FILE")
    add("--memory", type=Path, metavar="FILE", help="also draw it after this learning")
    add(
        "--method",
        choices=("atlas", "rte"),
        default="atlas",
        help="whose learner; strides have one",
    )

    convert = action("convert", "from YAML to CSV or back, by the suffixes")
    convert.add_argument("file", type=Path, metavar="FROM")
    convert.add_argument("out", type=Path, metavar="TO")
    convert.add_argument("--remeasure", action="store_true", help="take our simulator's outcomes")

    for each in (build, atlas, plot, convert):
        options.add_robot(each)
    for each in (build, atlas):
        each.add_argument("--seed", type=options.bounded_int(0, 2**63 - 1), default=0, metavar="N")
    for each in (build, convert):
        options.add_rules(each)
    for each in (build, atlas, convert):
        options.add_physics(each)
        each.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster")
        each.add_argument("--workers", type=_COUNT, metavar="N", help="default: one a core")


def run(args: argparse.Namespace) -> int:
    """Carries out the chosen action."""
    {"build": _build, "atlas": _atlas, "plot": _plot, "convert": _convert}[args.action](args)
    return 0


@contextmanager
def _job(args: argparse.Namespace, out: Path, total: int, unit: str) -> Iterator[dict[str, Any]]:
    """The arguments that every long build takes. Its checkpoint lies beside `out`."""
    from rte_ros.evolution.cluster import connect

    with connect(args.scheduler, args.workers) as client, progress_bar(total, unit) as progress:
        yield {
            "client": client,
            "seed": args.seed,
            "checkpoint_file": out.with_name(f"{out.name}.checkpoint.npz"),
            "progress": progress,
            "physics": options.physics_of(args),
        }


def _check_name(path: Path) -> None:
    """Before the long work, not after it."""
    if path.suffix.lower() not in (".yaml", ".yml", ".csv") or path.is_dir():
        raise InputError("a repertoire is saved as a .yaml or .csv file", source=path)


def _build(args: argparse.Namespace) -> None:
    from rte_ros.evolution.damage_aware.repertoire import STAGES, build_damage_aware_repertoire
    from rte_ros.evolution.map_elites import map_elites

    if args.out is _USUAL_OUT and (folder := robot_folder(args.robot)):
        args.out = folder / _USUAL_OUT
    _check_name(args.out)
    robot = profile_named(args.robot)
    if args.for_damage and robot.body is None:
        raise InputError("only the hexapod's gaits are evolved for damage", source="--for-damage")
    if args.for_damage and args.rules == PAPER:
        raise InputError("the paper evolves no gaits for damage", source="--rules paper")
    size = (STAGES, "stages") if args.for_damage else (args.evaluations, "evaluations")
    with _job(args, args.out, *size) as job:
        if args.for_damage and robot.body is not None:
            repertoire = build_damage_aware_repertoire(
                body=robot.body, generations=args.generations, pairs=args.gaits // 2, **job
            )
        else:
            repertoire = map_elites(
                robot=robot, evaluations=args.evaluations, rules=args.rules, **job
            )
    _save(repertoire, args)


def _save(repertoire: Repertoire, args: argparse.Namespace) -> None:
    if args.rules == PAPER:
        repertoire = replace(repertoire, made_by={**repertoire.made_by, "rules": PAPER})
    save_repertoire(repertoire, args.out)
    print(f"{len(repertoire)} gaits in {args.out}" + f", {PAPER_NOTICE}" * (args.rules == PAPER))


def _atlas(args: argparse.Namespace) -> None:
    from rte_ros.evolution.damage_aware.atlas import build_atlas

    repertoire = for_robot(load_repertoire(args.file), args.robot, args.file)
    if repertoire.periods is not None:
        cause = "these are strides, whose atlas `rte robot build` makes along with them"
        raise InputError(cause, source=args.file)
    path = atlas_path(args.file)
    with _job(args, path, args.robots, "robots") as job:
        atlas = build_atlas(repertoire=repertoire, robots=args.robots, **job)
    save_atlas(atlas, path)
    print(f"{len(repertoire)} gaits on {args.robots} robots in {path}")


def _plot(args: argparse.Namespace) -> None:
    from rte_ros.learning.memory.format import read_memory
    from rte_ros.plotting.repertoire import save_repertoire_picture

    repertoire = load_repertoire(args.file)
    if args.memory or robot_folder(args.robot):
        repertoire = for_robot(repertoire, args.robot, args.file)
    learned, tried = None, []
    if args.memory:
        memory = read_memory(args.memory)
        if (memory.fingerprint, memory.body) != (repertoire.fingerprint, repertoire.own_body):
            cause = f"these episodes are not of the gaits in {args.file.name}"
            raise InputError(cause, source=args.memory)
        observations = memory.observations
        learned = _learned(args, repertoire.periods is not None, observations)
        tried = sorted({each.gait for each in observations if each.gait >= 0})
    title = args.file.name + f", {PAPER_NOTICE}" * (repertoire.made_by.get("rules") == PAPER)
    save_repertoire_picture(repertoire, args.out, learned, tried, title=title)
    print(args.out)


def _learned(
    args: argparse.Namespace, strides: bool, observations: Sequence[Observation]
) -> Floats:
    """Each gait's outcome after this learning. A stride's is that of one second, straight on."""
    from rte_ros.methods import make_pilot
    from rte_ros.navigation.pilot import Pilot
    from rte_ros.navigation.stride.learning_pilot import StridePilot

    method = "stride" if strides else args.method
    with closing(make_pilot(method, robot=args.robot, repertoire=args.file)) as pilot:
        if isinstance(pilot, Pilot):
            for observation in observations:
                pilot.learn(observation)
            return pilot.model.predict().mean
        assert isinstance(pilot, StridePilot)
        for observation in observations[-_DRAWN_STRIDES:]:
            pilot.model.observe(observation)
        prediction = pilot.model.predict()
        return np.tensordot(prediction.chances, prediction.velocities[:, :, 0], 1)


def _convert(args: argparse.Namespace) -> None:
    repertoire = load_repertoire(args.file)
    _check_name(args.out)
    args.remeasure |= args.rules == PAPER
    if args.remeasure and repertoire.periods is not None:
        cause = "these are strides, which only `rte robot build` measures; leave out --remeasure"
        raise InputError(cause, source=args.file)
    if args.remeasure and repertoire.robot.body and robot_folder(args.robot):
        # What is measured on a body is that body's, wherever the gaits came from.
        repertoire = replace(repertoire, robot=profile_named(args.robot), made_for=None)
    elif args.remeasure or robot_folder(args.robot):
        repertoire = for_robot(repertoire, args.robot, args.file)
    if args.remeasure:
        from rte_ros.evolution.cluster import connect
        from rte_ros.evolution.trials import measure

        gaits, physics = repertoire.parameters, options.physics_of(args)
        with connect(args.scheduler, args.workers) as client:
            outcomes = measure(client, repertoire.robot, gaits, None, physics=physics)
        made_by = {**repertoire.made_by, "outcomes": "measured again in rte_ros"}
        repertoire = replace(repertoire, outcomes=outcomes, made_by=made_by)
    _save(repertoire, args)
