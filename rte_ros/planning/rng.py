"""A small, fast random generator for kernels: SplitMix64, with normal draws from a table.

Each tree owns one, so a search does not depend on which thread grows which tree.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from rte_ros.compiling import inlined

Generator = NDArray[np.uint64]

_QUANTILES = 4096
_NORMAL = ndtri((np.arange(_QUANTILES) + 0.5) / _QUANTILES).astype(np.float32)


def new_generator(seed: int, stream: int = 0) -> Generator:
    """The state is the first word. The rest keeps two threads' states off one cache line."""
    state = np.random.SeedSequence([seed % 2**64, stream]).generate_state(16, np.uint64)
    return np.asarray(state, dtype=np.uint64)


@inlined
def random_bits(rng: Generator) -> np.uint64:
    """The next 64 bits of SplitMix64."""
    bits = rng[0] + np.uint64(0x9E3779B97F4A7C15)
    rng[0] = bits
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(rng: Generator) -> float:
    """In [0, 1)."""
    return int(random_bits(rng) >> np.uint64(11)) * 2.0**-53


@inlined
def below(rng: Generator, count: int) -> int:
    """A whole number from 0 to `count` - 1. `count` is under 2**31."""
    return (int(np.int64(random_bits(rng) >> np.uint64(32))) * int(count)) >> 32


@inlined
def three_normals(rng: Generator) -> tuple[float, float, float]:
    """Independent standard normal draws, each from 4,096 quantiles (so within 3.7)."""
    bits, last = random_bits(rng), np.uint64(_QUANTILES - 1)
    return (
        np.float64(_NORMAL[bits & last]),
        np.float64(_NORMAL[(bits >> np.uint64(12)) & last]),
        np.float64(_NORMAL[(bits >> np.uint64(24)) & last]),
    )
