"""While a question is open, nothing on the page answers it: in every step of every lesson."""

import re
from dataclasses import replace

import pytest

from app.session.lessons.library import load_library
from app.session.lessons.reader import read_lesson
from app.session.lessons.steering import DECIDING, secret_of
from app.session.link import follow, query_of, state_from
from app.session.pins import pinned
from app.session.state import VIEWS
from app.ui.component import Children
from app.ui.plots.card import Plot
from app.views.lessons.answers import _option, _stored
from app.views.shell import Shell
from needles.atlas import shipped
from needles.measure.results import Estimate
from needles.parameters import Parameters

LESSONS = load_library().lessons
STEPS = [(name, number + 1) for name in LESSONS for number in range(len(LESSONS[name].steps))]
EVERY_STEP = pytest.mark.parametrize(("name", "number"), STEPS)
TELLTALE = "777"


def visible(component):
    if component.shown:
        yield component
        for name, kind in component.param.objects().items():
            for child in getattr(component, name) if isinstance(kind, Children) else ():
                yield from visible(child)


def text_of(page):
    parts = ("html", "footer", "heading", "hint", "rows", "value")
    return " ".join(str(getattr(one, part, "")) for one in visible(page) for part in parts)


def drawn(page):
    feeds = (one.feed for one in visible(page) if isinstance(one, Plot) and one.feed)
    return {trace["label"] for feed in feeds for trace in feed["traces"]}


def run_at(settings):
    """A stand-in, each of whose values can be told on the page."""
    run, value = shipped.point(256, 125), Estimate(0.0777, 0.001)
    estimates = replace(run.estimates, **dict.fromkeys(run.estimates, value))
    physics = {name: settings[name] for name in DECIDING if name != "kl"}
    return replace(run, parameters=Parameters(**physics), estimates=estimates)


@pytest.fixture
def page(lab):
    """The visitor has made and pinned a run before they come to the lesson."""
    lab()("student")
    state = state_from({})
    earlier = state.snapshot = shipped.point(512, 125)
    state.param.update(pins=pinned(earlier, ()), results={earlier.parameters: earlier.estimates})
    return state, Shell(state)


@EVERY_STEP
def test_an_open_question_is_answered_nowhere(name, number, page, settle):
    (state, shell), step = page, LESSONS[name].steps[number - 1]
    settle(lambda: "atlas (precomputed)" in drawn(shell))
    follow(state, f"lesson={name}&step={number}")
    assert not {"atlas (precomputed)", state.pins[0].name} & drawn(shell)  # not for a moment
    assert state.view in ("live", "theory"), "the other views cannot keep a secret"

    state.snapshot = run_at(step.scene.settings)
    asks_of_this_run = all(
        step.scene.settings[n] == step.answer_scene.settings[n] for n in DECIDING
    )
    settle(lambda: asks_of_this_run or "simulation" in drawn(shell))
    assert (TELLTALE in text_of(shell)) != asks_of_this_run
    harmless = {"simulation", "tube theory", "free needle", "free filament"}
    assert drawn(shell) <= harmless or state.view == "theory"
    assert not re.search("Crowded is faster|faster than alone|Predicted|n\\* 512", text_of(shell))
    lit = next(one for one in visible(shell) if one.lit)
    assert "with the answer" not in text_of(lit), "the step points at what is hidden"

    # By the sliders, or by a link of an earlier release that was copied after the answer.
    state.param.update(**step.answer_scene.settings, snapshot=run_at(step.answer_scene.settings))
    settle()
    assert TELLTALE not in text_of(shell) and not drawn(shell)
    for view in VIEWS.keys() - {state.view}:
        shell.receive({"view": view})
        assert "A question is open" in text_of(shell) and len(list(visible(shell))) < 10

    reloaded = state_from({"lesson": [name.encode()], "step": [b"%d" % number]})
    assert reloaded.asking and reloaded.veiled == asks_of_this_run
    (guide,) = shell.beside
    guide.receive("proceed")
    settle(lambda: guide.outcome)
    follow(reloaded, query_of(state))
    assert not reloaded.asking and query_of(reloaded) == query_of(state)
    shell.receive({"view": "live"})
    assert TELLTALE in text_of(shell)


@EVERY_STEP
def test_the_atlas_marks_an_option_beyond_its_own_noise(name, number):
    step = LESSONS[name].steps[number - 1]
    assert _option(step, {term: _stored(term) for term in step.measure}, errors=2) is not None


@pytest.mark.parametrize(
    ("measure", "after", "safe"),
    [
        ("measure: tau_rot\n- A [above 1]", "", None),
        ("measure: tau_rot n_star=16\n- A [above 1]", "set: n_star=64", None),
        ("measure: tau_rot\n- A [above 1]", "set: n_star=64", {"n_star": 16}),
        ("", "", {}),
    ],
)
def test_a_teachers_question_hides_the_run_only_if_it_measures_it(measure, after, safe):
    text = f"# A\n## B\nset: n_star=16\n### Predict\nC\n{measure}\n### Answer\n{after}\nD"
    assert secret_of(read_lesson(text.encode()).steps[0]).safe == safe
