import itertools
import json
import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import needles
from needles import InputError
from needles.cli import main
from needles.measure.extrapolation import best_fit, expected_error
from needles.measure.step_laws import laws_for, move_seconds, noise
from needles.measure.transport import fit_window
from needles.parameters import Parameters
from needles.runs.allocation import Allocator
from needles.runs.plan import durations_of, make_plan
from needles.runs.run import Run
from needles.runs.runfile import load_run, read_results, run_bytes
from needles.runs.simulate import complete
from needles.runs.stage import new_system

SMALL = Parameters(48, 300, box=1.25, error=0.04)
TOO_SHORT = make_plan(replace(SMALL, error=0.2))
WORDS = ["--n-star=48", "--pe=300", "--box=1.25"]


def outcome(snapshot):
    return snapshot.to_dict() | {"moves_per_cpu_second": None}


def relative_error(snapshot):
    return snapshot.estimates.tau_rot.error / snapshot.estimates.tau_rot.value


@pytest.fixture(scope="module")
def unbroken():
    return complete(Run(SMALL, TOO_SHORT), threads=1)


def test_it_goes_on_in_rounds_until_it_has_the_error(unbroken):
    assert unbroken.plan != TOO_SHORT
    assert unbroken.estimates.tau_rot.method == "extrapolated"
    assert SMALL.error / 2 < relative_error(unbroken) <= SMALL.error


def test_threads_slices_and_files_leave_no_trace(unbroken):
    assert outcome(complete(Run(SMALL, TOO_SHORT), threads=3)) == outcome(unbroken)
    run, sizes = Run(SMALL, TOO_SHORT), itertools.cycle([1, 3100, 5000, 7777])
    while not run.finished:
        for stage in run.stages:
            if stage.steps_left:
                stage.advance(next(sizes))
        run = load_run(run_bytes(run))
    assert outcome(run.snapshot()) == outcome(unbroken)


def test_the_first_value_comes_from_one_coarse_box_and_is_provisional():
    run = Run(replace(SMALL, error=None, quality="auto", box=2))
    while not run.yields:
        run.claim()()
    (begun,) = (stage for stage in run.stages if stage.steps)
    first = run.snapshot()
    assert begun.plan.dt > run.plan.dt and set(first.curves.dt) == {begun.plan.dt}
    assert first.estimates.tau_rot.method == first.estimates.d_perp.method == "provisional"
    (at_its_step,) = first.estimates.extrapolation.points
    assert first.motility["tau_rot"] < at_its_step.tau_rot.value

    last = complete(run)
    assert last.estimates.tau_rot.method == last.estimates.d_perp.method == "extrapolated"
    assert last.curves.dt.max() == run.plan.dt and last.curves.t.min() < 1e-5
    assert last.progress.simulated_time == pytest.approx(run.plan.time)


