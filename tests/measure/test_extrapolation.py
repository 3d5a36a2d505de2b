import numpy as np
import pytest

from needles.measure.extrapolation import best_fit, expected_error, fit_by_law, straight_fit
from needles.measure.step_laws import Expected

STEPS = np.array([1.6e-2, 4e-3, 2.5e-4])
BEND = Expected(mean=8, spread=4)


def by_step(values, steps=STEPS):
    return dict(zip(steps, np.reshape(values, (len(steps), -1)), strict=True))


def test_without_noise_three_steps_give_any_parabola():
    fit = best_fit(by_step(20 + 100 * STEPS**0.5 + 600 * STEPS), np.full(3, 1e-14), BEND)
    assert (fit.at_zero[0], fit.slope, fit.curvature) == pytest.approx((20, 100, 600), rel=1e-5)
    assert fit.doubt < 1e-6


@pytest.mark.parametrize("count", [2, 3])
def test_the_error_is_the_scatter_over_noise_and_curvatures(count):
    random, steps, noise = np.random.default_rng(1), STEPS[:count, None], [[0.004], [0.01], [0.01]]
    bends = random.normal(*BEND, 20_000)
    values = 1 + 5 * steps**0.5 + bends * steps + random.normal(0, noise[:count], (count, 20_000))
    variances = np.ravel(noise[:count]) ** 2
    fit = best_fit(by_step(values, STEPS[:count]), variances, BEND)
    assert np.mean(fit.at_zero) == pytest.approx(1, abs=0.001)
    assert np.std(fit.at_zero) == pytest.approx(expected_error(fit, variances), rel=0.02)
    line = straight_fit(by_step(values, STEPS[:count]), BEND)
    miss = np.sqrt(np.mean((line.at_zero - 1) ** 2))
    assert miss == pytest.approx(expected_error(line, variances), rel=0.02)
    assert miss > np.std(fit.at_zero)


def test_a_law_that_is_off_by_its_doubt_misses_by_the_fits():
    excess = 5 * STEPS**0.5
    fit = fit_by_law(by_step(1 + 1.3 * excess), np.full(3, 1e-2), excess, 0.3)
    assert fit.slope is None
    assert fit.at_zero[0] - 1 == pytest.approx(fit.doubt)
