"""The part of the state that the address bar holds."""

from collections.abc import Mapping, Sequence
from urllib.parse import urlencode

from needles.errors import InputError
from needles.parameters import ON_PAGE, TABLE, checked

from .lessons.steering import open_step
from .state import CROWD, PageState

FIELDS = (*ON_PAGE, "view", "scene", "playback_speed", "rival", "embed")
_RARE = (*CROWD, "rival", "embed")  # left out at their defaults, unless a lesson may have set them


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
            open_step(state, given["lesson"], given.get("step", 1))
        except InputError as error:
            complaints.append(f"In this link, {error}.")
    values = {}
    for name in FIELDS:
        if name in given:
            try:
                values[name] = _read(name, given[name])
            except InputError as error:
                complaints.append(f"In this link, {error}. Using {_text(getattr(state, name))}.")
    try:
        state.choose(**values)
    except InputError as error:
        complaints.append(f"In this link, {error}. Using the paper’s thin swimmers.")
        state.choose(**values | CROWD)
    state.notice = " ".join(complaints)
    return state


def query_of(state: PageState) -> str:
    unsaid = ("embed",) if state.lesson else _RARE
    names = [
        n for n in FIELDS if n not in unsaid or getattr(state, n) != PageState.param[n].default
    ]
    names += ["lesson", "step"] if state.lesson else []
    return urlencode({name: _text(getattr(state, name)) for name in names})


def _text(value: object) -> str:
    """Numbers keep every digit, so that the link gives the same run."""
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)
