import numpy as np
from scipy import stats

from rte_ros.planning.rng import below, new_generator, random_bits, three_normals, uniform


def test_the_bits_are_splitmix64s():
    rng = np.array([1234567], dtype=np.uint64)
    assert [random_bits(rng) for _ in range(2)] == [6457827717110365317, 3203168211198807973]


def test_draws_follow_their_distributions():
    rng = new_generator(3)
    assert stats.kstest([uniform(rng) for _ in range(5000)], "uniform").pvalue > 0.01
    counts = np.bincount([below(rng, 7) for _ in range(5000)])
    assert len(counts) == 7
    assert stats.chisquare(counts).pvalue > 0.01
    normals = np.array([three_normals(rng) for _ in range(5000)])
    assert stats.kstest(normals.ravel(), "norm").pvalue > 0.01
    np.testing.assert_allclose(np.cov(normals.T), np.eye(3), atol=0.06)


def test_every_seed_and_stream_has_its_own_draws():
    firsts = {uniform(new_generator(seed, i)) for seed in (-1, 0, 1, 2**70 + 5) for i in range(4)}
    assert len(firsts) == 16
