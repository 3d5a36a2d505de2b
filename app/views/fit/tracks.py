"""What the Fit view does with a file of tracks."""

from functools import partial

from needles.cautions import Caution
from needles.errors import InputError
from needles.tracks.api import analyse_tracks
from needles.tracks.contents import Tracks
from needles.tracks.figures import figures
from needles.tracks.options import MAX_ROWS, TrackOptions, wavenumbers
from needles.tracks.readers.files import read_file
from needles.tracks.result import TrackResult

from ...server import resources
from ...server.errands import rest
from ...server.transfers import Upload
from ...ui.forms import Form
from ...ui.layout import warnings
from . import markup
from .result_cards import ResultCards

_WORKING_BYTES_A_ROW = 130  # at the peak, by `make benchmark-tracks`
_LEAST_ROW_BYTES = 20


def measure_tracks(cards: ResultCards, uploads: list[Upload], settings: Form) -> None:
    answers = cards.corrections.values | settings.values
    options = {name: text for name, text in answers.items() if name not in ("kind", "k")}

    def read() -> Tracks:
        if len(uploads) != 1:
            raise InputError("Tracks are read from one file at a time.")
        rows = min(uploads[0].path.stat().st_size // _LEAST_ROW_BYTES, MAX_ROWS)
        with resources.memory().reserving(rows * _WORKING_BYTES_A_ROW):
            return read_file(uploads[0].name, uploads[0].path, TrackOptions(**options))

    def analyse(tracks: Tracks) -> TrackResult:
        with resources.memory().reserving(len(tracks.ticks) * _WORKING_BYTES_A_ROW):
            return analyse_tracks(tracks, wavenumbers(answers.get("k")), rest)

    def understood(tracks: Tracks) -> None:
        heading, *notes = tracks.understood
        said = list(tracks.warnings)
        cards.understood.html = markup.description(heading, uploads[0].name, notes, said)
        cards.work_out("Measuring", partial(analyse, tracks), partial(_show, cards, said))

    cards.say('<p class="soft">The tracks are measured once they are understood.</p>')
    cards.plots.draw(list)
    cards.read(read, understood, settings)


def _show(cards: ResultCards, said: list[Caution], analysis: TrackResult | None) -> None:
    if analysis is None:
        return
    rows = "".join(markup.estimate_row(*entry) for entry in analysis.estimates.items())
    doubts = warnings(text for text in analysis.warnings if text not in said)
    cards.show("tracks", f'<table class="fitted">{rows}</table>{doubts}', analysis)
    cards.simulation.offer(analysis.crowding, analysis.length_unit)
    units = analysis.length_unit, analysis.time_unit
    cards.plots.draw(partial(figures, analysis.curves, analysis.theory, analysis.k, *units))
