"""Charts that compare variants: bars, box plots, and medians with their quartiles."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.ticker import MaxNLocator

from rte_ros.geometry import Floats
from rte_ros.plotting.style import INK, MUTED


class Box(NamedTuple):
    """One row of a box plot. `published` is the paper's figure."""

    label: str
    colour: str
    values: Sequence[float]
    published: float | None = None
    remark: str = ""
    """Written beside the box."""


class Bar(NamedTuple):
    """One row of a bar chart."""

    label: str
    colour: str
    quartiles: tuple[float, float, float] | None
    text: str
    failed: bool = False
    """Its length is mostly penalties, so it is hatched and does not set the scale."""


def draw_bars(axes: Axes, groups: Sequence[tuple[str, Sequence[Bar]]]) -> None:
    """Named groups of bars from the top, each to its median, with a line over its quartiles."""
    measured = [
        (bar.quartiles[1], bar.failed) for _, bars in groups for bar in bars if bar.quartiles
    ]
    sound = [median for median, failed in measured if not failed]
    longest = 1.2 * max(sound or [median for median, _ in measured], default=0) or 1.0
    row, ticks = 0.0, {}
    for name, bars in groups:
        axes.annotate(
            textwrap.fill(name, 18),
            (0, row + (len(bars) - 1) / 2),
            xytext=(-8 - 6 * max(len(bar.label) for _, each in groups for bar in each), 0),
            textcoords="offset points",
            ha="right",
            va="center",
            weight="bold",
        )
        for bar in bars:
            _draw_bar(axes, row, bar, longest)
            ticks[row], row = bar.label, row + 1
        row += 0.8
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set(xlim=(0, longest), ylim=(row - 1, -0.8))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")


def _draw_bar(axes: Axes, row: float, bar: Bar, longest: float) -> None:
    lower, median, upper = np.minimum(bar.quartiles or (0, 0, 0), longest)
    if bar.failed:
        axes.barh(row, median, 0.8, fc="white", ec=to_rgba(bar.colour, 0.6), hatch="////", lw=0)
    else:
        axes.barh(row, median, 0.8, color=bar.colour)
        axes.hlines(row, lower, upper, color=INK, linewidth=1)
    end = median if bar.failed else upper
    inside = end > longest * (0.97 - 0.016 * len(bar.text))
    axes.annotate(
        bar.text,
        (min(end, median if bar.failed else lower) if inside else end, row),
        xytext=(-5 if inside else 4, 0),
        textcoords="offset points",
        ha="right" if inside else "left",
        va="center_baseline",
        bbox={"fc": "white", "lw": 0, "pad": 0.8} if inside else None,
    )


def draw_boxes(axes: Axes, boxes: Sequence[Box]) -> None:
    """One box a row, from the top, with a dot for each value and a diamond for the paper's."""
    for row, box in enumerate(boxes):
        if box.values:
            _draw_box(axes, row, box)
        if box.published is not None:
            axes.plot(box.published, row, "D", ms=5.5, mfc="white", mec=INK, mew=1.1, zorder=4)
        beside = axes.get_yaxis_transform()
        axes.text(1.01, row, box.remark, transform=beside, va="center", color=MUTED)
    axes.set_yticks(range(len(boxes)), [box.label for box in boxes])
    axes.set_ylim(len(boxes) - 0.4, -0.6)
    axes.set_xlim(0, 1.03 * axes.get_xlim()[1])
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")


def _draw_box(axes: Axes, row: int, box: Box) -> None:
    lower, median, upper = np.percentile(box.values, (25, 50, 75))
    axes.hlines(row, min(box.values), max(box.values), color=box.colour, linewidth=1)
    axes.barh(row, upper - lower, 0.56, lower, fc=to_rgba(box.colour, 0.25), ec=box.colour, lw=1)
    axes.vlines(median, row - 0.28, row + 0.28, color=box.colour, linewidth=2.4, zorder=3)
    scatter = (np.arange(len(box.values)) * 0.618 + 0.5) % 1 - 0.5
    axes.scatter(box.values, row + 0.36 * scatter, s=8, color=box.colour, alpha=0.7, lw=0)


def draw_band(axes: Axes, series: Sequence[Floats], colour: str, *, first: int) -> None:
    """The median and quartiles of several series. One that ends early keeps its last value."""
    series = [each for each in series if len(each)]
    if not series:
        return
    length = max(map(len, series))
    padded = [np.pad(each, (0, length - len(each)), mode="edge") for each in series]
    lower, median, upper = np.percentile(padded, (25, 50, 75), axis=0)
    steps = first + np.arange(length)
    axes.fill_between(steps, lower, upper, color=colour, alpha=0.16, linewidth=0)
    axes.plot(steps, median, color=colour, linewidth=1.8, marker="o" if length == 1 else "")
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
    axes.grid(axis="y", visible=True)
