"""One look for every picture. The hues stay apart for colour-blind readers."""

from collections.abc import Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from rte_ros.model.profiles import RobotProfile

INK = "#22303c"
MUTED = "#7b8794"
FAINT = "#e4e8ec"
FLOOR = "#fbfaf7"
OBSTACLE = "#55626e"
BLUE = "#0072b2"
ORANGE = "#e08a00"
GREEN = "#009e73"
RED = "#cc3d2b"
PURPLE = "#a55194"
SKY = "#56b4e9"

_SETTINGS: dict[Any, Any] = {
    # Titles hold users' text, where a dollar sign is a dollar sign.
    "text.parse_math": False,
    "text.usetex": False,
    "text.color": INK,
    "font.size": 9.5,
    "axes.titlesize": 10.5,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": FAINT,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "figure.titlesize": 12,
    "figure.titleweight": "bold",
    "figure.constrained_layout.use": True,
    "savefig.dpi": 130,
    "savefig.facecolor": "white",
    "svg.hashsalt": "rte_ros",
}

styled = rc_context(_SETTINGS)
"""Decorates a function that makes a figure and renders it."""


def legend_below(figure: Figure, handles: Sequence[Artist], columns: int) -> None:
    """A legend in a strip of its own. Matplotlib 3.6 has no ``outside`` places."""
    legend = figure.legend(handles=handles, loc="lower center", ncols=columns)
    top = legend.get_window_extent().y1 / figure.bbox.height
    figure.set_layout_engine("constrained", rect=(0, top, 1, 1 - top))


def axis_label(axis: str, robot: RobotProfile) -> str:
    """With the robot's unit of length: metres, if it has a body."""
    return f"{axis} ({'units' if robot.body is None else 'm'})"
