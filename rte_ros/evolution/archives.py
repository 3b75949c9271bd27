"""The pyribs archives that evolution fills, and their elites as plain arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ribs.archives import GridArchive

from rte_ros.geometry import Floats
from rte_ros.model.profiles import RobotProfile

_DIRECTIONS = 16
_TURNS = 7
_NEAR_ENOUGH = 0.1
_SHARPEST_TURN = 2.8


class Gaits(NamedTuple):
    """Parameters (gaits, n), with their outcomes (gaits, 3)."""

    parameters: Floats
    outcomes: Floats

    def joined(self, other: "Gaits") -> "Gaits":
        """These, then the others."""
        return Gaits(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


def arc_fitness(outcomes: Floats) -> Floats:
    """The paper's: minus the angle between the heading and the circular arc that ends there."""
    x, y, yaw = outcomes.T
    return np.asarray(-np.abs((yaw - 2 * np.arctan2(y, x) + np.pi) % (2 * np.pi) - np.pi))


def displacement_archive(robot: RobotProfile, gaits: Gaits, seed: int = 0) -> GridArchive:
    """The paper's archive: the best heading for each final position."""
    descriptors = (gaits.outcomes[:, :2] / robot.reach + 1) / 2
    cells = (robot.grid_cells,) * 2
    return _archive(gaits, cells, [(0, 1), (0, 1)], arc_fitness(gaits.outcomes), descriptors, seed)


class Hurdles:
    """Whether an outcome would come near to beating the elite of its cell, or fill an empty one."""

    def __init__(self, robot: RobotProfile, gaits: Gaits) -> None:
        self._reach, self._cells = robot.reach, robot.grid_cells
        self._best = np.full((self._cells, self._cells), -np.inf)
        np.maximum.at(self._best, self._cell(gaits.outcomes), arc_fitness(gaits.outcomes))

    def __call__(self, outcomes: Floats) -> NDArray[np.bool_]:
        return np.asarray(arc_fitness(outcomes) + _NEAR_ENOUGH > self._best[self._cell(outcomes)])

    def _cell(self, outcomes: Floats) -> tuple[NDArray[np.intp], ...]:
        place = (outcomes.T[:2] / self._reach + 1) / 2 * self._cells
        return tuple(np.clip(place, 0, self._cells - 1).astype(np.intp))


def stride_measures(outcomes: Floats, directions: int) -> Floats:
    """The direction of travel, with its bins centred on straight ahead, and the turn."""
    x, y, yaw = outcomes.T
    return np.column_stack([(np.arctan2(y, x) - yaw / 2 + np.pi / directions) % (2 * np.pi), yaw])


def speed_archive(
    gaits: Gaits, directions: int = _DIRECTIONS, strides: Floats | None = None
) -> GridArchive:
    """The longest stride for each direction of travel and rate of turn."""
    ranges = [(0, 2 * np.pi), (-_SHARPEST_TURN, _SHARPEST_TURN)]
    strides = np.hypot(*gaits.outcomes.T[:2]) if strides is None else strides
    measures = stride_measures(gaits.outcomes, directions)
    return _archive(gaits, (directions, _TURNS), ranges, strides, measures, seed=0)


def elites(archive: GridArchive) -> Gaits:
    """In the order of their cells."""
    data = archive.data()
    order = np.argsort(data["index"])
    return Gaits(data["solution"][order], data["outcome"][order])


def _archive(
    gaits: Gaits,
    cells: tuple[int, ...],
    ranges: list[tuple[float, float]],
    fitness: Floats,
    measures: Floats,
    seed: int,
) -> GridArchive:
    archive = GridArchive(
        solution_dim=gaits.parameters.shape[1],
        dims=cells,
        ranges=ranges,
        seed=seed,
        extra_fields={"outcome": ((3,), np.float64)},
    )
    level = np.isfinite(fitness)
    if level.any():
        archive.add(
            gaits.parameters[level], fitness[level], measures[level], outcome=gaits.outcomes[level]
        )
    return archive
