"""The late lags against the early window, on curves whose answer is known."""

import numpy as np
import pytest

import needles
from needles.measure.accumulators import GROUPS, MSD, QUANTITIES, SAMPLES, TURN
from needles.measure.correlator import Totals, lag_ladder
from needles.measure.estimates import late_ratios
from needles.measure.jackknife import pool
from needles.measure.transport import Transport
from needles.runs.runfile import read_results, results_bytes

DT, SPEED = 0.01, 3.0
EARLY = Transport(*(np.full(GROUPS + 1, value) for value in (5.0, 0.0, 0.0)))


def stage(tau_rot, steps=10_000):
    """An OCF with an offset, and the MSD of a swimmer that turns at that rate."""
    lags = lag_ladder(steps)[0]
    x = lags[lags <= steps] * DT / tau_rot
    sums = np.zeros((len(x), GROUPS, QUANTITIES))
    sums[:, :, SAMPLES] = 1
    sums[:, :, TURN] = 1 - 0.9 * np.exp(-x)[:, None]
    sums[:, :, MSD] = 2 * (SPEED * tau_rot) ** 2 * (x - 1 + np.exp(-x))[:, None]
    return pool([Totals(DT, steps, lags, sums, np.zeros(0, int))], needles=100)


@pytest.mark.parametrize("factor", [0.8, 1.0, 1.2])
def test_a_wrong_early_estimate_shows_in_both_ratios(factor):
    found = late_ratios(stage(5 * factor), EARLY, SPEED)
    assert found.tau_rot.value == pytest.approx(factor)
    assert found.d_eff.value == pytest.approx(factor, rel=0.025)


def test_a_short_run_has_none():
    assert late_ratios(stage(5, steps=4900), EARLY, SPEED) is None


def test_free_needles_give_one_and_their_file_keeps_it():
    result = needles.simulate(0, 125, dt=0.005, time=22, replicas=1)
    late = result.estimates.late
    for ratio in (late.tau_rot, late.d_eff):
        assert ratio.value == pytest.approx(1, abs=0.04)  # 40 seeds scatter by 0.012
        assert 0.003 < ratio.error < 0.03
    assert read_results(results_bytes(result)).snapshot.estimates.late == late
