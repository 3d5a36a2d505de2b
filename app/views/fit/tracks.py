"""What the Fit view does with files of tracks."""

from functools import partial
from html import escape

from needles.cautions import Caution
from needles.figures.model import Figure
from needles.reading.options import taken_from
from needles.tracks.api import analyse_tracks
from needles.tracks.choices import Choices
from needles.tracks.contents import Tracks
from needles.tracks.figures import figures, speeds_figure
from needles.tracks.options import MAX_ROWS, TrackOptions, wavenumbers
from needles.tracks.readers.files import read_files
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
    names = ", ".join(upload.name for upload in uploads[:3])
    names += f" and {len(uploads) - 3:,} more" if uploads[3:] else ""

    def read() -> Tracks:
        size = sum(upload.path.stat().st_size for upload in uploads)
        with resources.memory().reserving(
            min(size // _LEAST_ROW_BYTES, MAX_ROWS) * _WORKING_BYTES_A_ROW
        ):
            sources = [(upload.name, upload.path) for upload in uploads]
            return read_files(sources, taken_from(answers, TrackOptions))

    def analyse(tracks: Tracks) -> TrackResult:
        choices = taken_from(answers | {"swimmers_only": "swimmers_only" in answers}, Choices)
        with resources.memory().reserving(len(tracks.ticks) * _WORKING_BYTES_A_ROW):
            return analyse_tracks(tracks, wavenumbers(answers.get("k")), choices, rest)

    def understood(tracks: Tracks) -> None:
        heading, *notes = tracks.understood
        said = list(tracks.warnings)
        cards.understood.html = markup.description(heading, names, notes, said)
        cards.work_out(
            "Measuring", partial(analyse, tracks), partial(_show, cards, said, len(notes) + 1)
        )

    cards.say('<p class="soft">The tracks are measured once they are understood.</p>')
    cards.plots.draw(list)
    cards.read(read, understood, settings)


def _show(
    cards: ResultCards, said: list[Caution], noted: int, analysis: TrackResult | None
) -> None:
    """The warnings `said`, and so many lines of what was understood, are on the page already."""
    if analysis is None:
        return
    notes = "".join(f'<p class="soft scope">{escape(x)}</p>' for x in analysis.understood[noted:])
    doubts = warnings(text for text in analysis.warnings if text not in said)
    cards.show("tracks", markup.values(analysis.sections()[1]) + notes + doubts, analysis)
    cards.simulation.offer(analysis.crowding, analysis.length_unit)
    length, time = analysis.length_unit, analysis.time_unit

    def drawn() -> list[Figure]:
        curves = figures(analysis.curves, analysis.theory, analysis.k, length, time)
        return [speeds_figure(analysis.population, analysis.track_units()["speed"]), *curves]

    cards.plots.draw(drawn)
