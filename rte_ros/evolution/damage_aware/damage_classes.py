"""The damage classes that gaits are evolved for: which legs are short, and which lost."""

from itertools import combinations, product

import numpy as np

from rte_ros.gaits.symmetry import signals_of
from rte_ros.geometry import Floats
from rte_ros.model.body import Body
from rte_ros.model.damage import Fault
from rte_ros.model.physics import Physics, SampledRobot

DamageClass = str
"""One letter a leg: W whole, S short, L lost."""
INTACT = "WWWWWW"
_HELD_UP = ((0.0, 0.005, 0.505), (1.0, 0.005, 1.0))
_PHYSICS_ERROR = 0.2


def mirror_of(legs: DamageClass) -> DamageClass:
    """Left for right."""
    return legs[::-1]


def front_to_back_of(legs: DamageClass) -> DamageClass:
    """Front for rear."""
    return legs[2::-1] + legs[:2:-1]


def hurt_legs(legs: DamageClass) -> int:
    """How many are short or lost."""
    return 6 - legs.count("W")


def all_damage_classes() -> list[DamageClass]:
    """Up to two legs hurt; one of each pair of mirror images."""
    classes = [
        "".join(dict(zip(hurt, states, strict=True)).get(leg, "W") for leg in range(6))
        for count in range(3)
        for hurt in combinations(range(6), count)
        for states in product("SL", repeat=count)
    ]
    return [legs for legs in classes if legs <= mirror_of(legs)]


def sparing(gaits: Floats, legs: DamageClass) -> Floats:
    """With each lost leg held up and still, so that it does not matter what is wrong with it."""
    signals = signals_of(gaits)
    signals[:, [state == "L" for state in legs]] = _HELD_UP
    return signals.reshape(-1, 36)


def sample_robots(
    body: Body, legs: DamageClass, count: int, rng: np.random.Generator
) -> list[SampledRobot]:
    """Severities and physics are drawn at random. The last stands on rough ground."""
    # One from each stretch of the range, so that a few samples span it.
    lengths = 0.35 + 0.35 * (rng.permuted(np.tile(np.arange(count), (6, 1)), axis=1) + 0.5) / count
    robots = []
    for index in range(count):
        faults = [
            Fault("shorten", leg, amount=round(lengths[leg, index] + rng.uniform(-0.04, 0.04), 3))
            for leg, state in enumerate(legs)
            if state == "S"
        ]
        # A leg that is held up may be gone, or may still weigh on the body.
        gone = [leg for leg, state in enumerate(legs) if state == "L" and index % 4 != 2]
        faults += [Fault("remove", leg) for leg in gone]
        rough = int(rng.integers(2**31)) if index == count - 1 else None
        robots.append(SampledRobot(body, tuple(faults), Physics.drawn(rng, _PHYSICS_ERROR), rough))
    return robots
