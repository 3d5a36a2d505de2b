import threading
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm
from threadpoolctl import threadpool_info

import needles
from needles.errors import InputError
from needles.theory.blas import single_threaded
from needles.theory.finite_tube import finite_tube_isf
from needles.theory.generator import checked_rates
from needles.theory.isf import Truncation, truncated_isf, truncation

NAMES = ("speed", "d_parallel", "d_perp", "tau_rot")
NEEDLE = {"speed": 7.0, "d_parallel": 1 / 12, "d_perp": 1 / 24, "tau_rot": 1.0}


def test_matches_the_reference_table():
    table = np.genfromtxt(
        Path(__file__).parents[1] / "reference/isf.csv", delimiter=",", names=True
    )
    assert table.size == 455
    for case in np.unique(table[["k", *NAMES]]):
        rows = table[table[["k", *NAMES]] == case]
        values = needles.isf(case["k"], rows["t"], **{name: case[name] for name in NAMES})
        np.testing.assert_allclose(values, rows["isf"], rtol=0, atol=1e-7)


def hard_cases():
    yield from [(53, 47, 8e-6, 3000), (7, 400, 0, 3000), (100, 30, 1e-6, 3000), (100, 0, 0, 3000)]
    random = np.random.default_rng(0)
    yield from np.exp(
        random.uniform(np.log([1e-3, 0.3, 1e-8, 1]), np.log([100, 400, 1, 3000]), (30, 4))
    )


@pytest.mark.parametrize(("k", "pe", "d_perp", "tau_rot"), list(hard_cases()))
def test_a_larger_basis_and_a_later_horizon_change_nothing(k, pe, d_perp, tau_rot):
    rates = checked_rates(k, pe / 18, 1 / 12, d_perp, tau_rot)
    size, horizon = truncation(rates, 1e10)
    t = np.geomspace(1e-5, min(2 * horizon, 1e10), 500)
    larger = truncated_isf(rates, t, Truncation(2 * size, t[-1]))
    values = needles.isf(k, t, speed=pe / 18, d_parallel=1 / 12, d_perp=d_perp, tau_rot=tau_rot)
    np.testing.assert_allclose(values, larger, rtol=0, atol=1e-8)


@pytest.mark.parametrize("d_perp", [0.01, 0.3])
def test_matches_finite_volumes_in_the_angle(d_perp):
    k, t, cells = 3.0, 0.4, 200
    edges = np.linspace(-1, 1, cells + 1)
    mu = (edges[1:] + edges[:-1]) / 2
    gradient = np.diff(np.eye(cells), axis=0) * cells / 2
    turning = gradient.T @ np.diag(1 - edges[1:-1] ** 2) @ gradient / (2 * 0.7)
    moving = np.diag(2j * k * mu + k**2 * (d_perp + (0.1 - d_perp) * mu**2))
    with single_threaded():
        expected = expm(-t * (turning + moving)).sum().real / cells
    value = needles.isf(k, t, speed=2, d_parallel=0.1, d_perp=d_perp, tau_rot=0.7)
    assert value == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("tau_rot", [np.inf, 1e13])
@pytest.mark.parametrize(("speed", "d_perp"), [(2, 0.02), (2, 0.1), (2, 0.4), (0, 0), (0, 0.4)])
def test_a_needle_that_never_turns_is_an_integral_over_its_angle(speed, d_perp, tau_rot):
    def integrand(mu, t):
        return np.cos(3 * speed * mu * t) * np.exp(-9 * t * (d_perp + (0.1 - d_perp) * mu**2))

    t = [0, 1e-9, 0.1, 1, 5]
    values = needles.isf(3, t, speed=speed, d_parallel=0.1, d_perp=d_perp, tau_rot=tau_rot)
    np.testing.assert_allclose(values, [quad(integrand, 0, 1, args=(x,))[0] for x in t], atol=1e-9)


