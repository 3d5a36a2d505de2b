"""The long checks of filaments that bend, for `make filaments`. Runs go on where they stopped."""

import csv
import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import needles
from needles.theory import moments
from needles.theory.motility import FLOPPY_BELOW, outside_theory
from tests.engine.filaments.brute_force_chains import box_of
from tests.engine.filaments.test_bends import variances_over_equipartition
from tests.engine.filaments.test_chains_never_cross import CASES, check_case

ROOT = Path(__file__).parents[2]
with (ROOT / "tests/reference/filaments.csv").open() as table:
    REFERENCE = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(table)]


@cache
def run(n_star, persistence_length, dt, time=2, box=1.5, segments=None):
    asked = {"dt": dt, "time": time, "box": box if n_star else None, "segments": segments}
    name = "_".join(f"{value or 0:g}" for value in (persistence_length, *asked.values()))
    folder = ROOT / "build/filaments" / name
    (found,) = needles.sweep(
        n_star, 125, persistence_length=persistence_length, replicas=1, folder=folder, **asked
    )
    tau_rot = found.estimates.tau_rot
    print(
        f"n* {n_star}, L_p {persistence_length}, {asked}: {tau_rot.value:.3f}({tau_rot.error:.3f})"
    )
    return found


def test_no_filament_passes_through_another_in_a_million_moves():
    assert sum(check_case(case, longer=50) for case in CASES) > 1e6


@pytest.mark.parametrize(("stiffness", "dt"), [(3, 1.6e-3), (10, 1.6e-3), (10, 4e-4)])
def test_a_dense_passive_crowd_keeps_equipartition(stiffness, dt):
    found = variances_over_equipartition(box_of(256, 0, stiffness, 6, 1.5, dt), stiffness, 100, 10)
    print(found.round(3))
    assert found == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: " ".join(f"{x:g}" for x in row.values()))
def test_the_rotation_time_is_that_of_the_reference(row):
    found = run(row["n_star"], row["persistence_length"], row["dt"])
    assert found.estimates.tau_rot.value == pytest.approx(row["tau_rot"], rel=0.15)


def test_a_very_stiff_filament_turns_as_a_rigid_needle_does():
    stiff, rigid = (run(256, stiffness, 1.6e-3, 6).estimates.tau_rot for stiffness in (1e4, None))
    assert stiff.value == pytest.approx(rigid.value, rel=0.05)
    assert math.hypot(stiff.error, rigid.error) < 0.025 * rigid.value


@pytest.mark.parametrize(("stiffness", "dt"), [(10, 4e-4), (1e4, 1.6e-3)])
def test_twice_the_segments_change_it_by_less_than_its_error(stiffness, dt):
    usual = run(256, stiffness, dt)
    finer = run(256, stiffness, dt, segments=2 * usual.plan.segments).estimates.tau_rot
    usual = usual.estimates.tau_rot
    assert abs(finer.value - usual.value) < math.hypot(finer.error, usual.error)


@pytest.mark.parametrize("stiffness", [3, FLOPPY_BELOW])
def test_the_theory_is_drawn_only_where_it_describes_the_curves(stiffness):
    """Shorter lags and lengths show the tube's width, as they do for needles."""
    found = run(256, stiffness, 1.6e-3, time=8, box=1.25)
    curves, motility = found.curves, replace(found.estimates, outside_theory=None).motility_at(0)
    known = curves.t < 3  # later lags have few origins
    gaps = [curves.isf(k).value - needles.isf(k, curves.t, **motility) for k in (0.3, 1, 4, 12)]
    past_the_tube = known & (curves.t > 0.1)
    ratios = (curves.msd.value / moments.msd(curves.t, **motility))[past_the_tube]
    print(np.abs(gaps)[:, known].max(axis=1).round(3), ratios.min(), ratios.max())
    describes = np.abs(gaps)[:, known].max() < 0.03 and np.abs(ratios - 1).max() < 0.06
    assert describes == (outside_theory(found.parameters, False, 0) is None)
