"""What goes into a recording, and where it is written."""

import os
from dataclasses import replace

import numpy as np
import pytest

import needles
from app.publish import reels
from app.publish.destination import Destination
from app.publish.document import Recording
from app.publish.scenes import Contents, Staging
from app.publish.syllabus import chosen_lessons
from app.publish.takes import Take
from needles import InputError
from needles.atlas import shipped
from needles.cli import main
from needles.locations import ASSETS, LESSONS_VARIABLE
from needles.parameters import Parameters
from needles.runs.playback import Playback
from needles.runs.run import Run

A_LESSON = (ASSETS / "lessons/1-free-swimmer.md").read_bytes()


def rows_of(column):
    low, high = (np.frombuffer(column[part], np.uint8) for part in ("low", "high"))
    high = high.reshape(column["rows"], -1).cumsum(axis=0, dtype=np.uint8)
    return np.stack([low.reshape(high.shape), high], axis=-1).view("<i2")


def test_a_reel_holds_the_runs_own_states_and_the_tube_finely():
    run = Run(Parameters(n_star=256, box=1.25, replicas=1))
    reel = reels.needle_reel(Take([run.snapshot()], None), "normal", seconds=1)
    playback, frames = Playback(run.parameters, run.plan), []
    playback.seek(reel["columns"]["step"][-1], frames.extend)
    while not playback.idle:
        playback.advance()
    (true,) = frames

    centres, axes = rows_of(reel["columns"]["poses"])[-1].reshape(2, -1, 3)
    miss = centres * true.box / 2**16 - true.centres
    miss = np.abs(miss - true.box * np.round(miss / true.box)).max(axis=1)
    assert miss.max() < true.box / 500 and np.abs(axes / 2**15 - true.axes).max() < 0.01
    touching = [true.tagged, *true.contacts.partner[-10:].astype(int)]
    assert len(touching) == 11 and miss[touching].max() < 1e-4  # the tube is 0.02 wide


def test_a_new_control_is_played_or_left_out_on_purpose():
    scene = Staging({}, Contents({"live": {"pe": (0, 125), "n_star": (0, 256), "kl": (4,)}}))
    recorded = scene.record(None, (), lambda: None)
    page = recorded["moments"][0]["page"]
    left_out = {part.script for name, part in scene.studio.parts().items() if name not in page}
    kept = {script for script, _ in page.values()}
    assert left_out - kept == {
        "compare/pins.js",
        "files/download.js",
        "files/intake.js",
        "ui/request.js",
    }
    roles = [role.get("field", role["kind"]) for name, role in recorded["roles"].items()]
    assert {"pe", "n_star", "pause", "reset", "choice"} <= set(roles) and "kl" not in roles


def test_names_choose_among_the_lessons_and_files_add_to_them(tmp_path, monkeypatch):
    monkeypatch.setenv(LESSONS_VARIABLE, "mine")
    (own := tmp_path / "3-Mine.md").write_bytes(A_LESSON)

    def chosen(*choices):
        with chosen_lessons([str(choice) for choice in choices]) as lessons:
            return list(lessons)

    assert len(every := chosen()) >= 7 and chosen("none") == []
    assert chosen("the-tube", own) == ["the-tube", "mine"]
    assert chosen(tmp_path) == [*every, "mine"] and chosen(own, "none", own) == ["mine"]
    assert os.environ[LESSONS_VARIABLE] == "mine"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-o new --lesson the-tub", "not one of free-swimmer, the-tube"),
        ("-o new --lesson broken.md", "broken.md, line"),
        ("-o new --lesson old.html", "holds no lesson"),
        ("-o old.html", "already exists: add --force"),
        ("-o old.html/site", "cannot write in old.html"),
        ("-o talk.pdf", "a folder or an .html file"),
    ],
)
def test_a_mistake_is_named_before_anything_is_simulated(
    words, cause, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "broken.md").write_bytes(A_LESSON.replace(b"pe=125", b"pe=-1"))
    (tmp_path / "old.html").write_text("kept")
    assert main(["publish", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["broken.md", "old.html"]


def test_publishing_again_replaces_only_the_older_recording(tmp_path):
    def publish(contents):
        Destination(tmp_path, force=True).write(Recording("<b>", {}, {"pages": contents}))
        return {path.name for path in (tmp_path / "recording").iterdir()}

    first = publish(b"first")
    (tmp_path / "recording/notes.js").write_text("mine")
    second = publish(b"second")
    assert len(first) == 2 and len(first & second) == 1 and len(second - first) == 2
    page = (tmp_path / "index.html").read_text("utf-8")
    assert all(name in page for name in second - {"notes.js"}) and "<title>&lt;b&gt;" in page


def test_a_run_is_saved_as_a_page_unless_it_is_too_large(tmp_path):
    run = needles.simulate(n_star=16, box=1.25, dt=0.01, time=0.2, replicas=1, seed=9)
    run.save(tmp_path / "run.html")
    assert "recorded: n* = 16, Pe = 125, seed 9</title>" in (tmp_path / "run.html").read_text()
    large = replace(run, plan=replace(shipped.point(16, 125).plan, needles=10**5))
    with pytest.raises(InputError, match="this run has 100,000"):
        large.save(tmp_path / "large.html")