def test_times_may_have_any_shape_and_order():
    ordered = needles.isf(4, [0, 0.1, 0.2, 1e10], **NEEDLE)
    assert ordered[[0, -1]].tolist() == [1, 0]
    shuffled = needles.isf(4, [[0.2, 0], [1e10, 0.1]], **NEEDLE)
    np.testing.assert_allclose(shuffled, ordered[[[2, 0], [3, 1]]], atol=1e-14)
    assert needles.isf(4, [], **NEEDLE).shape == (0,)
    assert needles.isf(0, [1e10], **NEEDLE) == 1


def test_units_do_not_matter():
    t = np.geomspace(1e-3, 3, 20)
    in_si = needles.isf(
        4e6, t * 1e-3, speed=7e-3, d_parallel=1e-9 / 12, d_perp=1e-9 / 24, tau_rot=1e-3
    )
    np.testing.assert_allclose(in_si, needles.isf(4, t, **NEEDLE), atol=1e-10)


@pytest.mark.parametrize(
    ("name", "value"),
    [("k", -1), ("k", [1, 2]), ("t", [np.nan]), ("t", [-1]), ("t", "soon"), ("speed", np.inf),
     ("d_perp", None), ("d_parallel", 1j), ("tau_rot", 0)],
)  # fmt: skip
def test_a_bad_value_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name} must"):
        needles.isf(**{"k": 1, "t": [1], **NEEDLE, name: value})


def test_refuses_what_would_take_minutes():
    with pytest.raises(InputError, match="Legendre modes"):
        needles.isf(1e3, [1e3], speed=1e3, d_parallel=0, d_perp=0, tau_rot=1e6)


def test_blas_gets_its_threads_back_when_overlapping_users_have_left():
    def thread_counts():
        return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]

    before = thread_counts()
    other = threading.Thread(target=needles.isf, args=(4, [1]), kwargs=NEEDLE)
    with single_threaded():
        other.start()
        other.join()
        assert 1 in thread_counts()
    assert thread_counts() == before


def test_the_modes_sum_to_the_isf():
    t = np.geomspace(0.01, 2, 30)
    modes = needles.spheroidal_modes(4, **NEEDLE, count=30)
    total = np.exp(-np.outer(t, modes.eigenvalues)) @ modes.weights
    np.testing.assert_allclose(total, needles.isf(4, t, **NEEDLE), atol=1e-8)


def test_passive_modes_are_the_prolate_spheroidal_ones():
    from scipy.special import pro_cv

    modes = needles.spheroidal_modes(3, speed=0, d_parallel=1, d_perp=0, tau_rot=0.5, count=5)
    np.testing.assert_allclose(modes.eigenvalues, [pro_cv(0, n, 3) for n in range(5)], rtol=1e-9)


@pytest.mark.parametrize(("speed", "oscillates"), [(1.899, False), (1.9, True)])
def test_the_two_slowest_modes_merge_at_the_known_point(speed, oscillates):
    modes = needles.spheroidal_modes(1, speed=speed, d_parallel=0, d_perp=0, tau_rot=0.5, count=2)
    assert bool(modes.eigenvalues.imag.any()) == oscillates


@pytest.mark.parametrize(("k", "speed"), [(50, 0), (50, 7), (4, 7)])
def test_the_finite_tube_is_the_exact_isf_at_each_lag(k, speed):
    t = np.concatenate([[0], np.geomspace(1e-5, 30, 40)])
    d_perp = 2e-4 + (1 / 24) / (1 + t / 1e-3)
    d_perp[5] = 0.2  # a noisy lag, above D∥
    rest = {"speed": speed, "d_parallel": 1 / 12, "tau_rot": 40}
    expected = [needles.isf(k, x, d_perp=d, **rest) for x, d in zip(t, d_perp, strict=True)]
    np.testing.assert_allclose(finite_tube_isf(k, t, 4 * d_perp * t, **rest), expected, atol=1e-5)
    assert finite_tube_isf(k, [], [], **rest).size == 0
