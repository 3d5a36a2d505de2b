"""Frozen and mixed crowds, and rods with a thickness, from parameters to files."""

import csv
import io
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import needles
from needles import InputError
from needles.cli import main
from needles.export.trajectory import gsd_hoomd
from needles.measure import structure
from needles.parameters import Parameters
from needles.results.run_result import RunResult
from needles.runs.plan import make_plan
from needles.runs.run import Run
from needles.runs.runfile import load_run, read_results, run_bytes
from needles.runs.simulate import complete
from needles.units import volume_fraction

SMALL = Parameters(32, 125, box=1.5, dt=4e-3, time=0.6)
CROWDS = {
    "mixed": replace(SMALL, crowd="mixed", swimmer_share=0.5),
    "frozen": replace(SMALL, crowd="frozen"),
    "thick": replace(SMALL, thickness=0.02),
    "thick mixed": replace(SMALL, thickness=0.02, crowd="mixed"),
    "thick frozen": replace(SMALL, thickness=0.02, crowd="frozen", replicas=1),
    "thick to an error": Parameters(32, 300, box=1.5, thickness=0.02, error=0.1),
}


def outcome(snapshot):
    return snapshot.to_dict() | {"moves_per_cpu_second": None}


def words(parameters):
    given = {name: value for name, value in vars(parameters).items() if value is not None}
    return [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]


@pytest.mark.parametrize("name", CROWDS)
def test_threads_slices_and_files_leave_no_trace(name):
    unbroken, run, size = complete(Run(CROWDS[name]), threads=3), Run(CROWDS[name]), 7
    while not run.finished:
        for stage in run.ready:
            stage.advance(size)
        run, size = load_run(run_bytes(run)), 5 * size
    assert outcome(run.snapshot()) == outcome(unbroken)
    assert outcome(read_results(run_bytes(run)).snapshot) == outcome(unbroken)


def test_each_kind_of_a_free_mixed_crowd_is_a_free_needle_of_its_own_speed():
    found = needles.simulate(0, 90, crowd="mixed", swimmer_share=0.3, dt=2e-3, replicas=1)
    assert found.plan.swimmers == round(0.3 * found.plan.needles)
    for kind, speed in ((found, 5), (found.others, 0)):
        tau_rot, d_eff = kind.estimates.tau_rot, kind.estimates.d_eff
        assert tau_rot.value == pytest.approx(1, abs=4 * tau_rot.error) and tau_rot.error < 0.1
        assert d_eff.value == pytest.approx(1 / 18 + speed**2 / 3, abs=4 * d_eff.error)
        exact = needles.isf(4, kind.curves.t, **kind.motility)
        assert np.abs(kind.curves.isf(4).value - exact).max() < 0.06
    plain = found.to_dict()
    assert plain["others"].keys() == {"estimates", "extrapolation", "curves", "curve_errors"}
    assert all(plain["others"][key].keys() == plain[key].keys() for key in ("estimates", "curves"))


def test_the_passive_kind_waits_for_its_own_window():
    found = complete(Run(CROWDS["mixed"]))
    assert found.estimates.tau_rot.value
    assert found.others.estimates.tau_rot.missing == "needs a run of t = 3"


def test_a_mixed_crowd_in_which_all_swim_is_the_swimming_one():
    mixed = complete(Run(replace(SMALL, crowd="mixed", swimmer_share=1)))
    assert mixed.others is None and mixed.estimates == complete(Run(SMALL)).estimates


def test_a_frozen_crowd_against_the_reference():
    with (Path(__file__).parents[1] / "reference/crowds.csv").open() as stream:
        row = next(csv.DictReader(stream))
    found = needles.simulate(**{name: row[name] for name in ("n_star", "pe", "crowd", "box", "dt")})
    assert found.estimates.tau_rot.value == pytest.approx(float(row["tau_rot"]), rel=0.08)


def test_dilute_rods_have_the_second_virial_coefficient_and_no_order():
    n_star, b = 0.5, 0.1
    found = needles.simulate(n_star, 0, thickness=b, dt=4e-3, replicas=1).structure
    second = 2 * math.pi * b**3 / 3 + math.pi * b**2 + math.pi * b / 4
    excess = found.pressure.value / volume_fraction(n_star, b) - 1
    assert excess == pytest.approx(second * n_star, rel=0.1)
    assert found.settled and not found.ordered and found.order.value < 0.06


def test_an_ordered_crowd_gives_nothing_that_needs_a_tube_and_stops_aiming_at_an_error():
    found = needles.simulate(12.6, 125, thickness=0.2, box=2.5, burn_in=0.2, error=0.05, replicas=1)
    assert found.structure.ordered and not found.structure.settled and found.motility is None
    for name in ("tau_rot", "d_eff", "tube_diameter"):
        assert "tube theory does not apply" in getattr(found.estimates, name).missing
    assert "Warning: The crowd is ordered" in repr(
        RunResult.of(found)
    ) and "has not settled in 0.2" in repr(RunResult.of(found))


def test_swimmers_that_get_stuck_in_a_frozen_crowd_give_nothing_that_needs_a_tube():
    found = needles.simulate(40, 125, thickness=0.05, crowd="frozen", dt=4e-3, replicas=1)
    assert "get stuck" in found.estimates.d_eff.missing and found.motility is None
    roomy = complete(Run(replace(CROWDS["thick frozen"], thickness=0.002)))
    assert roomy.estimates.d_eff.value and "get stuck between frozen rods" in repr(
        RunResult.of(roomy)
    )


