"""The report: one self-contained page, its data as CSV, and a table for docs."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jinja2
import numpy as np
from matplotlib.figure import Figure

from rte_ros import __version__
from rte_ros.experiments import fields
from rte_ros.experiments.identity import Mission
from rte_ros.experiments.plan import INTACT, Experiment, Scenario
from rte_ros.experiments.record import Record
from rte_ros.experiments.report import figures
from rte_ros.experiments.report.statistics import Results, Summary, summarise
from rte_ros.experiments.report.tables import cells, csv_files, headline_table, markdown_table
from rte_ros.experiments.settings import arena_of
from rte_ros.files.writing import write_atomically
from rte_ros.model.rules import PAPER, PAPER_NOTICE
from rte_ros.plotting.repertoire import repertoire_figure
from rte_ros.plotting.saving import render
from rte_ros.plotting.style import styled
from rte_ros.repertoire.files import load_repertoire

PAGE = "report.html"
_PIXELS_AN_INCH = 100


class Picture(NamedTuple):
    """A PNG as a data address, with its width in CSS pixels."""

    address: str
    width: int
    caption: str


@styled
def write_report(experiment: Experiment, records: Mapping[str, Record], folder: Path) -> Results:
    """`records` holds the missions that have finished, by key."""
    results = [
        (each, summarise(each, records, experiment.measure)) for each in experiment.scenarios
    ]
    tables = {**csv_files(results), "table.md": markdown_table(results)}
    leading = [(each, summaries) for each, summaries in results if each.headline]
    headline = None
    if any(summary.finished for _, summaries in leading for summary in summaries):
        tables["headline.md"] = headline_table(leading)
        figure = figures.headline(leading)
        figures.note_rules(figure, [each for _, summaries in leading for each in summaries])
        write_atomically(folder / "headline.png", render(figure, "png"))
        headline = _picture(figure, "A hatched bar missed over a tenth of its targets.")
    for name, table in tables.items():
        write_atomically(folder / name, table)
    missions = experiment.missions()
    template = files(__package__).joinpath("report.html.j2").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True, undefined=jinja2.StrictUndefined).render(
        experiment=experiment,
        headline=headline,
        version=__version__,
        paper_rules=any(mission.settings.rules == PAPER for mission in missions),
        planned=len(missions),
        finished=sum(mission.key in records for mission in missions),
        downloads={
            name: _address("text/plain;charset=utf-8", table.encode())
            for name, table in tables.items()
        },
        sections=[_section(*result) for result in results],
        repertoires=list(_repertoires(results)),
    )
    write_atomically(folder / PAGE, page)
    return results


def _address(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(data).decode()}"


def _picture(figure: Figure, caption: str) -> Picture:
    width = round(figure.get_figwidth() * _PIXELS_AN_INCH)
    return Picture(_address("image/png", render(figure, "png")), width, caption)


def _section(scenario: Scenario, summaries: Sequence[Summary]) -> dict[str, object]:
    colours = figures.colours_of(summaries)
    rows = [
        {
            **cells(summary),
            "label": summary.variant.full_label,
            "colour": colours[summary.variant.label],
            "missed": summary.reached < summary.targets,
            "fell": summary.falls > 0,
            "touched": summary.contacts > 0,
        }
        for summary in summaries
    ]
    return {
        "name": scenario.name,
        "note": scenario.note,
        "settings": _shared_settings(scenario),
        "rows": rows,
        "pictures": _pictures(summaries) if any(each.finished for each in summaries) else [],
    }


def _shared_settings(scenario: Scenario) -> dict[str, str]:
    """Those that all variants but the intact one have in common, and that are not the default."""
    variants = [each for each in scenario.variants if each.label != INTACT] or scenario.variants
    first, *others = (vars(m.settings) for each in variants for m in each.missions)
    return {
        name: fields.short_name(value)
        for name, value in first.items()
        if all(other[name] == value for other in others)
        and (name in ("robot", "targets") or value != fields.DEFAULTS[name])
        and not (name == "targets" and (first["waypoints"] or first["duration"]))
    }


def _pictures(summaries: Sequence[Summary]) -> list[Picture]:
    target, samples = figures.sample_target(summaries), figures.sample_missions(summaries)
    mission, _ = next(iter(samples.values()))
    measure = summaries[0].measure
    approach = f"; and the approach to target {target + 1}" if measure == "episodes" else ""
    routes = figures.routes(samples, arena_of(mission.settings), target, measure)
    return [
        _picture(
            figures.note_rules(figures.charts(summaries), summaries),
            f"{measure.capitalize()} a target over whole missions; target by target{approach}.",
        ),
        _picture(
            figures.note_rules(routes, summaries),
            f"The way to target {target + 1} in the mission with seed {mission.settings.seed}.",
        ),
    ]


def _repertoires(results: Results) -> Iterator[Picture]:
    """Each repertoire once, beside what the first method that learns made of it."""
    users: dict[str, list[tuple[str, Mission, Record]]] = defaultdict(list)
    for scenario, summaries in results:
        for summary in summaries:
            for mission, record in summary.finished[:1]:
                where = f"{summary.variant.label} in {scenario.name}, seed {mission.settings.seed}"
                where += f", {PAPER_NOTICE}" * (summary.variant.rules == PAPER)
                users[mission.digests["repertoire_file"]].append((where, mission, record))
    for missions in users.values():
        path = Path(missions[0][1].settings.repertoire_file or "")
        name, repertoire = path.name, load_repertoire(path)
        for where, _, record in missions:
            learned, prior = record.learned, repertoire.outcomes
            if learned.shape == prior.shape and not np.allclose(learned, prior, atol=1e-3):
                figure = repertoire_figure(repertoire, learned, record.gaits.astype(int).tolist())
                yield _picture(figure, f"{name}, before and after {where}.")
                break
        else:
            yield _picture(repertoire_figure(repertoire), f"{name}.")
