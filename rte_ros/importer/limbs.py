"""A leg's kinematics as the URDF has them: three hinges and a foot, at the zero pose."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rte_ros.errors import InputError
from rte_ros.geometry import Floats, rotation_about
from rte_ros.importer.description import Description, listed, placed
from rte_ros.importer.shapes import Shape
from rte_ros.importer.skeleton import Chain, Skeleton

_SHORTEST = 0.005


@dataclass(frozen=True, kw_only=True)
class Limb:
    """Arrays have one row a joint: hip, femur, knee. Angles are the URDF's."""

    names: tuple[str, ...]
    origins: Floats
    axes: Floats
    limits: Floats
    """Shape (3, 2); infinite where the file has none."""
    foot: Floats
    """The centre of the foot's sphere."""
    foot_radius: float
    solids: tuple[list[Floats], ...]
    """For each joint, the corners (n, 3) of every shape that it carries."""

    def carried(self, points: Floats, joint: int, angles: ArrayLike) -> Floats:
        """Where `points` (..., 3) on the link after `joint` go at these three angles."""
        for k in range(joint, -1, -1):
            turn = rotation_about(self.axes[k], np.asarray(angles)[k])
            points = (points - self.origins[k]) @ turn.T + self.origins[k]
        return points

    def posed(self, angles: Floats) -> "Limb":
        """The same leg, with these angles as its new zero."""
        origins = np.array([self.carried(self.origins[k], k, angles) for k in range(3)])
        tips = np.array([self.carried((self.origins + self.axes)[k], k, angles) for k in range(3)])
        return replace(
            self,
            origins=origins,
            axes=tips - origins,
            limits=self.limits - angles[:, None],
            foot=self.carried(self.foot, 2, angles),
            solids=tuple([self.carried(p, k, angles) for p in self.solids[k]] for k in range(3)),
        )

    def seen_from(self, origin: Floats, axes: Floats) -> "Limb":
        """In the frame at `origin` whose x, y and z are the columns of `axes`."""
        return replace(
            self,
            origins=(self.origins - origin) @ axes,
            axes=self.axes @ axes,
            foot=(self.foot - origin) @ axes,
            solids=tuple([(points - origin) @ axes for points in part] for part in self.solids),
        )

    @property
    def femur(self) -> Floats:
        """From the femur's axis to the knee."""
        return across(self.origins[2] - self.origins[1], self.axes[1])

    @property
    def tibia(self) -> Floats:
        """From the knee's axis to the foot."""
        return across(self.foot - self.origins[2], self.axes[2])


def across(vectors: Floats, axis: Floats) -> Floats:
    """The part of `vectors` (..., 3) that is square to a unit `axis`."""
    return np.asarray(vectors - np.multiply.outer(vectors @ axis, axis))


def unit(vector: Floats) -> Floats:
    """Of length 1."""
    return np.asarray(vector / np.linalg.norm(vector))


def read_limbs(
    description: Description,
    skeleton: Skeleton,
    shapes: dict[str, list[Shape]],
    warnings: list[str],
) -> list[Limb]:
    """In the root's frame, and in the file's order."""
    notes: dict[str, list[str]] = {}
    limbs = [_limb(description, skeleton, chain, shapes, notes) for chain in skeleton.chains]
    warnings += [f"{note}: {listed(names)}." for note, names in notes.items()]
    return limbs


