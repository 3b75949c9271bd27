"""Chooses the standing pose. Limbs are in the torso's axes, in leg order; angles are the URDF's.

The gait swings each hip about this pose, and turns femur and knee by opposite angles. So a leg
should point sideways for its foot to move fore and aft, with a level femur for a lift to raise it.
"""

import itertools
import math

import numpy as np

from rte_ros.errors import InputError
from rte_ros.gaits.gait import HIP_SWING, LIFT_SWING
from rte_ros.geometry import Floats, wrap_angle
from rte_ros.importer.description import listed
from rte_ros.importer.limbs import Limb, across, unit

UP = np.array([0.0, 0.0, 1.0])
HIGH_LOAD = 0.45
"""Of stall, on a tripod. A leg bears it half the time, which keeps its RMS load under 35%."""
_SWINGS = np.array([HIP_SWING, LIFT_SWING, LIFT_SWING])
_SPLAYS = np.arange(0.5, 0.91, 0.05)
"""Radians by which the front and rear legs point away from the middle ones. Less makes
a short robot rock on a tripod, and more shortens its stride."""
_OWN_SPLAYS = (0.25, 0.6)
"""Within these, the splay of the zero pose is tried first."""
_FAN = (-1, 0, 1, 1, 0, -1)
_TILTS = np.arange(-50, 51) / 50
_CLEARANCE = 0.35
"""Under the torso, as a share of femur plus tibia."""


def outward(limb: Limb) -> Floats:
    """The level direction in which the leg points, square to its femur's axis."""
    line = unit(np.cross(UP, limb.axes[1]))
    least = 0.1 * np.linalg.norm(limb.femur)
    for hint in (limb.origins[1] - limb.origins[0], limb.femur, limb.origins[0]):
        if abs(hint @ line) > least:
            return np.asarray(line * np.sign(hint @ line))
    return line


def directions(limb: Limb, out: Floats) -> Floats:
    """For each joint, 1 if its positive angle is ours and -1 if not. The leg points along `out`."""
    raising = np.cross(out, UP)
    return np.asarray(np.sign((limb.axes * [UP, raising, -raising]).sum(axis=1)))


def heading(limb: Limb, hip: float) -> Floats:
    """`outward`, once the hip has turned to this angle."""
    turned = limb.carried(limb.origins[0] + outward(limb), 0, (hip, 0, 0)) - limb.origins[0]
    line = unit(np.cross(UP, limb.posed(np.array([hip, 0, 0])).axes[1]))
    return np.asarray(line * np.sign(line @ turned))


def standing_angles(limbs: list[Limb], belly: float, load: float, warnings: list[str]) -> Floats:
    """Shape (6, 3). `belly` is the z of the torso's underside.

    `load` is the share of stall that each metre of lever costs a leg with half the robot on it.
    """
    own = float(np.mean([math.asin(_FAN[k] * outward(limbs[k])[0]) for k in (0, 2, 3, 5)]))
    splays = [own, *_SPLAYS] if _OWN_SPLAYS[0] <= own <= _OWN_SPLAYS[1] else list(_SPLAYS)
    for splay in splays:
        hips = [_hip_angle(limb, leg, splay) for leg, limb in enumerate(limbs)]
        # The bends hardly depend on the splay, but the floor must be level for the final one.
        if splay == splays[0]:
            bends = _bent(limbs, hips, belly, load)[:, 1:]
        if clear := _neighbours_clear(limbs, np.column_stack([hips, bends])):
            break
    angles = _bent(limbs, hips, belly, load)
    if not clear:
        warnings.append("Neighbouring legs may touch at a full swing; no simulator checks that.")
    if askew := [
        limb.names[0]
        for leg, limb in enumerate(limbs)
        if heading(limb, hips[leg])[1] * (1 if leg < 3 else -1) < 0.55
    ]:
        warnings.append(
            f"These hips cannot point sideways, and will stride badly: {listed(askew)}."
        )
    cramped = [
        name
        for limb, row in zip(limbs, angles, strict=True)
        for name, room in zip(limb.names, _room(limb.limits.T, row) - _SWINGS, strict=True)
        if room < -0.02
    ]
    if cramped:
        warnings.append(f"The limits cut the gait's full swing short at {listed(cramped)}.")
    return angles


def _room(limits: Floats, angles: Floats) -> Floats:
    return np.asarray(np.minimum(angles - limits[0], limits[1] - angles))


def _nearest_turn(angles: Floats, limits: Floats) -> Floats:
    """The same angles, give or take whole turns, near the middle of the limits."""
    middle = limits.mean() if np.isfinite(limits).all() else 0.0
    return np.asarray((angles - middle + math.pi) % math.tau - math.pi + middle)


def _hip_angle(limb: Limb, leg: int, splay: float) -> float:
    side, (x, y, _) = (1 if leg < 3 else -1), outward(limb)
    wanted = side * (math.pi / 2 - _FAN[leg] * splay)
    turn = wrap_angle(wanted - math.atan2(y, x)) * np.sign(limb.axes[0, 2])
    low, high = limb.limits[0]
    margin = min(HIP_SWING, (high - low) / 2)
    turn = 0.0 if abs(turn) < 0.02 else turn
    return float(
        np.clip(_nearest_turn(np.array(turn), limb.limits[0]), low + margin, high - margin)
    )


