import json
import math
from pathlib import Path

import numpy as np
import pytest

import needles
from needles import units
from needles.atlas import prediction, shipped
from needles.cli import main
from needles.parameters import RANGES, TABLE
from needles.quantities import OF_EVERY_RUN

BASELINE = Path(__file__).parents[1] / "reference/transport.csv"
CROWDS = [(n_star, pe) for n_star, pe in shipped.GRID if n_star]


def test_no_slider_leads_beyond_the_atlas():
    for n_star in (RANGES["n_star"].low, RANGES["n_star"].high):
        for pe in (RANGES["pe"].low, RANGES["pe"].high):
            assert shipped.point(n_star, pe).estimates.tau_rot.value


def test_a_point_that_is_left_out_is_predicted_within_five_percent(monkeypatch):
    """By fitting again without it, which also checks the shortcut behind the stated errors."""
    points, misses = shipped.points(), []
    stated = prediction.surface("tau_rot").misses
    for n_star, pe in CROWDS:
        left_out = shipped.point(n_star, pe)
        monkeypatch.setattr(shipped, "points", lambda o=left_out: [p for p in points if p is not o])
        (value,) = prediction.Surface("tau_rot").values(n_star, pe)
        misses.append(math.log(value / left_out.estimates.tau_rot.value))
    assert misses == pytest.approx(stated, abs=1e-6)
    # A miss also holds the noise of the point that it is measured against.
    noise = [error / value for *_, value, error in prediction.surface("tau_rot").points]
    assert np.all(np.abs(misses) - noise < 0.05) and np.std(misses) < 0.025


@pytest.mark.parametrize("name", ["tau_rot", "d_perp", "tube_diameter", "d_eff"])
def test_the_stated_errors_fit_the_gaps_to_the_atlas(name):
    sigmas = []
    for n_star, pe in CROWDS:
        found = getattr(shipped.point(n_star, pe).estimates, name)
        predicted = getattr(needles.predict(n_star, pe), name)
        if found.value and predicted.value:
            sigmas.append(
                (predicted.value - found.value) / math.hypot(predicted.error, found.error)
            )
    assert len(sigmas) > 20 and 0.3 < np.std(sigmas) < 1.3 and np.abs(sigmas).max() < 3.5


def test_it_agrees_with_the_independent_baseline():
    rows = np.genfromtxt(BASELINE, delimiter=",", names=True)
    rows = rows[rows["dt"] == 0]
    ratios = [needles.predict(r["n_star"], r["pe"]).tau_rot.value / r["tau_rot"] for r in rows]
    # The baseline's extrapolated values are themselves good to about 5%.
    assert len(ratios) == 10 and np.sqrt(np.mean(np.log(ratios) ** 2)) < 0.05


def test_along_the_sliders_crowding_slows_the_turning_and_swimming_frees_it():
    grid = [
        [needles.predict(n_star, pe) for n_star in TABLE["n_star"].stops]
        for pe in TABLE["pe"].stops
    ]
    tau_rot, d_perp = (
        np.log([[getattr(found, name).value for found in row] for row in grid])
        for name in ("tau_rot", "d_perp")
    )
    assert np.all(np.diff(tau_rot, axis=1) > 0) and np.all(np.diff(d_perp, axis=1) < 0)
    assert np.all(np.diff(tau_rot, axis=0) < 0.002)  # next to no crowd, it hardly depends on Pe


def test_a_free_needle_is_exact_and_has_no_tube():
    free = needles.predict(0, 90)
    bare = {"d_parallel": 1 / 12, "d_perp": 1 / 24, "tau_rot": units.TAU_ROT}
    assert free.motility == pytest.approx({"speed": 5, **bare})
    assert (free.d_eff.value, free.d_eff.error) == pytest.approx((1 / 18 + 25 / 3, 0))
    assert free.tube_diameter.value is None and "no tube" in free.tube_diameter.missing


def test_the_command_prints_a_runs_estimates_and_says_that_they_are_predicted(capsys):
    assert main(["predict", "--n-star", "150", "--pe", "80", "--json"]) == 0
    printed, run = json.loads(capsys.readouterr().out), shipped.point(64, 125).to_dict()
    assert {name: set(printed["estimates"][name]) for name in OF_EVERY_RUN} == {
        name: set(run["estimates"][name]) for name in OF_EVERY_RUN
    }
    assert {estimate["method"] for estimate in printed["estimates"].values()} == {"predicted"}
    assert printed["motility"] == needles.predict(150, 80).motility
    assert main(["predict"]) == 0
    assert "n* = 256, Pe = 125: predicted from the atlas" in capsys.readouterr().out


@pytest.mark.parametrize(("n_star", "pe"), [(2049, 0), (16, -1), (math.nan, 0), ("many", 0)])
def test_what_lies_beyond_the_atlas_is_refused(n_star, pe):
    with pytest.raises(ValueError, match="must be a number from 0 to"):
        needles.predict(n_star, pe)
