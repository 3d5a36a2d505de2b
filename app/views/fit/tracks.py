"""What the Fit view shows for a file of tracks."""

from collections.abc import Callable
from functools import partial

from needles.errors import InputError
from needles.fit.options import Question
from needles.tracks import report
from needles.tracks.analysis import Analysis, analyse_tracks, wavenumbers
from needles.tracks.contents import Tracks
from needles.tracks.estimates import ESTIMATES
from needles.tracks.figures import figures
from needles.tracks.options import MAX_ROWS, TrackOptions
from needles.tracks.reading import read_file

from ...server import resources
from ...server.errands import Errand, rest
from ...server.transfers import Upload
from ...session.state import State
from ...ui.forms import Form
from ...ui.layout import Box, Card, Text
from ...ui.plots.gallery import Gallery
from . import markup, track_fields
from .forms import SYMBOLS
from .result_card import ResultCard, reading_card

_WORKING_BYTES_A_ROW = 130  # at the peak, by `make benchmark-tracks`
_LEAST_ROW_BYTES = 20
_WAITING = '<p class="soft">The tracks are measured once they are understood.</p>'


class TrackPanel:
    def __init__(self, state: State, read_as: Callable[[str], None]) -> None:
        """`read_as` is given the kind of data, if the user says that these are no tracks."""
        self._read_as = read_as
        self._uploads: list[Upload] = []
        self._job = Errand(long=True, on_progress=self._show_progress)
        self._reading = Form(track_fields.reading(), self._read, kind="four")
        self._analysis = Form(track_fields.ANALYSIS, self._read, kind="single")
        self._understood = Text(kind="stack tight")
        self._outcome = ResultCard(state, "tracks")
        self._plots = Gallery("tracks", kind="pair")
        self.settings = Card(
            self._analysis,
            heading="Tracks",
            hint="How the tracks are measured.",
            kind="settings",
            shown=False,
        )
        cards = reading_card(self._understood, self._reading), self._outcome.card
        self.results = Box(Box(*cards, kind="pair"), self._plots, kind="stack", shown=False)

    def open(self, uploads: list[Upload]) -> None:
        self._uploads = uploads
        self._reading.values, self._analysis.values = {"kind": "tracks"}, {}
        self._reading.offer(track_fields.reading())
        self.settings.shown = self.results.shown = True
        self._read()

    def close(self) -> None:
        self._job.cancel()
        self._uploads = []
        self.settings.shown = self.results.shown = False
        self._clear("")

    def _clear(self, description: str) -> None:
        self._understood.html = description
        self._reading.asked = self._analysis.asked = ""
        self._outcome.say(_WAITING)
        self._plots.draw(list)

    def _read(self) -> None:
        uploads, answers = self._uploads, self._reading.values | self._analysis.values
        if (kind := answers.pop("kind", "tracks")) != "tracks":
            self._read_as(kind)
            return
        k = answers.pop("k", None)

        def work() -> Tracks:
            if len(uploads) != 1:
                raise InputError("Tracks are read from one file at a time.")
            name, path = uploads[0].name, uploads[0].path
            rows = min(path.stat().st_size // _LEAST_ROW_BYTES, MAX_ROWS)
            with resources.memory().reserving(rows * _WORKING_BYTES_A_ROW):
                return read_file(name, path, TrackOptions(**answers))

        self._clear(markup.progress("Reading", 0))
        self._job.start(work, partial(self._measure, k), self._ask)

    def _ask(self, error: InputError) -> None:
        if not isinstance(error, Question):
            self._understood.html = markup.problem(error)
            return
        field = track_fields.asked_in(error)
        self._understood.html = markup.question(
            error, field.label, () if field.choices else error.choices[:12]
        )
        self._reading.offer(track_fields.reading(error))
        self._reading.asked = self._analysis.asked = error.option

    def _measure(self, k: str | None, tracks: Tracks) -> None:
        heading, *notes = tracks.remarks.understood
        said = list(tracks.remarks.warnings)
        self._understood.html = markup.description(heading, self._uploads[0].name, notes, said)
        self._show_progress(0)

        def work() -> Analysis:
            with resources.memory().reserving(len(tracks.ticks) * _WORKING_BYTES_A_ROW):
                return analyse_tracks(tracks, wavenumbers(k), rest)

        self._job.start(
            work,
            partial(self._show, said),
            lambda error: self._outcome.say(markup.problem(error)),
        )

    def _show_progress(self, done: float) -> None:
        self._outcome.say(markup.progress("Measuring", done))

    def _show(self, said: list[str], analysis: Analysis) -> None:
        rows = "".join(
            markup.estimate_row(name, SYMBOLS[name], meaning, analysis.estimates[name])
            for name, (_, meaning, _) in ESTIMATES.items()
        )
        warnings = markup.warnings(text for text in analysis.warnings if text not in said)
        self._outcome.show(
            "tracks",
            f'<table class="fitted">{rows}</table>{warnings}',
            as_csv=partial(report.as_csv, analysis),
            as_json=partial(report.as_json, analysis),
        )
        self._outcome.onward.offer(analysis.crowding, analysis.length_unit)
        self._plots.draw(partial(figures, analysis))
