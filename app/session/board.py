"""Keeps the charts of one view in step with the state. Only those in sight are drawn."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import param

from needles.errors import InputError
from needles.figures.model import Figure
from needles.notation import as_html

from ..server.errands import Errand
from ..ui.controls import Choice
from ..ui.plots.card import FigureCard, attempt
from ..ui.plots.drawing import Drawing, streamed
from .state import State, file_stem


class Chart(NamedTuple):
    name: str  # in lessons and in the names of files
    title: str
    hint: str
    draw: Callable[[Any], Figure]  # called off the event loop, with the board's inputs
    tab: str = ""  # on the switch, if its card has several charts


class _Slot(param.Parameterized):
    chosen = param.String()

    def __init__(self, charts: Sequence[Chart], redraw: Callable[..., None], first: bool) -> None:
        super().__init__(chosen=charts[0].name)
        self.charts = {chart.name: chart for chart in charts}
        self.drawn = "", 0  # the chart that it shows, and the number of its inputs
        tabs = {chart.name: as_html(chart.tab) for chart in charts}
        hint = "Choose what this plot shows."
        switch = (
            [Choice(self, "chosen", tabs, label="Plot", hint=hint, kind="compact")]
            if len(charts) > 1
            else []
        )
        self.card = FigureCard(
            *switch, heading=charts[0].title, hint=charts[0].hint, in_sight=first, on_sight=redraw
        )
        self.param.watch(redraw, "chosen")


class Board:
    def __init__(
        self,
        state: State,
        view: str,
        charts: Sequence[Sequence[Chart]],
        inputs: Callable[[], Any],
        on_first_screen: int,
    ) -> None:
        """One card for each list of `charts`. `inputs` gives a copy that a thread may read."""
        self._state, self._view, self._inputs = state, view, inputs
        self._errand, self._serial = Errand(), 1
        self._slots = [
            _Slot(some, self._catch_up, place < on_first_screen)
            for place, some in enumerate(charts)
        ]
        self.cards = [slot.card for slot in self._slots]
        state.param.watch(self._catch_up, "view")
        state.param.watch(self._point, "spotlight")
        self._point()
        self._catch_up()

    def redraw(self, *_: object) -> None:
        self._serial += 1
        self._catch_up()

    def _catch_up(self, *_: object) -> None:
        stale = [
            (slot, slot.charts[slot.chosen])
            for slot in self._slots
            if slot.card.in_sight and slot.drawn != (slot.chosen, self._serial)
        ]
        if stale and self._state.view == self._view and not self._errand.busy:
            inputs = self._inputs()
            self._errand.start(
                lambda: [attempt(_drawing, chart, inputs) for _, chart in stale],
                partial(self._show, stale, self._serial),
            )

    def _show(
        self, drawn: list[tuple[_Slot, Chart]], serial: int, drawings: list[Drawing | InputError]
    ) -> None:
        for (slot, chart), drawing in zip(drawn, drawings, strict=True):
            slot.drawn = chart.name, serial
            slot.card.show(chart.name, drawing, stem=f"{file_stem(self._state)}_")
        self._catch_up()

    def _point(self, *_: object) -> None:
        for slot in self._slots:
            slot.card.lit = self._state.spotlight in slot.charts
            if slot.card.lit:
                slot.chosen = self._state.spotlight


def _drawing(chart: Chart, inputs: Any) -> Drawing:
    return streamed(chart.draw(inputs)._replace(title=chart.title, hint=chart.hint))
