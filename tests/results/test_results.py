import io
import pickle
import re
import shutil
import sys
from pathlib import Path

import holoviews as hv
import numpy as np
import pandas as pd
import pytest

import needles
from needles.cli import main
from needles.results import run_result
from needles.runs import bars
from needles.runs.sweep import Sweep

TINY = {"box": 1.25, "dt": 2e-3, "time": 0.6}
RELEASE = Path(__file__).parents[1] / "fixtures/release_0.1"


def outcome(result):
    return result.to_dict() | {"moves_per_cpu_second": None}


@pytest.fixture(scope="module")
def run():
    return needles.simulate(16, kl=[4, 9], **TINY)


@pytest.fixture(scope="module")
def runs():
    return needles.sweep(np.array([16, 64]), [125, 312], **TINY)


def test_a_saved_run_loads_and_extends_here_and_in_the_command(run, tmp_path):
    path, longer = tmp_path / "run.h5", needles.simulate(16, kl=[4, 9], **TINY | {"time": 1})
    run.save(path)
    assert needles.load(path).to_dict() == run.to_dict()
    assert outcome(pickle.loads(pickle.dumps(needles.load(path))).resume(1)) == outcome(longer)
    assert main(["resume", str(path), "--time", "1"]) == 0
    assert outcome(needles.load(str(path))) == outcome(longer)


def test_saving_loses_nothing_unless_told_to(run, tmp_path):
    path, longer = tmp_path / "run.h5", run.resume(1)
    for result in (run, run, longer):
        result.save(path)
    stateless = needles.load(path, resumable=False)
    for other in (run, stateless, needles.simulate(16, seed=2, **TINY | {"time": 1})):
        with pytest.raises(needles.InputError, match="overwrite=True"):
            other.save(path)
    assert needles.load(path).to_dict() == longer.to_dict()
    run.save(path, overwrite=True)
    assert needles.load(path).to_dict() == run.to_dict()
    with pytest.raises(needles.InputError, match="must end in"):
        run.save(tmp_path / "run.xlsx")


def test_a_state_that_is_too_large_is_not_kept(monkeypatch):
    monkeypatch.setattr(run_result, "LARGEST_STATE", 1000)
    with pytest.raises(needles.InputError, match="no state"):
        needles.simulate(16, **TINY).resume(1)


def test_a_dataframe_is_the_csv(run, runs, tmp_path):
    run.save(tmp_path / "run.csv")
    runs.save(tmp_path)
    for result, name in ((run, "run.csv"), (runs, "summary.csv")):
        expected = pd.read_csv(tmp_path / name)
        found = result.to_dataframe().astype({"warning_codes": float, "warnings": float})  # empty
        pd.testing.assert_frame_equal(found, expected, check_dtype=False)
    by_lag, by_run = run.to_dataframe(wide=True), runs.to_dataframe(wide=True)
    assert np.array_equal(by_lag[["isf_9", "isf_9_error"]].T, run.curves.isf(9))
    row = by_run.set_index(["n_star", "pe"]).loc[64, 312]
    assert row.tau_rot == runs.at(n_star=64, pe=312).estimates.tau_rot.value
    assert row.d_eff_method == "inferred"


def test_a_plot_has_the_simulation_and_the_theory(run):
    plot = run.plot("isf", kl=7)
    layers = {layer.label: layer for layer in plot}
    t, simulated = layers["simulation"].array(["x", "y"]).T
    assert simulated == pytest.approx(np.interp(t, run.curves.t, run.curves.isf(7).value))
    t, theory = layers["tube theory"].array().T
    assert theory == pytest.approx(needles.isf(7, t, **run.motility))
    assert "n* = 16, Pe = 125" in hv.render(plot).title.text
    assert len(run.plot()) == 4
    with pytest.raises(needles.InputError, match="one of msd"):
        run.plot("density")


