"""Controls for the rows of the table of parameters, and the card that several views share."""

from functools import partial
from typing import Any

from needles.notation import as_html
from needles.parameters import ON_PAGE, RUN_SETTINGS, TABLE, checked

from ..ui.component import Component
from ..ui.controls import Choice, Number
from ..ui.layout import Card
from .state import DEFAULTS, State


def options_of(name: str) -> dict[str, str]:
    """A row's choices with their labels. The page's default is first."""
    return {choice: choice.capitalize() for choice in (DEFAULTS[name], *TABLE[name].choices)}


def control(state: State, name: str, **changes: Any) -> Component:
    row = TABLE[name]
    symbol = f' <span class="soft">{as_html(row.symbol)}</span>' * bool(row.symbol)
    texts = {"label": changes.pop("label", row.label) + symbol, "hint": row.hint}
    if row.choices:
        choice = Choice(options_of(name), partial(setattr, state, name), **texts | changes)
        state.follow(lambda: choice.param.update(value=getattr(state, name)), name)
        return choice

    def hold(value: float | None) -> None:
        if value is None:
            state.param.update(dragged={}, held=False)
        elif name in RUN_SETTINGS:  # which shows the prediction; letting go starts the run
            state.param.update(dragged={name: value}, held=True)
        else:
            state.param.update(**{name: value}, held=True)

    def let_go(value: float) -> None:
        state.param.update(**{name: value}, dragged={}, held=False)

    look: Any = {
        "stops": list(row.stops),
        "presets": list(row.presets),
        "kind": "" if row.stops else "long",
    }
    number = Number(partial(checked, name), let_go, hold, **texts | look | changes)
    state.follow(lambda: number.show(getattr(state, name)), name)
    return number


def parameter_card(state: State) -> Card:
    """The parameters that have a slider. The Run card has the others."""
    return Card(
        *(control(state, name) for name in ON_PAGE if TABLE[name].stops),
        heading="Parameters",
        kind="controls sliders",
        hint="The buttons under each slider lead to the paper’s cases.",
    )
