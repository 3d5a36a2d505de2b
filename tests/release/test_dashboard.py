"""Links and lesson files that were written for release 0.1.0."""

from pathlib import Path

import pytest

from app.session.lessons.reader import read_lesson
from app.session.link import state_from

LINKS = {
    "pe": [0, 31.5, 400],
    "n_star": [0, 2048],
    "kl": [0.001, 100],
    "seed": [0, 4294967295],
    "quality": ["quick", "precise"],
    "view": ["live", "race", "theory", "lessons", "paper", "fit", "runs"],
    "scene": ["box", "tube"],
    "playback_speed": ["step", "slow", "normal", "fast", "full"],
    "embed": ["0", "1"],
    "lesson": [
        *("free-swimmer", "the-tube", "crowded-is-faster"),
        *("reading-an-isf", "where-the-theory-fails"),
    ],
}


@pytest.mark.parametrize("name", LINKS)
def test_a_link_sets_the_same_thing(name):
    for value in LINKS[name]:
        state = state_from({name: [str(value).encode()]})
        assert (getattr(state, name), state.notice) == (value, "")


def test_a_link_has_the_same_defaults_and_steps():
    state = state_from({})
    assert (state.pe, state.n_star, state.kl, state.seed) == (125, 256, 4, 1)
    assert state_from({"lesson": [b"the-tube"], "step": [b"2"]}).step == 2


def test_a_teachers_lesson_opens_whole():
    path = Path(__file__).parents[1] / "fixtures/release_0.1/3-my-lesson.md"
    (step,) = read_lesson(path.read_bytes()).steps
    assert step.title == "A denser crowd" and step.scene.sight.spotlight == "ocf"
    assert (step.scene.settings["pe"], step.scene.settings["n_star"]) == (62, 16)
    assert step.answer_scene.settings["n_star"] == 128
    assert [option.high for option in step.options] == [0.9, 1.1, float("inf")]
    assert step.measure is not None and len(step.quantities) == 2