def test_close_origins_against_every_pair_of_stored_axes():
    run = Run(Parameters(32, 125, quality="auto", box=1.25, dt=2e-3, time=0.6, replicas=1))
    (stage,) = run.plan.stages
    system, axes = new_system(run.plan, stage, run.parameters), []
    for _ in range(stage.steps // stage.close_spacing + 1):
        axes.append(system.axes.copy())
        system.advance(stage.close_spacing)
    axes = np.array(axes)
    early, late = (np.mean(np.sum(axes[lag:] * axes[:-lag], axis=2)) for lag in (4, 8))
    direct = 4 * stage.close_spacing * stage.dt / math.log(early / late)
    assert complete(run).estimates.tau_rot.value == pytest.approx(direct, rel=1e-9)


def test_free_needles_converge_on_one_and_their_errors_say_how_well():
    found = [needles.simulate(0, 400, error=0.03, seed=n).estimates.tau_rot for n in range(8)]
    misses = np.array([(one.value - 1) / one.error for one in found])
    assert abs(misses.mean()) < 3 / math.sqrt(len(found)) and 0.3 < misses.std() < 1.8


@pytest.mark.parametrize("n_star, pe, error", [(256, 125, 0.01), (1024, 0, 0.02), (16, 0, 0.005)])
def test_no_search_over_all_steps_finds_a_much_cheaper_split(n_star, pe, error):
    speed, steps = pe / 18, 4e-4 * 4.0 ** np.arange(2, -3, -1)
    start, asked = fit_window(speed)[0], Parameters(n_star, pe)
    laws = laws_for(asked, speed)
    allocator = Allocator(laws, speed, 100, partial(move_seconds, asked), list(steps), {})

    def error_of(durations):
        variances = np.array(
            [
                (1 + laws.excess(dt)) ** 2 * noise(True).variance(time / start) / 100
                for dt, time in durations.items()
            ]
        )
        ones = {dt: np.ones(1) for dt in durations}
        return expected_error(best_fit(ones, variances, laws.bend), variances)

    chosen = allocator.for_error(error)
    assert error_of(chosen) == pytest.approx(error, rel=0.05)
    budget, prices = 0.8 * allocator.seconds(chosen), [allocator.seconds({dt: 1}) for dt in steps]
    for shares in np.random.default_rng(1).dirichlet(np.full(len(steps), 0.3), 300):
        times = dict(zip(steps, budget * shares / prices, strict=True))
        if len(used := {dt: time for dt, time in times.items() if time > 2.5 * start}) > 1:
            assert error_of(used) > error


def test_a_smaller_error_takes_finer_steps():
    finest = [min(durations_of(make_plan(Parameters(256, 0, error=e)))) for e in (0.05, 0.003)]
    assert finest[1] < finest[0]


@pytest.mark.parametrize("quality", ["quick", "precise", "auto"])
def test_any_run_resumes_to_an_error(tmp_path, capsys, quality):
    path = tmp_path / "run.h5"
    assert main(["run", *WORDS, f"--quality={quality}", "-o", str(path)]) == 0
    before = load_run(path).export_state()
    capsys.readouterr()
    assert main(["resume", str(path), "--error=0.05", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["parameters"]["quality"], found["parameters"]["error"]) == ("auto", 0.05)
    after = read_results(path).snapshot
    assert relative_error(after) <= 0.05 and after.estimates.d_perp.method == "extrapolated"
    for old, new in zip(before, load_run(path).export_state(), strict=False):
        assert new["steps"] >= old["steps"]

    assert main(["resume", str(path), "--error=0.05"]) == 0
    assert "has finished" in capsys.readouterr().err
    assert main(["resume", str(path), "--error=0.1"]) == 2
    assert "at most the run's own 0.05" in capsys.readouterr().err


def test_a_sweep_reaches_its_error_skips_and_tightens(tmp_path, capsys):
    def swept(error):
        assert main(["sweep", *WORDS, f"--error={error}", "-o", str(tmp_path)]) == 0
        (path,) = tmp_path.glob("*.h5")
        return relative_error(read_results(path).snapshot), "skipped" in capsys.readouterr().err

    first, _ = swept(0.15)
    assert first <= 0.15
    assert swept(0.2) == (first, True)
    tighter, skipped = swept(0.04)
    assert tighter <= 0.04 and not skipped


def test_a_result_resumes_to_an_error_and_then_replaces_its_own_file_only(tmp_path):
    rough = needles.simulate(48, 300, box=1.25, error=0.2)
    rough.save(tmp_path / "run.h5")
    rough.resume(error=0.04).save(tmp_path / "run.h5")
    assert relative_error(needles.load(tmp_path / "run.h5")) <= 0.04
    with pytest.raises(InputError):
        rough.save(tmp_path / "run.h5")


@pytest.mark.parametrize("fixed", [{"dt": 1e-3}, {"quality": "precise"}])
def test_an_error_cannot_be_had_with_fixed_steps(fixed):
    with pytest.raises(InputError, match=f"but {next(iter(fixed))}.* fixes them"):
        Parameters(error=0.02, **fixed)
