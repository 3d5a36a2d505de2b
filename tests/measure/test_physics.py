"""Whole runs against exact results, and against the independent C baseline."""

import csv
from pathlib import Path

import numpy as np
import pytest

import needles
from needles.theory import moments
from needles.theory.finite_tube import finite_tube_isf

REFERENCE = Path(__file__).parent.parent / "reference" / "transport.csv"
ROWS = [
    {name: float(text or "nan") for name, text in row.items()}
    for row in csv.DictReader(REFERENCE.read_text().splitlines())
]
FREE = {"d_parallel": 1 / 12, "d_perp": 1 / 24, "tau_rot": 1}


def name_of(row):
    return "n{n_star:g}-pe{pe:g}-dt{dt:g}".format(**row)


@pytest.mark.parametrize("pe", [0, 125])
def test_free_needles_follow_the_exact_theory(pe):
    result, exact = needles.simulate(0, pe, time=12), FREE | {"speed": pe / 18}
    curves, t = result.curves, result.curves.t
    assert t[0] <= 1e-5 and t[-1] > 10

    def agrees(series, theory, slack):
        return np.all(np.abs(series.value - theory) < 4.5 * series.error + slack)

    # The slack is for the O(dt) error of the scheme.
    assert agrees(curves.msd, moments.msd(t, **exact), 0.003 * curves.msd.value)
    assert agrees(curves.msd_perp, t / 6, 0.003 * t / 6)
    assert agrees(curves.ocf, np.exp(-t), 0.003 * np.minimum(t, 0.4))
    assert np.median(curves.msd.error / curves.msd.value) < 0.01
    for k in (0.3, 4, 50):
        assert agrees(curves.isf(k), needles.isf(k, t, **exact), 5e-4)
        assert curves.isf(k).error.max() < 0.01

    estimates = result.estimates
    for name, value in FREE.items():
        assert getattr(estimates, name).value == pytest.approx(value, rel=0.05)
    assert estimates.d_eff.method == "measured"
    assert estimates.d_eff.value == pytest.approx(1 / 18 + (pe / 18) ** 2 / 3, rel=0.05)
    assert estimates.tube_diameter.value is None
    assert "no tube" in estimates.tube_diameter.missing


@pytest.mark.parametrize("row", [r for r in ROWS if r["n_star"] <= 256 and r["dt"]], ids=name_of)
def test_transport_matches_the_baseline_at_the_same_step_and_box(row):
    estimates = needles.simulate(
        row["n_star"],
        row["pe"],
        box=row["box"],
        dt=row["dt"],
        # One fit window, and about 2,000 needles in all, give a 3% error or less.
        time=1.01 * 4.2 / (1.4 + row["pe"] / 18),
        replicas=max(1, round(256 / row["n_star"])),
    ).estimates
    assert estimates.tau_rot.value == pytest.approx(row["tau_rot"], rel=0.1)
    assert estimates.d_perp.value == pytest.approx(row["d_perp"], rel=0.1)
    assert estimates.d_parallel.value == pytest.approx(1 / 12, rel=0.15)


def test_precise_extrapolates_to_the_baselines_zero_step():
    [row] = [r for r in ROWS if (r["n_star"], r["pe"], r["dt"]) == (128, 125, 0)]
    result = needles.simulate(128, 125, quality="precise")
    for name in ("tau_rot", "d_perp"):
        found = getattr(result.estimates, name)
        assert (found.method, found.step_bias) == ("extrapolated", None)
        assert found.value == pytest.approx(row[name], rel=0.1)
    points = result.estimates.extrapolation.points
    assert [point.dt for point in points] == [1e-4, 4e-4, 1.6e-3]
    slope, at_zero = np.polyfit([p.dt**0.5 for p in points], [p.tau_rot.value for p in points], 1)
    assert slope > 0
    assert result.estimates.tau_rot.value == pytest.approx(at_zero)


@pytest.fixture(scope="module")
def default_run():
    return needles.simulate()


def test_quick_states_the_bias_that_the_baseline_shows(default_run):
    by_step = {r["dt"]: r for r in ROWS if (r["n_star"], r["pe"]) == (256, 125)}
    for name in ("tau_rot", "d_perp"):
        shown = by_step[default_run.plan.dt][name] - by_step[0][name]
        assert getattr(default_run.estimates, name).step_bias == pytest.approx(shown, rel=0.35)
    assert default_run.estimates.d_eff.method == "inferred"
    assert default_run.estimates.tube_diameter.value == pytest.approx(0.022, rel=0.1)


def test_the_ladder_shows_diffusion_then_the_tube_then_swimming(default_run):
    curves = default_run.curves
    assert np.all(np.diff(np.log(curves.t)) > 0.1) and np.all(np.diff(curves.dt) >= 0)
    assert np.unique(curves.dt) == pytest.approx([4e-4 / 256, 4e-4 / 16, 4e-4])
    assert curves.msd.value[0] == pytest.approx(curves.t[0] / 3, rel=0.02)
    assert curves.exponent_perp[0] > 0.95 and curves.exponent_perp.min() < 0.6
    assert curves.exponent_parallel[-1] > 1.98


def test_the_finite_tube_isf_closes_the_gap_at_short_distances():
    result = needles.simulate(256, 0, box=1.5, dt=2e-3)
    curves, motility = result.curves, result.motility
    simulated = curves.isf(50).value
    assert np.abs(needles.isf(50, curves.t, **motility) - simulated).max() > 0.05
    del motility["d_perp"]
    ours = finite_tube_isf(50, curves.t, curves.msd_perp.value, **motility)
    assert np.abs(ours - simulated).max() < 0.01


@pytest.mark.parametrize(("pe", "dt"), [(0, 0.02), (125, 3e-3)])
def test_error_bars_match_the_scatter_of_forty_seeds(pe, dt):
    runs = [needles.simulate(64, pe, box=1.5, dt=dt, seed=seed).estimates for seed in range(40)]
    for name in ("tau_rot", "d_parallel", "d_perp", "d_eff"):
        found = [getattr(run, name) for run in runs]
        values, errors = np.array([(each.value, each.error) for each in found]).T
        assert np.sum(np.abs(values - values.mean()) <= 1.96 * errors) >= 34
        assert 1 / 1.5 < errors.mean() / values.std(ddof=1) < 1.5


def test_a_run_that_is_too_short_gives_reasons_and_no_numbers():
    estimates = needles.simulate(256, 125, box=1.25, dt=1e-4, time=2e-3, burn_in=0).to_dict()
    for found in estimates["estimates"].values():
        assert (found["value"], found["error"], found["method"]) == (None, None, None)
        assert found["missing"]