def test_the_step_bias_of_thick_swimmers_speed_is_what_a_finer_step_shows():
    coarse, fine = (
        needles.simulate(6, 125, thickness=0.2, box=4, dt=dt, time=0.6, burn_in=0.5, replicas=1)
        for dt in (3.2e-3, 2e-4)
    )
    (slow, fast), bare = (run.estimates.speed for run in (coarse, fine)), coarse.plan.speed
    assert slow.value + 0.2 < fast.value < bare - 0.8
    assert slow.value - slow.step_bias == pytest.approx(fast.value - fast.step_bias, abs=0.12)


def test_thick_rods_that_barely_swim_have_the_d_eff_of_passive_ones():
    asked = Parameters(8, 0.001, thickness=0.05, box=2.5, dt=0.016, burn_in=0.1, replicas=1)
    runs = [complete(Run(replace(asked, seed=seed))).estimates for seed in range(1, 5)]
    assert min(run.speed.value for run in runs) < 0
    assert all(run.d_eff.value == pytest.approx(0.05, rel=0.3) for run in runs)


def test_the_steps_of_a_replica_share_one_frozen_crowd():
    run = Run(Parameters(32, 125, box=1.5, crowd="frozen", quality="precise"))
    crowds = [(s.plan.replica, s.export_state()["pose"][-1].tobytes()) for s in run.stages]
    assert len(set(crowds)) == len({crowd for _, crowd in crowds}) == 2


def test_a_crowd_whose_order_drifts_settles_for_longer():
    run = Run(Parameters(32, 0, thickness=0.02, box=2, dt=0.016, time=0.1, replicas=1))
    (box,) = run.ready
    pose = box.export_state()
    grid = np.indices((2, 11, 12)).reshape(3, -1).T[: run.plan.needles] * [0, 2 / 11, 2 / 24]
    grid[132:, 2] += 1
    pose["pose"][:] = np.hstack([grid, np.tile([1, 0, 0], (len(grid), 1))])
    pose["pose"][:, 0] = np.random.default_rng(1).random(len(grid)) * 2
    box.restore_state(pose)
    found = complete(run)
    assert found.plan.burn_in > make_plan(run.parameters).burn_in
    assert found.structure.settled and found.structure.order.value < 0.15


def test_blocks_are_means_of_the_samples_however_often_they_have_merged():
    log, random = structure.StructureLog(0.005, 0), np.random.default_rng(1)
    axes = random.standard_normal((301, 20, 3))
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    for sample, now in enumerate(axes):
        log.observe(2 * sample, now, virial=40.0 * sample**2)
    q = 1.5 * np.einsum("sni,snj->sij", axes, axes)[1:297] / 20 - 0.5 * np.eye(3)
    direct = np.column_stack([np.linalg.eigvalsh(q)[:, -1], np.diff(np.arange(297) ** 2)])
    assert log.history(600) == pytest.approx(direct.reshape(-1, 8, 2).mean(axis=1))


@pytest.mark.parametrize("name", ["thick mixed", "thick frozen"])
def test_sweeps_and_exports(tmp_path, capsys, name):
    asked = CROWDS[name]
    assert main(["sweep", *words(asked), "-o", str(tmp_path)]) == 0
    (path,) = tmp_path.glob("*.h5")
    assert path.name == f"n32_pe125_crowd-{asked.crowd}_thickness0.02.h5"
    assert "order" in capsys.readouterr().out
    assert main(["resume", str(path), "--time=0.7", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["structure"]["order"]["value"] < 0.3

    saved = needles.load(path)
    rows = list(csv.DictReader(io.StringIO(RunResult.of(saved).to_bytes(".csv").decode())))
    assert {(row["crowd"], row["thickness"]) for row in rows} == {(asked.crowd, "0.02")}
    assert any(row["quantity"] == "others_msd" for row in rows) == (asked.crowd == "mixed")
    assert ("others_msd" in saved.to_dataframe(wide=True)) == (asked.crowd == "mixed")

    assert main(["export", str(path), str(tmp_path / "run.svg"), "--figure=ocf"]) == 0
    assert main(["export", str(path), str(tmp_path / "run.gsd"), "--frames=2"]) == 0
    with gsd_hoomd().open(tmp_path / "run.gsd") as frames:
        last = frames[-1].particles
    assert np.bincount(last.typeid).tolist() == [saved.plan.swimmers, saved.plan.others]
    assert last.type_shapes[0]["rounding_radius"] == 0.01
    measured = load_run(path).export_state()[0]["pose"][:, :3]
    assert last.position + (last.image + 0.5) * asked.box == pytest.approx(measured, abs=1e-5)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"n_star": 13, "thickness": 0.2}, "would fill 0.463 .* at most 12.63"),
        ({"thickness": 0.3}, "thickness must be a number from 0 to 0.2"),
        ({"swimmer_share": 0.5}, "swimmer_share is for the crowd mixed"),
        ({"crowd": "mixed", "swimmer_share": 0.02, "box": 1.25}, "holds 10 swimmers"),
        ({"crowd": "frozen", "box": 1.25, "error": 0.01}, "differ too much .* above 0.015"),
        ({"crowd": "gel"}, "crowd must be swimming or mixed or frozen"),
    ],
)
def test_what_cannot_be_run_says_why(options, message):
    with pytest.raises(InputError, match=message):
        make_plan(Parameters(**options))
