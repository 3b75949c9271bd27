"""The repertoire as the paper draws it: a dot where each gait ends, a line for its heading."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize, hsv_to_rgb
from matplotlib.figure import Figure

from rte_ros.geometry import Floats
from rte_ros.plotting.saving import save_figure
from rte_ros.plotting.style import FAINT, INK, axis_label, styled
from rte_ros.repertoire.table import Repertoire


@styled
def save_repertoire_picture(
    repertoire: Repertoire,
    path: str | Path,
    learned: Floats | None = None,
    tried: Sequence[int] = (),
    title: str = "",
) -> None:
    """Saves `repertoire_figure` in the format that the path's suffix names."""
    save_figure(repertoire_figure(repertoire, learned, tried, title), path)


def repertoire_figure(
    repertoire: Repertoire,
    learned: Floats | None = None,
    tried: Sequence[int] = (),
    title: str = "",
) -> Figure:
    """With `learned` outcomes (gaits, 3), a second panel shows where the same gaits lead now.

    A gait keeps its colour in both panels. The rows in `tried` are ringed.
    """
    before = repertoire.outcomes
    kind = "gaits" if repertoire.periods is None else "strides, a second of each"
    panels = {f"{len(repertoire):,} {kind}": before}
    if learned is not None:
        panels = {f"Before learning: {len(repertoire):,} {kind}": before, "After learning": learned}
    rows = sorted({row for row in tried if row >= 0})
    reach = 1.12 * max(float(np.abs(shown[:, :2]).max()) for shown in panels.values()) or 1.0

    figure = Figure(figsize=(4.9 * len(panels) + 0.3, 5.3 if title else 5.0))
    all_axes = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, (name, shown) in zip(all_axes, panels.items(), strict=True):
        _draw_outcomes(axes, shown, _colours(before), reach)
        axes.set_title(name)
        axes.set_xlabel(axis_label("to the left", repertoire.robot))
        if rows:
            label = f"tried ({len(rows)})"
            axes.scatter(*shown[rows, 1::-1].T, s=42, fc="none", ec=INK, lw=0.8, label=label)
    all_axes[0].set_ylabel(axis_label("forward", repertoire.robot))
    if rows:
        all_axes[-1].legend(loc="upper right", handletextpad=0.1)
    if title:
        figure.suptitle(title, wrap=True)
    return figure


def _colours(outcomes: Floats) -> Floats:
    """Hue for the direction and depth for the distance."""
    distance = Normalize(vmin=0)(np.hypot(outcomes[:, 0], outcomes[:, 1]))
    hue = (np.arctan2(outcomes[:, 1], outcomes[:, 0]) / (2 * np.pi) + 0.57) % 1
    return np.asarray(hsv_to_rgb(np.c_[hue, 0.35 + 0.55 * distance, 0.85 - 0.15 * distance]))


def _draw_outcomes(axes: Axes, outcomes: Floats, colours: Floats, reach: float) -> None:
    """Seen from above, with the robot in the middle and facing up."""
    crowding = min(max(np.sqrt(350 / len(outcomes)), 0.4), 1.3)
    places = outcomes[:, 1::-1]
    headings = np.c_[np.sin(outcomes[:, 2]), np.cos(outcomes[:, 2])]
    strokes = np.stack([places, places + 0.055 * crowding * reach * headings], axis=1)
    axes.axhline(0, color=FAINT, linewidth=0.8, zorder=0)
    axes.axvline(0, color=FAINT, linewidth=0.8, zorder=0)
    axes.add_collection(LineCollection(list(strokes), colors=colours, linewidths=0.9 * crowding))
    axes.scatter(places[:, 0], places[:, 1], s=14 * crowding**2, c=colours, linewidths=0)
    axes.plot(0, 0, marker="^", markersize=9, color=INK, markeredgecolor="white")
    axes.set(xlim=(reach, -reach), ylim=(-reach, reach), aspect="equal")
