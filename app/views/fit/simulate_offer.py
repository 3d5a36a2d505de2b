"""The way from a result to the simulation of its needles."""

from collections.abc import Callable

from needles.errors import InputError
from needles.fit.crowding import Crowding
from needles.notation import as_html

from ...server.errands import Errand
from ...session.state import CROWD, PageState
from ...ui import symbols
from ...ui.controls import Button
from ...ui.forms import Field, Form
from ...ui.layout import Box, Text, alert


class SimulateOffer:
    def __init__(self, state: PageState) -> None:
        self._state, self._errand = state, Errand()
        self._crowding: Callable[[str], Crowding] | None = None
        self._known_length = ""
        self.found: Crowding | None = None  # what is shown
        self._length, self._remarks = Form([], self._preview, kind="length"), Text(kind="remarks")
        simulate = Button(
            "Simulate these needles",
            lambda: self._imply(self._simulate),
            icon="play",
            hint="Run the Pe and n* that this fit implies.",
        )
        self.box = Box(self._length, simulate, self._remarks, kind="simulate", shown=False)

    def offer(self, crowding: Callable[[str], Crowding], length_unit: str) -> None:
        """`crowding` takes the filament's length, and is called off the event loop."""
        self._crowding, self._known_length = crowding, "1" if length_unit == "L" else ""
        label, hint = f"Filament length ({length_unit})", "It turns the fit into Pe and n*."
        self._length.offer([Field("length", label, self._known_length, hint=hint)])
        self.box.shown = True
        self._preview()

    def withdraw(self) -> None:
        self._errand.cancel()
        self._crowding, self.found, self.box.shown = None, None, False

    def forget_length(self) -> None:
        self._length.values = {}

    def _given_length(self) -> str:
        return self._length.values.get("length", self._known_length)

    def _preview(self) -> None:
        self._errand.cancel()
        self._remarks.html, self.found = "", None
        if self._given_length():
            self._imply(lambda _: None)

    def _simulate(self, crowding: Crowding) -> None:
        pe, n_star = (float(f"{value:.3g}") for value in (crowding.pe, crowding.n_star))
        self._state.param.update(pe=pe, n_star=n_star, **CROWD, view="live")

    def _imply(self, then: Callable[[Crowding], None]) -> None:
        crowding, length = self._crowding, self._given_length()

        def work() -> Crowding:
            if not (crowding and length):
                raise InputError("give the filament's length first")
            return crowding(length)

        def deliver(found: Crowding) -> None:
            self._remarks.html = (
                f'<p class="soft"><b>Pe = {found.pe:.3g}</b>, and {symbols.TAU} is '
                f"{symbols.number(found.slowing)} times a free needle's, which the atlas puts at "
                f"<b>{symbols.N_STAR} ≈ {symbols.number(found.n_star)}</b>. "
                f"{as_html(' '.join(found.remarks))}</p>"
            )
            self.found = found
            then(found)

        self._errand.start(work, deliver, self._refuse)

    def _refuse(self, error: InputError) -> None:
        self._remarks.html = alert(error, "callout failure")
