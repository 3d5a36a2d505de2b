import itertools
from dataclasses import replace

import numpy as np
import pytest

from needles import InputError
from needles.parameters import Parameters
from needles.runs.plan import make_plan, viewing_time
from needles.runs.playback import Playback
from needles.runs.run import Run
from needles.runs.simulate import complete

SMALL = Parameters(48, 300, box=1.25, time=0.3, quality="precise")


def outcome(snapshot):
    return snapshot.to_dict() | {"moves_per_cpu_second": None}


@pytest.fixture(scope="module")
def unbroken():
    return outcome(complete(Run(SMALL), threads=1))


def test_threads_leave_no_trace_and_the_seed_does(unbroken):
    assert unbroken["estimates"]["tau_rot"]["value"] is not None
    assert outcome(complete(Run(SMALL), threads=3)) == unbroken
    assert outcome(complete(Run(replace(SMALL, seed=2))))["curves"] != unbroken["curves"]


def test_slices_snapshots_and_restoring_leave_no_trace(unbroken):
    run, sizes = Run(SMALL), itertools.cycle([1, 31, 500, 2, 64, 777, 300])
    while not run.finished:
        run.snapshot().to_dict()
        for stage in run.stages:
            if stage.steps_left:
                stage.advance(next(sizes))
        states, run = run.export_state(), Run(SMALL)
        run.restore_state(states)
    assert outcome(run.snapshot()) == unbroken


def test_a_lengthened_run_is_the_longer_run(unbroken):
    short = Run(replace(SMALL, time=0.004))
    complete(short)
    assert outcome(complete(short.lengthened(SMALL.time))) == unbroken
    with pytest.raises(InputError, match="time must be at least"):
        short.lengthened(0.001)


def test_a_run_that_has_not_started_has_empty_curves():
    snapshot = Run(Parameters()).snapshot()
    assert snapshot.progress.phase == "starting"
    assert snapshot.curves.isf(4).value.size == 0 and snapshot.motility is None


def test_playback_is_the_runs_first_box():
    run, playback = Run(SMALL), Playback(SMALL)
    playback.tag(5)
    clip = []
    playback.seek(round(0.01 / playback.dt), clip.extend)
    while work := playback.claim():
        work()
    (frame,) = clip
    run.stages[0].advance(frame.step)
    assert np.array_equal(run.stages[0].export_state()["pose"][:, :3], frame.centres)
    assert frame.trail[-1] == pytest.approx(frame.centres[5], abs=1e-12)
    assert len(frame.contacts.point) > 0
    assert np.linalg.norm(frame.contacts.point - frame.centres[5], axis=1).max() < 0.8


@pytest.mark.parametrize("n_star", [0, 1e-300, 1e-3, 1, 17, 124, 125, 300, 511, 512, 2048])
@pytest.mark.parametrize("pe", [0, 400])
def test_default_plans_have_a_thousand_needles_and_start_early(n_star, pe):
    plan = make_plan(Parameters(n_star, pe))
    assert 1000 <= plan.needles <= 17_000
    assert min(stage.dt for stage in plan.stages) <= 1e-5
    assert (plan.burn_in > 0) == (pe > 0 and plan.interacting)
    assert viewing_time(n_star, pe) >= plan.time


def test_dt_means_that_step_and_no_other():
    plan = make_plan(Parameters(dt=1e-3, quality="precise"))
    assert {stage.dt for stage in plan.stages} == {1e-3}


def test_a_run_yields_once_it_could_give_the_rotation_time():
    parameters = Parameters(16, box=4, dt=2e-3, burn_in=0, time=1, replicas=1)
    run = Run(parameters)
    run.stages[0].advance(200)
    assert not run.yields and run.snapshot().estimates.tau_rot.value is None
    run.stages[0].advance(60)
    assert run.yields and run.snapshot().estimates.tau_rot.value
    assert Run(replace(parameters, time=0.1)).yields
