import numpy as np
import pytest
from scipy.linalg import expm
from scipy.special import j0

from needles.theory.planar import planar_isf, planar_msd

NEEDLE = {"speed": 5.0, "d_parallel": 0.8, "d_perp": 0.2, "tau_rot": 0.7}


@pytest.fixture(scope="module")
def walk():
    """Lags, and the displacements of Brownian needles at each."""
    rng, count, dt = np.random.default_rng(0), 20_000, 0.005
    angle, position, kept = rng.uniform(0, 2 * np.pi, count), np.zeros(count, complex), []
    for _ in range(200):
        along, across, turn = rng.normal(size=(3, count)) * np.sqrt(2 * dt)
        step = NEEDLE["speed"] * dt + along * NEEDLE["d_parallel"] ** 0.5
        step = step + 1j * across * NEEDLE["d_perp"] ** 0.5
        position = position + step * np.exp(1j * angle)
        angle += turn / NEEDLE["tau_rot"] ** 0.5
        kept.append(position)
    return dt * np.arange(1, 201)[9::10], np.array(kept[9::10])


@pytest.mark.parametrize("k", [0.3, 1, 3])
def test_the_isf_is_that_of_a_brownian_simulation(walk, k):
    t, displacements = walk
    simulated = j0(k * np.abs(displacements)).mean(axis=1)
    np.testing.assert_allclose(planar_isf(k, t, **NEEDLE), simulated, atol=0.008)


def test_the_msd_is_that_of_a_brownian_simulation(walk):
    t, displacements = walk
    simulated = np.mean(np.abs(displacements) ** 2, axis=1)
    np.testing.assert_allclose(planar_msd(t, **NEEDLE), simulated, rtol=0.02)


@pytest.mark.parametrize(
    ("k", "changes"),
    [(1, {}), (4, {"tau_rot": 300, "d_perp": 0}), (2, {"speed": 0, "d_perp": 3}), (0.1, {})],
)
def test_the_isf_solves_the_equation_on_a_grid_of_angles(k, changes):
    needle, size = {**NEEDLE, **changes}, 96
    cosine = np.cos(2 * np.pi * np.arange(size) / size)
    orders = np.fft.fftfreq(size, 1 / size)
    turning = np.fft.ifft(orders[:, None] ** 2 * np.fft.fft(np.eye(size), axis=0), axis=0)
    diffusivity = needle["d_parallel"] * cosine**2 + needle["d_perp"] * (1 - cosine**2)
    moving = 1j * k * needle["speed"] * cosine + k * k * diffusivity
    operator, t = np.diag(moving) + turning / needle["tau_rot"], [0.02, 0.3, 1.5]
    expected = [expm(-operator * time).sum().real / size for time in t]
    np.testing.assert_allclose(planar_isf(k, t, **needle), expected, atol=1e-8)


def test_a_needle_that_never_turns_gives_a_bessel_function():
    t = np.linspace(0, 5, 30)
    found = planar_isf(2, t, speed=7, d_parallel=0.1, d_perp=0.1, tau_rot=np.inf)
    np.testing.assert_allclose(found, j0(14 * t) * np.exp(-0.4 * t), atol=1e-8)
