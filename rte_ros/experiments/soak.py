"""The faults of a soak: every kind, alone and in pairs, coming and going."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rte_ros.model.body import JOINT_KINDS, LEG_COUNT
from rte_ros.model.damage import Fault, parse_damage
from rte_ros.model.profiles import EPISODE_SECONDS

_AMOUNTS = {
    "shorten": (0.35, 0.8),
    "remove": (0.0, 0.0),
    "lock": (-0.5, 0.5),
    "limp": (0.0, 0.0),
    "weak": (0.05, 0.3),
    "friction": (0.2, 0.7),
    "payload": (0.5, 2.0),
}
_CHANCES = (0.2, 0.5, 0.3)
"""That a spell has no fault, one, or two."""


def soak_faults(spell_seconds: float, duration: float, seed: int) -> tuple[Fault, ...]:
    """Timed faults for `duration` seconds, in spells of 0.5 to 1.5 times `spell_seconds`.

    The first spell has none. Each later one replaces the last one's faults, and has no two of one
    kind or on one leg. A longer soak begins with the shorter one.
    """
    rng = np.random.default_rng([seed, 3])
    kinds, began = _kinds(rng), 0
    faults: list[Fault] = []
    while began * EPISODE_SECONDS < duration:
        ends = began + max(1, round(rng.uniform(0.5, 1.5) * spell_seconds / EPISODE_SECONDS))
        count, legs = rng.choice(3, p=_CHANCES) if began else 0, rng.permutation(LEG_COUNT)
        for kind, leg in zip(dict.fromkeys(next(kinds) for _ in range(count)), legs, strict=False):
            amount = round(rng.uniform(*_AMOUNTS[kind]), 3)
            fault = Fault(kind, int(leg), int(rng.integers(len(JOINT_KINDS))), amount)
            # Its spec holds only the fields that this kind has.
            faults.append(replace(parse_damage(str(fault))[0], after=began, until=ends))
        began = ends
    return tuple(faults)


def _kinds(rng: np.random.Generator) -> Iterator[str]:
    """Dealt like cards, so that a short soak has them all."""
    while True:
        yield from map(str, rng.permutation(list(_AMOUNTS)))
