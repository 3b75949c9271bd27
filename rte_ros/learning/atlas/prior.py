"""What the atlas learner believes before the first episode.

A gait g shows the features  y(g) = centre_m(g) + basis(g) w + own(g) + noise,  where the robot is
like one of the atlas's robots m, w ~ N(0, I) moves all gaits together, and own(g) is the gait's
alone. Features are in units of their noise.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rte_ros.geometry import Floats
from rte_ros.repertoire.atlas import FEATURES, TIPPED, Atlas
from rte_ros.repertoire.table import Repertoire

MOTION = slice(0, 3)
LEAN = slice(3, TIPPED)
_NOISE = np.array([0.05, 0.05, 0.14, 0.008, 0.008, 0.007, 0.007, 0.2])
"""Of each feature from one episode to the next, for a robot whose reach is 2 m."""
_DIRECTIONS = 48
"""So many of the main ways in which the atlas's robots differ."""
_BETWEEN_ROBOTS = 0.45
"""How far a real robot may lie from the nearest of the atlas, as a share of their spread."""
_KEPT_DETAIL = 0.6
"""Of what one robot of the atlas shows beyond those directions, the rest is taken for noise."""
_PATCHES = 16


@dataclass(frozen=True, eq=False, kw_only=True)
class Prior:
    """The terms of this module's equation."""

    units: Floats
    """Shape (features,): the noise, in each feature's own unit."""
    centres: Floats
    """Shape (gaits, features, robots)."""
    basis: Floats
    """Shape (gaits, features, weights)."""
    own_variance: Floats
    """Shape (features,)."""
    hurt: NDArray[np.bool_]
    """Shape (robots, 6): the legs with a fault."""


def make_prior(repertoire: Repertoire, atlas: Atlas | None) -> Prior:
    """Without an atlas, the one centre is the repertoire, and only smooth changes are shared."""
    units = _NOISE.copy()
    units[:2] *= repertoire.robot.reach / 2
    if atlas is None or len(atlas.damages) < 2:
        centre = np.zeros((len(repertoire), len(FEATURES), 1))
        centre[:, MOTION, 0] = repertoire.outcomes / units[MOTION]
        # Nothing says how such a gait should lean, so its lean says nothing.
        own_variance = np.array([2.0, 2.0, 2.0, 1e6, 1e6, 1e6, 1e6, 1.0])
        basis = _smooth_changes(repertoire.outcomes, units, breadth=2.0)
        hurt = np.zeros((1, 6), dtype=np.bool_)
        return Prior(units=units, centres=centre, basis=basis, own_variance=own_variance, hurt=hurt)
    table = _completed(atlas.features.astype(np.float64), repertoire) / units
    robots, shape = len(table), table.shape[1:]
    mean = table.mean(axis=0)
    spread = (table - mean).reshape(robots, -1)
    directions = np.linalg.eigh(spread @ spread.T)[1][:, ::-1][:, : min(_DIRECTIONS, robots - 1)]
    modes = directions.T @ spread
    smooth = directions @ modes
    centres = (smooth + _KEPT_DETAIL * (spread - smooth)).T.reshape(*shape, robots)
    shared = modes.T.reshape(*shape, -1) * _BETWEEN_ROBOTS / np.sqrt(robots)
    hurt_legs = [
        [any(fault.on_a_leg and fault.leg == leg for fault in damage) for leg in range(6)]
        for damage in atlas.damages
    ]
    return Prior(
        units=units,
        centres=np.ascontiguousarray(centres + mean[..., None]),
        basis=np.concatenate(
            [shared, _smooth_changes(mean[:, MOTION] * units[MOTION], units, 0.5)], axis=2
        ),
        own_variance=np.array([1.5, 1.5, 1.5, 3.0, 3.0, 2.0, 2.0, 1.5]),
        hurt=np.array(hurt_legs),
    )


def _completed(features: Floats, repertoire: Repertoire) -> Floats:
    """Where a gait tipped, how it would have moved: as on similar robots that it did not tip."""
    tipped = features[..., TIPPED]
    apart = tipped @ (1 - tipped).T
    likeness = np.exp(-(apart + apart.T) / (0.05 * tipped.shape[1])) + 1e-6
    seen = likeness @ (1 - tipped) + 1e-9
    completed = features.copy()
    for axis in range(3):
        estimate = likeness @ (features[..., axis] * (1 - tipped))
        estimate += 1e-9 * repertoire.outcomes[:, axis]
        completed[..., axis] += tipped * (estimate / seen - features[..., axis])
    return completed


def _smooth_changes(outcomes: Floats, units: Floats, breadth: float) -> Floats:
    """Ways in which any robot may differ from the simulated ones, whatever the cause."""
    x, y, yaw = outcomes.T
    stride = max(float(np.hypot(x, y).max()), 1e-9)
    forward, one = x / stride, np.ones(len(x))
    # Each is a list of (feature, its change for each gait).
    changes = [
        [(0, 0.3 * x), (1, 0.3 * y), (2, 0.3 * yaw)],
        [(0, 0.1 * x), (1, 0.1 * y)],
        [(2, 0.2 * yaw)],
        [(2, 0.6 * forward), (1, 0.3 * forward * x), (0, -0.3 * forward * y)],
        [(2, 0.3 * one), (1, 0.15 * x), (0, -0.15 * y)],
        [(1, 0.15 * x), (0, -0.15 * y)],
        [(0, 0.05 * stride * yaw)],
        *([(axis, 0.06 * stride * one)] for axis in (0, 1)),
        *([(axis, 0.04 * one)] for axis in (3, 4)),
        [(5, 0.02 * one), (6, 0.02 * one)],
        [(TIPPED, 0.15 * one)],
    ]
    for patch in _patches(outcomes / (stride, stride, 3.0)):
        changes += [[(0, 0.07 * stride * patch)], [(1, 0.07 * stride * patch)], [(2, 0.2 * patch)]]
    basis = np.zeros((len(x), len(FEATURES), len(changes)))
    for column, change in enumerate(changes):
        for feature, amount in change:
            basis[:, feature, column] = breadth * amount / units[feature]
    return basis


def _patches(places: Floats) -> Floats:
    """Overlapping bumps, spread over the gaits' outcomes, whose squares sum to 1."""
    squares = [np.sum((places - places[0]) ** 2, axis=1)]
    while len(squares) < _PATCHES:
        farthest = places[np.min(squares, axis=0).argmax()]
        squares.append(np.sum((places - farthest) ** 2, axis=1))
    nearest = np.min(squares, axis=0)
    bumps = np.exp(-(np.array(squares) - nearest) / (2 * nearest.max() + 1e-9))
    return np.asarray(bumps / np.linalg.norm(bumps, axis=0))
