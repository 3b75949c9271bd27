"""The masses of the torso and the 18 leg links: the file's own, where they can be believed."""

import numpy as np

from rte_ros.geometry import Floats
from rte_ros.importer.description import Description, listed, placed

_SHARES = np.array([0.46, *[0.02, 0.04, 0.03] * 6])
"""Of a typical hexapod's mass: the torso, then each coxa, femur and tibia."""
_TYPICAL_MASS, _TYPICAL_SIZE = 2.2, 0.39
"""Kilograms and metres, between a PhantomX and the Pexod."""
_LIGHTEST = 2e-4


def part_masses(
    description: Description,
    parts: list[list[str]],
    size: float,
    total: float | None,
    warnings: list[str],
) -> Floats:
    """Kilograms (19,), of the torso's links and then each leg joint's.

    `size` is from the robot's centre to the foot of a straight leg. `total` is a weighed mass.
    """
    masses = np.array([sum(_mass(description, link) for link in part) for part in parts])
    typical = _TYPICAL_MASS * (size / _TYPICAL_SIZE) ** 3
    _note_inertials(description, [link for part in parts for link in part], size, warnings)
    if 200 < masses.sum() / typical < 5000 and np.ptp(masses) > 0:
        warnings.append(f"The masses add up to {masses.sum():.0f} kg, so they are read as grams.")
        masses /= 1000
    known = masses >= _LIGHTEST
    stated = {_mass(description, link) for part in parts for link in part} - {0.0}
    alike = len(stated) == 1 and known.sum() > 6
    if alike or not 1 / 30 < masses.sum() / typical < 15:
        warnings.append(
            f"The masses are missing or placeholders ({masses.sum():.3g} kg in all). "
            + ("" if total else f"{typical:.2f} kg is guessed from the size (see --mass). ")
            + "It is shared out as in a typical hexapod."
        )
        return np.asarray(_SHARES * (total or typical))
    if not known[0]:
        masses[0] = masses[known].sum() * _SHARES[0] / _SHARES[known].sum()
        warnings.append(f"The torso has no mass; {masses[0]:.2f} kg is guessed (see --mass).")
    if (missing := np.flatnonzero(~known[1:]) + 1).size:
        guesses = _SHARES[missing] * masses.sum()
        guesses *= min(1.0, 0.55 * masses[0] / guesses.sum())
        masses[0] -= guesses.sum() - masses[missing].sum()
        masses[missing] = guesses
        names = listed(parts[each][0] for each in missing)
        warnings.append(f"Leg links with no mass get a share of the torso's (see --mass): {names}.")
    if total is None and not 1 / 4 < masses.sum() / typical < 4:
        warnings.append(f"{masses.sum():.3g} kg is unusual for this size; weigh it (see --mass).")
    return np.asarray(masses * (total / masses.sum() if total else 1.0))


def centre_of_mass(description: Description, links: list[str]) -> Floats | None:
    """In the root's frame, or None if these links have no mass to speak of."""
    weighed = [link for link in links if _mass(description, link) >= _LIGHTEST]
    if not weighed:
        return None
    centres = [
        placed(description.frames[link], description.links[link].inertial.origin)[:3, 3]
        for link in weighed
    ]
    return np.asarray(np.average(centres, 0, [_mass(description, link) for link in weighed]))


def _mass(description: Description, link: str) -> float:
    inertial = description.links[link].inertial
    return max(float((inertial and inertial.mass) or 0.0), 0.0)


def _note_inertials(
    description: Description, links: list[str], size: float, warnings: list[str]
) -> None:
    if bare := [link for link in links if not _mass(description, link)]:
        warnings.append(f"Links with no inertial or no mass add nothing: {listed(bare)}.")
    impossible = []
    for link in links:
        mass = _mass(description, link)
        if mass and (inertia := description.links[link].inertial.inertia) is not None:
            least, middle, most = np.linalg.eigvalsh(np.nan_to_num(inertia, posinf=0, neginf=0))
            if least <= 0 or least + middle < 0.99 * most or most > mass * size**2:
                impossible.append(link)
    if impossible:
        warnings.append(
            f"Impossible inertias are replaced by uniform solids: {listed(impossible)}."
        )
