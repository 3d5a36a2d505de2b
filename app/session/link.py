"""The part of the state that the address bar holds."""

from collections.abc import Mapping, Sequence
from urllib.parse import parse_qs, urlencode

from needles.errors import InputError
from needles.parameters import ON_PAGE, TABLE, checked

from ..ui.controls import within
from .lessons.model import PLOTS
from .lessons.steering import open_step
from .state import BY_HAND, CROWD, VIEWS, PageState

FIELDS = (*ON_PAGE, "view", "scene", "playback_speed", "rival", "embed")
LINKED = (*FIELDS, "plots", "by_hand", "lesson", "step", "guessing")  # all that `query_of` reads
_RARE = (*CROWD, "rival", "embed")  # left out at their defaults, unless a lesson may have set them
_THEORY = "theory_"  # before the name of a value that is set by hand


def _read(name: str, text: str) -> object:
    if name in TABLE:
        return checked(name, text)
    if text not in (options := PageState.param[name].objects):
        raise InputError(f"{name} must be {' or '.join(options)}, not {text[:40]!r}")
    return text


def state_from(arguments: Mapping[str, Sequence[bytes]]) -> PageState:
    """A bad value keeps its default and is named in the notice; the good ones still apply."""
    state, complaints = PageState(), []
    given = {name: texts[-1].decode(errors="replace") for name, texts in arguments.items() if texts}
    if "lesson" in given:  # first, so that the link's own settings win over the step's
        try:
            answered = given.get("answer") == "1"
            open_step(state, given["lesson"], given.get("step", 1), answered=answered)
        except InputError as error:
            complaints.append(f"In this link, {error}.")
    values = {}
    for name in FIELDS:
        if name in given:
            try:
                values[name] = _read(name, given[name])
            except InputError as error:
                complaints.append(
                    f"In this link, {error}. Using {_text(name, getattr(state, name))}."
                )
    try:
        state.choose(**values)
    except InputError as error:
        complaints.append(f"In this link, {error}. Using the paper’s thin swimmers.")
        state.choose(**values | CROWD)
    state.notice = " ".join([*complaints, *_take_plots(state, given), *_take_theory(state, given)])
    return state


def _take_plots(state: PageState, given: Mapping[str, str]) -> list[str]:
    names = given.get("plots", "").replace(",", " ").split()
    state.plots = tuple(sorted({*names} & {*PLOTS}))
    return [f"In this link, there is no plot {n[:40]!r}." for n in names if n not in PLOTS][:1]


def _take_theory(state: PageState, given: Mapping[str, str]) -> list[str]:
    complaints = []
    for name, allowed in BY_HAND.items():
        if (key := _THEORY + name) in given:
            try:
                state.by_hand = state.by_hand | {name: within(allowed, key, given[key])}
            except InputError as error:
                complaints.append(f"In this link, {error}. Using the run’s own.")
    return complaints


def follow(state: PageState, query: str) -> None:
    """Takes an open page to where a link leads. Its pins and its results stay."""
    arguments = parse_qs(query.removeprefix("?")[:2000].encode("ascii", errors="replace").decode())
    there = state_from({name: [t.encode() for t in texts] for name, texts in arguments.items()})
    names = (*LINKED, "secret", "spotlight", "notice")
    state.param.update(**{name: getattr(there, name) for name in names})


def query_of(state: PageState) -> str:
    unsaid = ("embed",) if state.lesson else _RARE
    values = {
        name: getattr(state, name)
        for name in FIELDS
        if name not in unsaid or getattr(state, name) != PageState.param[name].default
    }
    values |= {"plots": ",".join(state.plots)} if state.plots else {}
    values |= {_THEORY + name: value for name, value in state.by_hand.items()}
    if state.lesson:
        values |= {"lesson": state.lesson, "step": state.step}
        values |= {} if state.guessing else {"answer": 1}
    return urlencode({name: _text(name, value) for name, value in values.items()}, safe=",")


def left_out(state: PageState) -> str:
    """A sentence on what this page shows, and another that opens its link would not."""
    view, run = VIEWS[state.view], state.run
    plotted = state.view in ("live", "paper") and not state.asking
    parts = {
        "the length of this run, or the file that it came from": view.simulates and state.unusual,
        "your pinned runs": state.view == "live" and plotted and state.pins,
        "your earlier runs": plotted and any(not run or p != run.parameters for p in state.results),
        "the option that you chose": state.lesson,
        view.unlinked: view.unlinked,
    }
    named = "; ".join(text for text, applies in parts.items() if applies)
    return f"It leaves out {named}." if named else ""


def _text(name: str, value: object) -> str:
    """Numbers keep every digit, so that the link gives the same run."""
    if value is None:
        return TABLE[name].unset
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)
