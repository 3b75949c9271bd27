"""The report's figures, from the missions that have finished."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from rte_ros.experiments.identity import Mission
from rte_ros.experiments.plan import INTACT
from rte_ros.experiments.record import TRAILED_TARGETS, Record
from rte_ros.experiments.report.statistics import Results, Summary
from rte_ros.experiments.report.tables import headline_text
from rte_ros.geometry import Pose
from rte_ros.methods import CONTINUOUS_METHODS
from rte_ros.model.profiles import profile_named
from rte_ros.model.rules import PAPER, PAPER_NOTICE
from rte_ros.plotting import style
from rte_ros.plotting.comparisons import Bar, Box, draw_band, draw_bars, draw_boxes
from rte_ros.plotting.route import Route, Stride, draw_route
from rte_ros.world.arenas import Arena

SAMPLE_TARGET = TRAILED_TARGETS
"""The one that the paper follows episode by episode."""
WIDTH_INCHES = 11.8
ROUTES_A_ROW = 4

_COLOURS = {
    "rte": style.BLUE,
    "mcts": style.ORANGE,
    "gp-texplore": style.PURPLE,
    "atlas": style.GREEN,
    INTACT: style.MUTED,
    "stride": style.RED,
    "tripod": "#8c6d31",
}
_SPARE_COLOURS = (style.RED, style.SKY, "#8c6d31", "#393b79", "#9aa400", "#e377c2", style.INK)


def colours_of(summaries: Sequence[Summary]) -> dict[str, str]:
    """By label. A method has the same colour in every scenario."""
    labels = [summary.variant.label for summary in summaries]
    unused = [colour for label, colour in _COLOURS.items() if label not in [*labels, INTACT]]
    taken = {_COLOURS.get(label) for label in labels}
    spare = cycle(dict.fromkeys(each for each in (*_SPARE_COLOURS, *unused) if each not in taken))
    return {label: _COLOURS.get(label) or next(spare) for label in dict.fromkeys(labels)}


def note_rules(figure: Figure, summaries: Sequence[Summary]) -> Figure:
    """Gives the figure a title that says which variants ran under the paper's rules, if any did."""
    labels = [summary.variant.label for summary in summaries if summary.variant.rules == PAPER]
    if labels:
        some = "" if len(labels) == len(summaries) else f": {'; '.join(dict.fromkeys(labels))}"
        figure.suptitle(PAPER_NOTICE.capitalize() + some, wrap=True)
    return figure


def sample_target(summaries: Sequence[Summary]) -> int:
    """The index of the target that the distances and routes show."""
    counts = [len(record.targets) for summary in summaries for record in summary.records]
    return min(SAMPLE_TARGET, *counts) - 1


def charts(summaries: Sequence[Summary]) -> Figure:
    """Panels: a target's cost; the same target by target; in episodes, the approach to one."""
    measure = summaries[0].measure
    figure = Figure(figsize=(WIDTH_INCHES, max(2.9, 0.36 * len(summaries) + 0.9)))
    boxes, by_target, *approach = figure.subplots(1, 3 if measure == "episodes" else 2)
    colours, target = colours_of(summaries), sample_target(summaries)
    draw_boxes(boxes, [_box(summary, colours) for summary in summaries])
    for summary in summaries:
        colour, records = colours[summary.variant.label], summary.records
        draw_band(by_target, [record.costs(measure) for record in records], colour, first=1)
        for axes in approach:
            draw_band(axes, [record.distances_to(target) for record in records], colour, first=0)
    boxes.set(xlabel=f"{measure} a target")
    by_target.set(xlabel="target", ylabel=measure, ylim=(0, None))
    for axes in approach:
        robot = profile_named(summaries[0].variant.missions[0].settings.robot)
        distance = style.axis_label(f"distance to target {target + 1}", robot)
        axes.set(xlabel="episode", ylabel=distance, ylim=(0, None))
    return figure


def headline(results: Results) -> Figure:
    """A group of bars for each scenario, at the width of a README."""
    colours = colours_of([summary for _, summaries in results for summary in summaries])
    groups = [
        (scenario.headline, [_bar(summary, colours) for summary in summaries])
        for scenario, summaries in results
    ]
    rows = sum(len(bars) + 0.8 for _, bars in groups)
    figure = Figure(figsize=(7.2, 0.2 * rows + 0.6))
    axes = figure.add_subplot()
    draw_bars(axes, groups)
    axes.set_xlabel(f"{results[0][1][0].measure} a target: median and quartiles; shorter is better")
    return figure


def _bar(summary: Summary, colours: Mapping[str, str]) -> Bar:
    label, failed = summary.variant.label, summary.reached < 0.9 * summary.targets
    return Bar(_short(label), colours[label], summary.quartiles, headline_text(summary), failed)


def sample_missions(summaries: Sequence[Summary]) -> dict[str, tuple[Mission, Record]]:
    """By label: the first replicate among those that the most variants have finished."""
    by_replicate: dict[int, dict[str, tuple[Mission, Record]]] = {}
    for summary in summaries:
        places = {mission.key: place for place, mission in enumerate(summary.variant.missions)}
        for mission, record in summary.finished:
            samples = by_replicate.setdefault(places[mission.key], {})
            samples[summary.variant.label] = (mission, record)
    return max((by_replicate[place] for place in sorted(by_replicate)), key=len)


def routes(
    samples: Mapping[str, tuple[Mission, Record]], arena: Arena, target: int, measure: str
) -> Figure:
    """A panel for each variant, with its way to the target of this index."""
    rows, columns = math.ceil(len(samples) / ROUTES_A_ROW), ROUTES_A_ROW
    figure = Figure(figsize=(WIDTH_INCHES, 3.0 * rows + 0.35))
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    legend: dict[object, Artist] = {}
    for axes in panels:
        axes.set_axis_off()
    for axes, (label, (mission, record)) in zip(panels, samples.items(), strict=False):
        route = _route(mission, record, arena, target)
        legend |= {handle.get_label(): handle for handle in draw_route(axes, route)}
        count = len(route.strides)
        cost = f"{count} episode{'s' * (count != 1)}"
        if measure == "seconds":
            reached = record.targets[target].reached
            cost = f"{record.costs(measure)[target]:.1f} s" if reached else "missed"
        axes.set_title(f"{_short(label)}: {cost}")
    style.legend_below(figure, list(legend.values()), len(legend) if len(legend) < 6 else 4)
    return figure


def _short(label: str) -> str:
    return label if len(label) <= 24 else label[:23] + "\N{HORIZONTAL ELLIPSIS}"


def _box(summary: Summary, colours: Mapping[str, str]) -> Box:
    label, stars = summary.variant.label, summary.test.stars if summary.test else ""
    return Box(_short(label), colours[label], summary.values, summary.variant.paper, stars)


def _route(mission: Mission, record: Record, arena: Arena, index: int) -> Route:
    target = record.targets[index]
    return Route(
        grid=arena.map,
        robot=profile_named(mission.settings.robot),
        waypoints=[(target.x, target.y)],
        reached=[target.reached],
        strides=[
            Stride(Pose(*record.starts[row]), Pose(*record.ends[row]), Pose(*record.predicted[row]))
            for row in np.flatnonzero(record.aims == index)
        ],
        trail=[(x, y) for aim, x, y in record.trail if aim == index],
        continuous=mission.settings.method in CONTINUOUS_METHODS,
        tolerance=arena.goal_tolerance,
        first_number=index + 1,
    )