def _limb(
    description: Description,
    skeleton: Skeleton,
    chain: Chain,
    shapes: dict[str, list[Shape]],
    notes: dict[str, list[str]],
) -> Limb:
    for joint in chain:
        if not np.linalg.norm(joint.axis) > 0:
            raise InputError("its axis has no length", place=f"joint {joint.name}")
    frames = [description.frames[joint.child] for joint in chain]
    carried = [[s for link in skeleton.parts[joint.name] for s in shapes[link]] for joint in chain]
    limb = Limb(
        names=tuple(joint.name for joint in chain),
        origins=np.array([frame[:3, 3] for frame in frames]),
        axes=np.array([f[:3, :3] @ unit(j.axis) for f, j in zip(frames, chain, strict=True)]),
        limits=np.array([_limits(joint, notes) for joint in chain]),
        foot=frames[2][:3, 3],
        foot_radius=0.0,
        solids=tuple([shape.points for shape in part] for part in carried),
    )
    if np.linalg.norm(limb.femur) < _SHORTEST:
        cause = "it lies on the axis of the joint before it, so the leg has no femur"
        raise InputError(cause, place=f"joint {chain[2].name}")
    tip, radius, guess = _foot(limb, description, chain, skeleton.parts[chain[2].name], carried[2])
    if guess:
        notes.setdefault(guess, []).append(chain[2].child)
    if not radius:
        tibia = across(tip - limb.origins[2], limb.axes[2])
        radius = 0.08 * float(np.linalg.norm(tibia))
        tip = tip - radius * unit(tibia)
    return replace(limb, foot=tip, foot_radius=radius)


def _limits(joint: Any, notes: dict[str, list[str]]) -> tuple[float, float]:
    low, high = (joint.limit.lower or 0, joint.limit.upper or 0) if joint.limit else (0, 0)
    note, widest = "", max(abs(low), abs(high))
    if joint.type == "continuous" or not abs(high - low) > 0 or widest > 360:
        note, low, high = "Joints with no limits get 90° each way from standing", -np.inf, np.inf
    elif widest > 15:
        note, low, high = "Limits are read as degrees", math.radians(low), math.radians(high)
    elif low > high:
        note = "Lower and upper limits are swapped"
    if note:
        notes.setdefault(note, []).append(joint.name)
    return min(low, high), max(low, high)


def _foot(
    limb: Limb, description: Description, chain: Chain, links: list[str], shapes: list[Shape]
) -> tuple[Floats, float, str]:
    """A sphere's centre and radius, or the leg's tip and 0; and what was guessed."""
    knee, femur = limb.origins[2], float(np.linalg.norm(limb.femur))

    def reach(points: Floats) -> Floats:
        return np.asarray(np.linalg.norm(across(points - knee, limb.axes[2]), axis=-1))

    frame = max((description.frames[link][:3, 3] for link in links), key=lambda p: float(reach(p)))
    points = np.concatenate([[knee], *(shape.points for shape in shapes)])
    farthest = max(reach(points).max(), float(reach(frame)))
    if farthest > femur / 3:
        for shape in shapes:
            centre = shape.points.mean(axis=0)
            if 1e-3 <= shape.radius < reach(centre) >= 0.98 * farthest - shape.radius:
                return centre, shape.radius, ""
        if reach(frame) >= 0.95 * farthest:
            return frame, 0.0, ""
        end = points[reach(points) >= 0.98 * farthest]
        middle = (end.min(axis=0) + end.max(axis=0)) / 2
        tip = middle + unit(across(middle - knee, limb.axes[2])) * (farthest - reach(middle))
        return tip, 0.0, "With no foot link, the foot is taken as the far end of the shape of"
    upper, lower = (description.frames[joint.child] for joint in chain[1:])
    if inertial := description.links[chain[2].child].inertial:
        centre = placed(lower, inertial.origin)[:3, 3]
        if reach(centre) > femur / 4:
            note = "CHECK THE FEET. They are guessed at twice the centre of mass of"
            return 2 * centre - knee, 0.0, note
    # Most files lay every link along the same axis of its own frame.
    along = across(lower[:3, :3] @ upper[:3, :3].T @ limb.femur, limb.axes[2])
    along = along if np.linalg.norm(along) > femur / 2 else limb.femur
    note = "CHECK THE FEET. With no shape and no foot link, 1.6 femurs is guessed as the length of"
    return knee + 1.6 * femur * unit(along), 0.0, note
