"""Finite bases for a squared-exponential process that is only ever asked about known points.

The process at the points is a linear function of a state vector, so a Kalman filter on that state
is the exact posterior. Covariances are lower triangles, packed row by row.
"""

import math

import numpy as np
from scipy.linalg.blas import dspmv

from rte_ros.geometry import Floats

NEGLIGIBLE = 1e-12
"""The share of the prior variance below which a component is left out."""


class PointBasis:
    """The state is the process at each point."""

    def __init__(self, points: Floats, length: float) -> None:
        self.size, self._scaled = len(points), points / length

    def prior(self) -> Floats:
        """The state's packed covariance, for a process of variance 1."""
        x, y = self._scaled.T
        packed = np.empty(self.size * (self.size + 1) // 2)
        for i in range(self.size):
            start = i * (i + 1) // 2
            packed[start : start + i + 1] = (x[: i + 1] - x[i]) ** 2 + (y[: i + 1] - y[i]) ** 2
        # The cap keeps products of far-apart terms out of the slow subnormal range.
        np.minimum(packed, 140.0, out=packed)
        packed *= -0.5
        return np.exp(packed, out=packed)

    def gain(self, covariance: Floats, point: int) -> Floats:
        """Shape (size,): the state's covariance with the process at one point."""
        low, high = np.minimum(np.arange(self.size), point), np.maximum(np.arange(self.size), point)
        return np.asarray(covariance[high * (high + 1) // 2 + low])

    def values(self, state: Floats) -> Floats:
        """Shape (points,): the process at every point."""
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
        """The state's packed covariance, for a process of variance 1."""
        packed = np.zeros(self.size * (self.size + 1) // 2)
        packed[np.cumsum(np.arange(1, self.size + 1)) - 1] = 1.0
        return packed

    def gain(self, covariance: Floats, point: int) -> Floats:
        """Shape (size,): the state's covariance with the process at one point."""
        weights = np.outer(self._x[point], self._y[point])[self._kept]
        return np.asarray(dspmv(self.size, 1.0, covariance, weights))

    def values(self, state: Floats) -> Floats:
        """Shape (points,): the process at every point."""
        weights = np.zeros(self._kept.shape)
        weights[self._kept] = state
        return np.asarray(np.einsum("ij,ij->i", self._x @ weights, self._y))


def smallest_basis(points: Floats, length: float) -> PointBasis | SpectralBasis:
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
