"""`needles fit`: fits a model to a measured ISF, DDM structure function or g2."""

import argparse
import math
from pathlib import Path

from ..errors import InputError
from ..fit import report
from ..fit.fitting import FitOptions, fit
from ..fit.readers.files import load, read
from ..fit.readers.options import ReadOptions
from ..reading.options import Question, number, quoted, taken_from
from .analysis_output import AnalysisOutput, add_output_options, progress_bar
from .options import add_options, flag


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = "text, xlsx, arrays, .ASC, .ddm or a run file"
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=kinds)
    add_output_options(parser)
    group = parser.add_argument_group("the fit, in µm and s whatever the units of the file")
    add_options(group, FitOptions, fixed=None, dimensions={"type": int})
    group.add_argument("--fix", action="append", metavar="NAME=VALUE", help="Holds a parameter.")
    add_options(parser.add_argument_group("reading, where the files do not say"), ReadOptions)


def execute(arguments: argparse.Namespace) -> None:
    output = AnalysisOutput(arguments, *arguments.files)
    given = {**vars(arguments), "fixed": dict(map(_fixed, arguments.fix or ()))}
    reading, fitting = taken_from(given, ReadOptions), taken_from(given, FitOptions)
    try:
        measurement = read(load(arguments.files), reading)
    except InputError as error:
        from ..tracks.readers.files import holds_tracks  # it brings in numba

        if holds_tracks(first := arguments.files[0]):
            raise InputError(f"{first.name} holds tracks, which `needles analyse` takes") from None
        if isinstance(error, Question):
            raise InputError(error.naming(flag(error.option))) from None
        raise

    understood = [report.describe(measurement), *measurement.understood, *measurement.notices]
    output.understood(understood, measurement.warnings)
    if arguments.show:
        return
    with progress_bar("Fitting") as progress:
        result = fit(measurement, fitting, progress)
    output.save_and_print(result, str(result))


def _fixed(assignment: str) -> tuple[str, float]:
    name, _, value = assignment.partition("=")
    if math.isnan(number(value)):
        raise InputError(f"--fix takes NAME=VALUE, such as speed=20, not {quoted(assignment)}")
    return name.strip().replace("-", "_"), number(value)
