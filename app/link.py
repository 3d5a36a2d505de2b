"""The part of the state that the address bar holds."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from urllib.parse import urlencode

from needles.errors import InputError
from needles.parameters import QUALITIES, checked

from .lessons.steering import open_step
from .state import PLAYBACK_SPEEDS, SCENES, State
from .views import VIEWS


def one_of(name: str, options: Collection[str], text: str) -> str:
    if text not in options:
        raise InputError(f"{name} must be {' or '.join(options)}, not {text[:40]!r}")
    return text


# For each parameter of `State` in a link, what turns its text into a value or raises InputError.
FIELDS: dict[str, Callable[[str], object]] = {
    "pe": partial(checked, "pe"),
    "n_star": partial(checked, "n_star"),
    "kl": partial(checked, "kl"),
    "seed": partial(checked, "seed"),
    "quality": partial(one_of, "quality", QUALITIES),
    "view": partial(one_of, "view", VIEWS),
    "scene": partial(one_of, "scene", SCENES),
    "playback_speed": partial(one_of, "playback_speed", PLAYBACK_SPEEDS),
    "embed": partial(one_of, "embed", State.param.embed.objects),
}


def state_from(arguments: Mapping[str, Sequence[bytes]]) -> State:
    """A bad value keeps its default and is named in the notice; the good ones still apply."""
    state, complaints = State(), []
    given = {name: texts[-1].decode(errors="replace") for name, texts in arguments.items() if texts}
    if "lesson" in given:  # first, so that the link's own settings win over the step's
        try:
            open_step(state, given["lesson"], given.get("step", 1))
        except InputError as error:
            complaints.append(f"In this link, {error}.")
    for name, read in FIELDS.items():
        if name in given:
            try:
                setattr(state, name, read(given[name]))
            except InputError as error:
                complaints.append(f"In this link, {error}. Using {_text(getattr(state, name))}.")
    state.notice = " ".join(complaints)
    return state


def query_of(state: State) -> str:
    names = [name for name in FIELDS if name != "embed" or state.embed == "1"]
    names += ["lesson", "step"] if state.lesson else []
    return urlencode({name: _text(getattr(state, name)) for name in names})


def _text(value: object) -> str:
    """Numbers keep every digit, so that the link gives the same run."""
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)
