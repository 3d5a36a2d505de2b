"""What tracks show without a model, and the table with a row for each."""

from codecs import BOM_UTF8
from html import escape

from needles.errors import InputError
from needles.tracks.result import TrackResult

from ...server.transfers import File
from ...ui import symbols
from ...ui.download import Download, Maker, Offer
from ...ui.layout import Card, Text
from . import markup

_ROWS = 200  # on the page
_HEADINGS = {
    "track": "Track",
    "points": "Points",
    "path_length": "Path",
    "frame_speed": "Between frames",
    "speed": "Swimming",
    "straightness": "Straightness",
    "state": "State",
}


class TrackCards:
    def __init__(self) -> None:
        self._shown: TrackResult | None = None
        self._seen, self._table = Text(), Text(kind="stack tight")
        export = Download({"Table": Offer("Download a row for each track, as CSV", self._export)})
        seen = "What the steps show by themselves. The fitted values are checked against it."
        each = "Each track's length, speed and straightness, and whether it swims."
        self.cards = (
            Card(self._seen, heading="Without a model", hint=seen, shown=False),
            Card(self._table, heading="Each track", hint=each, tools=[export], shown=False),
        )

    def show(self, analysis: TrackResult | None) -> None:
        self._shown = analysis
        self._seen.html = markup.values(analysis.sections()[0]) if analysis else ""
        self._table.html = _table(analysis) if analysis else ""
        for card in self.cards:
            card.shown = analysis is not None

    def _export(self) -> Maker:
        if (analysis := self._shown) is None:
            raise InputError("There is no result yet.")
        return lambda: File("each-track.csv", BOM_UTF8 + analysis.per_track_csv())


def _table(analysis: TrackResult) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"<td>{symbols.number(value)}</td>"
        return f"<td>{'' if value is None else escape(str(value))}</td>"

    table, units = analysis.population.table(slice(_ROWS)), analysis.track_units()
    head = "".join(
        f'<th scope="col">{heading}<br>{escape(units.get(name, ""))}</th>'
        for name, heading in _HEADINGS.items()
    )
    rows = zip(*(table[name] for name in _HEADINGS), strict=True)
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    more = len(analysis.population.names) > _ROWS
    rest = f" The first {_ROWS} are shown, and the download has all." if more else ""
    return (
        f'<p class="soft scope">{analysis.census()}{rest}</p>'
        '<div class="each-track" tabindex="0" role="group" aria-label="Table of tracks">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