def test_a_sweep_is_its_runs_and_the_commands_folder(runs, tmp_path, capsys):
    assert outcome(runs[1]) == outcome(needles.simulate(64, 125, **TINY))
    with pytest.raises(needles.InputError, match="2 finished runs have pe=125"):
        runs.at(pe=125)
    runs.save(tmp_path)
    runs.save(tmp_path)
    assert repr(needles.load(tmp_path)) == repr(runs)
    options = [f"--{name}={value}" for name, value in TINY.items()]
    assert main(["sweep", "--n-star=16,64", "--pe=125,312", "-o", str(tmp_path), *options]) == 0
    printed = capsys.readouterr()
    assert (printed.out.strip(), printed.err.count("skipped")) == (repr(runs), 4)
    for path in tmp_path.glob("*.h5"):
        path.unlink()
    with pytest.raises(needles.InputError, match=r"summary\.csv already exists"):
        runs.save(tmp_path)


def test_a_plot_says_where_each_point_is_from(run, runs):
    def hovers(plot):
        texts = (text for points in plot.traverse(specs=[hv.Points]) for text in points["text"])
        return re.sub("</?i>", "", " ".join(texts))

    plot = runs.plot("d_eff")
    assert "open symbols: inferred" in hv.render(plot).title.text
    assert "inferred<br>n* = 64, Pe = 312, seed 1" in hovers(plot)
    assert "atlas" not in hovers(plot) + hovers(run.plot("ocf"))


def test_what_is_unfinished_or_broken_is_named_and_left_out(tmp_path):
    folder = shutil.copytree(RELEASE / "sweep", tmp_path / "sweep")
    (folder / "<b>.h5").write_text("notes")
    with pytest.warns(UserWarning, match="is not a run file"):
        loaded = needles.load(folder)
    assert [run.parameters.n_star for run in loaded] == [16, 24]
    assert "n* = 32, Pe = 125: unfinished" in repr(loaded)
    assert "&lt;b&gt;.h5" in loaded._repr_html_() and "<b>" not in loaded._repr_html_()
    assert "Unfinished" in repr(loaded.unfinished[0])
    asked = vars(loaded[0].parameters)
    assert needles.sweep(**asked, folder=folder, kl=7)[0].kl == (7,)
    with pytest.warns(UserWarning, match="must hold from 16"):
        assert len(needles.sweep([1, 16], **TINY)) == 1
    with pytest.raises(needles.InputError, match="holds no run file"):
        needles.load(tmp_path)


@pytest.mark.parametrize("at_a_prompt", [True, False])
def test_an_interrupted_run_is_kept_and_goes_on_bit_for_bit(run, monkeypatch, at_a_prompt):
    def interrupted(run, *_):
        for steps in (10**6, 100):
            run.stages[0].advance(steps)
            run.stages[1].advance(steps)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(bars, "complete", interrupted)
        if at_a_prompt:
            patch.setattr(sys, "ps1", ">>> ", raising=False)
            gathered = needles.simulate(16, kl=[4, 9], **TINY)
        else:
            with pytest.raises(KeyboardInterrupt) as caught:
                needles.simulate(16, kl=[4, 9], **TINY)
            gathered = caught.value.result
    assert not gathered.finished and gathered.progress.simulated_time == pytest.approx(0.2)
    assert outcome(gathered.resume()) == outcome(run)


def test_an_interrupted_sweep_is_kept_and_goes_on(monkeypatch, tmp_path):
    def interrupt(sweep):
        if sweep.fraction:
            raise KeyboardInterrupt

    options, whole = TINY | {"time": 30, "threads": 1}, Sweep.run
    with monkeypatch.context() as patch:
        patch.setattr(sys, "ps1", ">>> ", raising=False)
        patch.setattr(Sweep, "run", lambda sweep, scheduler, _: whole(sweep, scheduler, interrupt))
        gathered = needles.sweep([16, 20], **options)
    assert len(gathered) + len(gathered.unfinished) + gathered.waiting == 2 > len(gathered)
    assert max(run.progress.fraction for run in [*gathered, *gathered.unfinished]) > 0
    gathered.save(tmp_path)
    finished = needles.sweep([16, 20], folder=tmp_path, **options)
    assert outcome(finished[0]) == outcome(needles.simulate(16, **options))


def test_a_script_prints_a_result_in_any_encoding_and_gets_no_bar(run, monkeypatch, capsys):
    needles.simulate(16, **TINY)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert b"tau_rot" in str(run).encode("cp1252")
