"""`needles analyse`: measures a run's curves from a user's own tracks, and fits the theory."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..reading.options import Question, positive, taken_from
from ..storage.atomic import refuse_overwrite
from ..tracks.analysis import Analysis, wavenumbers
from ..tracks.api import result_of
from ..tracks.options import TrackOptions
from ..tracks.readers.files import read_file
from .analysis_output import (
    add_output_options,
    aside,
    check_output,
    print_understood,
    progress_bar,
    save_and_print,
)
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
    path, output = arguments.file, arguments.output
    options = taken_from(vars(arguments), TrackOptions)
    k = [value for given in arguments.k for value in wavenumbers(given)]
    length = arguments.length and positive("length", arguments.length)
    if output:
        check_output(output, path)
        if not arguments.force:
            refuse_overwrite(output)
    try:
        tracks = read_file(path.name, path, options)
    except Question as question:
        raise InputError(question.naming(flag(question.option))) from None

    print_understood(arguments, tracks.remarks.understood, tracks.remarks.warnings)
    if arguments.show:
        return
    with progress_bar("Measuring") as progress:
        analysis = result_of(tracks, k, progress)
    save_and_print(arguments, analysis, str(replace(analysis, understood=())).lstrip("\n"))
    if length:
        print(f"\n{_simulation(analysis, length)}", file=aside(arguments))


def _simulation(analysis: Analysis, length: float) -> str:
    try:
        found = analysis.crowding(length)
    except InputError as error:
        return f"These needles cannot be simulated: {error}"
    command = f"needles run --n-star {found.n_star:.3g} --pe {found.pe:.3g}"
    return "\n".join([f"To simulate these needles: {command}", *found.remarks])
