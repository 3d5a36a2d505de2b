"""The Fit view: takes files, and hands them on as curves or as tracks."""

from needles.tracks.readers.files import holds_tracks

from ...server.errands import Errand
from ...server.transfers import Upload
from ...session.state import PageState
from ...ui.controls import Button
from ...ui.forms import Form
from ...ui.intake import Intake, sources_of
from ...ui.layout import Box, Card, Text
from . import forms, markup
from .curves import CurveFit
from .example import example
from .result_cards import ResultCards
from .tracks import measure_tracks

_FORMATS = "CSV, text, xlsx, npy, mat, NetCDF, a run file, GSD, LAMMPS or TrackMate"


class FitView:
    def __init__(self, state: PageState) -> None:
        self._uploads: list[Upload] = []  # none for the example
        self._errand, self._cards = Errand(long=True), ResultCards(state, self._correct)
        self._curves = CurveFit(self._cards)
        self._analysis = Form(forms.TRACK_ANALYSIS, self._read, kind="single")
        hint = "How the tracks are measured."
        self._tracks = Card(
            self._analysis, heading="Tracks", hint=hint, kind="settings", shown=False
        )
        self._welcome = Card(Text(markup.WELCOME, kind="stack tight introduction"), kind="welcome")
        hint = "Load data that were made from the theory, with noise."
        data = Card(
            Intake(self._take, formats=_FORMATS),
            Button("Try a synthetic example", lambda: self._open([], ""), hint=hint),
            heading="Data",
            hint="An ISF, DDM data or g2, over wave numbers and lags; or tracks.",
            kind="settings",
        )
        sidebar = Box(data, self._curves.card, self._tracks, kind="stack")
        self.layout = Box(sidebar, Box(self._welcome, self._cards.box, kind="stack"), kind="fit")

    def _take(self, uploads: list[Upload]) -> None:
        self._errand.start(
            lambda: holds_tracks(uploads[0].path),
            lambda found: self._open(uploads, "tracks" if found else ""),
        )

    def _open(self, uploads: list[Upload], kind: str) -> None:
        """Answers about other files must not be applied to these."""
        self._uploads, tracks = uploads, kind == "tracks"
        self._errand.cancel()
        self._curves.forget()
        self._analysis.values = {}
        stem, fields = ("tracks", forms.TRACK_READING) if tracks else ("fit", forms.READING)
        self._cards.open(stem, fields, {"kind": kind} if kind else {})
        self._welcome.shown, self._curves.card.shown, self._tracks.shown = False, not tracks, tracks
        self._read()

    def _correct(self) -> None:
        kind = self._cards.corrections.values.get("kind")
        if kind and (kind == "tracks") != self._tracks.shown:
            self._open(self._uploads, kind)
        else:
            self._read()

    def _read(self) -> None:
        uploads, answers = self._uploads, self._cards.corrections.values
        if self._tracks.shown:
            measure_tracks(self._cards, uploads, self._analysis)
        else:
            self._curves.read(lambda: sources_of(uploads) or [example()], answers)


def build(state: PageState) -> Box:
    return FitView(state).layout
