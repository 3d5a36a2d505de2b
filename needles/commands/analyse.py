"""`needles analyse`: measures a run's curves from a user's own tracks, and fits the theory."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..reading.options import Question, positive, taken_from
from ..results.base import checked_ending
from ..storage.atomic import refuse_overwrite, write_atomically
from ..tracks.api import analyse_tracks, read_paths
from ..tracks.choices import Choices
from ..tracks.options import TrackOptions, wavenumbers
from ..tracks.result import TrackResult
from .analysis_output import AnalysisOutput, add_output_options, progress_bar
from .options import add_options, flag


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    formats = "a table, TrackMate's XML, GSD or a LAMMPS dump; several are one set"
    add("files", type=Path, nargs="+", metavar="FILE", help=formats)
    add_output_options(parser)
    add("--per-track", type=Path, metavar="FILE", help="write a .csv with a row for each track")
    add("--force", action="store_true", help="replace the output if it exists")
    add("--k", action="append", default=[], help="a wavenumber for the ISF; may be repeated")
    add("--length", metavar="L", help="the rods' length, for the run that simulates them")
    add_options(parser.add_argument_group("what is analysed"), Choices)
    group = parser.add_argument_group("reading, where the file does not say")
    add_options(group, TrackOptions, remove_drift={"nargs": "?", "const": "frames"})


def execute(arguments: argparse.Namespace) -> None:
    options, choices = (
        taken_from(vars(arguments), TrackOptions),
        taken_from(vars(arguments), Choices),
    )
    k = [value for given in arguments.k for value in wavenumbers(given)]
    length = arguments.length and positive("length", arguments.length)
    output = AnalysisOutput(arguments, *arguments.files)
    if table := arguments.per_track:
        checked_ending(table.suffix.lower(), [".csv"])
        if table.resolve() in (x.resolve() for x in (*arguments.files, arguments.output) if x):
            raise InputError(f"the table of tracks would overwrite {table.name}")
    for path in (arguments.output, table):
        if path and not arguments.force:
            refuse_overwrite(path)
    try:
        tracks = read_paths(arguments.files, options)
    except Question as question:
        raise InputError(question.naming(flag(question.option))) from None

    output.understood(tracks.understood, tracks.warnings)
    if arguments.show:
        return
    with progress_bar("Measuring") as progress:
        analysis = analyse_tracks(tracks, k, choices, progress)
    advice = ""
    if length:
        analysis, advice = _with_simulation(analysis, length)
    if table:
        write_atomically(table, analysis.per_track_csv())
    unsaid = analysis.understood[len(tracks.understood) :]
    output.save_and_print(analysis, str(replace(analysis, understood=unsaid)).lstrip("\n"))
    if advice:
        print(f"\n{advice}", file=output.aside)


def _with_simulation(analysis: TrackResult, length: float) -> tuple[TrackResult, str]:
    try:
        found = analysis.crowding(length)
    except InputError as error:
        return analysis, f"These needles cannot be simulated: {error}"
    command = f"needles run --n-star {found.n_star:.3g} --pe {found.pe:.3g}"
    advice = "\n".join([f"To simulate these needles: {command}", *found.remarks])
    return replace(analysis, simulation=found), advice