def _neighbours_clear(limbs: list[Limb], angles: Floats) -> bool:
    """Whether knees and feet keep apart when two neighbours swing towards each other."""

    def xs(leg: int, towards: int) -> Floats:
        limb = limbs[leg]
        swing = towards * (-1 if leg < 3 else 1) * np.sign(limb.axes[0, 2]) * HIP_SWING
        ends = np.array([limb.origins[2], limb.foot])
        return limb.carried(ends, 2, angles[leg] + (swing, 0, 0))[:, 0]

    return all(
        (xs(front, -1) - xs(rear, 1)).min() >= _thickness(limbs[front])
        for side in ((0, 1, 2), (5, 4, 3))
        for rear, front in itertools.pairwise(side)
    )


def _thickness(limb: Limb) -> float:
    return max(2 * limb.foot_radius, 0.4 * float(np.linalg.norm(limb.femur)))


def _bent(limbs: list[Limb], hips: list[float], belly: float, load: float) -> Floats:
    """The best pose in which all six soles are on one level floor."""
    planes = [_LegPlane(limb, hip) for limb, hip in zip(limbs, hips, strict=True)]
    reach = float(np.mean([plane.femur + plane.tibia for plane in planes]))
    ideal = np.array([plane.sole - plane.tibia * plane.up[2] for plane in planes])
    floors = np.append(ideal, ideal.mean() + reach * np.linspace(-0.6, 0.6, 121))
    options = [plane.options(floors, load) for plane in planes]
    total = np.mean([costs.min(axis=1) for costs, _ in options], axis=0)
    clearance = (belly - floors) / reach
    total += np.where(clearance > 0.03, 40 * np.maximum(_CLEARANCE - clearance, 0) ** 2, np.inf)
    if not np.isfinite(total[best := total.argmin()]):
        raise InputError(
            "no pose within the joints' limits puts six feet on a floor below the torso (see --up)"
        )
    angles = np.array([each[best, costs[best].argmin()] for costs, each in options])
    for limb, row in zip(limbs, angles, strict=True):
        # A knee that is not quite parallel to its femur leaves a small error, for Newton's method.
        for _ in range(3):
            foot, nudged = (
                limb.carried(limb.foot, 2, np.add(row, (0, d, 0)))[2] for d in (0, 1e-6)
            )
            slope = (nudged - foot) / 1e-6
            if abs(slope) > 0.05 * reach:
                row[1] -= (foot - limb.foot_radius - floors[best]) / slope
        row[:] = np.clip(row, *limb.limits.T)
    return angles


class _LegPlane:
    """Femur and tibia in the plane that they move in, once the hip has turned."""

    def __init__(self, limb: Limb, hip: float) -> None:
        out, turned = heading(limb, hip), limb.posed(np.array([hip, 0, 0]))
        self._hip, self._limits, self._signs = hip, limb.limits, directions(turned, out)
        self.up = unit(across(UP, turned.axes[1]))
        femur, tibia = turned.femur, turned.tibia
        self.femur, self.tibia = float(np.linalg.norm(femur)), float(np.linalg.norm(tibia))
        self._slope = math.atan2(femur @ self.up, femur @ out)
        self._tilt = math.atan2(tibia @ out, -tibia @ self.up)
        self.sole = float((turned.foot - femur - tibia)[2]) - limb.foot_radius
        """The sole's z if femur and tibia had no length."""

    def options(self, floors: Floats, load: float) -> tuple[Floats, Floats]:
        """Costs (floors, tilts of the tibia), and the angles (floors, tilts, 3) that give them."""
        rise = (floors[:, None] - self.sole) / self.up[2] + self.tibia * np.cos(_TILTS)
        slope = np.arcsin(np.clip(rise / self.femur, -1, 1))
        lift = slope - self._slope
        femur = _nearest_turn(self._signs[1] * lift, self._limits[1])
        knee = _nearest_turn(self._signs[2] * (lift - _TILTS + self._tilt), self._limits[2])
        knee_lever = self.tibia * np.sin(_TILTS)
        lever = np.maximum(np.abs(self.femur * np.cos(slope) + knee_lever), np.abs(knee_lever))
        costs = slope**2 + 3 * _TILTS**2
        # Bounded, since a pose that spares hopelessly weak servos could not walk either.
        costs += 2 * np.maximum(lever * min(load, 1 / self.femur) - HIGH_LOAD, 0) ** 2
        for angles, limits in ((femur, self._limits[1]), (knee, self._limits[2])):
            room, wanted = _room(limits, angles), min(LIFT_SWING, np.ptp(limits) / 2)
            costs += np.where(room >= 0, 4 * np.maximum(wanted - room, 0) ** 2, np.inf)
        costs[np.abs(rise) > self.femur] = np.inf
        return costs, np.stack([np.full_like(femur, self._hip), femur, knee], axis=-1)
