import time

import pytest

from app.server.pace import pace
from app.session.state import PageState
from app.ui.viewer import view
from needles.parameters import Parameters
from needles.runs.playback import Playback


@pytest.fixture
def watch(lab, settle, monkeypatch):
    """A viewer, and a function that lets it work for a while and returns the clips that it sent."""
    lab()("ann")
    monkeypatch.setattr(view, "CLIP_SECONDS", 0.02)
    state = PageState(playback=Playback(Parameters(n_star=16, box=1.25)))
    viewer = view.NeedleViewer(state)

    def sent(*messages):
        clips, until = [], time.monotonic() + 0.1
        watcher = viewer.param.watch(lambda event: clips.append(event.new), "clip")
        for message in messages:
            viewer.receive(message)

        def idle():
            work = state.playback.claim()
            return work() if work else time.monotonic() > until

        settle(idle)
        settle(idle)
        viewer.param.unwatch(watcher)
        return clips

    return state, viewer, sent


def steps(clip):
    return [frame["step"] for frame in clip["frames"]]


def test_a_browser_is_sent_nothing_more_until_it_has_drawn_the_last_clip(watch):
    state, _, sent = watch
    (first,) = sent()
    assert steps(first) == [0]
    assert not sent({"drawn": first["serial"] - 1}, {"scene": "tube"}, {"speed": "fast"})
    (second,) = sent({"drawn": first["serial"]}, {"drawn": first["serial"]})
    assert second["follows"] == 0 < steps(second)[0]
    assert not sent({"drawn": first["serial"]})
    state.paused = True
    assert not sent({"drawn": second["serial"]})
    state.paused = False
    (third,) = sent()
    assert third["follows"] == steps(second)[-1]


def test_a_busy_server_gives_fewer_clips_and_says_to_play_them_slowly(watch, monkeypatch):
    _, viewer, sent = watch
    (clip,) = sent({"drawn": sent()[0]["serial"]})
    monkeypatch.setattr(pace, "slowdown", 1e4)
    assert not sent({"drawn": clip["serial"]})
    (clip,) = sent({"run": clip["run"], "seek": 0, "tag": 0})
    assert not sent({"drawn": clip["serial"]})
    viewer._play()  # as it would be in 200 s
    (clip,) = sent()
    assert clip["rate"] == pytest.approx(steps(clip)[-1] / 200)


def test_a_seek_belongs_to_one_run_and_stays_near_what_was_sent(watch):
    state, viewer, sent = watch
    run = sent()[0]["run"]
    (clip,) = sent({"run": run, "seek": 1, "tag": 3}, {"run": run, "seek": 2, "tag": 4})
    assert (steps(clip), clip["tagged"]) == ([2], 4)
    (clip,) = sent({"run": run, "seek": 10**30, "tag": 10**30})
    assert (steps(clip), clip["tagged"]) == ([102], 4)
    assert steps(*sent({"run": run, "seek": -5, "tag": 4})) == [0]

    state.playback = Playback(Parameters(n_star=32, pe=0, box=1.25))
    (clip,) = sent({"run": run, "seek": 5, "tag": 4})
    assert (steps(clip), clip["tagged"], viewer.caption) == ([0], 0, "n* = 32, Pe = 0")
    assert not sent({"run": run, "seek": 5, "tag": 4})
