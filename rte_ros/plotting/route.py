"""The route over the map, with each episode's predicted and real outcome."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import patches, patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rte_ros.geometry import Circle, Floats, Point, Pose
from rte_ros.model.profiles import RobotProfile
from rte_ros.plotting.maps import View, draw_circles, draw_map, outline
from rte_ros.plotting.saving import save_figure
from rte_ros.plotting.style import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    RED,
    axis_label,
    legend_below,
    styled,
)
from rte_ros.world.grid import OccupancyMap

MOST_NUMBERED_WAYPOINTS = 60
_EARLY_TO_LATE = LinearSegmentedColormap.from_list("route", ["#8cc8ea", BLUE, "#0b3556"])
_WAYPOINT_LOOKS = {
    True: (GREEN, "waypoint reached"),
    False: (RED, "waypoint missed"),
    None: (MUTED, "waypoint"),
}


class Stride(NamedTuple):
    """One episode, in the world frame."""

    start: Pose
    end: Pose
    predicted: Pose | None = None


@dataclass(frozen=True, kw_only=True)
class Route:
    """What a picture of a mission shows, in the world frame."""

    grid: OccupancyMap | None
    robot: RobotProfile
    waypoints: Sequence[Point]
    reached: Sequence[bool] = ()
    """For each waypoint that was tried."""
    strides: Sequence[Stride] = ()
    trail: Sequence[Point] = ()
    """The way in finer steps. Without it, the strides' ends are joined."""
    circles: Sequence[Circle] = ()
    """Obstacles on top of the map."""
    tolerance: float | None = None
    first_number: int = 1
    """Written beside the first waypoint."""
    continuous: bool = False
    """The robot did not stand between episodes, so their ends are only marks of time."""

    @property
    def path(self) -> Floats:
        """The way that the robot went, shape (points, 2)."""
        ends = [pose[:2] for stride in self.strides for pose in (stride.start, stride.end)]
        return _points(self.trail if len(self.trail) else ends)


@styled
def save_route(route: Route, path: str | Path, title: str = "") -> None:
    """Saves the picture, with its legend, in the format that the path's suffix names."""
    width, height = np.subtract(*view_of(route)[::-1])
    shape = min(max(height / width, 0.3), 1.3)
    across = 6.2 / math.sqrt(shape)
    figure = Figure(figsize=(across + 0.7, across * shape + 1.4))
    axes = figure.add_subplot()
    handles = draw_route(axes, route)
    axes.set(xlabel=axis_label("x", route.robot), ylabel=axis_label("y", route.robot))
    legend_below(figure, handles, 3)
    if title:
        figure.suptitle(title, wrap=True)
    save_figure(figure, path)


def draw_route(axes: Axes, route: Route) -> list[Line2D]:
    """Returns the entries of a legend."""
    view = view_of(route)
    if route.grid is not None:
        draw_map(axes, route.grid, view)
    draw_circles(axes, route.circles)
    # Marks shrink as they crowd, so that a long mission still shows its way.
    weight = min(max(math.sqrt(40 / max(len(route.strides), 1)), 0.45), 1.0)
    handles = [
        *_draw_path(axes, route, weight),
        *_draw_outcomes(axes, route, weight),
        *_draw_waypoints(axes, route),
    ]
    axes.set(xlim=(view.low[0], view.high[0]), ylim=(view.low[1], view.high[1]), aspect="equal")
    return handles


def view_of(route: Route) -> View:
    """The whole route, and as much of the map as gives it a setting."""
    points = np.concatenate([route.path, _points(route.waypoints)])
    if not len(points):
        points = np.zeros((1, 2)) if route.grid is None else outline(route.grid)
    needed = View.around(points, 1.5 * route.robot.radius)
    if route.grid is None:
        return needed
    span = float((needed.high - needed.low).max())
    wanted = View.around(points, max(0.5 * span, 12 * route.robot.radius))
    mapped = View.around(outline(route.grid))
    return View(
        np.minimum(needed.low, np.maximum(wanted.low, mapped.low)),
        np.maximum(needed.high, np.minimum(wanted.high, mapped.high)),
    )


def _points(points: Sequence[Sequence[float]]) -> Floats:
    return np.array(points, dtype=np.float64).reshape(-1, 2)


def _mark(label: str, marker: str, colour: str, face: str | None = None) -> Line2D:
    return Line2D([], [], ls="", marker=marker, color=colour, mfc=face or colour, label=label)


def _draw_path(axes: Axes, route: Route, weight: float) -> list[Line2D]:
    path = route.path
    if not len(path):
        return []
    line = LineCollection(
        list(np.stack([path[:-1], path[1:]], axis=1)),
        colors=_EARLY_TO_LATE(np.linspace(0, 1, len(path) - 1)),
        linewidths=2.2 * weight,
        capstyle="round",
        zorder=3,
    )
    axes.add_collection(line)
    x, y = path[0]
    radius = route.robot.radius
    axes.add_patch(patches.Circle((x, y), radius, fill=False, color=INK, ls=":", zorder=5))
    axes.plot(x, y, marker="s", markersize=6, color=INK, zorder=5)
    if route.strides:
        yaw = route.strides[0].start.yaw
        nose = (x, x + radius * math.cos(yaw)), (y, y + radius * math.sin(yaw))
        axes.plot(*nose, color=INK, linewidth=1.2, zorder=5)
    return [
        _mark("start, and the robot's size", "s", INK),
        Line2D([], [], color=BLUE, linewidth=2, label="route, darker with time"),
    ]


def _draw_outcomes(axes: Axes, route: Route, weight: float) -> list[Line2D]:
    if not (strides := route.strides):
        return []
    ends = _points([stride.end[:2] for stride in strides])
    x, y = ends.T
    axes.scatter(x, y, s=24 * weight**2, color=BLUE, edgecolors="white", lw=0.5, zorder=4)
    if route.continuous:
        return [_mark("every 3 s, and on arrival", "o", BLUE)]
    handles = [_mark("real end of an episode", "o", BLUE)]
    misses = np.array([(s.predicted[:2], s.end[:2]) for s in strides if s.predicted is not None])
    if len(misses):
        axes.add_collection(
            LineCollection(list(misses), colors=ORANGE, linewidths=0.8 * weight, zorder=2)
        )
        x, y = misses[:, 0].T
        axes.scatter(x, y, s=20 * weight**2, fc="white", ec=ORANGE, lw=1.1 * weight, zorder=2.5)
        handles.append(_mark("predicted end", "o", ORANGE, "white"))
    return handles


def _draw_waypoints(axes: Axes, route: Route) -> list[Line2D]:
    radius = route.tolerance or route.robot.goal_tolerance
    halo = [patheffects.withStroke(linewidth=2.5, foreground="white")]
    handles = {}
    for index, (x, y) in enumerate(route.waypoints):
        reached = route.reached[index] if index < len(route.reached) else None
        colour, label = _WAYPOINT_LOOKS[reached]
        axes.add_patch(patches.Circle((x, y), radius, color=colour, alpha=0.2, lw=0, zorder=1.5))
        axes.plot(x, y, marker="*", markersize=11, color=colour, mec="white", mew=0.5, zorder=6)
        if len(route.waypoints) <= MOST_NUMBERED_WAYPOINTS:
            axes.annotate(
                str(route.first_number + index),
                (x, y),
                xytext=(5, 5),
                textcoords="offset points",
                weight="bold",
                path_effects=halo,
                zorder=7,
            )
        handles[label] = _mark(label, "*", colour)
        handles[label].set_markersize(10)
    return list(handles.values())
