"""`needles analyse`: measures a run's curves from a user's own tracks, and fits the theory."""

import argparse
from dataclasses import fields
from pathlib import Path

from ..errors import InputError
from ..reading.options import Question, positive
from ..storage.atomic import refuse_overwrite
from ..tracks import report
from ..tracks.analysis import Analysis, analyse_tracks, wavenumbers
from ..tracks.api import checked_ending, contents
from ..tracks.options import CHOICES, TrackOptions
from ..tracks.readers.files import read_file
from .analysis_output import (
    aside,
    print_understood,
    printed_after,
    progress_bar,
    refuse_input_as_output,
    save,
)
from .options import flag


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a table, TrackMate's XML, GSD or a LAMMPS dump")
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--show", action="store_true", help="only show how the file is understood")
    add("-o", "--output", type=Path, help="write a .csv, a .json, or figures as .png, .svg or .pdf")
    add("--force", action="store_true", help="replace the output if it exists")
    add("--k", action="append", default=[], help="a wavenumber for the ISF; may be repeated")
    add("--length", metavar="L", help="the rods' length, for the run that simulates them")
    add(
        "--remove-drift",
        nargs="?",
        const="frames",
        choices=CHOICES["remove_drift"],
        help="subtract the mean step of each frame (the default), or one steady velocity",
    )

    add = parser.add_argument_group("reading, where the file does not say").add_argument
    add("--frame-rate", metavar="HZ", help="frames per second")
    add("--pixel-size", metavar="UM", help="in µm")
    add("--z-size", metavar="UM", help="the distance of slices, in µm")
    add("--time-step", metavar="DT", help="of a simulation that counts its steps")
    add("--length-unit", metavar="U", help="such as um, nm or pixel")
    add("--time-unit", metavar="U", help="such as s, ms or frames")
    add("--columns", metavar="ROLE=NAME,…", help="such as track=cell,frame=2,x=3,y=4,angle=none")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--type", metavar="NAME", help="the type of particle to take, or all")
    add("--box", metavar="X,Y,Z", help="the sides of a periodic box, to unwrap a table; or none")
    for name, text in (
        ("body_axis", "the axis of the body that a quaternion turns onto the rod"),
        ("angle_unit", "the unit of an angle"),
        ("angle_from", "y+x counts angles from the y axis towards +x"),
        ("head", "whether the orientation tells the two ends of a rod apart"),
    ):
        add(flag(name), metavar="|".join(CHOICES[name]), help=text)


def execute(arguments: argparse.Namespace) -> None:
    path, output = arguments.file, arguments.output
    options = TrackOptions(**{f.name: getattr(arguments, f.name) for f in fields(TrackOptions)})
    k = [value for given in arguments.k for value in wavenumbers(given)]
    length = arguments.length and positive("length", arguments.length)
    if output:
        checked_ending(output)
        refuse_input_as_output(output, path)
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
        analysis = analyse_tracks(tracks, k, progress)
    with printed_after(
        report.as_json(analysis) if arguments.json else "\n" + report.summary(analysis)
    ):
        if output:
            save(output, contents(analysis, checked_ending(output)))
    if length:
        print(f"\n{_simulation(analysis, length)}", file=aside(arguments))


def _simulation(analysis: Analysis, length: float) -> str:
    try:
        found = analysis.crowding(length)
    except InputError as error:
        return f"These needles cannot be simulated: {error}"
    command = f"needles run --n-star {found.n_star:.3g} --pe {found.pe:.3g}"
    return "\n".join([f"To simulate these needles: {command}", *found.remarks])
