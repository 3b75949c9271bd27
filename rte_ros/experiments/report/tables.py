"""Results as rows: CSV for analysis, and short cells for pages, docs and the terminal."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import asdict, astuple

import numpy as np

from rte_ros.experiments.fields import short_name
from rte_ros.experiments.report.statistics import Results, Summary, trend_of
from rte_ros.experiments.result import Stops
from rte_ros.model.rules import PAPER

Row = dict[str, object]
NOTHING = "\N{EN DASH}"


def csv_files(results: Results) -> dict[str, str]:
    """The text of each file, by name. Every row begins with its scenario and variant."""
    tables = {"summary": _summary_rows, "missions": _mission_rows, "targets": _target_rows}
    return {f"{name}.csv": _csv(results, rows_of) for name, rows_of in tables.items()}


def cells(summary: Summary) -> dict[str, str]:
    """One variant's figures, rounded for reading."""
    quartiles, trend, test = summary.quartiles, summary.trend, summary.test
    seconds, done = summary.decision_seconds(), bool(summary.finished)
    finished, planned = len(summary.finished), len(summary.variant.missions)
    return {
        "missions": f"{finished}" if finished == planned else f"{finished} of {planned}",
        "median": _shown(quartiles and quartiles.median, ".2f"),
        "quartiles": f"[{quartiles.lower:.1f}, {quartiles.upper:.1f}]" if quartiles else "",
        "paper": _shown(summary.variant.paper, ".2f"),
        "recovered": _shown(summary.recovered, ".0%"),
        "paper_recovered": _shown(summary.paper_recovered, ".0%"),
        "u": _shown(test and test.u, "g"),
        "p": "<0.0001" if test and test.p < 1e-4 else _shown(test and test.p, ".2g"),
        "stars": test.stars if test else "",
        "trend": f"{trend.early:.1f} / {trend.late:.1f}" if trend else NOTHING,
        "reached": f"{summary.reached}/{summary.targets}" if done else NOTHING,
        "falls": str(summary.falls) if done else NOTHING,
        "contacts": str(summary.contacts) if done else NOTHING,
        "calibration": _shown(summary.calibration, ".0%"),
        "decision": _shown(seconds and 1000 * seconds, ".1f"),
        "length": _length(summary),
        "ratio": _shown(summary.ratio, ".2f"),
        "load": _shown(summary.servo_load, ".1%"),
        "recovery": "never" if summary.recovery == math.inf else _shown(summary.recovery, ".1f"),
        "stops": " / ".join(map(str, astuple(summary.stops))) if summary.stops else NOTHING,
    }


def _length(summary: Summary) -> str:
    least = min((len(record.targets) for record in summary.records), default=0)
    return f"{least}-{summary.length}" if least < summary.length else str(least or NOTHING)


def compact_table(results: Results) -> list[dict[str, str]]:
    """A row for each variant, without the columns that no row fills."""
    rows = []
    helped = any(each.variant.rules == PAPER for _, summaries in results for each in summaries)
    for scenario, summaries in results:
        for summary in summaries:
            figures = _in_seconds if summary.measure == "seconds" else _in_episodes
            rows.append(
                {
                    "scenario": scenario.name if summary is summaries[0] else "",
                    "variant": summary.variant.label,
                    "rules": summary.variant.rules if helped else NOTHING,
                    "n": str(len(summary.finished)),
                    **figures(cells(summary)),
                }
            )
    filled = [name for name in rows[0] if any(row[name] != NOTHING for row in rows)]
    return [{name: row[name] for name in filled} for row in rows]


def _in_episodes(shown: dict[str, str]) -> dict[str, str]:
    published = "" if shown["paper_recovered"] == NOTHING else f" ({shown['paper_recovered']})"
    return {
        "episodes a target": f"{shown['median']} {shown['quartiles']}".strip(),
        "paper": shown["paper"],
        "recovered (paper)": shown["recovered"] + published,
        "p": shown["p"],
        "first 3 / last 10": shown["trend"],
        **{name: shown[name] for name in ("reached", "falls", "contacts")},
        "in 90% region": shown["calibration"],
        "decision (ms)": shown["decision"],
    }


def _in_seconds(shown: dict[str, str]) -> dict[str, str]:
    return {
        "targets": shown["length"],
        "seconds a target": f"{shown['median']} {shown['quartiles']}".strip(),
        "times the first": shown["ratio"],
        **{name: shown[name] for name in ("p", "recovered", "reached", "falls", "contacts")},
        "servo load": shown["load"],
        "recovery (s)": shown["recovery"],
        "crouches / guard stops / rests": shown["stops"],
    }


def markdown_table(results: Results) -> str:
    """`compact_table`, with the user's names escaped."""
    rows = compact_table(results)
    rule = ["---", "---", *["---:"] * (len(rows[0]) - 2)]
    lines = [list(rows[0]), rule]
    for row in rows:
        scenario, variant, *figures = row.values()
        lines.append([_markdown_text(scenario), _markdown_text(variant), *figures])
    return _markdown(lines)


