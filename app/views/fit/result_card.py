"""The card with the fitted values, their export, and the way to the simulation."""

from collections.abc import Callable
from functools import partial

from needles.errors import InputError
from needles.fit import report
from needles.fit.crowding import Crowding, implied_crowding
from needles.fit.result import FitResult

from ...server.errands import Errand
from ...server.transfers import File
from ...session.state import State
from ...ui import symbols
from ...ui.controls import Button
from ...ui.download import Download, Maker, Offer
from ...ui.forms import Field, Form
from ...ui.layout import Box, Card, Text
from . import forms, markup

_NOT_YET = '<p class="soft">Check the data, choose a model and press Fit.</p>'


class ResultCard:
    def __init__(self, state: State) -> None:
        self._state = state
        self._result: FitResult | None = None
        self._errand = Errand()
        self._table, self._remarks = Text(_NOT_YET, kind="stack tight"), Text(kind="remarks")
        self._length = Form([], self._preview, kind="length")
        simulate = Button(
            "Simulate these needles",
            self._simulate,
            icon="play",
            hint="Run the Pe and n* that this fit implies.",
        )
        self._onward = Box(self._length, simulate, self._remarks, kind="onward", shown=False)
        offers = {
            label: Offer(f"Download as {label}", partial(self._export, label.lower(), write))
            for label, write in [("CSV", report.as_csv), ("JSON", report.as_json)]
        }
        self._exports = Download(offers, shown=False)
        self.card = Card(
            self._table,
            self._onward,
            heading="Result",
            hint="The fitted values, each with its error.",
            tools=[self._exports],
        )

    def show(self, result: FitResult | None, instead: str = _NOT_YET) -> None:
        """Without a result, it shows the markup `instead`."""
        self._result = result
        self._table.html = markup.estimates(result) if result else instead
        self.card.heading = f"Result: {report.title(result)}" if result else "Result"
        self._exports.shown = result is not None
        self._onward.shown = result is not None and result.model == "needle"
        self._remarks.html = ""
        if result and self._onward.shown:
            unit = result.measurement.length_unit
            length = Field("length", f"Filament length ({unit})", "1" * (unit == "L"))
            self._length.offer(forms.explained([length]))
            self._preview()

    def _export(self, ending: str, write: Callable[[FitResult], str]) -> Maker:
        if (result := self._result) is None:
            raise InputError("There is no fit yet.")
        # Without the byte-order mark, Excel would garble the µ.
        encoding = "utf-8-sig" if ending == "csv" else "utf-8"
        return lambda: File(f"fit.{ending}", write(result).encode(encoding))

    def _preview(self) -> None:
        self._remarks.html = ""
        if self._given_length():
            self._imply(lambda _: None)

    def _simulate(self) -> None:
        def go(crowding: Crowding) -> None:
            pe, n_star = (float(f"{value:.3g}") for value in (crowding.pe, crowding.n_star))
            self._state.param.update(pe=pe, n_star=n_star, view="live")

        self._imply(go)

    def _given_length(self) -> str:
        in_needle_lengths = self._result and self._result.measurement.length_unit == "L"
        return self._length.values.get("length", "1" if in_needle_lengths else "")

    def _imply(self, then: Callable[[Crowding], None]) -> None:
        result, length = self._result, self._given_length()

        def work() -> Crowding | InputError:
            try:
                if not (result and length):
                    raise InputError("give the filament's length first")
                return implied_crowding(result.estimates, length)
            except InputError as error:
                return error

        def deliver(found: Crowding | InputError) -> None:
            if result is not self._result:
                return
            if isinstance(found, InputError):
                self._remarks.html = markup.problem(found)
                return
            self._remarks.html = (
                f'<p class="soft"><b>Pe = {found.pe:.3g}</b>, and {symbols.TAU} is '
                f"{symbols.number(found.slowing)} times a free needle's, which the atlas puts at "
                f"<b>{symbols.N_STAR} ≈ {symbols.number(found.n_star)}</b>. "
                f"{markup.plain(' '.join(found.remarks))}</p>"
            )
            then(found)

        self._errand.start(work, deliver)
