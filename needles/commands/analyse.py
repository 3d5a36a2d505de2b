"""`needles analyse`: measures a run's curves from a user's own tracks, and fits the theory."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..reading.options import Question, positive, taken_from
from ..storage.atomic import refuse_overwrite
from ..tracks.api import analyse_tracks
from ..tracks.options import TrackOptions, wavenumbers
from ..tracks.readers.files import read_file
from ..tracks.result import TrackResult
from .analysis_output import AnalysisOutput, add_output_options, progress_bar
from .options import add_options, flag


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a table, TrackMate's XML, GSD or a LAMMPS dump")
    add_output_options(parser)
    add("--force", action="store_true", help="replace the output if it exists")
    add("--k", action="append", default=[], help="a wavenumber for the ISF; may be repeated")
    add("--length", metavar="L", help="the rods' length, for the run that simulates them")
    group = parser.add_argument_group("reading, where the file does not say")
    add_options(group, TrackOptions, remove_drift={"nargs": "?", "const": "frames"})


def execute(arguments: argparse.Namespace) -> None:
    path = arguments.file
    options = taken_from(vars(arguments), TrackOptions)
    k = [value for given in arguments.k for value in wavenumbers(given)]
    length = arguments.length and positive("length", arguments.length)
    output = AnalysisOutput(arguments, path)
    if arguments.output and not arguments.force:
        refuse_overwrite(arguments.output)
    try:
        tracks = read_file(path.name, path, options)
    except Question as question:
        raise InputError(question.naming(flag(question.option))) from None

    output.understood(tracks.understood, tracks.warnings)
    if arguments.show:
        return
    with progress_bar("Measuring") as progress:
        analysis = analyse_tracks(tracks, k, progress)
    output.save_and_print(analysis, str(replace(analysis, understood=())).lstrip("\n"))
    if length:
        print(f"\n{_simulation(analysis, length)}", file=output.aside)


def _simulation(analysis: TrackResult, length: float) -> str:
    try:
        found = analysis.crowding(length)
    except InputError as error:
        return f"These needles cannot be simulated: {error}"
    command = f"needles run --n-star {found.n_star:.3g} --pe {found.pe:.3g}"
    return "\n".join([f"To simulate these needles: {command}", *found.remarks])
