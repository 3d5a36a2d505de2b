"""The two cards above the plots: how the data were read, and what came of them."""

from collections.abc import Callable
from functools import partial

from needles.errors import InputError

from ...server.transfers import File
from ...session.state import State
from ...ui.download import Download, Maker, Offer
from ...ui.forms import Form
from ...ui.layout import Card, Text
from .onward import Onward

Writer = Callable[[], str]


def reading_card(understood: Text, corrections: Form) -> Card:
    hint = "How the file was read; correct it here if it is wrong."
    return Card(understood, corrections, heading="What was understood", hint=hint)


class ResultCard:
    def __init__(self, state: State, stem: str) -> None:
        """Downloads are named `stem`."""
        self._stem = stem
        self._writers: dict[str, Writer] = {}
        self._table, self.onward = Text(kind="stack tight"), Onward(state)
        offers = {
            label: Offer(f"Download as {label}", partial(self._export, label.lower()))
            for label in ("CSV", "JSON")
        }
        self._exports = Download(offers, shown=False)
        self.card = Card(
            self._table,
            self.onward.box,
            heading="Result",
            hint="The fitted values, each with its error.",
            tools=[self._exports],
        )

    def say(self, html: str) -> None:
        """While there is no result."""
        self._table.html, self.card.heading = html, "Result"
        self._writers, self._exports.shown = {}, False
        self.onward.withdraw()

    def show(self, title: str, html: str, *, as_csv: Writer, as_json: Writer) -> None:
        self._table.html, self.card.heading = html, f"Result: {title}"
        self._writers, self._exports.shown = {"csv": as_csv, "json": as_json}, True
        self.onward.withdraw()

    def _export(self, ending: str) -> Maker:
        if (write := self._writers.get(ending)) is None:
            raise InputError("There is no result yet.")
        # Without the byte-order mark, Excel would garble the µ.
        encoding = "utf-8-sig" if ending == "csv" else "utf-8"
        return lambda: File(f"{self._stem}.{ending}", write().encode(encoding))
