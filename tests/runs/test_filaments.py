"""Filaments that bend, from parameters to files. `make filaments` has the long checks."""

import json
import pickle
from dataclasses import replace

import h5py
import numpy as np
import pytest

import needles
from needles import InputError
from needles.cli import main
from needles.export.trajectory import gsd_hoomd
from needles.parameters import Parameters
from needles.runs.grid import grid
from needles.runs.plan import make_plan
from needles.runs.playback import Playback
from needles.runs.run import Run
from needles.runs.runfile import RunFileError, load_run, read_results, run_bytes
from needles.runs.simulate import complete
from needles.storage import schema

SMALL = Parameters(32, 400, box=1.25, dt=1e-3, time=0.2, replicas=1, persistence_length=5)
RUNS = {
    "swimming": SMALL,
    "mixed": replace(SMALL, crowd="mixed", swimmer_share=0.5),
    "frozen": replace(SMALL, crowd="frozen", time=0.02, burn_in=0),
    "to an error": replace(SMALL, dt=None, time=None, error=0.2, segments=3),
}


def outcome(snapshot):
    return snapshot.to_dict() | {"moves_per_cpu_second": None}


@pytest.mark.parametrize("name", RUNS)
def test_threads_slices_and_files_leave_no_trace(name):
    unbroken, run, size = complete(Run(RUNS[name]), threads=2), Run(RUNS[name]), 7
    while not run.finished:
        for stage in run.ready:
            stage.advance(size)
        run, size = load_run(run_bytes(run)), 10 * size
    assert outcome(run.snapshot()) == outcome(unbroken)
    assert outcome(read_results(run_bytes(run)).snapshot) == outcome(unbroken)


def test_bending_shortens_the_rotation_time_as_in_the_reference(capsys):
    words = "run --n-star 256 --persistence-length 10 --box 1.25 --dt 1.6e-3 --time 1 --replicas 1"
    assert main([*words.split(), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    tau_rot = found["estimates"]["tau_rot"]
    assert tau_rot["value"] == pytest.approx(1.70, rel=0.15)  # rigid needles have 7.7
    assert 0 < tau_rot["step_bias"] < 0.1 * tau_rot["value"]
    assert found["speed"]["value"] == pytest.approx(125 / 18 * (1 - 1 / 60), rel=0.04)
    assert found["parameters"]["persistence_length"] == 10 and not found["warnings"]


def test_floppy_filaments_in_a_crowd_have_a_rotation_time_but_no_theory():
    found = complete(Run(SMALL))
    assert found.estimates.tau_rot.value and found.motility is None
    assert found.estimates.d_eff.value is None
    assert [warning.code for warning in found.warnings] == ["floppy"]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"persistence_length": 2}, "from 3 to 1000000, or rigid"),
        ({"persistence_length": 0}, "from 3 to 1000000, or rigid"),
        ({"persistence_length": 10, "thickness": 0.01}, "infinitely thin"),
        ({"persistence_length": 10, "dt": 0.01}, "dt must be at most 0.0036"),
        ({"segments": 4}, "give persistence_length"),
        ({"persistence_length": 10, "box": 10}, "may hold 500,000 segments"),
    ],
)
def test_what_the_model_lacks_is_refused(asked, cause):
    with pytest.raises(InputError, match=cause):
        needles.simulate(**asked)


@pytest.mark.parametrize("pe", [0, 20, 125, 400])
@pytest.mark.parametrize("asked", [{"quality": "precise"}, {"error": 0.2}, {"quality": "auto"}])
def test_no_plan_has_a_step_that_is_too_long(pe, asked):
    parameters = Parameters(64, pe, persistence_length=3, **asked)
    assert max(stage.dt for stage in make_plan(parameters).stages) <= parameters.longest_step


def test_a_sweep_sets_filaments_beside_rigid_needles():
    points = grid(16, 125, persistence_length=[10, "rigid", None, np.inf], segments=6)
    assert [(p.persistence_length, p.segments) for p in points] == [(10, 6), (None, None)]


