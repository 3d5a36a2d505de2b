"""A run, a sweep, a fit and an analysis of tracks behave alike."""

import csv
import io
import json
import pickle
import re
import shutil
from dataclasses import replace
from html import escape
from pathlib import Path

import holoviews as hv
import numpy as np
import pandas as pd
import pytest

import needles
from needles.cautions import Code
from needles.cli import main

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/fixtures/release_0.2"
Q, T = np.array([1.0, 2.0]), np.geomspace(0.01, 5, 30)
ISF = np.exp(-0.5 * np.outer(Q**2, T)) + np.random.default_rng(1).normal(0, 1e-3, (2, 30))


def walks():
    x, y = np.random.default_rng(1).normal(size=(2, 20, 100)).cumsum(axis=2).reshape(2, -1)
    track, frame = np.indices((20, 100)).reshape(2, -1)
    return pd.DataFrame({"track": track, "frame": frame, "x": x, "y": y})


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Each with something to warn of."""
    folder = tmp_path_factory.mktemp("sweep")
    shutil.copy(STORED / "passive_auto.h5", folder)
    return {
        "run": (needles.load(STORED / "ordered.h5"), "ordered"),
        "sweep": (needles.load(folder), "short_window"),
        "fit": (needles.fit_isf(Q, T, ISF, model="diffusion", spread=True), "simpler_model"),
        "tracks": (needles.analyse(walks()), "uncalibrated"),
    }


@pytest.fixture(params=["run", "sweep", "fit", "tracks"])
def result(results, request):
    found, code = results[request.param]
    assert code in [warning.code for warning in found.warnings]
    return found


def test_estimates_are_there_by_key_and_by_attribute(result):
    assert len(result.estimates) >= 2
    for name, estimate in result.estimates.items():
        assert getattr(result.estimates, name) == estimate == result.estimates[name]


def test_every_warning_is_in_every_form(result, tmp_path):
    result.save(tmp_path / "result.csv")
    result.save(tmp_path / "result.json")
    table = (tmp_path / "result.csv").read_text("utf-8")
    plain = json.loads((tmp_path / "result.json").read_text("utf-8"))
    assert plain == result.to_dict() and plain["warnings"] == list(result.warnings)
    assert plain["warning_codes"] == [warning.code for warning in result.warnings]
    for warning in result.warnings:
        assert warning.code in table and warning.removeprefix("n* = 8, Pe = 0: ") in table
        assert f"Warning: {warning}" in repr(result)
        assert escape(warning) in result._repr_html_()


def test_plain_values_are_of_plain_types(result):
    def types(plain):
        parts = plain.values() if type(plain) is dict else plain if type(plain) is list else ()
        return {type(plain)}.union(*map(types, parts))

    assert not any(issubclass(kind, str) for kind in types(result.to_dict()) - {str})


def test_the_dataframe_is_the_table(result):
    saved = pd.read_csv(io.BytesIO(result.to_bytes(".csv")), comment="#")
    tidy, wide = result.to_dataframe(), result.to_dataframe(wide=True)
    assert list(saved) == list(tidy) and len(saved) == len(tidy) > len(wide) > 0
    np.testing.assert_allclose(tidy["error"], saved["error"], rtol=1e-9)


def test_it_plots_and_saves_figures(result, tmp_path):
    assert hv.render(result.plot()) and result.plot(result.PLOTS[0])
    result.save(tmp_path / "figure.svg")
    assert "<svg" in (tmp_path / "figure.svg").read_text("utf-8")
    with pytest.raises(needles.InputError, match=result.PLOTS[0]):
        result.plot("nothing")


@pytest.mark.filterwarnings("error:Glyph")
def test_a_pdf_has_its_width_and_real_fonts(result, tmp_path):
    result.save(tmp_path / "figure.pdf", result.PLOTS[0], width=86)
    pdf = (tmp_path / "figure.pdf").read_bytes()
    assert b"/MediaBox [ 0 0 243.779" in pdf  # 86 mm in points
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf


def test_saving_loses_nothing(result, tmp_path):
    (path := tmp_path / "mine.json").write_text("mine")
    with pytest.raises(needles.InputError, match="overwrite=True"):
        result.save(path)
    assert path.read_text() == "mine"
    result.save(path, overwrite=True)
    assert "warnings" in json.loads(path.read_bytes())


def test_a_pickle_keeps_the_codes(result):
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_a_saved_fit_is_read_back_alike_whatever_it_warned_of(tmp_path):
    path, saved = tmp_path / "data.csv", tmp_path / "fit.csv"
    np.savetxt(path, np.c_[T, 0.9 * ISF.T], delimiter=",", header="t (ms),q=1,q=2", comments="")
    fit = needles.fit_files(path, model="diffusion", q_unit="1/um", t_unit="s")
    assert [warning.code for warning in fit.warnings] == ["overridden", "doubtful_kind"]
    fit.save(saved)
    again = needles.fit_files(saved, model="diffusion")
    assert again.estimates.diffusivity.value == pytest.approx(fit.estimates.diffusivity.value, 1e-3)


def test_what_a_sweep_lacks_is_in_its_files(tmp_path):
    folder = shutil.copytree(STORED / "sweep", tmp_path / "sweep")
    shutil.copy(STORED.with_name("release_0.1") / "interrupted.h5", folder)
    (folder / "broken.h5").write_text("no run")
    with pytest.warns(UserWarning, match="broken"):
        sweep = needles.load(folder)
    *_, unfinished, failed = csv.DictReader(io.StringIO(sweep.to_bytes(".csv").decode()))
    assert [unfinished["warning_codes"], failed["warning_codes"]] == ["unfinished", "failed"]
    assert sweep.to_dict()["warning_codes"] == ["unfinished", "failed"]


def test_the_terminal_warns_as_the_files_do(tmp_path, capsys):
    assert main(["export", str(STORED / "passive_auto.h5"), str(tmp_path / "run.json")]) == 0
    (sentence,) = json.loads((tmp_path / "run.json").read_bytes())["warnings"]
    assert f"Warning: {sentence}" in capsys.readouterr().err


def test_the_manual_explains_every_code():
    page = (ROOT / "docs/results.md").read_text("utf-8").partition("| Code |")[2]
    assert re.findall(r"^\| `(\w+)` \|", page, re.MULTILINE) == list(Code)


def test_physics_that_the_theory_does_not_know_gets_no_theory(monkeypatch):
    tiny = {"box": 1.25, "dt": 2e-3, "time": 0.6, "crowd": "mixed"}
    known = needles.simulate(32, **tiny)
    monkeypatch.setattr("needles.theory.motility.DESCRIBED", ("n_star", "pe"))
    run = needles.simulate(32, **tiny)
    assert known.motility and run.motility is None and run.others.motility is None
    assert run.estimates.tau_rot == known.estimates.tau_rot and run.estimates.d_eff.value is None
    assert [warning.code for warning in run.warnings] == ["other_physics"]
    assert b"tube theory" in known.to_bytes(".svg", "ocf")
    assert b"tube theory" not in replace(run, kl=(4,)).to_bytes(".svg", "ocf")


NONSENSE = [5j, [None], {"a": 1}, "no\0such", object(), np.array(-1.0), b"\xff"]
TINY = {"n_star": 0, "dt": 0.01, "time": 0.02}
CALLS = {
    "simulate": (TINY, "n_star pe kl seed threads quality box time error crowd thickness sped"),
    "sweep": (TINY, "n_star pe kl threads folder crowd sped"),
    "load": ({}, "path"),
    "predict": ({}, "n_star pe"),
    "fit_isf": (
        {"q": Q, "t": T, "values": ISF, "model": "diffusion"},
        "q t values kind model fixed dimensions",
    ),
    "analyse": ({"tracks": walks()}, "tracks k columns frame_rate time_unit box head sped"),
    "isf": ({"k": 1, "t": 1, "speed": 1, "d_parallel": 1, "d_perp": 1, "tau_rot": 1}, "k speed"),
}


@pytest.mark.parametrize("function", CALLS)
def test_nonsense_is_an_input_error(function):
    usual, names = CALLS[function]
    for name in names.split():
        for value in NONSENSE:
            with pytest.raises(needles.InputError):
                getattr(needles, function)(**usual | {name: value})
                pytest.fail(f"{name}={value!r} was taken")


def test_a_scheduler_that_is_no_address_is_an_input_error():
    with pytest.raises(needles.InputError, match="scheduler"):
        needles.sweep(**TINY, scheduler=5j)


def test_nonsense_for_a_files_fit_is_an_input_error(tmp_path):
    path = tmp_path / "data.csv"
    np.savetxt(path, np.c_[T, ISF.T], delimiter=",", header="t (s),q=1,q=2", comments="")
    names = "rows q_unit t_unit q_values values_from frame_rate q_min t_max sped"
    for value in NONSENSE:
        for name in names.split():
            with pytest.raises(needles.InputError):
                needles.fit_files(path, **{"model": "diffusion", "q_unit": "1/um", name: value})
                pytest.fail(f"{name}={value!r} was taken")
        with pytest.raises(needles.InputError):
            needles.fit_files(value)


def test_nonsense_for_a_results_methods_is_an_input_error(result):
    for value in NONSENSE:
        for method in (result.save, result.plot):
            with pytest.raises(needles.InputError):
                method(value)
