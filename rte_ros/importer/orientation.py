"""Which way is up and which is forward, and so which leg is which."""

import math

import numpy as np

from rte_ros.errors import InputError
from rte_ros.geometry import Floats
from rte_ros.importer.limbs import Limb, across, unit

DIRECTIONS = {
    sign + name: float(f"{sign}1") * axis
    for name, axis in zip("xyz", np.eye(3), strict=True)
    for sign in ("", "-")
}
"""Of the root link, in the order in which they are preferred as forward."""
_MOST_SKEW = math.radians(35)
_ALIGNED = math.cos(math.radians(3))


def torso_axes(
    limbs: list[Limb],
    appendages: list[Floats],
    up: str | None,
    forward: str | None,
    warnings: list[str],
) -> Floats:
    """Forward, left and up as columns, in the root's frame. A name in `DIRECTIONS` overrides."""
    z = _up(limbs, up)
    for limb in limbs:
        _check_roles(limb, z)
    if up is None and z[2] < _ALIGNED:
        warnings.append(f"Up is taken as {_named(z)} of the URDF, from the legs (see --up).")
    if forward is None:
        x = _forward(np.array([limb.origins[0] for limb in limbs]), z, appendages)
        if x[0] < _ALIGNED:
            warnings.append(f"Forward is guessed as {_named(x)} of the URDF (see --forward).")
    elif abs(DIRECTIONS[forward] @ z) > 0.7:
        raise InputError(f"--forward {forward} points up or down")
    else:
        x = unit(across(DIRECTIONS[forward], z))
    return np.column_stack([x, np.cross(z, x), z])


def in_leg_order(limbs: list[Limb]) -> list[Limb]:
    """From the left rear, clockwise. The limbs are in the torso's axes, about the hips' centre."""
    by_side = sorted(limbs, key=lambda limb: -limb.origins[0, 1])
    left, right = by_side[:3], by_side[3:]
    if min(left[-1].origins[0, 1], -right[0].origins[0, 1]) < 1e-3:
        raise InputError("it does not have three hips on each side (see --forward)")
    left.sort(key=lambda limb: limb.origins[0, 0])
    right.sort(key=lambda limb: -limb.origins[0, 0])
    return left + right


def _named(direction: Floats) -> str:
    for name, axis in DIRECTIONS.items():
        if axis @ direction >= _ALIGNED:
            return name
    return "({:.2f}, {:.2f}, {:.2f})".format(*direction)


def _snapped(direction: Floats) -> Floats:
    return DIRECTIONS.get(_named(direction), direction)


def _up(limbs: list[Limb], given: str | None) -> Floats:
    hips = np.array([limb.origins[0] for limb in limbs])
    normal = np.linalg.svd(hips - hips.mean(axis=0))[2][2]
    axes = np.array([limb.axes[0] for limb in limbs])
    mean = (np.sign(axes @ normal)[:, None] * axes).mean(axis=0)
    z = unit(mean) if np.linalg.norm(mean) > 0.7 and abs(mean @ normal) > 0.7 else normal
    z = _snapped(z * np.sign(z[np.abs(z).argmax()]))
    if given is not None:
        if abs(DIRECTIONS[given] @ z) < 0.5:
            raise InputError(f"--up {given} is not along the hips' axes, which is {_named(z)}")
        return np.asarray(z * np.sign(DIRECTIONS[given] @ z))
    # Feet hang below their hips in the middle of the joints' travel.
    rises = []
    for limb in limbs:
        middle = limb.posed(np.nan_to_num(limb.limits, posinf=0, neginf=0).mean(axis=1))
        rises.append((middle.foot - middle.origins[1]) @ z / np.linalg.norm(limb.tibia))
    # ROS has z up, so it takes more to overrule that.
    return -z if min(rises) > (0.6 if z[2] >= _ALIGNED else 0.05) else z


def _check_roles(limb: Limb, up: Floats) -> None:
    hip, femur, knee = limb.axes
    for name, cosine, rule in (
        (limb.names[0], abs(hip @ up), "the first must turn about the vertical"),
        (limb.names[1], np.linalg.norm(np.cross(hip, femur)), "the second must lift the leg"),
        (limb.names[2], abs(femur @ knee), "the third must be parallel to the second"),
    ):
        if cosine < math.cos(_MOST_SKEW):
            skew = math.degrees(math.acos(cosine))
            cause = f"of a leg's joints {rule}, and this one is {skew:.0f}° off"
            raise InputError(cause, place=f"joint {name}")


def _forward(hips: Floats, up: Floats, appendages: list[Floats]) -> Floats:
    """Along a line of mirror symmetry that has three hips on each side."""
    centre = hips.mean(axis=0)
    flat = across(hips - centre, up)
    size = np.linalg.norm(flat, axis=1).mean()
    if size < 1e-3:
        raise InputError("all six hips turn about the same line")

    def asymmetry(ahead: Floats) -> float:
        side = np.cross(up, ahead)
        offsets = flat @ side
        if (offsets > 0.05 * size).sum() != 3 or (offsets < -0.05 * size).sum() != 3:
            return math.inf
        mirrored = flat - 2 * np.outer(offsets, side)
        return float(np.linalg.norm(flat[:, None] - mirrored, axis=-1).min(axis=1).mean() / size)

    own = [unit(across(axis, up)) for axis in DIRECTIONS.values() if abs(axis @ up) < 0.7]
    gaps = [np.cross(a - b, up) for a in flat for b in flat if math.dist(a, b) > 0.05 * size]
    candidates = own + sorted(map(unit, gaps), key=lambda each: -each[0])
    best = min(map(asymmetry, candidates))
    ahead = next(each for each in candidates if asymmetry(each) <= best + 0.05)
    # Where the file's own x is of no help, a head marks the front.
    if ahead[0] < _ALIGNED and sum((each - centre) @ ahead for each in appendages) < -0.2 * size:
        return -ahead
    return ahead
