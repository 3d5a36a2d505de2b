"""What curves and tracks share: how the files were read, the result, and the plots."""

from codecs import BOM_UTF8
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from needles.errors import InputError
from needles.fit.result import FitResult
from needles.reading.options import Question
from needles.tracks.result import TrackResult

from ...server.errands import Errand
from ...server.transfers import File
from ...session.state import PageState
from ...ui.download import Download, Maker, Offer
from ...ui.forms import Field, Form
from ...ui.layout import Box, Card, Text, alert
from ...ui.plots.gallery import Gallery
from . import forms, markup
from .simulate_offer import SimulateOffer
from .track_cards import TrackCards

Result = FitResult | TrackResult


class ResultCards:
    def __init__(self, state: PageState, on_correction: Callable[[], None]) -> None:
        self.corrections = Form([], on_correction, kind="four")
        self.understood, self.simulation = Text(kind="stack tight"), SimulateOffer(state)
        self.plots, self._table = Gallery(), Text(kind="stack tight")
        self._job, self._doing = Errand(long=True, on_progress=self._show_progress), ""
        self._fields: list[Field] = []
        self._shown: Result | None = None
        offers = {
            label: Offer(f"Download as {label}", partial(self._export, label.lower()))
            for label in ("CSV", "JSON")
        }
        self._exports = Download(offers, shown=False)
        hint = "How the file was read; correct it here if it is wrong."
        reading = Card(self.understood, self.corrections, heading="What was understood", hint=hint)
        hint = "The fitted values, each with its error."
        self._outdated = Text(markup.OUT_OF_DATE, shown=False)
        self._result = Card(
            self._outdated, self._table, self.simulation.box, hint=hint, tools=[self._exports]
        )
        self.tracks = TrackCards()
        cards = Box(reading, self._result, *self.tracks.cards, kind="pair")
        self.box = Box(cards, self.plots, kind="stack", shown=False)

    def open(self, stem: str, fields: list[Field], answers: dict[str, str]) -> None:
        """For new files, whose downloads are named `stem`."""
        self.plots.stem, self._fields, self.box.shown = stem, fields, True
        self.corrections.values = answers
        self.simulation.forget_length()
        self.corrections.offer(fields)

    def read(self, work: Callable[[], Any], done: Callable[[Any], None], *others: Form) -> None:
        """A question about the files points at its field, in the corrections or in `others`."""
        sheets = [self.corrections, *others]

        def ask(error: InputError) -> None:
            self.understood.html = alert(error, "callout failure")
            if isinstance(error, Question):
                self.corrections.offer([forms.for_answer(field, error) for field in self._fields])
                for form in sheets:
                    if field := form.ask(error.option):
                        self.understood.html = markup.question(error, field)

        for form in sheets:
            form.asked = ""
        self.understood.html = markup.progress("Reading", 0)
        self._job.start(work, done, ask)

    def work_out(self, doing: str, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
        """`done` gets None after a failure, whose cause then takes the result's place."""

        def fail(error: InputError) -> None:
            done(None)
            self.say(alert(error, "callout failure"))

        self._doing = doing
        self._show_progress(0)
        self._job.start(work, done, fail)

    def cancel(self) -> None:
        self._job.cancel()

    def say(self, html: str) -> None:
        """While there is no result."""
        self.show("", html)

    def show(self, title: str, html: str, result: Result | None = None) -> None:
        self._table.html, self._result.heading = html, f"Result: {title}" if title else "Result"
        self._shown, self._exports.shown = result, result is not None
        self.simulation.withdraw()
        self.tracks.show(result if isinstance(result, TrackResult) else None)
        self.mark_outdated(False)

    def mark_outdated(self, outdated: bool) -> None:
        self._outdated.shown = outdated
        self._table.kind = "stack tight outdated" if outdated else "stack tight"

    def _show_progress(self, done: float) -> None:
        self.say(markup.progress(self._doing, done))

    def _export(self, ending: str) -> Maker:
        if (result := self._shown) is None:
            raise InputError("There is no result yet.")
        result = replace(result, simulation=self.simulation.found)
        # Without the byte-order mark, Excel would garble the µ.
        name, mark = f"{self.plots.stem}.{ending}", BOM_UTF8 if ending == "csv" else b""
        return lambda: File(name, mark + result.to_bytes(f".{ending}"))
