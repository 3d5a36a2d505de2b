"""What the Fit view does with a file of tracks."""

from functools import partial

from needles.errors import InputError
from needles.tracks import report
from needles.tracks.analysis import Analysis, analyse_tracks, wavenumbers
from needles.tracks.contents import Tracks
from needles.tracks.estimates import ESTIMATES
from needles.tracks.figures import figures
from needles.tracks.options import MAX_ROWS, TrackOptions
from needles.tracks.readers.files import read_file

from ...server import resources
from ...server.errands import rest
from ...server.transfers import Upload
from ...ui.forms import Form
from ...ui.layout import warnings
from . import markup
from .forms import SYMBOLS
from .result_cards import ResultCards

_WORKING_BYTES_A_ROW = 130  # at the peak, by `make benchmark-tracks`
_LEAST_ROW_BYTES = 20


def measure_tracks(desk: ResultCards, uploads: list[Upload], settings: Form) -> None:
    answers = desk.corrections.values | settings.values
    options = {name: text for name, text in answers.items() if name not in ("kind", "k")}

    def read() -> Tracks:
        if len(uploads) != 1:
            raise InputError("Tracks are read from one file at a time.")
        rows = min(uploads[0].path.stat().st_size // _LEAST_ROW_BYTES, MAX_ROWS)
        with resources.memory().reserving(rows * _WORKING_BYTES_A_ROW):
            return read_file(uploads[0].name, uploads[0].path, TrackOptions(**options))

    def analyse(tracks: Tracks) -> Analysis:
        with resources.memory().reserving(len(tracks.ticks) * _WORKING_BYTES_A_ROW):
            return analyse_tracks(tracks, wavenumbers(answers.get("k")), rest)

    def understood(tracks: Tracks) -> None:
        heading, *notes = tracks.remarks.understood
        said = list(tracks.remarks.warnings)
        desk.understood.html = markup.description(heading, uploads[0].name, notes, said)
        desk.work_out("Measuring", partial(analyse, tracks), partial(_show, desk, said))

    desk.say('<p class="soft">The tracks are measured once they are understood.</p>')
    desk.plots.draw(list)
    desk.read(read, understood, settings)


def _show(desk: ResultCards, said: list[str], analysis: Analysis | None) -> None:
    if analysis is None:
        return
    rows = "".join(
        markup.estimate_row(name, SYMBOLS[name], meaning, analysis.estimates[name])
        for name, (_, meaning, _) in ESTIMATES.items()
    )
    doubts = warnings(text for text in analysis.warnings if text not in said)
    desk.show(
        "tracks",
        f'<table class="fitted">{rows}</table>{doubts}',
        csv=partial(report.as_csv, analysis),
        json=partial(report.as_json, analysis),
    )
    desk.onward.offer(analysis.crowding, analysis.length_unit)
    desk.plots.draw(partial(figures, analysis))
