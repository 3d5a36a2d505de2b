"""The public interface of releases 0.1.0 and 0.2.0. It may grow, but nothing here may change.

The JSON keys and CSV columns of a run are held by the files in test_stored.py.
"""

import argparse
import inspect
import json
import pickle
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import needles
from needles.cli import main
from needles.limits import Limits
from needles.locations import LESSONS_VARIABLE
from needles.parameters import RANGES
from needles.runs.runfile import read_results

FINISHED = Path(__file__).parents[1] / "fixtures/release_0.1/finished.h5"
MOTILITY = {"speed": 7, "d_parallel": 1 / 12, "d_perp": 1 / 24, "tau_rot": 1}
RUN = "--kl --seed --quality --time --box --dt --burn-in --replicas --threads --n-star --pe -o"
RUN += " --error --crowd --swimmer-share --thickness"
FLAGS = {
    "serve": "--port --address --lessons",
    "publish": "-o --output --lesson --threads --force",
    "run": f"{RUN} --output --force --checkpoint-every --json",
    "resume": "--time --kl --threads --checkpoint-every --json --error",
    "predict": "--n-star --pe --json",
    "export": "--kl --figure --frames --time --force",
    "sweep": f"{RUN} --output --scheduler",
    "atlas show": "--atlas",
    "atlas long": "--atlas",
    "atlas claims": "--atlas",
    "atlas figures": "--atlas -o --output --pe --n-star --force",
    "atlas build": "--atlas --work --n-star --pe --threads --scheduler --only",
    "fit": "--json --show -o --output --model --q-min --q-max --t-min --t-max --fix --normalised"
    " --kind --rows --q-unit --t-unit --frame-rate --pixel-size --image-width --q-values"
    " --values-from --errors-from --q-from --t-from"
    " --dimensions --spread --all-q --wavelength --refractive-index",
    "analyse": "--json --show -o --output --force --k --length --remove-drift --frame-rate"
    " --pixel-size --z-size --time-step --length-unit --time-unit --columns --sheet --type --box"
    " --body-axis --angle-unit --angle-from --head",
}


class Released:
    """The signatures."""

    def simulate(
        n_star=256, pe=125, *, kl=4, seed=1, threads=None, quality="quick", box=None, dt=None,
        burn_in=None, time=None, replicas=2, error=None, crowd="swimming", swimmer_share=0.25,
        thickness=0, progress=None, resumable=True,
    ): ...  # fmt: skip
    def sweep(
        n_star, pe=125, *, folder=None, kl=4, threads=None, scheduler=None, progress=None,
        resumable=True, **options,
    ): ...  # fmt: skip
    def load(path, *, resumable=True): ...
    def predict(n_star=256, pe=125): ...
    def analyse(tracks, *, k=None, **options): ...
    def isf(k, t, *, speed, d_parallel, d_perp, tau_rot): ...
    def spheroidal_modes(k, *, speed, d_parallel, d_perp, tau_rot, count=20): ...
    def fit_isf(
        q, t, values, errors=None, *, kind="isf", model="needle", fixed=None, normalised=False,
        dimensions=3, spread=False, all_q=False,
    ): ...  # fmt: skip
    def fit_files(*paths, **options): ...
    def read_results(source, *, name=None, max_bytes=2**35): ...


def has_all(thing, names):
    return all(hasattr(thing, name) for name in names.split())


@pytest.mark.parametrize("name", [name for name in vars(Released) if not name.startswith("_")])
def test_a_function_takes_the_same_calls(name):
    function = read_results if name == "read_results" else getattr(needles, name)
    assert function is read_results or name in needles.__all__
    now = dict(inspect.signature(function).parameters)
    places = list(now)
    for place, then in enumerate(inspect.signature(getattr(Released, name)).parameters.values()):
        argument = now.pop(then.name)
        assert (argument.kind, argument.default) == (then.kind, then.default)
        assert then.kind != then.POSITIONAL_OR_KEYWORD or places[place] == then.name
    assert all(new.default is not new.empty or new.kind == new.VAR_KEYWORD for new in now.values())


def test_the_other_exported_names_are_the_same():
    assert {"InputError", "__version__"} <= set(needles.__all__)
    assert issubclass(needles.InputError, ValueError)
    assert has_all(needles.spheroidal_modes(4, **MOTILITY), "eigenvalues weights")


