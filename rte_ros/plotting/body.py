"""A standing body from above, from the front and from the side."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Polygon, Rectangle
from scipy.spatial import ConvexHull, QhullError

from rte_ros.gaits.gait import HIP_SWING, LIFT_SWING
from rte_ros.geometry import Floats
from rte_ros.model.body import JOINT_KINDS, LEG_PLACES, Body
from rte_ros.plotting import style
from rte_ros.plotting.saving import render

_COLOURS = {"coxa": style.ORANGE, "femur": style.BLUE, "tibia": style.GREEN}
_SWEEP = np.linspace(-1, 1, 9)


@style.styled
def body_picture(body: Body, solids: Sequence[Floats] = ()) -> bytes:
    """A PNG. `solids` are convex shapes to draw behind it, as corners (n, 3) about the torso."""
    figure = Figure(figsize=(12, 9))
    panels = figure.subplot_mosaic("TF;TS;JJ", height_ratios=[1, 1, 0.62])
    servo = body.servo
    figure.suptitle(
        f"{body.name[:60]}: {body.mass:.2f} kg, with servos of {servo.stall_torque:.3g} N m "
        f"and {servo.no_load_speed:.3g} rad/s"
    )
    for key, title, plane in (
        ("T", "From above: it walks to the right", [0, 1]),
        ("F", "From the front", [1, 2]),
        ("S", "From the right", [0, 2]),
    ):
        panels[key].set(
            title=title, xlabel=f"{'xyz'[plane[0]]} (m)", ylabel=f"{'xyz'[plane[1]]} (m)"
        )
        _view(panels[key], body, solids, plane)
    _joint_table(panels["J"], body)
    handles = [
        Patch(color=style.FAINT, label="the URDF's shapes"),
        Patch(fill=False, edgecolor=style.INK, label="torso"),
        *(Line2D([], [], color=colour, lw=3, label=name) for name, colour in _COLOURS.items()),
        Line2D([], [], color=style.RED, label="a foot's swing and lift"),
        Line2D([], [], color=style.MUTED, ls="--", label=f"footprint, {body.radius:g} m"),
    ]
    style.legend_below(figure, handles, len(handles))
    return render(figure, "png")


def _view(axes: Axes, body: Body, solids: Sequence[Floats], plane: list[int]) -> None:
    for points in solids:
        try:
            outline = points[ConvexHull(points[:, plane]).vertices][:, plane]
        except QhullError:
            continue
        axes.add_patch(Polygon(outline, facecolor=style.FAINT, edgecolor="#c5ccd3", lw=0.5))
    width, height = np.take(body.torso_size, plane)
    axes.add_patch(Rectangle((-width / 2, -height / 2), width, height, fill=False, ec=style.INK))
    from_above = 2 not in plane
    swing = (HIP_SWING, 0, 0) if 0 in plane else (0, LIFT_SWING, LIFT_SWING)
    for index, leg in enumerate(body.legs):
        points = leg.points((0, 0, 0))[:, plane]
        for k, colour in enumerate(_COLOURS.values()):
            axes.plot(*points[k : k + 2].T, color=colour, lw=3, marker="o", ms=4, mfc="white")
        axes.add_patch(Circle(points[3], leg.foot_radius, color=style.GREEN, alpha=0.5))
        limits = body.joint_limits[:, 3 * index : 3 * index + 3]
        path = np.array([leg.points(np.clip(k * np.array(swing), *limits))[3] for k in _SWEEP])
        axes.plot(*path[:, plane].T, color=style.RED, lw=1.2)
        if from_above:
            x, y = points[3] + (0, np.sign(points[3, 1]) * (leg.foot_radius + body.radius / 14))
            axes.text(x, y, str(index), ha="center", va="center", size=13, weight="bold")
    if from_above:
        axes.add_patch(Circle((0, 0), body.radius, fill=False, ec=style.MUTED, ls="--"))
        axes.annotate("", (width / 3, 0), (0, 0), arrowprops={"arrowstyle": "-|>", "lw": 2})
    else:
        axes.axhline(-body.standing_height, color=style.OBSTACLE, lw=1)
    axes.set_aspect("equal", adjustable="datalim")


def _joint_table(axes: Axes, body: Body) -> None:
    axes.axis("off")
    axes.set_title("Each joint's standing angle in the URDF, and its direction")
    rows = [["leg", *JOINT_KINDS]]
    for index, leg in enumerate(body.legs):
        cells = [
            f"{joint.name[-28:]}  {round(np.degrees(joint.standing))}°  {joint.direction:+d}"
            for joint in leg.joints
        ]
        rows.append([f"{index}, {LEG_PLACES[index]}", *cells])
    for row, cells in enumerate(rows):
        for x, cell in zip((0.02, 0.16, 0.44, 0.72), cells, strict=True):
            axes.text(x, 0.9 - row / 7.5, cell, weight="normal" if row else "bold")
