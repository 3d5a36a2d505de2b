"""The table of other crowds."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from needles.atlas import other_crowds
from needles.atlas.paper import PANELS, Selection, paper_results
from needles.cli import main
from needles.commands import atlas as command
from needles.parameters import Parameters
from needles.runs.runfile import read_results

REFERENCE = Path(__file__).parents[1] / "reference/crowds.csv"


def test_it_is_complete_and_found_by_physics_alone():
    assert tuple(point.parameters for point in other_crowds.points()) == other_crowds.GRID
    mixed = Parameters(256, 125, crowd="mixed", seed=7)
    found = other_crowds.point_of(mixed)
    assert found.others.estimates.tau_rot.value > 2 * found.estimates.tau_rot.value
    assert other_crowds.point_of(replace(mixed, swimmer_share=0.5)) is None
    assert other_crowds.point_of(Parameters(256, 125)) is None


def test_a_point_that_is_built_again_agrees_and_leaves_the_other_rows(tmp_path, monkeypatch):
    asked, folder = (
        other_crowds.point_of(Parameters(16, 125, crowd="frozen")).parameters,
        tmp_path / "a",
    )
    monkeypatch.setitem(command._PARTS, "beyond", command._PARTS["beyond"]._replace(grid=[asked]))
    folder.mkdir()
    (folder / other_crowds.FILE).write_bytes((other_crowds.FOLDER / other_crowds.FILE).read_bytes())
    words = ["--work", str(tmp_path), "--atlas", str(folder), "--only", "beyond"]
    assert main(["atlas", "build", *words]) == 0

    (path,) = (tmp_path / "beyond").glob("*.h5")
    run = read_results(path).snapshot.estimates.tau_rot
    for fresh, shipped in zip(other_crowds.points(folder), other_crowds.points(), strict=True):
        if fresh.parameters == asked:
            kept, old = fresh.estimates.tau_rot, shipped.estimates.tau_rot
            assert (kept.value, kept.error) == pytest.approx((run.value, run.error), rel=1e-4)
            assert abs(kept.value - old.value) < 4 * math.hypot(kept.error, old.error)
        else:
            assert fresh == shipped


def test_frozen_crowds_agree_with_the_independent_baseline():
    rows = np.genfromtxt(REFERENCE, delimiter=",", names=True, dtype=None, encoding="utf-8")
    rows = rows[(rows["crowd"] == "frozen") & (rows["pe"] == other_crowds.PE)]
    found = [other_crowds.point_of(Parameters(row["n_star"], 125, crowd="frozen")) for row in rows]
    # The baseline has 3% of noise, and a finite step, which matters little among frozen needles.
    assert [point.estimates.tau_rot.value for point in found] == pytest.approx(
        rows["tau_rot"], rel=0.1
    )
    assert len(found) == 3


def test_other_crowds_are_in_their_own_figures_and_in_none_of_the_papers():
    results = paper_results()
    for name in ("fig1_d_eff", "fig2c_tau_rot", "beyond_crowds"):
        traces = PANELS[name].draw(results, Selection()).traces
        crowds = {(run.crowd, run.thickness) for trace in traces for run in trace.runs}
        others = {("mixed", 0), ("frozen", 0)} if name.startswith("beyond") else set()
        assert crowds == {("swimming", 0), *others}


def test_bending_levels_off_at_its_dashed_line_and_has_a_best_density():
    figure = PANELS["beyond_bending"].draw(paper_results(), Selection())
    gains = {
        (run.persistence_length, run.n_star): gain
        for trace in figure.traces
        for run, gain in zip(trace.runs, trace.y, strict=False)
    }
    limits = sorted(trace.y[0] for trace in figure.traces if trace.mark == "dashed")
    assert limits == pytest.approx([18 * 10 / 125 / 0.918, 14.4, 144], rel=0.01)
    assert [gains[10, 1024], gains[100, 1024]] == pytest.approx(limits[:2], rel=0.2)
    assert max((gain, n) for (stiffness, n), gain in gains.items() if stiffness == 10)[1] == 256
    assert gains[1000, 256] == pytest.approx(gains[None, 256], rel=0.1)


def test_each_thickness_is_drawn_in_full_and_only_until_it_orders():
    rods = [point for point in other_crowds.points() if point.structure]
    assert all(point.structure.settled for point in rods)
    figure = PANELS["beyond_thickness"].draw(paper_results(), Selection())
    drawn = {run for trace in figure.traces for run in trace.runs if run.thickness}
    assert drawn == {point.parameters for point in rods if not point.structure.ordered}
    for trace in figure.traces:
        assert max(trace.x) < figure.x.limits[1] and max(trace.y) < figure.y.limits[1]
