"""`rte bench`: the speed benchmarks."""

import argparse
import sys
from typing import Any

from rte_ros.benchmarks import suite
from rte_ros.benchmarks.figures import FIGURES
from rte_ros.benchmarks.workload import Workload
from rte_ros.cli import options
from rte_ros.errors import InputError, RteError
from rte_ros.files.reading import shown
from rte_ros.repertoire.files import load_repertoire

_ROW = "| {:9} | {:41} | {:>13} | {:28} |"


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(FIGURES)}; default: all")
    add("--repertoire", metavar="FILE", help="hexapod gaits for the paper's method")
    add("--quick", action="store_true", help="small sizes: it only shows that the sections run")
    add("--json", action="store_true", help="print the figures as one JSON object")


def run(args: argparse.Namespace) -> int:
    """A missed target is reported, and is no failure. A section that cannot run is one."""
    _check(args)
    workload = Workload(repertoire_file=args.repertoire, quick=args.quick)
    machine = suite.hardware()
    result: dict[str, Any] = {"hardware": machine, "quick": args.quick, "sections": {}}
    missed, failed = [], {}
    if not args.json:
        _print_head(machine, args.quick)
    for section in dict.fromkeys(args.sections or FIGURES):
        try:
            with options.stdout_to_stderr():
                values = result["sections"][section] = suite.measure(section, workload)
        except RteError as error:
            failed[section] = str(error)
            print(f"rte: section {section} did not run: {error}", file=sys.stderr)
            continue
        for key, figure in FIGURES[section].items():
            if key not in values:
                continue
            value = values[key]
            met = None if args.quick else figure.meets(value)
            if met is False:
                missed.append(f"{section}.{key}")
            if not args.json:
                target = "" if met is None else f"{figure.target}: {'met' if met else 'MISSED'}"
                print(_ROW.format(section, figure.label, figure.shown(value), target), flush=True)
    if args.json:
        options.print_json({**result, "missed": missed, "failed": failed})
    return 1 if failed else 0


def _check(args: argparse.Namespace) -> None:
    for section in args.sections:
        if section not in FIGURES:
            raise InputError(f"unknown section {shown(section)}; choose from {', '.join(FIGURES)}")
    gaits = load_repertoire(args.repertoire) if args.repertoire else None
    if gaits and (gaits.robot.body is None or gaits.periods is not None):
        cause = "the benchmarks need gaits of the hexapod, for episodes"
        raise InputError(cause, source=args.repertoire)


def _print_head(machine: dict[str, str | float], quick: bool) -> None:
    """Markdown, so that the output can stand in docs/performance.md as it is."""
    print(
        "{processor}, {cores} cores, {memory_gb} GB, {system}; Python {python}, NumPy {numpy}, "
        "Numba {numba}; load average {load} at the start.".format(**machine)
    )
    if quick:
        print("A quick run: the sizes are smaller than the labels say, so no target is judged.")
    print("\n" + _ROW.format("section", "figure", "measured", "target"))
    print(_ROW.format("-" * 9, "-" * 41, "-" * 12 + ":", "-" * 28), flush=True)
