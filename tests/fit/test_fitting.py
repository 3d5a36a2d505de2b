import numpy as np
import pytest
from scipy import integrate, stats

import needles
from needles.errors import InputError
from needles.fit.models import MODELS
from needles.fit.needle import interpolated_curves

Q, T = np.geomspace(0.3, 4, 8), np.geomspace(0.003, 30, 50)
TRUTH = {
    "needle": {"speed": 5.0, "d_parallel": 0.8, "d_perp": 0.3, "tau_rot": 1.2},
    "swimmers": {"speed": 20.0, "speed_spread": 0.3, "motile_fraction": 0.7, "diffusivity": 0.3},
    "diffusion": {"diffusivity": 0.6},
}


def exact(model, values, q=Q):
    if model == "needle":
        return np.array([needles.isf(k, T, **values) for k in q])
    return np.array([MODELS[model].curve(k, T, values) for k in q])


def noisy(values, noise, seed=0):
    return np.random.default_rng(seed).normal(values, noise)


def pulls(result, truth):
    return [(x.value - truth[name]) / x.error for name, x in result.estimates.items()]


@pytest.mark.parametrize("spread", [0.05, 0.4, 1.0])
def test_the_swimmers_isf_is_an_average_over_gamma_distributed_speeds(spread):
    speeds = np.linspace(0, 100, 40_001)
    density = stats.gamma(1 / spread**2, scale=5 * spread**2).pdf(speeds)
    t = np.array([1e-9, 0.1, 0.4, 1.5])
    average = integrate.simpson(density * np.sinc(2 * np.outer(t, speeds) / np.pi), x=speeds)
    values = {"speed": 5, "speed_spread": spread, "motile_fraction": 0.7, "diffusivity": 0.1}
    expected = np.exp(-0.4 * t) * (0.3 + 0.7 * average)
    np.testing.assert_allclose(MODELS["swimmers"].curve(2, t, values), expected, atol=1e-6)


@pytest.mark.parametrize("speed", [0, 5, 40])
def test_curves_interpolated_between_wave_numbers_are_the_exact_ones(speed):
    q, values = np.linspace(0.1, 5, 50), {**TRUTH["needle"], "speed": speed}
    curves = interpolated_curves(q, [T] * q.size, values)
    np.testing.assert_allclose(curves, exact("needle", values, q), atol=2e-5)


@pytest.mark.parametrize("model", TRUTH)
def test_a_noisy_structure_function_gives_back_its_parameters(model):
    amplitude, background = 1e4 / (1 + Q[:, None] ** 4), 20 + Q[:, None]
    data = noisy(amplitude * (1 - exact(model, TRUTH[model])) + background, 0.01 * amplitude)
    result = needles.fit_isf(Q, T, data, kind="ddm", model=model)
    assert np.max(np.abs(pulls(result, TRUTH[model]))) < 3
    assert all(x.error < 0.15 * x.value for x in result.estimates.values())
    np.testing.assert_allclose([c.amplitude for c in result.curves], amplitude[:, 0], rtol=0.03)
    assert not result.warnings


@pytest.mark.parametrize(
    "truth",
    [
        {"speed": 60.0, "d_parallel": 2.0, "d_perp": 1.0, "tau_rot": 0.5},
        {"speed": 2.0, "d_parallel": 0.1, "d_perp": 0.3, "tau_rot": 0.3},
        {"speed": 0.5, "d_parallel": 0.3, "d_perp": 0.01, "tau_rot": 20.0},
    ],
    ids=["ballistic", "disc", "crowded"],
)
def test_the_needle_is_found_without_starting_values(truth):
    result = needles.fit_isf(Q, T, noisy(exact("needle", truth), 0.001), 0.001)
    assert np.max(np.abs(pulls(result, truth))) < 3
    assert result.reduced_chi_squared == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("errors", [None, 0.01])
def test_errors_and_correlations_match_the_scatter_between_data_sets(errors):
    truth = {"speed": 20, "diffusivity": 0.3}
    fixed = {"speed_spread": 0.3, "motile_fraction": 0.7}
    clean = exact("swimmers", TRUTH["swimmers"])
    results = [
        needles.fit_isf(Q, T, noisy(clean, 0.01, seed), errors, model="swimmers", fixed=fixed)
        for seed in range(40)
    ]
    found = np.array([[r.estimates[name][:2] for name in truth] for r in results])
    values, quoted = found[..., 0], found[..., 1]
    assert np.all(np.sum(np.abs(values - list(truth.values())) < 1.96 * quoted, axis=0) >= 35)
    np.testing.assert_allclose(quoted.mean(axis=0), values.std(axis=0), rtol=0.35)
    stated = results[0].correlations["speed"]["diffusivity"]
    assert stated == pytest.approx(np.corrcoef(values.T)[0, 1], abs=0.35)


def test_errors_that_a_whole_curve_shares_widen_the_result():
    diffusivities = 0.6 * (1 + 0.1 * np.array([1, -1, -1, 1, -1, 1, 1, -1]))
    data = noisy(np.exp(-np.outer(diffusivities * Q**2, T)), 1e-3)
    result = needles.fit_isf(Q, T, data, 1e-3, model="diffusion")
    assert result.estimates["diffusivity"].error == pytest.approx(0.06 / np.sqrt(7), rel=0.25)
    assert any("χ²" in warning for warning in result.warnings)


def test_what_the_data_do_not_determine_has_no_number():
    data = noisy(exact("diffusion", TRUTH["diffusion"]), 0.005)
    estimates = needles.fit_isf(Q, T, data).estimates
    assert estimates["tau_rot"].value is None
    assert estimates["speed"].value is None
    assert "not determined" in estimates["speed"].note


def test_a_rotation_too_slow_to_see_gets_a_lower_limit():
    data = noisy(exact("needle", {**TRUTH["needle"], "tau_rot": 1e6}), 0.005)
    estimates = needles.fit_isf(Q, T, data).estimates
    assert "above about" in estimates["tau_rot"].note
    assert estimates["speed"].value == pytest.approx(5, rel=0.02)


def test_every_parameter_may_be_fixed():
    data = noisy(exact("needle", TRUTH["needle"]), 0.01)
    result = needles.fit_isf(Q, T, data, 0.01, fixed=TRUTH["needle"], normalised=True)
    assert {name: x.value for name, x in result.estimates.items() if x.fixed} == TRUTH["needle"]
    assert result.reduced_chi_squared == pytest.approx(1, abs=0.2)


def test_a_wrong_model_is_pointed_out():
    data = noisy(exact("swimmers", TRUTH["swimmers"]), 0.003)
    assert "systematic" in needles.fit_isf(Q, T, data, model="diffusion").warnings[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "rods"}, "model must be one of"),
        ({"fixed": {"mass": 1}}, "has no 'mass'"),
        ({"fixed": {"tau_rot": 0}}, "tau_rot must be"),
        ({"kind": "ddm", "model": "diffusion"}, "do not rise"),
        ({"errors": [1, 2]}, "one for each value"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        needles.fit_isf(Q, T, exact("diffusion", TRUTH["diffusion"]), **options)
