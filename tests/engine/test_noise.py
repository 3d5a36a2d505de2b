import numpy as np
from numba import njit
from scipy import stats

from needles.engine.noise import TAIL_START, fill_normal, next_bits, random_state


@njit
def raw(state, count):
    words, out = (state[0], state[1], state[2], state[3]), np.zeros(count, np.int64)
    for n in range(count):
        out[n], words = next_bits(words)
    return out


def test_bits_are_those_of_numpys_sfc64():
    seed = np.random.SeedSequence(5)
    expected = np.random.SFC64(seed).random_raw(1000)
    assert np.array_equal(raw(random_state(seed), 1000).view(np.uint64), expected)


def test_numbers_are_normal_and_independent_tails_included():
    table = np.zeros((1_000_000, 6))
    fill_normal(random_state(np.random.SeedSequence(1)), table)
    edges = np.array([-np.inf, *np.linspace(-4.5, 4.5, 181), np.inf])
    counts, _ = np.histogram(table, edges)
    assert stats.chisquare(counts, table.size * np.diff(stats.norm.cdf(edges))).pvalue > 0.01
    tail = np.abs(table[np.abs(table) > TAIL_START])
    assert stats.kstest(tail, stats.truncnorm(TAIL_START, np.inf).cdf).pvalue > 0.01
    assert np.abs(np.cov(table.T) - np.eye(6)).max() < 0.005
