"""Controls for the rows of the table of parameters, and the card that several views share."""

from typing import Any

from needles.notation import as_html
from needles.parameters import ON_PAGE, RUN_SETTINGS, TABLE, Parameters, checked, describe

from ..ui.component import Component
from ..ui.controls import Choice, Number
from ..ui.layout import Card, Fold
from .state import CROWD, DEFAULTS, PageState, allowed

_OF_THE_BODY = "thickness", "persistence_length"


def options_of(name: str) -> dict[str, str]:
    """A row's choices with their labels. The page's default is first."""
    return {choice: choice.capitalize() for choice in (DEFAULTS[name], *TABLE[name].choices)}


def control(state: PageState, name: str, **changes: Any) -> Component:
    row = TABLE[name]
    symbol = f' <span class="soft">{as_html(row.symbol)}</span>' if row.symbol else ""
    texts = {"label": changes.pop("label", row.label) + symbol, "hint": row.hint}
    if row.choices:
        choice = Choice(
            options_of(name), lambda new: state.choose(**{name: new}), **texts | changes
        )
        state.follow(lambda: choice.param.update(value=getattr(state, name)), name)
        return choice

    def check(text: object) -> float:
        return allowed(state.settings(), {name: checked(name, text)})[name]

    def hold(value: float | None) -> None:
        if value is None:
            state.param.update(dragged={}, held=False)
        elif name in RUN_SETTINGS:  # which shows the prediction; letting go starts the run
            state.param.update(dragged={name: value}, held=True)
        else:
            state.param.update(**{name: value}, held=True)

    def let_go(value: float) -> None:
        state.param.update(**{name: value}, dragged={}, held=False)

    def shown() -> float | str:
        return row.unset if (value := getattr(state, name)) is None else value

    look: Any = {
        "stops": list(row.stops),
        "presets": [row.unset, *row.presets] if row.default is None else list(row.presets),
        "kind": "" if row.stops or row.presets else "long",
    }
    number = Number(check, let_go, hold, stays=True, **texts | look | changes)
    # Another setting may have been the reason for a refusal.
    watched = dict.fromkeys((name, *RUN_SETTINGS))
    state.follow(lambda: number.param.update(value=shown(), error=""), *watched)
    return number


def parameter_card(state: PageState) -> Card:
    """The parameters that have a slider. The Run and Crowd cards have the others."""
    return Card(
        *(control(state, name) for name in ON_PAGE if TABLE[name].stops and name not in CROWD),
        heading="Parameters",
        kind="controls sliders",
        hint="The buttons under each slider lead to the paper’s cases.",
    )


def crowd_card(state: PageState) -> Fold:
    """It opens by itself only if a link or a lesson has left the paper's model."""
    controls = {name: control(state, name) for name in CROWD}
    controls["crowd"].kind = "unlabelled"
    card = Fold(
        *controls.values(),
        heading="Crowd",
        kind="controls crowd",
        hint="Beyond the paper: neighbours that do not swim, a thickness, and bending.",
    )

    def show() -> None:
        run = Parameters(**state.settings())
        controls["swimmer_share"].shown = run.crowd == "mixed"
        card.gist = f"{run.crowd}, {as_html(describe(run, _OF_THE_BODY)) or 'thin'}"
        card.open |= any(getattr(run, name) != default for name, default in CROWD.items())

    state.follow(show, *CROWD)
    return card