def headline_table(results: Results) -> str:
    """Markdown: a row of medians for each scenario, and a column for each variant."""
    labels = list(
        dict.fromkeys(s.variant.full_label for _, summaries in results for s in summaries)
    )
    lines = [[f"{results[0][1][0].measure} a target", *map(_markdown_text, labels)]]
    lines.append(["---", *["---:"] * len(labels)])
    for scenario, summaries in results:
        row = {summary.variant.full_label: headline_text(summary) for summary in summaries}
        lines.append([_markdown_text(scenario.headline), *(row.get(k, NOTHING) for k in labels)])
    return _markdown(lines)


def headline_text(summary: Summary) -> str:
    """The median, with whatever went wrong."""
    if summary.quartiles is None:
        return NOTHING
    missed = summary.reached < summary.targets
    faults = [f"reached {summary.reached} of {summary.targets}"] * missed
    faults += [f"{summary.falls} fall{'s' * (summary.falls > 1)}"] * bool(summary.falls)
    # A miss is charged only the time that it was allowed.
    bounded = 2 * sum(r.reached < len(r.targets) for r in summary.records) > len(summary.records)
    return f"{'over ' * bounded}{summary.quartiles.median:.1f}" + (
        f" ({', '.join(faults)})" if faults else ""
    )


def _markdown(lines: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _markdown_text(text: str) -> str:
    # An underscore between two letters or digits is not emphasis.
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _shown(value: float | None, form: str) -> str:
    return NOTHING if value is None else format(value, form)


def _summary_rows(summary: Summary) -> Iterator[Row]:
    lower, median, upper = summary.quartiles or (None, None, None)
    early, late = summary.trend or (None, None)
    u, p = summary.test or (None, None)
    yield {
        "missions": len(summary.finished),
        "missions_planned": len(summary.variant.missions),
        "median": median,
        "lower_quartile": lower,
        "upper_quartile": upper,
        "mean": np.mean(summary.values) if summary.finished else None,
        "paper": summary.variant.paper,
        "recovered": summary.recovered,
        "paper_recovered": summary.paper_recovered,
        "mann_whitney_u": u,
        "p": p,
        "first_three": early,
        "last_ten": late,
        "first_over_last": summary.trend and summary.trend.ratio,
        "targets": summary.targets,
        "reached": summary.reached,
        "share_reached": summary.reached / summary.targets if summary.finished else None,
        "falls": summary.falls,
        "contacts": summary.contacts,
        "within_90_region": summary.calibration,
        "decision_seconds_median": summary.decision_seconds(),
        "decision_seconds_max": summary.decision_seconds(100),
        "measure": summary.measure,
        "times_the_first": summary.ratio,
        "servo_load_max": summary.servo_load,
        "timed_faults": len(summary.recoveries),
        "recovery_seconds_median": summary.recovery,
        **(asdict(summary.stops) if summary.stops else dict.fromkeys(asdict(Stops()))),
    }


def _mission_rows(summary: Summary) -> Iterator[Row]:
    for mission, record in summary.finished:
        seconds = record.decision_seconds
        early, late = trend_of(mission, record, summary.measure) or (None, None)
        yield {
            **{
                name: short_name(value) if isinstance(value, tuple) else value
                for name, value in vars(mission.settings).items()
            },
            "episodes_per_target": record.episodes_per_target,
            "first_three": early,
            "last_ten": late,
            "reached": record.reached,
            "falls": record.falls,
            "contacts": record.contacts,
            "crouches": record.crouches,
            "complete_episodes": record.complete,
            "episodes_within_90_region": record.within_region,
            "hint": "; ".join(f"{name}: {text}" for name, text in record.hint.items()),
            "decision_seconds_median": np.median(seconds) if seconds.size else None,
            "decision_seconds_max": seconds.max() if seconds.size else None,
            "record": f"missions/{mission.key}.json",
            "seconds_per_target": None if record.seconds is None else record.seconds.mean(),
            "simulated_seconds": record.simulated_seconds,
            "servo_load": record.servo_load,
            "guard_stops": record.guard_stops,
            "rests": record.rests,
            "recovery_seconds": " ".join(f"{each:g}" for each in record.recovery_seconds),
        }


def _target_rows(summary: Summary) -> Iterator[Row]:
    for mission, record in summary.finished:
        for number, target in enumerate(record.targets, start=1):
            seconds = None if record.seconds is None else record.seconds[number - 1]
            place = {"seed": mission.settings.seed, "target": number}
            yield {**place, **target._asdict(), "seconds": seconds}


def _csv(results: Results, rows_of: Callable[[Summary], Iterator[Row]]) -> str:
    rows = [
        {"scenario": scenario.name, "variant": summary.variant.label, **row}
        | {"rules": summary.variant.rules}
        for scenario, summaries in results
        for summary in summaries
        for row in rows_of(summary)
    ]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(rows[:1])
    writer.writerows([_csv_cell(value) for value in row.values()] for row in rows)
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.6g}"
    # A spreadsheet would take these for the start of a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return value
