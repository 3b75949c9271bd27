"""The kinds of damaged robot that gaits are evolved for: which legs are short, and which lost."""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from rte_ros.gaits.symmetry import signals_of
from rte_ros.geometry import Floats
from rte_ros.model.damage import Fault
from rte_ros.model.physics import Physics

Niche = str
"""One letter a leg: W whole, S short, L lost."""
INTACT = "WWWWWW"
_HELD_UP = ((0.0, 0.005, 0.505), (1.0, 0.005, 1.0))
_PHYSICS_ERROR = 0.2


class Specimen(NamedTuple):
    """One robot of a niche."""

    faults: tuple[Fault, ...]
    physics: Physics
    rough: int | None = None
    """The seed of its rough floor, if it has one."""


def mirror_of(niche: Niche) -> Niche:
    return niche[::-1]


def front_to_back_of(niche: Niche) -> Niche:
    return niche[2::-1] + niche[:2:-1]


def hurt_legs(niche: Niche) -> int:
    return 6 - niche.count("W")


def all_niches() -> list[Niche]:
    """Up to two legs hurt; one of each pair of mirror images."""
    niches = [
        "".join(dict(zip(legs, states, strict=True)).get(leg, "W") for leg in range(6))
        for count in range(3)
        for legs in combinations(range(6), count)
        for states in product("SL", repeat=count)
    ]
    return [niche for niche in niches if niche <= mirror_of(niche)]


def sparing(gaits: Floats, niche: Niche) -> Floats:
    """With each lost leg held up and still, so that it does not matter what is wrong with it."""
    signals = signals_of(gaits)
    signals[:, [state == "L" for state in niche]] = _HELD_UP
    return signals.reshape(-1, 36)


def specimens(niche: Niche, count: int, rng: np.random.Generator) -> list[Specimen]:
    """Severities and physics are drawn at random. The last stands on rough ground."""
    # One from each stretch of the range, so that a few specimens span it.
    lengths = 0.35 + 0.35 * (rng.permuted(np.tile(np.arange(count), (6, 1)), axis=1) + 0.5) / count
    robots = []
    for index in range(count):
        faults = [
            Fault("shorten", leg, amount=round(lengths[leg, index] + rng.uniform(-0.04, 0.04), 3))
            for leg, state in enumerate(niche)
            if state == "S"
        ]
        # A leg that is held up may be gone, or may still weigh on the body.
        gone = [leg for leg, state in enumerate(niche) if state == "L" and index % 4 != 2]
        faults += [Fault("remove", leg) for leg in gone]
        rough = int(rng.integers(2**31)) if index == count - 1 else None
        robots.append(Specimen(tuple(faults), Physics.drawn(rng, _PHYSICS_ERROR), rough))
    return robots
