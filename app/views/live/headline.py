"""The sentence that opens the page: what this crowd does to a needle, and how that is known."""

from html import escape

from needles.errors import InputError
from needles.figures.laws import enhancement
from needles.measure.results import Estimate, Method
from needles.parameters import Parameters
from needles.theory.motility import alone, can_get_stuck

from ...session.inputs import WATCHED, Inputs
from ...session.lessons.library import load_library
from ...session.lessons.steering import open_step
from ...session.state import PageState
from ...ui.controls import Button
from ...ui.layout import Box, Text
from ...ui.symbols import TAU, factor

_FASTER_FROM = 1.5  # "1.1× faster" would be read as more than double
_SOURCES = {
    Method.PREDICTED: "from precomputed runs.",
    Method.PROVISIONAL: "from this run’s first time steps.",
}


def headline(state: PageState) -> Box:
    def start_lesson() -> None:
        try:
            open_step(state, next(iter(load_library().lessons)))
        except InputError:  # its file has just changed
            state.view = "lessons"

    text = Text(kind="statement")
    race = Button(
        "Watch the race",
        lambda: state.param.update(view="race"),
        icon="play",
        kind="primary",
        hint="Swimmers alone against swimmers in this crowd, from one start.",
    )
    lesson = Button("First lesson", start_lesson, hint="Find out why, one question at a time.")
    box = Box(text, Box(race, lesson, kind="row"), kind="headline")

    def show() -> None:
        box.shown = not state.lesson
        text.html = statement(Inputs.of(state)) if box.shown else ""

    state.follow(show, *WATCHED)
    return box


def statement(inputs: Inputs) -> str:
    """As markup. It gives a number only where the crowd and the lone needle are both known."""
    run, found = inputs.asked, inputs.estimates
    if not run.n_star:
        return _markup(
            "Without a crowd, each needle is alone.", "Raise the density to see what a crowd does."
        )
    question = f"Does {_needle(run)} spread faster in {_crowd(run)} than alone?"
    if can_get_stuck(run):
        return _markup(question, "Not for long: sooner or later it gets stuck between the rods.")
    gain = enhancement(run, found.d_eff if found else Estimate())
    if found is None or gain.value is None:
        waiting = "There is no prediction for this crowd, so only a run can tell."
        unknown = "To find out, pin this run and set the density to 0."
        return _markup(question, escape(inputs.void or waiting) if alone(run) else unknown)

    method = found.tau_rot.method if found.tau_rot.method in _SOURCES else Method.MEASURED
    source = _SOURCES.get(method, "in this run.")
    if method == Method.MEASURED and gain.method == Method.INFERRED:
        source = f"in this run, and inferred from its {TAU}."
    if gain.step_bias and abs(bias := gain.step_bias / gain.value) >= 0.005:
        source += f" Its time step makes that about {abs(bias):.0%} too"
        source += " high." if bias > 0 else " low."
    than, reason = "as fast as", "" if run.pe else "Raise the activity to let it swim. "
    if gain.value >= _FASTER_FROM:
        than, reason = "faster than", "Its neighbours keep it from turning. "
    return _markup(
        f'In {_crowd(run)} {_needle(run)} spreads <b class="{method}">{factor(gain.value)}</b>'
        f" {than} alone.",
        f'{reason}<span class="mark {method}">{method.capitalize()}</span> {source}',
    )


def _needle(run: Parameters) -> str:
    """In another crowd than the paper's, the neighbours are not like the one that is meant."""
    if run.pe and run.crowd != "swimming":
        return "a swimmer"
    return f"a {run.body}"


def _crowd(run: Parameters) -> str:
    return "this crowd" if run.crowd == "swimming" else f"this {run.crowd} crowd"


def _markup(sentence: str, note: str) -> str:
    return f"<h2>{sentence}</h2><p>{note}</p>"
