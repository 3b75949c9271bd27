"""Tells the six legs from the torso and from whatever else moves, by the tree and its lengths."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from rte_ros.errors import InputError
from rte_ros.geometry import Floats
from rte_ros.importer.description import TURNING, Description, listed
from rte_ros.model.body import LEG_COUNT

_SPRING_TRAVEL = 0.7
"""Radians. A spare joint with less travel than this is a spring, not a servo."""

Chain = tuple[Any, ...]
"""Turning joints, from the torso outwards."""


@dataclass(frozen=True)
class Skeleton:
    """Which links move together."""

    root: str
    """The topmost link that is rigid with the torso."""
    chains: list[Chain]
    """The six legs, in the file's order."""
    parts: dict[str | None, list[str]]
    """The links that each leg joint carries, by its name. The torso's are under None."""
    appendages: list[Floats]
    """Where each other limb, such as a head, is attached."""


def find_skeleton(description: Description, warnings: list[str]) -> Skeleton:
    """Refuses any number of legs but six, and of joints a leg but three."""
    above: dict[str, Chain] = {next(iter(description.frames)): ()}
    for child, joint in description.joints.items():
        turns = joint.type in TURNING and joint.mimic is None
        above[child] = above[joint.parent] + ((joint,) if turns else ())
    paths = {tuple(joint.name for joint in chain): chain for chain in above.values()}
    forks = Counter(path[:-1] for path in paths if path)
    trunk = forks.most_common(1)[0][0] if forks else ()
    longest: dict[str, Chain] = {}
    for path in sorted(paths, key=len):
        if len(path) > len(trunk) and path[: len(trunk)] == trunk:
            longest[path[len(trunk)]] = paths[path][len(trunk) :]
    limbs = [_driven(chain, description) for chain in longest.values()]
    chains = _legs(limbs, description)
    names = {joint.name for chain in chains for joint in chain}
    parts: dict[str | None, list[str]] = {}
    root = chains[0][0].parent
    while root in description.joints and description.joints[root].type == "fixed":
        root = description.joints[root].parent
    owners: dict[str, str | None] = {root: None}
    held = []
    for child, joint in description.joints.items():
        if joint.parent in owners:
            owners[child] = joint.name if joint.name in names else owners[joint.parent]
            if joint.type != "fixed" and joint.name not in names:
                held.append(joint.name)
    for link, owner in owners.items():
        parts.setdefault(owner, []).append(link)
    if held:
        warnings.append(f"Joints that drive no leg are taken as fixed at 0: {listed(held)}.")
    others = [_origin(limb[0], description) for limb in limbs if limb[0].name not in names]
    return Skeleton(root, chains, parts, others)


def _origin(joint: Any, description: Description) -> Floats:
    return description.frames[joint.child][:3, 3]


def _driven(chain: Chain, description: Description) -> Chain:
    """Without a sprung foot or the like, if that leaves three joints."""

    def effort(joint: Any) -> float:
        return (joint.limit and joint.limit.effort) or 0.0

    def travel(joint: Any) -> float:
        if joint.type == "continuous" or not joint.limit:
            return math.tau
        return float((joint.limit.upper or 0) - (joint.limit.lower or 0))

    def has_shape(joint: Any) -> bool:
        link = description.links[joint.child]
        return bool(link.visuals or link.collisions)

    # Some exporters mark the foot with a joint that carries nothing.
    parents = {joint.parent for joint in description.joints.values()}
    *upper, last = chain
    if len(upper) == 3 and has_shape(upper[2]) and not (has_shape(last) or last.child in parents):
        return tuple(upper)
    for is_driven in (
        lambda joint: joint.name in description.driven,
        lambda joint: effort(joint) > 0,
        lambda joint: travel(joint) >= _SPRING_TRAVEL,
    ):
        if len(driven := tuple(filter(is_driven, chain))) == 3:
            return driven
    return chain


def _legs(limbs: list[Chain], description: Description) -> list[Chain]:
    def length(chain: Chain) -> float:
        points = [_origin(joint, description) for joint in chain]
        return sum(math.dist(*pair) for pair in itertools.pairwise(points))

    def has_twin(chain: Chain) -> bool:
        return any(
            len(other) == len(chain) and math.isclose(length(other), length(chain), rel_tol=0.1)
            for other in limbs
            if other is not chain
        )

    if not limbs:
        raise InputError("has no revolute joints, so it has no legs; a hexapod has 6")
    counts = Counter(map(len, limbs))
    usual = max(counts, key=lambda joints: (counts[joints], joints))
    legs = [limb for limb in limbs if len(limb) == (3 if counts[3] >= LEG_COUNT else usual)]
    if len(legs) > LEG_COUNT:
        # An arm has no twin, and a pair of feelers or jaws is small.
        typical = np.median([length(leg) for leg in legs])
        legs = [leg for leg in legs if has_twin(leg) and length(leg) >= typical / 2] or legs
    joints, firsts = len(legs[0]), listed(leg[0].name for leg in legs)
    if (len(legs), joints) == (LEG_COUNT, 3):
        return legs
    found = f"{_counted(len(legs), 'leg')} of {_counted(joints, 'revolute joint')} (from {firsts})"
    for limb in [limb for limb in limbs if len(limb) != joints][: max(0, LEG_COUNT - len(legs))]:
        found += f", and a limb of {len(limb)} (from {listed([limb[0].name])})"
    raise InputError(f"has {found}; only 6 legs of 3 revolute joints each can be imported")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
