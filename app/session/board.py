"""Keeps the charts of one view in step with the state. Only those in sight are drawn."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from needles.errors import InputError
from needles.figures.model import Figure
from needles.notation import as_html

from ..server.errands import Errand
from ..ui.controls import Choice
from ..ui.plots.card import FigureCard, attempt
from ..ui.plots.drawing import Drawing, streamed
from .state import SECRECY, PageState, file_stem

VEILED = "Shown with the answer"


class Chart(NamedTuple):
    name: str  # in lessons and in the names of files
    title: str
    hint: str
    draw: Callable[[Any], Figure]  # called off the event loop, with the board's inputs
    tab: str = ""  # on the switch, if its card has several charts
    of_other_runs: bool = False  # so that it is hidden during every question


class _Slot:
    def __init__(
        self, state: PageState, charts: Sequence[Chart], redraw: Callable[[], None], first: bool
    ) -> None:
        self._state, self.charts = state, {chart.name: chart for chart in charts}
        self.drawn = "", 0  # the chart that it shows, and the number of its inputs
        tabs = {chart.name: as_html(chart.tab) for chart in charts}
        hint = "Choose what this plot shows."
        self.switch = Choice(tabs, self.choose, label="Plot", hint=hint, kind="compact")
        tools = [self.switch] if len(charts) > 1 else []
        self.card = FigureCard(
            *tools, heading=charts[0].title, hint=charts[0].hint, in_sight=first, on_sight=redraw
        )
        state.follow(self._follow, "plots")

    @property
    def chart(self) -> Chart:
        chosen = [chart for name, chart in self.charts.items() if name in self._state.plots]
        return (*chosen, *self.charts.values())[0]

    @property
    def veiled(self) -> bool:
        return self._state.veiled or (self._state.asking and self.chart.of_other_runs)

    def choose(self, name: str) -> None:
        others = [plot for plot in self._state.plots if plot not in self.charts]
        self._state.plots = tuple(sorted(others + [name] * (name != next(iter(self.charts)))))

    def _follow(self) -> None:
        self.switch.value = self.chart.name

    def clear(self) -> None:
        self.drawn = "", 0
        self.card.clear(self.chart.title, VEILED if self.veiled else "Drawing…")


class Board:
    def __init__(
        self,
        state: PageState,
        view: str,
        charts: Sequence[Sequence[Chart]],
        inputs: Callable[[], Any],
        on_first_screen: int,
    ) -> None:
        """One card for each list of `charts`. `inputs` gives a copy that a thread may read."""
        self._state, self._view, self._inputs = state, view, inputs
        self._errand, self._serial = Errand(), 1
        self._slots = [
            _Slot(state, some, self._catch_up, place < on_first_screen)
            for place, some in enumerate(charts)
        ]
        self.cards = [slot.card for slot in self._slots]
        self._question: object = None
        state.follow(self._keep_secret, *SECRECY, "step", "plots")
        state.param.watch(self._catch_up, ["view", "plots"])
        state.follow(self._point, "spotlight")

    def redraw(self, *_: object) -> None:
        self._serial += 1
        self._catch_up()

    def _keep_secret(self) -> None:
        """What was drawn before a question may answer it, whether it is in sight or not."""
        state, before = self._state, self._question
        self._question = state.asking and (state.lesson, state.step, state.veiled)
        if is_new := self._question and self._question != before:
            self._errand.cancel()
        for slot in self._slots:
            if is_new or slot.veiled:
                slot.clear()
        if is_new:
            self._catch_up()

    def _catch_up(self, *_: object) -> None:
        stale = [
            (slot, slot.chart)
            for slot in self._slots
            if slot.card.in_sight
            and not slot.veiled
            and slot.drawn != (slot.chart.name, self._serial)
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

    def _point(self) -> None:
        for slot in self._slots:
            slot.card.lit = self._state.spotlight in slot.charts
            if slot.card.lit:
                slot.choose(self._state.spotlight)
        self._catch_up()


def _drawing(chart: Chart, inputs: Any) -> Drawing:
    return streamed(chart.draw(inputs)._replace(title=chart.title, hint=chart.hint))
