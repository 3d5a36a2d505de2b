"""Data on which a plain fit gives a wrong value with a small error."""

import numpy as np
import pytest
from scipy import linalg, special, stats

import needles
from benchmarks.films import SCENES, film

Q, T = np.geomspace(0.4, 2.5, 8), np.geomspace(0.01, 60, 45)


def structure(isf, noise=0.3):
    return np.random.default_rng(0).normal(100 * (1 - isf) + 3, noise)


def values_of(result):
    return {name: fitted.value for name, fitted in result.estimates.items()}


def schulz(mean, spread):
    return stats.gamma(spread**-2, scale=mean * spread**2).ppf((np.arange(400) + 0.5) / 400)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("baseline", [1, 0], ids=["g2", "g2 - 1"])
def test_an_intensity_correlation_is_fitted_through_the_siegert_relation(baseline):
    g2 = np.random.default_rng(0).normal(baseline + 0.3 * np.exp(-4 * np.outer(Q**2, T)), 0.002)
    result = needles.fit_isf(Q, T, g2, kind="g2", model="diffusion")
    assert values_of(result) == pytest.approx({"diffusivity": 2}, rel=0.02)
    assert not result.warnings
    assert warned(needles.fit_isf(Q, T, g2, model="diffusion"), "decay to 1") == bool(baseline)


def test_wave_numbers_that_hold_only_drifting_noise_are_left_out_unless_asked_for():
    q = np.arange(1, 49) / 4
    signal = 200 * np.exp(-(q[:, None] ** 2)) * -np.expm1(-0.5 * np.outer(q**2, T))
    data = (signal + 2 + 0.04 * T / T[-1]) * np.random.default_rng(0).normal(1, 0.002, signal.shape)
    result = needles.fit_isf(q, T, data, kind="ddm", model="diffusion")
    assert values_of(result) == pytest.approx({"diffusivity": 0.5}, rel=0.02)
    left_out = {entry["q"]: entry["reason"] for entry in result.as_dict()["data"]["left_out"]}
    assert {left_out[k] for k in q[q > 3]} == {"too little signal"}

    forced = needles.fit_isf(q, T, data, kind="ddm", model="diffusion", all_q=True)
    assert len(forced.curves) == q.size
    assert warned(forced, "may take over the fit")


def planar_swimmers():
    swimming = special.j0(np.outer(Q, T)[..., None] * schulz(15, 0.3)).mean(axis=-1)
    return np.exp(-0.3 * np.outer(Q**2, T)) * (0.2 + 0.8 * swimming)


def planar_needles():
    """The Fokker-Planck equation on a ring of 48 headings, with D_rot = 1/τ_rot."""
    cosine = np.cos(2 * np.pi * np.arange(48) / 48)
    turning = linalg.circulant(np.fft.ifft(-(np.fft.fftfreq(48, 1 / 48) ** 2)).real) / 2
    curves = []
    for q in Q:
        rates, modes = linalg.eig(turning - np.diag(5j * q * cosine + q * q * (1 + cosine**2) / 5))
        weights = modes.mean(axis=0) * linalg.solve(modes, np.ones(48))
        curves.append((np.exp(np.outer(T, rates)) @ weights).real)
    return np.array(curves)


@pytest.mark.parametrize(
    ("model", "isf", "truth"),
    [
        ("swimmers", planar_swimmers, [15, 0.3, 0.8, 0.3]),
        ("needle", planar_needles, [5, 0.4, 0.2, 2]),
    ],
)
def test_motion_in_a_plane_has_its_own_forms_and_is_pointed_out(model, isf, truth):
    data = structure(isf(), 0.05)
    planar = needles.fit_isf(Q, T, data, kind="ddm", model=model, dimensions=2)
    assert list(values_of(planar).values()) == pytest.approx(truth, rel=0.05)
    assert (planar.as_dict()["dimensions"], planar.warnings) == (2, ())
    assert warned(needles.fit_isf(Q, T, data, kind="ddm", model=model), "in a plane fits clearly")


def test_swimmers_in_space_that_are_fitted_in_a_plane_are_pointed_out():
    data = structure(np.sinc(15 * np.outer(Q, T) / np.pi) * np.exp(-0.3 * np.outer(Q**2, T)))
    result = needles.fit_isf(Q, T, data, kind="ddm", model="swimmers", dimensions=2)
    assert warned(result, "in three dimensions fits clearly better")


def test_spheres_of_several_sizes_are_no_evidence_for_needles():
    data = structure(np.exp(-np.outer(Q**2, T)[..., None] * schulz(0.4, 0.25)).mean(axis=-1), 0.1)
    (warning,) = needles.fit_isf(Q, T, data, kind="ddm").warnings
    assert warning.startswith("Diffusion with a spread of sizes")
    assert "no evidence for swimming or for D∥ ≠ D⊥" in warning
    assert warned(needles.fit_isf(Q, T, data, kind="ddm", model="diffusion"), "spread of sizes")
    spread = needles.fit_isf(Q, T, data, kind="ddm", model="diffusion", spread=True)
    assert list(values_of(spread).values()) == pytest.approx([0.4, 0.25], rel=0.05)
    assert not spread.warnings


def test_the_errors_of_films_match_the_scatter_between_them():
    """`make films` does this at length."""
    scene = SCENES["diffusion"]._replace(particles=30, frames=300)
    results = [
        needles.fit_isf(*film(scene, seed)[:3], kind="ddm", model="diffusion") for seed in range(12)
    ]
    values, errors = np.array([result.estimates["diffusivity"][:2] for result in results]).T
    assert 0.4 < np.sqrt(np.mean(((values - 0.4) / errors) ** 2)) < 1.4