@pytest.mark.parametrize("simulated", [True, False])
def test_a_result_has_the_same_parts(simulated):
    result = read_results(FINISHED).snapshot
    if simulated:
        result = needles.simulate(16, box=1.25, dt=2e-3, time=0.6)
    assert set(result.motility) == set(MOTILITY)
    assert has_all(result, "parameters plan progress kl to_dict")
    for name in ("tau_rot", "d_parallel", "d_perp", "d_eff", "tube_diameter"):
        assert has_all(getattr(result.estimates, name), "value error step_bias method missing")
    curves = result.curves
    assert has_all(curves, "t dt exponent_parallel exponent_perp")
    for series in (curves.msd, curves.ocf, curves.msd_parallel, curves.msd_perp, curves.isf(12.5)):
        assert series.value.shape == series.error.shape == curves.t.shape


def test_a_motility_is_still_a_dict_and_a_method_and_a_phase_still_text():
    run = needles.load(FINISHED)
    motility = run.motility
    assert json.loads(json.dumps(motility)) == motility == pickle.loads(pickle.dumps(motility))
    motility["d_perp"] = 0
    assert needles.isf(4, 0.1, **motility) == needles.isf(4, 0.1, **run.motility | {"d_perp": 0})
    assert f"{run.estimates.tau_rot.method} {run.progress.phase}" == "measured finished"


def test_an_unknown_option_is_still_a_type_error():
    with pytest.raises(TypeError, match="sped"):
        needles.fit_files("isf.csv", sped=1)


def test_a_fit_has_the_same_parts_and_keys(tmp_path, capsys):
    q, t = np.array([1.0, 2.0]), np.geomspace(0.01, 5, 30)
    values = np.exp(-0.5 * np.outer(q**2, t)) + np.random.default_rng(1).normal(0, 1e-3, (2, 30))
    path = tmp_path / "isf.csv"
    np.savetxt(path, np.c_[t, values.T], delimiter=",", header="t (s),q=1,q=2", comments="")
    words = ["fit", str(path), "--model=diffusion", "--q-unit=1/um", "--kind=isf", "--json"]
    assert main(words) == 0
    result = needles.fit_isf(q, t, values, model="diffusion")
    first = "model estimates correlations reduced_chi_squared warnings"
    assert has_all(result, first) and has_all(result.curves[0], "q t values fit residuals")
    for found in (json.loads(capsys.readouterr().out), result.as_dict()):
        assert set(found) >= set(first.split())
        data = {"kind", "units", "points", "t_range", "notices", "q", "amplitude", "background"}
        assert set(found["data"]) >= data
        for estimate in found["estimates"].values():
            assert set(estimate) >= {"value", "error", "unit", "fixed", "note"}


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_has_the_same_flags(command):
    name, *action = command.split()
    parser = argparse.ArgumentParser()
    import_module(f"needles.commands.{name}").add_arguments(parser)
    if action:
        parser = next(a for a in parser._actions if a.dest == "action").choices[action[0]]
    flags = {flag for option in parser._actions for flag in option.option_strings}
    assert flags >= set(FLAGS[command].split())


def test_no_range_has_shrunk():
    then = {
        "n_star": (0, 2048), "pe": (0, 400), "kl": (1e-3, 100), "seed": (0, 2**32 - 1),
        "box": (1.25, 1000), "dt": (1e-8, 0.02), "burn_in": (0, 1e4), "time": (1e-8, 1e6),
        "replicas": (1, 256), "threads": (1, 1024), "swimmer_share": (0.02, 1),
        "thickness": (0, 0.2), "error": (0.003, 0.2),
    }  # fmt: skip
    for name, (low, high) in then.items():
        assert RANGES[name].low <= low and high <= RANGES[name].high


def test_the_same_environment_variables_are_read():
    names = "threads", "max_needles", "max_runs", "max_visitors", "max_pages", "max_kept"
    values = dict.fromkeys((*names, "max_memory_mb", "max_upload_mb", "max_disk_mb"), 7)
    values |= {"data": Path("kept"), "dask_scheduler": "tcp://127.0.0.1:8786"}
    limits = Limits.from_environment({f"NEEDLES_{n.upper()}": str(v) for n, v in values.items()})
    assert {name: getattr(limits, name) for name in values} == values
    assert LESSONS_VARIABLE == "NEEDLES_LESSONS"
