"""Against the continuous wormlike chain, whose modes are written out here."""

import numpy as np
import pytest

from needles.theory.bending import lone_turning_time
from tests.engine.filaments.brute_force_chains import box_of

BETA = np.array([4.730041, 7.853205, 10.995608])  # the roots of cos β cosh β = 1


def bends(system):
    """[filament, mode, 3]: the chain's projections on the modes of a beam with free ends."""
    s, beta = (np.arange(240) + 0.5) / 240, BETA[:, None]
    ratio = (np.cosh(beta) - np.cos(beta)) / (np.sinh(beta) - np.sin(beta))
    modes = np.cosh(beta * s) + np.cos(beta * s) - ratio * (np.sinh(beta * s) + np.sin(beta * s))
    count = system.nodes.shape[1]
    between = np.maximum(1 - np.abs(s[:, None] * (count - 1) - np.arange(count)), 0)
    found = np.einsum(
        "mn,fnx->fmx", modes @ between / len(s), system.nodes - system.centres[:, None]
    )
    return found - np.vecdot(found, system.axes[:, None])[..., None] * system.axes[:, None]


def variances_over_equipartition(system, persistence_length, samples, apart):
    total = 0
    for _ in range(samples):
        system.advance(apart)
        total += np.mean(np.sum(bends(system) ** 2, axis=2), axis=0) / 2
    return total / samples * persistence_length * BETA**4


def test_a_passive_crowd_comes_to_the_shapes_of_free_filaments():
    system = box_of(128, 0, 10, 6, 1.25, 1.6e-3)
    system.nodes[:] = box_of(128, 0, 1e6, 6, 1.25, 1.6e-3).nodes  # straight at first
    system.advance(100)
    found = variances_over_equipartition(system, 10, 100, 4)
    assert found == pytest.approx(1, abs=0.03)
    assert system.collisions > system.steps * len(system.centres)


def memory(system, steps):
    """How much of each bend is left."""
    before = bends(system)
    system.advance(steps)
    return np.sum(before * bends(system), axis=(0, 2)) / np.sum(before**2, axis=(0, 2))


@pytest.mark.parametrize("steps", [1, 20])
def test_free_bends_relax_at_their_exact_rates_at_any_step(steps):
    system = box_of(8, 0, 10, 6, 12, 4e-4 / steps, interacting=False)
    assert memory(system, steps) == pytest.approx(np.exp(-10 / 24 * BETA**4 * 4e-4), abs=0.015)


def test_so_do_those_that_recoil_as_the_step_shrinks():
    system = box_of(0.001, 0, 10, 4, 150, 1e-5)
    left = memory(system, 100)[:2]
    assert left == pytest.approx(np.exp(-10 / 24 * BETA[:2] ** 4 * 1e-3), abs=0.035)


@pytest.mark.parametrize(("persistence_length", "reference"), [(10, 0.92), (3, 0.56)])
def test_swimming_turns_a_lone_filament(persistence_length, reference):
    exact = lone_turning_time(125 / 18, persistence_length)
    assert exact == pytest.approx(reference, abs=0.01)
    system = box_of(8, 125, persistence_length, 4, 10, 2.5e-3, interacting=False)
    system.advance(20)
    start, ocf = system.axes.copy(), []
    for steps in (20, 100):
        system.advance(steps)
        ocf.append(np.vecdot(start, system.axes).mean())
    assert 0.25 / np.log(ocf[0] / ocf[1]) == pytest.approx(exact, rel=0.04)
