"""What release 0.2.0 (commit 96f3748) wrote. Each .json and .csv is its own reading of a file."""

import json
import shutil
from pathlib import Path

import pytest

import needles
from app.session.lessons.reader import read_lesson
from needles.cli import main
from needles.runs.runfile import load_run
from tests.release.test_stored import assert_holds, rows_of

FIXTURES = Path(__file__).parents[1] / "fixtures/release_0.2"
WARNINGS = {
    **{name: [] for name in ("auto", "mixed", "frozen", "thick")},
    "ordered": ["ordered", "not_settled"],
    "stuck": ["stuck", "can_get_stuck"],
    "passive_auto": ["short_window"],
}


@pytest.mark.parametrize("name", WARNINGS)
def test_a_run_opens_whole_and_its_reasons_are_understood(name):
    path, then = FIXTURES / f"{name}.h5", json.loads((FIXTURES / f"{name}.json").read_text())
    run = needles.load(path)
    assert_holds(run.to_dict(), then)
    assert [warning.code for warning in run.warnings] == WARNINGS[name]
    assert (run.motility is None) == (name in ("ordered", "stuck"))
    if run.resumable:
        now = load_run(path).snapshot()
        assert now.warnings == run.warnings
        for key in ("estimates", "extrapolation", "others", "structure", "speed"):
            assert_holds(now.to_dict()[key], then[key])


@pytest.mark.parametrize("name", ["auto", "mixed", "frozen", "thick"])
def test_a_run_goes_on(name):
    run = needles.load(FIXTURES / f"{name}.h5")
    longer = run.resume(1.1 * run.plan.time)
    assert longer.finished and longer.progress.simulated_time > run.progress.simulated_time
    then, now = run.estimates.tau_rot, longer.estimates.tau_rot
    assert now.value == pytest.approx(then.value, abs=3 * then.error)


def test_the_tables_have_the_same_rows_and_columns(tmp_path):
    assert main(["export", str(FIXTURES / "mixed.h5"), str(tmp_path / "mixed.csv")]) == 0
    needles.load(FIXTURES / "sweep").save(tmp_path / "summary.csv")
    for path in (FIXTURES / "mixed.csv", FIXTURES / "sweep/summary.csv"):
        now, then = rows_of(tmp_path / path.name), rows_of(path)
        assert_holds(now, then)
        assert list(now[0])[: len(then[0])] == list(then[0])


def test_a_sweep_takes_over_its_folder(tmp_path):
    folder = shutil.copytree(FIXTURES / "sweep", tmp_path / "sweep")
    before = needles.load(folder)
    options = {name: v for name, v in vars(before[0].parameters).items() if name != "n_star"}
    after = needles.sweep([16, 24], folder=folder, **options)
    assert after.estimates == before.estimates and not after.failures


def test_a_teachers_lesson_opens_whole():
    mixed, thick = read_lesson((FIXTURES / "4-my-crowds.md").read_bytes()).steps
    assert (mixed.scene.settings["crowd"], thick.scene.settings["thickness"]) == ("mixed", 0.2)
    assert [term.name for term in mixed.measure] == ["passive_tau_rot", "tau_rot"]
    assert [term.system.crowd for (term,) in mixed.quantities] == ["mixed", "frozen"]
