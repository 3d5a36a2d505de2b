import math
import re
from pathlib import Path

import numpy as np
import pytest

from needles import units
from needles.atlas import claims, shipped
from needles.atlas.shipped import atlas_results
from needles.cli import main
from needles.quantities import OF_EVERY_RUN
from needles.runs.runfile import read_results
from needles.theory import moments

ROOT = Path(__file__).parents[2]


def sigmas_apart(one, other):
    return abs(one.value - other.value) / math.hypot(one.error, other.error)


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    """The cheapest point, simulated again: the folders of its full runs and of its atlas."""
    work, folder = tmp_path_factory.mktemp("work"), tmp_path_factory.mktemp("atlas")
    words = ["--work", str(work), "--atlas", str(folder), "--n-star", "8", "--pe", "312"]
    assert main(["atlas", "build", *words]) == 0
    return work, folder


@pytest.mark.parametrize("read", [shipped.point, shipped.long_run])
def test_a_point_that_is_simulated_again_agrees_with_the_shipped_one(rebuilt, read):
    """Within errors: on another CPU, rounding sends the same seed along another trajectory."""
    fresh, shipped = read(8, 312, rebuilt[1]), read(8, 312)
    assert (fresh.parameters, fresh.plan) == (shipped.parameters, shipped.plan)
    for name in list(OF_EVERY_RUN)[:4]:
        assert sigmas_apart(getattr(fresh.estimates, name), getattr(shipped.estimates, name)) < 4
    early = fresh.curves.t < 1  # later lags of the long run have few time origins
    ours, theirs = fresh.curves, shipped.curves
    assert ours.msd.value[early] == pytest.approx(theirs.msd.value[early], rel=0.03)
    assert ours.isf(4).value == pytest.approx(theirs.isf(4).value, abs=0.03)
    assert fresh.collisions_per_move == pytest.approx(shipped.collisions_per_move, rel=0.05)


@pytest.mark.parametrize("name", ["n8_pe312.h5", "long/n8_pe312.h5"])
def test_the_stored_point_gives_the_isf_at_any_wavenumber(rebuilt, name):
    full, stored = (read_results(folder / name).snapshot for folder in rebuilt)
    for kl in np.geomspace(1e-3, 100, 30):
        assert stored.curves.isf(kl).value == pytest.approx(full.curves.isf(kl).value, abs=1e-4)


def test_the_atlas_is_complete_small_and_precise():
    points = shipped.points()
    grid = [shipped.parameters_of(n, pe) for n, pe in shipped.GRID]
    assert [point.parameters for point in points] == grid
    assert sum(path.stat().st_size for path in shipped.FOLDER.rglob("*.*")) < 5e6
    for point in points:
        tau_rot = point.estimates.tau_rot
        assert (point.progress.phase, tau_rot.method) == ("finished", "extrapolated")
        assert tau_rot.error < 0.1 * tau_rot.value
    assert shipped.point(100, 125) is None


def test_d_eff_is_measured_where_the_runs_are_long_and_else_marked_as_inferred():
    for point in shipped.points():
        asked, estimates = point.parameters, point.estimates
        if asked.pe == 125 and asked.n_star <= 256:
            assert point.plan.time >= 10 * estimates.extrapolation.points[-1].tau_rot.value
            assert estimates.d_eff.method == "extrapolated"
        elif point.plan.time < 10 * estimates.tau_rot.value:
            assert estimates.d_eff.method == "inferred"


def test_the_long_runs_are_those_of_the_table_and_follow_the_theory_to_the_end():
    runs = shipped.long_runs()
    assert {run.parameters for run in runs} == {
        shipped.long_parameters_of(*at) for at in shipped.LONG_RUNS
    }
    for run in runs:
        curves, tau_rot = run.curves, run.estimates.tau_rot.value
        assert (run.progress.phase, run.estimates.d_eff.method) == ("finished", "measured")
        assert curves.t[-1] >= 8 * tau_rot
        late = curves.t > tau_rot
        # A random axis has cos² = 1/3, and a Gaussian Δr² scatters by √(2/3) of its mean.
        noise = 4 / np.sqrt(curves.independent_samples[late])
        msd, ocf = moments.msd(curves.t, **run.motility), np.exp(-curves.t / tau_rot)
        assert (np.abs(curves.ocf.value - ocf)[late] < noise * np.sqrt(1 / 3) + 0.005).all()
        assert (np.abs(curves.msd.value / msd - 1)[late] < noise * np.sqrt(2 / 3) + 0.02).all()


@pytest.mark.parametrize("n_star", claims.DECAYED)
def test_the_isf_of_figure_3c_is_simulated_down_to_a_half(n_star):
    assert shipped.long_run(n_star, 125).curves.isf(1e-3).value[-1] <= 0.5


def test_free_needles_have_the_bare_coefficients():
    bare = {"tau_rot": units.TAU_ROT, "d_parallel": units.D_PARALLEL, "d_perp": units.D_PERP}
    for pe in shipped.PECLETS:
        for name, expected in bare.items():
            found = getattr(shipped.point(0, pe).estimates, name)
            assert found.value == pytest.approx(expected, abs=4 * found.error)


def test_it_agrees_with_the_independent_baseline():
    rows = np.genfromtxt(ROOT / "tests/reference/transport.csv", delimiter=",", names=True)
    for row in rows[rows["dt"] == 0]:
        found = shipped.point(row["n_star"], row["pe"]).estimates.tau_rot
        # The baseline's extrapolated values are good to about 5%.
        allowed = 2.5 * math.hypot(0.05 * row["tau_rot"], found.error)
        assert found.value == pytest.approx(row["tau_rot"], abs=allowed)


def test_the_docs_hold_the_table_that_the_atlas_gives():
    page = (ROOT / "docs/atlas.md").read_text(encoding="utf-8")
    assert claims.markdown(atlas_results()) in page


def test_claims_without_their_points_are_dashes():
    assert set(re.findall(r"\*\*(.*?)\*\*", claims.markdown([]))) == {"–"}


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["build", "--work", "work", "--pe", "100"], "pe = 0, 31, 62, 125, 312, 400 only"),
        (["build", "--work", "work", "--pe", "31", "--n-star", "2048"], "no point with that"),
        (["build", "--work", "same", "--atlas", "same"], "another folder"),
        (["build", "--work", "work", "--pe", "62", "--only", "long"], "no long run with that"),
        (["show", "--atlas", "empty"], "holds no atlas"),
        (["long", "--atlas", "empty"], "holds no long runs"),
    ],
)
def test_bad_requests_are_named(tmp_path, monkeypatch, capsys, words, complaint):
    monkeypatch.chdir(tmp_path)
    assert main(["atlas", *words]) == 2
    assert complaint in capsys.readouterr().err
    assert not any(tmp_path.iterdir())
