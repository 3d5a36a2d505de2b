"""The card that pins the run, and names, hides and removes pinned runs."""

from typing import Any

import param

from needles.figures.laws import enhancement
from needles.measure.results import Method
from needles.notation import as_html
from needles.parameters import describe

from ...server import visits
from ...session.pins import (
    COLOURS,
    LONGEST_NAME,
    Pin,
    Shelf,
    caught_up,
    default_name,
    is_pinned,
    pinned,
)
from ...session.state import PageState
from ...ui.component import Component
from ...ui.layout import Card
from ...ui.symbols import D_EFF, TAU, factor, number

_LOST = "Your pinned runs are gone: the server has restarted, or this tab was closed for too long."


class PinList(Component):
    rows = param.List()
    obstacle = param.String(doc="Why this run cannot be pinned, if it cannot.")
    claim = param.String(doc="What gets these pins back after a reload, if there are any.")
    longest_name = param.Integer(default=LONGEST_NAME)

    script = "compare/pins.js"

    def __init__(self, state: PageState) -> None:
        super().__init__()
        self._state, self._shelf = state, Shelf(visits.current())
        state.param.watch(self._catch_up, "snapshot")
        state.follow(self._show, "snapshot", "pins")

    def _catch_up(self, *_: object) -> None:
        state = self._state
        if state.snapshot and is_pinned(state.snapshot, state.pins):
            state.pins = caught_up(state.snapshot, state.pins)

    def _show(self) -> None:
        snapshot, pins, obstacle = self._state.snapshot, self._state.pins, ""
        if snapshot is None or not len(snapshot.curves.t):
            obstacle = "No curves to pin yet"
        elif is_pinned(snapshot, pins):
            obstacle = "This run is pinned"
        elif len(pins) == len(COLOURS):
            obstacle = "Remove one to pin another"
        rows = [[pin.colour, pin.name, pin.shown, _summary(pin)] for pin in pins]
        self._shelf.pins = pins
        self.param.update(rows=rows, obstacle=obstacle, claim=self._shelf.secret if pins else "")

    def receive(self, message: Any) -> None:
        state = self._state

        def change(colour: str, **changes: Any) -> None:
            state.pins = tuple(
                pin._replace(**changes) if pin.colour == colour else pin for pin in state.pins
            )

        match message:
            case "pin" if not self.obstacle:
                state.pins = pinned(state.snapshot, state.pins)
            case {"pin": str(colour), "name": str(text)}:
                for pin in (pin for pin in state.pins if pin.colour == colour):
                    name = " ".join(text.split())[:LONGEST_NAME]
                    change(colour, name=name or default_name(pin.snapshot, ()))
            case {"pin": str(colour), "shown": bool(shown)}:
                change(colour, shown=shown)
            case {"claim": str(secret)} if not state.pins:
                state.pins = self._shelf.claim(secret)
                if not state.pins:
                    state.notice = f"{state.notice} {_LOST}".strip()
            case {"remove": str(colour)}:
                state.pins = tuple(pin for pin in state.pins if pin.colour != colour)


def _summary(pin: Pin) -> str:
    run, estimates = pin.snapshot.parameters, pin.snapshot.estimates
    settings = as_html(describe(run))
    if estimates.tau_rot.value is None:
        return settings
    values, gain = f"{TAU} {number(estimates.tau_rot.value)}", enhancement(run, estimates.d_eff)
    if gain.value is not None:
        values += f"; {D_EFF} {factor(gain.value)} free"
        values += ", inferred" if gain.method == Method.INFERRED else ""
    return f"{settings}<br>{values}{', provisional' if estimates.provisional else ''}"


def compare_card(state: PageState) -> Card:
    return Card(
        PinList(state),
        heading="Compare",
        kind="compare",
        hint="A pinned run keeps its measured curves on the plots while the sliders move on.",
    )
