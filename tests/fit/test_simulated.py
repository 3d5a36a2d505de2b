"""The project's own runs as data, and the way back from a fit to the simulation's settings."""

import json

import pytest

import needles
from needles.errors import InputError
from needles.export.table import SUMMARY_COLUMNS, csv_text, estimate_rows
from needles.fit.crowding import implied_crowding
from needles.fit.uncertainty import Fitted
from needles.results.run_result import RunResult
from needles.runs.runfile import results_bytes

FREE_NEEDLE = {"speed": 125 / 18, "d_parallel": 1 / 12, "d_perp": 1 / 24, "tau_rot": 1}


@pytest.fixture(scope="module")
def run():
    return needles.simulate(n_star=0, pe=125, kl=[1, 4, 16, 40])


@pytest.mark.parametrize(
    "write",
    [
        results_bytes,
        lambda run: RunResult.of(run).to_bytes(".csv"),
        lambda run: json.dumps(run.to_dict()).encode(),
    ],
    ids=["h5", "csv", "json"],
)
def test_free_needles_give_back_their_motility(run, write, tmp_path):
    (tmp_path / "run").write_bytes(write(run))
    estimates = needles.fit_files(tmp_path / "run").estimates
    for name, truth in FREE_NEEDLE.items():
        assert estimates[name].value == pytest.approx(truth, rel=0.1)
        assert abs(estimates[name].value - truth) < 3 * estimates[name].error
    assert estimates["speed"].unit == "L/τ_rot⁰"


def test_a_summary_has_no_isf_to_fit(run, tmp_path):
    (tmp_path / "summary.csv").write_text(csv_text(SUMMARY_COLUMNS, estimate_rows(run)))
    with pytest.raises(InputError, match="without an ISF"):
        needles.fit_files(tmp_path / "summary.csv")


def filament(slowing, pe, length=7.0, d_mean=0.2):
    """In µm and s, by the slender-rod relations D∥ = 2 D⊥ and D_rot = 12 D⊥/L²."""
    d_perp = 0.75 * d_mean
    tau_rot = slowing * length**2 / (24 * d_perp)
    values = {"speed": pe * d_mean / length, "d_parallel": 2 * d_perp, "tau_rot": tau_rot}
    return {name: Fitted(value, 0, "") for name, value in values.items()}


@pytest.mark.parametrize(("n_star", "pe"), [(256, 125), (400, 80), (90, 0), (1500, 390), (0, 31)])
def test_a_filament_gives_back_its_density_and_peclet_number(n_star, pe):
    crowding = implied_crowding(filament(needles.predict(n_star, pe).tau_rot.value, pe), "7,0")
    assert crowding.pe == pytest.approx(pe)
    assert crowding.n_star == pytest.approx(n_star, abs=0.01)


def test_what_lies_beyond_the_simulation_is_clipped_and_said():
    crowding = implied_crowding(filament(1e5, 700), 7)
    assert (crowding.pe, crowding.n_star) == (400, 2048)
    assert "Pe = 700" in crowding.remarks[0]
    assert "2048 is used" in crowding.remarks[1]


def test_an_undetermined_parameter_gives_no_density():
    estimates = {**filament(5, 125), "tau_rot": Fitted(None, None, "s")}
    with pytest.raises(InputError, match="do not determine tau_rot"):
        implied_crowding(estimates, 7)