def test_an_earlier_release_would_refuse_the_file_as_newer(monkeypatch):
    contents = run_bytes(Run(SMALL))
    assert schema.format_version(SMALL) > 1
    earlier = [name for name in schema.OF_A_RUN if name not in ("persistence_length", "segments")]
    monkeypatch.setattr(schema, "OF_A_RUN", earlier)
    with pytest.raises(RunFileError, match="'persistence_length' is from a newer version"):
        read_results(contents)
    assert read_results(run_bytes(Run(Parameters(16, box=1.25, dt=1e-3)))).resumable


@pytest.mark.parametrize("fault", ["a far node", "other segments", "no nodes"])
def test_a_file_with_wrong_shapes_is_damaged(fault, tmp_path):
    path = tmp_path / "run.h5"
    path.write_bytes(run_bytes(Run(SMALL)))
    with h5py.File(path, "r+") as file:
        if fault == "a far node":
            file["state/0/nodes"][3, 2] += 40
        elif fault == "other segments":
            file["plan"].attrs["segments"] = 0
        else:
            del file["state/0/nodes"]
    with pytest.raises(RunFileError, match="is damaged"):
        load_run(path)


def simulation():
    return needles.Simulation(32, 400, box=1.25, dt=1e-3, persistence_length=5)


def test_a_trajectory_has_the_nodes_and_their_bonds(tmp_path):
    run = needles.simulate(**vars(replace(SMALL, burn_in=0, time=0.02)))
    run.save(tmp_path / "run.h5")
    assert main(["export", str(tmp_path / "run.h5"), str(tmp_path / "run.gsd")]) == 0
    with gsd_hoomd().open(tmp_path / "run.gsd") as file:
        last = file[-1]
    twin = simulation()
    twin.advance(0.02)
    beads = last.particles.position + 1.25 * (last.particles.image + 0.5)
    assert beads == pytest.approx(twin.nodes.reshape(-1, 3), abs=1e-5)
    bonds = beads[last.bonds.group[:, 1]] - beads[last.bonds.group[:, 0]]
    assert bonds == pytest.approx(np.diff(twin.nodes, axis=1).reshape(-1, 3), abs=1e-5)
    assert last.log["needles/persistence_length"] == 5


def test_a_simulation_goes_on_exactly_and_can_be_reversed():
    whole, cut = simulation(), simulation()
    whole.advance(steps=30)
    cut.advance(steps=11)
    cut = pickle.loads(pickle.dumps(cut))
    cut.pe = 400
    assert np.array_equal(list(cut.frames(every=0.019, time=0.019))[-1].nodes, whole.nodes)

    before, axes = whole.positions, whole.orientations
    whole.reverse(np.ones(len(before), bool))
    assert np.array_equal(whole.nodes, cut.nodes[:, ::-1])
    whole.advance(steps=5)
    assert np.vecdot(whole.positions - before, axes).mean() == pytest.approx(-0.107, abs=0.02)


def test_a_start_of_ones_own_is_straight_and_then_bends():
    rigid = needles.Simulation(32, box=1.25)
    start = {"positions": rigid.positions, "orientations": rigid.orientations}
    own = needles.Simulation(**start, box=1.25, persistence_length=5)

    def deflection():
        across = np.cross(own.nodes - own.positions[:, None], own.orientations[:, None])
        return np.linalg.norm(across, axis=2).mean()

    assert rigid.nodes is None and deflection() < 1e-12
    own.advance(0.02)
    assert deflection() > 0.02


def test_a_playback_shows_contacts_where_the_filaments_are():
    playback, clips = Playback(replace(SMALL, n_star=128)), []
    playback.seek(30, clips.append)
    while not playback.idle:
        playback.advance()
    ((frame,),) = clips
    assert len(frame.recent) == 31
    assert frame.recent_nodes[-1] == pytest.approx(frame.nodes[frame.tagged], abs=1e-12)
    assert len(frame.contacts.time) > 5
    hits = frame.contacts
    for when, point, arm in zip(hits.time, hits.point, hits.lever_arm, strict=True):
        shapes = frame.recent_nodes[round(when / frame.dt) :][:2]
        nearest = [np.interp(arm, np.linspace(-0.5, 0.5, 5), x) for x in shapes.mean(axis=0).T]
        assert np.linalg.norm(point - nearest) < 0.08
