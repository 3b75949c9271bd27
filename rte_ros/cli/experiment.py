"""`rte experiment`: replicated missions, statistics and a report."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from rte_ros.cli import options
from rte_ros.cli.progress import progress_bar
from rte_ros.errors import InputError, RteError
from rte_ros.evolution.cluster import connect, usable_cores
from rte_ros.experiments.identity import Mission
from rte_ros.experiments.plan import Experiment
from rte_ros.experiments.record import Record
from rte_ros.experiments.report.page import PAGE, write_report
from rte_ros.experiments.report.statistics import Results
from rte_ros.experiments.report.tables import compact_table
from rte_ros.experiments.runner import Outcomes, run_here, run_on
from rte_ros.experiments.scenario_file import MOST_REPLICATES, load_experiment
from rte_ros.experiments.store import Store
from rte_ros.files.resources import shipped
from rte_ros.model.rules import PAPER, PAPER_NOTICE

_TERMINAL_COLUMNS = (
    *("scenario", "variant", "rules", "n", "targets", "episodes a target", "seconds a target"),
    *("paper", "times the first", "reached", "falls", "contacts", "servo load", "recovery (s)"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    add, names = parser.add_argument, ", ".join(_shipped_files())
    files = f"a scenario file, or a shipped one: {names} (default: paper)"
    add("file", nargs="?", default="paper", metavar="FILE", help=files)
    folder = "for the missions and the report (default: results/NAME); use it again to resume"
    add("--out", "--output", "-o", type=Path, metavar="FOLDER", help=folder)
    count = options.bounded_int(1, MOST_REPLICATES)
    add("--replicates", type=count, metavar="N", help="missions for each variant, over the file's")
    add("--only", action="append", metavar="NAME", help="a scenario or a shell pattern; repeatable")
    options.add_rules(parser, None)
    place = parser.add_mutually_exclusive_group().add_argument
    place("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    workers = "local worker processes (default: one for each core); 1 runs in this process"
    place("--workers", type=options.bounded_int(1, 1024), metavar="N", help=workers)
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--list", action="store_true", help="check the file and list its scenarios")
    mode("--report-only", action="store_true", help="report on the missions finished so far")


def run(args: argparse.Namespace) -> int:
    """Runs the missions that the folder lacks, then writes the report."""
    path = _scenario_file(args.file)
    experiment = load_experiment(path, args.replicates, args.rules)
    if args.only:
        experiment = experiment.only(args.only)
    store = Store(args.out or Path("results", path.stem))
    missions = experiment.missions()
    records = {m.key: record for m in missions if (record := store.load(m, experiment.measure))}
    if args.list:
        _list(experiment, records)
        return 0
    if args.report_only and not records:
        raise InputError("no mission of this experiment has finished here", source=store.folder)

    store.prepare()
    waiting = [mission for mission in missions if mission.key not in records]
    print(f"{len(records)} of {len(missions)} missions are in {store.folder}", file=sys.stderr)
    failures = 0
    if waiting and not args.report_only:
        try:
            failures = _run(args, experiment, waiting, store, records)
        except KeyboardInterrupt:
            print("Stopped. Finished missions are kept: the same command goes on.", file=sys.stderr)
            raise
    _print_table(write_report(experiment, records, store.folder))
    print(f"Report: {store.folder / PAGE}")
    if failures:
        raise RteError(f"{failures} missions could not be run; the same command tries them again")
    return 0


def _shipped_files() -> dict[str, Path]:
    folder = shipped("config/experiments/paper.yaml").parent
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def _scenario_file(name: str) -> Path:
    if Path(name).is_file():
        return Path(name)
    choices = _shipped_files()
    if name.removesuffix(".yaml") not in choices:
        cause = f"no such file, and not a shipped experiment ({', '.join(choices)})"
        raise InputError(cause, source=name)
    return choices[name.removesuffix(".yaml")]


def _run(
    args: argparse.Namespace,
    experiment: Experiment,
    waiting: Sequence[Mission],
    store: Store,
    records: dict[str, Record],
) -> int:
    """Adds to `records`, and returns how many missions could not be run."""
    names = {
        mission.key: f"{scenario.name}, {variant.label}, seed {mission.settings.seed}"
        for scenario in reversed(experiment.scenarios)
        for variant in scenario.variants
        for mission in variant.missions
    }
    failures, bar = 0, progress_bar(len(waiting), "missions", lines=False)
    with _started(args, waiting, store) as outcomes, bar as progress:
        for done, (mission, outcome) in enumerate(outcomes, 1):
            if isinstance(outcome, Record):
                records[mission.key] = outcome
                news = (
                    f"{outcome.costs(experiment.measure).mean():.1f} {experiment.measure} a target"
                )
                missed = len(outcome.targets) - outcome.reached
                news += f", {missed} missed" if missed else ""
                news += f", {outcome.contacts} contacts" if outcome.contacts else ""
                if mission.settings.rules == PAPER:
                    news += f", {outcome.falls} falls, {PAPER_NOTICE}"
                elif outcome.falls:
                    news += ", then a fall"
            else:
                failures += 1
                news = f"not run: {outcome}"
            count = f"[{len(records) + failures}/{len(names)}]"
            print(f"{count} {names[mission.key]}: {news}", file=sys.stderr, flush=True)
            progress(done, "")
    return failures


@contextmanager
def _started(
    args: argparse.Namespace, waiting: Sequence[Mission], store: Store
) -> Iterator[Outcomes]:
    workers = min(args.workers or usable_cores(), len(waiting))
    if args.scheduler is None and workers == 1:
        yield run_here(waiting, store)
        return
    with connect(args.scheduler, workers) as client:
        if not client.nthreads():
            print("The scheduler has no worker yet; waiting for one.", file=sys.stderr)
        yield run_on(client, waiting, store)


def _list(experiment: Experiment, records: dict[str, Record]) -> None:
    rows = []
    for scenario in experiment.scenarios:
        keys = [mission.key for variant in scenario.variants for mission in variant.missions]
        labels = "; ".join(variant.full_label for variant in scenario.variants)
        rows.append((scenario.name, labels, f"{sum(key in records for key in keys)}/{len(keys)}"))
    _print_rows(("scenario", "variants", "finished"), rows)


def _print_table(results: Results) -> None:
    rows = compact_table(results)
    columns = [name for name in _TERMINAL_COLUMNS if name in rows[0]]
    _print_rows(columns, [[row[name] for name in columns] for row in rows])


def _print_rows(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    table = Table(box=None, pad_edge=False)
    for index, name in enumerate(columns):
        table.add_column(name, justify="left" if index < 2 else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 200).print(table)
