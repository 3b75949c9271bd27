"""The report's figures, from the missions that have finished."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from rte_ros.experiments.identity import Mission
from rte_ros.experiments.plan import INTACT
from rte_ros.experiments.record import Record
from rte_ros.experiments.report.statistics import Summary
from rte_ros.geometry import Pose
from rte_ros.model.profiles import profile_named
from rte_ros.plotting import style
from rte_ros.plotting.comparisons import Box, draw_band, draw_boxes
from rte_ros.plotting.route import Route, Stride, draw_route
from rte_ros.world.arenas import Arena

SAMPLE_TARGET = 5
"""The one that the paper follows episode by episode."""
WIDTH_INCHES = 11.8
ROUTES_A_ROW = 4

_COLOURS = {
    "rte": style.BLUE,
    "mcts": style.ORANGE,
    "gp-texplore": style.PURPLE,
    "atlas": style.GREEN,
    INTACT: style.MUTED,
}
_SPARE_COLOURS = (style.RED, style.SKY, "#8c6d31", "#393b79", "#9aa400", "#e377c2", style.INK)


def colours_of(summaries: Sequence[Summary]) -> dict[str, str]:
    """By label. A method has the same colour in every scenario."""
    labels = [summary.variant.label for summary in summaries]
    unused = [colour for label, colour in _COLOURS.items() if label not in [*labels, INTACT]]
    spare = cycle([*_SPARE_COLOURS, *unused])
    return {label: _COLOURS.get(label) or next(spare) for label in labels}


def sample_target(summaries: Sequence[Summary]) -> int:
    """The index of the target that the distances and routes show."""
    counts = [len(record.targets) for summary in summaries for record in summary.records]
    return min(SAMPLE_TARGET, *counts) - 1


def charts(summaries: Sequence[Summary]) -> Figure:
    """Three panels: episodes a target, the same target by target, and the approach to one."""
    figure = Figure(figsize=(WIDTH_INCHES, max(2.9, 0.36 * len(summaries) + 0.9)))
    boxes, by_target, by_episode = figure.subplots(1, 3)
    colours, target = colours_of(summaries), sample_target(summaries)
    draw_boxes(boxes, [_box(summary, colours) for summary in summaries])
    for summary in summaries:
        colour, records = colours[summary.variant.label], summary.records
        draw_band(by_target, [record.episodes for record in records], colour, first=1)
        draw_band(by_episode, [record.distances_to(target) for record in records], colour, first=0)
    robot = summaries[0].variant.missions[0].settings.robot
    boxes.set(xlabel="episodes a target")
    by_target.set(xlabel="target", ylabel="episodes", ylim=(0, None))
    distance = style.axis_label(f"distance to target {target + 1}", robot)
    by_episode.set(xlabel="episode", ylabel=distance, ylim=(0, None))
    return figure


def sample_missions(summaries: Sequence[Summary]) -> dict[str, tuple[Mission, Record]]:
    """By label: the first replicate among those that the most variants have finished."""
    by_replicate: dict[int, dict[str, tuple[Mission, Record]]] = {}
    for summary in summaries:
        places = {mission.key: place for place, mission in enumerate(summary.variant.missions)}
        for mission, record in summary.finished:
            samples = by_replicate.setdefault(places[mission.key], {})
            samples[summary.variant.label] = (mission, record)
    return max((by_replicate[place] for place in sorted(by_replicate)), key=len)


def routes(samples: Mapping[str, tuple[Mission, Record]], arena: Arena, target: int) -> Figure:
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
        axes.set_title(f"{_short(label)}: {count} episode{'s' * (count != 1)}")
    style.legend_below(figure, list(legend.values()), len(legend))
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
        tolerance=arena.goal_tolerance,
        first_number=index + 1,
    )
