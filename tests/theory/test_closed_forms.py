from decimal import Decimal, localcontext

import numpy as np
import pytest

from needles import isf
from needles.errors import InputError
from needles.theory import limits, moments, scaling

NEEDLE = {"speed": 7.0, "d_parallel": 1 / 12, "d_perp": 0.003, "tau_rot": 7.0}


def test_the_msd_is_the_curvature_of_the_isf_at_small_k():
    for t in np.geomspace(1e-4, 1e4, 9):
        msd = moments.msd(t, **NEEDLE)
        k = 0.01 / np.sqrt(msd)
        assert 6 * (1 - isf(k, t, **NEEDLE)) / k**2 == pytest.approx(msd, rel=1e-4)


@pytest.mark.parametrize("t", [1e-12, 1e-4, 299.0, 301.0, 1e9])
def test_the_msd_does_not_cancel(t):
    with localcontext(prec=80):
        expected = 2 * 3000 * (Decimal(t) - 3000 * (1 - (-Decimal(t) / 3000).exp()))
    value = moments.msd(t, speed=1, d_parallel=0, d_perp=0, tau_rot=3000)
    assert value == pytest.approx(float(expected), rel=1e-13, abs=0)


def test_the_body_frame_msds_add_up_while_the_needle_has_not_turned():
    t = np.array([0, 0.1, 2])
    along = moments.msd_parallel(t, speed=7, d_parallel=1 / 12)
    total = moments.msd(t, **{**NEEDLE, "tau_rot": np.inf})
    np.testing.assert_allclose(along + moments.msd_perp(t, d_perp=0.003), total)


def test_the_ocf_is_the_velocity_correlation_behind_the_msd():
    t, step = np.array([1.0, 7, 20]), 1e-2
    before, at, after = (moments.msd(t + shift, **NEEDLE) for shift in (-step, 0, step))
    curvature = (before - 2 * at + after) / step**2
    np.testing.assert_allclose(curvature / (2 * 49), moments.ocf(t, tau_rot=7), rtol=1e-5)


def test_fast_persistent_swimming_gives_the_sinc():
    t = np.linspace(0, 0.3, 50)
    exact = isf(2, t, speed=22, d_parallel=1e-3, d_perp=0, tau_rot=3000)
    np.testing.assert_allclose(limits.ballistic_isf(2, t, speed=22), exact, atol=1e-3)


def test_sliding_gives_the_inverse_square_root():
    t = np.geomspace(0.05, 1, 10)
    sliding = limits.sliding_isf(50, t, d_parallel=1 / 12, d_perp=0)
    np.testing.assert_allclose(sliding, np.sqrt(np.pi / (4 * 2500 / 12 * t)), rtol=1e-4)
    exact = isf(50, t, speed=0, d_parallel=1 / 12, d_perp=0, tau_rot=1e4)
    np.testing.assert_allclose(sliding, exact, rtol=0.01)


def test_long_distances_give_effective_diffusion():
    t = np.geomspace(1e2, 1e5, 20)
    limit = limits.diffusive_isf(1e-3, t, d_eff=moments.effective_diffusivity(**NEEDLE))
    np.testing.assert_allclose(limit, isf(1e-3, t, **NEEDLE), atol=1e-3)


def test_a_power_law_has_true_errors():
    random, x = np.random.default_rng(1), np.geomspace(64, 2048, 12)
    errors = 3 * x**1.8 * np.linspace(0.01, 0.1, x.size)
    fits = [scaling.fit_power_law(x, random.normal(3 * x**1.8, errors), errors) for _ in range(300)]
    exponents = np.array([fit.exponent for fit in fits])
    assert exponents.mean() == pytest.approx(1.8, abs=0.003)
    assert np.mean([fit.exponent_error for fit in fits]) == pytest.approx(exponents.std(), rel=0.2)


def test_the_tube_laws_pass_through_the_points_they_were_fitted_to():
    law = scaling.fit_tube_tau_rot([1024], [367])
    assert law(512) == pytest.approx(367 / 4)
    assert law.prefactor_error is None
    assert scaling.tube_tau_rot(1024, prefactor=law.prefactor) == pytest.approx(367)
    d_eff = moments.effective_diffusivity(speed=7, d_parallel=1 / 12, d_perp=0, tau_rot=367)
    assert scaling.tube_d_eff(1024, speed=7, prefactor=law.prefactor) == pytest.approx(d_eff)
    tube = scaling.fit_tube_diameter([500, 1000], [0.0126, 0.0063])
    assert scaling.tube_diameter(100, prefactor=tube.prefactor) == pytest.approx(0.063)


@pytest.mark.parametrize(("x", "y"), [([1, 1], [2, 3]), ([0, 1], [2, 3]), ([1, 2], [2]), ([], [])])
def test_a_power_law_refuses_points_that_cannot_give_one(x, y):
    with pytest.raises(InputError):
        scaling.fit_power_law(x, y)
