"""Finite bases for a squared-exponential process that is only ever asked about known points.

The process at the points is a linear function of a state vector, so a Kalman filter on that state
is the exact posterior. Covariances are lower triangles, packed row by row.
"""

import math
from typing import Protocol

import numpy as np

from rte_ros.compiling import kernel
from rte_ros.geometry import Floats

NEGLIGIBLE = 1e-12
"""The share of the prior variance below which a component is left out."""


class Basis(Protocol):
    size: int

    def prior(self) -> Floats:
        """The state's packed covariance, for a process of variance 1."""

    def row(self, point: int) -> Floats:
        """The weights that give the process at one point from the state."""

    def values(self, state: Floats) -> Floats:
        """The process at every point."""


class PointBasis:
    """The state is the process at each point."""

    def __init__(self, points: Floats, length: float) -> None:
        self.size, self._scaled = len(points), points / length

    def prior(self) -> Floats:
        x, y = self._scaled.T
        packed = np.empty(self.size * (self.size + 1) // 2)
        for i in range(self.size):
            start = i * (i + 1) // 2
            packed[start : start + i + 1] = (x[: i + 1] - x[i]) ** 2 + (y[: i + 1] - y[i]) ** 2
        # The cap keeps products of far-apart terms out of the slow subnormal range.
        np.minimum(packed, 140.0, out=packed)
        packed *= -0.5
        return np.exp(packed, out=packed)

    def row(self, point: int) -> Floats:
        return np.eye(1, self.size, point)[0]

    def values(self, state: Floats) -> Floats:
        return state


class SpectralBasis:
    """The state weighs products of the kernel's components along x and along y.

    Its size depends on how many kernel lengths the points span, not on how many there are.
    """

    def __init__(self, points: Floats, length: float) -> None:
        (self._x, x_energy), (self._y, y_energy) = (_components(axis / length) for axis in points.T)
        self._kept = np.outer(x_energy, y_energy) > NEGLIGIBLE
        self.size = int(self._kept.sum())

    def prior(self) -> Floats:
        packed = np.zeros(self.size * (self.size + 1) // 2)
        packed[np.cumsum(np.arange(1, self.size + 1)) - 1] = 1.0
        return packed

    def row(self, point: int) -> Floats:
        return np.outer(self._x[point], self._y[point])[self._kept]

    def values(self, state: Floats) -> Floats:
        weights = np.zeros(self._kept.shape)
        weights[self._kept] = state
        values = np.empty(len(self._x))
        _bilinear_forms(self._x, weights, self._y, self._kept.sum(axis=1), values)
        return values


def smallest_basis(points: Floats, length: float) -> Basis:
    """For the kernel exp(-distance**2 / (2 length**2)) on `points`, of shape (count, 2)."""
    spectral = SpectralBasis(points, length)
    return spectral if spectral.size < len(points) else PointBasis(points, length)


def _components(places: Floats) -> tuple[Floats, Floats]:
    """Features whose dot products are exp(-difference**2 / 2), and their falling mean squares.

    That kernel is the convolution of two narrower bells, and sampling the convolution every 0.4
    gives it to 1e-13. A rotation then puts the features in order of importance.
    """
    spacing = 0.4
    centres = np.arange(places.min() - 4, places.max() + 4 + spacing, spacing)
    bells = np.exp(-np.minimum((places[:, None] - centres) ** 2, 70.0))
    bells *= math.sqrt(spacing * math.sqrt(2 / math.pi))
    energy, axes = np.linalg.eigh(bells.T @ bells / len(places))
    order = np.flatnonzero(energy > NEGLIGIBLE)[::-1]
    return np.ascontiguousarray(bells @ axes[:, order]), energy[order]


# Kernels in place of BLAS, whose idle threads would spin on the cores that the search needs next.
@kernel
def _bilinear_forms(x: Floats, weights: Floats, y: Floats, widths: Floats, out: Floats) -> None:
    for point in range(len(out)):
        total = 0.0
        for i in range(len(weights)):
            inner = 0.0
            for j in range(widths[i]):
                inner += weights[i, j] * y[point, j]
            total += x[point, i] * inner
        out[point] = total


@kernel
def multiply(packed: Floats, vector: Floats, out: Floats) -> None:
    """Add the symmetric matrix times `vector` to `out`."""
    for i in range(len(vector)):
        row = packed[i * (i + 1) // 2 :]
        total, weight = 0.0, vector[i]
        for j in range(i):
            total += row[j] * vector[j]
            out[j] += row[j] * weight
        out[i] += total + row[i] * weight


@kernel
def subtract_outer(packed: Floats, vector: Floats) -> None:
    for i in range(len(vector)):
        row, weight = packed[i * (i + 1) // 2 :], vector[i]
        for j in range(i + 1):
            row[j] -= weight * vector[j]
