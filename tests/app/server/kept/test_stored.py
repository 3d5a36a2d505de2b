"""The data folders that the servers of releases 0.1.0 and 0.2.0 left when they were stopped."""

import json
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from bokeh.server.auth_provider import NullAuth

from app.server.identity import recognise
from app.server.kept import actions, files
from app.server.kept.keeper import keeper
from app.server.kept.record import Record
from app.views.runs.rows import row
from needles.errors import InputError
from needles.runs.runfile import load_run, read_results
from needles.runs.simulate import complete
from needles.storage import kept
from needles.storage.hdf import Maybe
from tests.app.server.kept.test_keeper import ended, outcome

FIXTURE = Path(__file__).parents[3] / "fixtures/release_0.1/data"
COOKIE = "a" * 32


@pytest.fixture
def folders(tmp_path):
    """A copy of each record's folder, by its name."""
    paths = shutil.copytree(FIXTURE, tmp_path / "data").glob("runs/*/*/kept.json")
    return {json.loads(path.read_text())["name"]: path.parent for path in paths}


def edit(folder, **members):
    path = folder / "kept.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | members))


def test_every_record_opens_whole_and_is_written_as_the_release_reads_it(folders):
    assert len(folders) == 3
    for folder in folders.values():
        then = json.loads((folder / "kept.json").read_text())
        Record.load(folder).save()
        assert json.loads((folder / "kept.json").read_text()) == then


def test_records_of_the_second_release_gain_their_warnings_and_go_on(lab, tmp_path):
    data = shutil.copytree(FIXTURE.parents[1] / "release_0.2/data", tmp_path / "data")
    (owner,) = (path.name for path in data.glob("runs/[!.]*"))
    lab(working=True)
    keeper().recover()
    paused, ordered = keeper().records_of(owner)
    assert "crowd is ordered" in row(ordered)["warnings_html"]
    assert "ordered" in [warning.code for warning in Record.load(ordered.folder).warnings]
    assert b"crowd is ordered" in b"".join(files.kept_file(owner, ordered.id, "csv")[1])

    keeper().set_going(paused, True)
    assert ended(paused).state == "finished" and row(paused)["warnings_html"] == ""
    value, error = paused.outcomes[0].tau_rot
    assert error <= 0.05 * value


def test_its_owner_finds_resumes_extends_and_downloads_them(lab, folders):
    (interrupted,) = folders["running"].glob("*.h5")
    assert 0 < read_results(interrupted).snapshot.progress.fraction < 1
    expected = replace(complete(load_run(interrupted)), kl=(9.0,))
    lab(working=True)
    keeper().recover()
    site = SimpleNamespace(auth_provider=NullAuth())
    browser = SimpleNamespace(application=site, current_user="", get_cookie=lambda *_: COOKIE)
    owner = recognise(browser).key
    sweep, running, finished = keeper().records_of(owner)
    assert (finished.name, row(finished)["percent"], sweep.state) == ("finished τ", 100, "paused")

    assert ended(running).state == "finished"
    assert outcome(read_results(interrupted).snapshot) == outcome(expected)
    keeper().set_going(sweep, True)
    assert ended(sweep).state == "finished"
    assert b"".join(files.kept_file(owner, sweep.id, "csv")[1]).count(b"paused sweep") >= 2

    run = actions.reopen(finished, finished.points[0])
    assert run.snapshot().estimates.tau_rot.value == pytest.approx(finished.outcomes[0].tau_rot[0])
    longer = ended(actions.keep_run(owner, run, 4.0, {"time": "3"})[0])
    progress = read_results(longer.path_of(longer.points[0])).snapshot.progress
    assert progress.simulated_time == pytest.approx(3)


def test_a_later_layout_gives_its_defaults_and_runs_its_migration(folders, monkeypatch):
    first = kept.LAYOUTS[1] | {"note": Maybe(str, "none")}
    monkeypatch.setattr(kept, "LAYOUTS", {1: first, 2: first | {"title": str}})
    monkeypatch.setitem(kept.MIGRATIONS, 2, lambda old: old | {"title": old["name"].upper()})
    members = kept.record_from(json.loads((folders["running"] / "kept.json").read_text()))
    assert (members["note"], members["title"]) == ("none", "RUNNING")
    assert kept.stored_record(members)["format"] == 2


def test_what_is_absent_has_its_default_and_what_is_unknown_is_passed_over(folders):
    before = Record.load(folders["running"])
    edit(folders["running"], outcomes=[{}], points=[{"n_star": 16, "pe": 125}], colour="red")
    after = Record.load(folders["running"])
    assert (after.name, after.points[0].seed) == (before.name, 1)
    assert after.outcomes[0].fraction == 0


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"format": 2}, "newer version"),
        ({"points": [{"n_star": 16, "pe": 125, "gravity": 1}]}, "'gravity' is from a newer"),
        ({"created": "today"}, "created is missing or of the wrong kind"),
        ({"outcomes": [{"tau_rot": [1]}]}, "tau_rot is missing or of the wrong kind"),
        ({"outcomes": []}, "a point is missing"),
        ({"state": "asleep"}, "state is unknown"),
    ],
)
def test_a_record_that_is_newer_or_damaged_is_refused_by_name(folders, members, message):
    edit(folders["running"], **members)
    with pytest.raises(InputError, match=message):
        Record.load(folders["running"])
