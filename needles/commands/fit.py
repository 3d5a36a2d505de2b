"""`needles fit`: fits a model to a measured ISF, DDM structure function or g2."""

import argparse
import math
from dataclasses import fields
from pathlib import Path

from ..errors import InputError
from ..fit import report
from ..fit.fitting import FitOptions, fit
from ..fit.models import MODELS
from ..fit.readers.files import load, read
from ..fit.readers.options import AXES, KINDS, ReadOptions
from ..reading.options import Question, number, number_list, quoted
from ..reading.units import Q_UNITS, T_UNITS
from .analysis_output import (
    print_understood,
    printed_after,
    progress_bar,
    refuse_input_as_output,
    save,
)
from .options import flag

_WRITERS = {".csv": report.as_csv, ".json": report.as_json}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="text, xlsx, arrays, .ASC, .ddm or a run file")
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--show", action="store_true", help="only show how the files are understood")
    add("-o", "--output", type=Path, help="write data and fit to a .csv, or the result to a .json")

    add = parser.add_argument_group(
        "the fit, in µm and s whatever the units of the file"
    ).add_argument
    add("--model", choices=MODELS, default="needle", help="default: needle")
    add("--dimensions", type=int, choices=(2, 3), default=3, help="2 for a plane; default: 3")
    add("--spread", action="store_true", help="give the diffusion model a spread of sizes")
    add("--q-min", metavar="Q", help="the least q to fit, in 1/µm")
    add("--q-max", metavar="Q", help="the largest q to fit")
    add("--all-q", action="store_true", help="also fit the q that show no decay within the lags")
    add("--t-min", metavar="T", help="the shortest lag to fit, in s")
    add("--t-max", metavar="T", help="the longest lag to fit")
    add("--fix", action="append", default=[], metavar="NAME=VALUE", help="hold a parameter")
    add("--normalised", action="store_true", help="an ISF runs from 1 to 0: fit no A and B")

    add = parser.add_argument_group("reading, where the files do not say").add_argument
    add("--kind", choices=KINDS, help="F(q,t), D(q,t), or an intensity correlation g2 or g2 − 1")
    add("--rows", choices=AXES, help="the axis that runs down the first column")
    add("--q-unit", metavar="U", help=", ".join(Q_UNITS).replace("µ", "u").replace("Å", "A"))
    add("--t-unit", metavar="U", help=", ".join(list(T_UNITS)[:-1]).replace("µ", "u"))
    add("--frame-rate", metavar="HZ", help="for lags in frames")
    add("--pixel-size", metavar="UM", help="in µm, for q in 1/pixel or from the image width")
    add(
        "--image-width", metavar="PIXELS", help="gives q = 2π j / (width × pixel size), j = 0, 1, …"
    )
    add("--q-values", metavar="Q,Q,…", help="the wave numbers, for a file without them")
    add("--wavelength", metavar="NM", help="in vacuum, for scattering angles in place of q")
    add("--refractive-index", metavar="N", help="of the solvent, for scattering angles")
    for part, what in (("values", "data"), ("errors", "errors"), ("q", "q"), ("t", "lags")):
        add(f"--{part}-from", metavar="NAME", help=f"the column, variable, sheet or file of {what}")


def execute(arguments: argparse.Namespace) -> None:
    output = arguments.output
    if output:
        _check_output(output, arguments.files)
    given = {**vars(arguments), "fixed": dict(map(_fixed, arguments.fix))}
    given["q_values"] = number_list("q_values", arguments.q_values)
    reading = ReadOptions(**{field.name: given[field.name] for field in fields(ReadOptions)})
    fitting = FitOptions(**{field.name: given[field.name] for field in fields(FitOptions)})
    try:
        measurement = read(load(arguments.files), reading)
    except InputError as error:
        from ..tracks.readers.files import holds_tracks  # it brings in numba

        if holds_tracks(first := Path(arguments.files[0])):
            raise InputError(f"{first.name} holds tracks, which `needles analyse` takes") from None
        if isinstance(error, Question):
            raise InputError(error.naming(flag(error.option))) from None
        raise

    understood = [report.describe(measurement), *measurement.understood, *measurement.notices]
    print_understood(arguments, understood, measurement.warnings)
    if arguments.show:
        return
    with progress_bar("Fitting") as progress:
        result = fit(measurement, fitting, progress)
    with printed_after(report.as_json(result) if arguments.json else "\n" + report.summary(result)):
        if output:
            save(output, _WRITERS[output.suffix.lower()](result).encode())


def _fixed(assignment: str) -> tuple[str, float]:
    name, _, value = assignment.partition("=")
    if math.isnan(number(value)):
        raise InputError(f"--fix takes NAME=VALUE, such as speed=20, not {quoted(assignment)}")
    return name.strip().replace("-", "_"), number(value)


def _check_output(output: Path, inputs: list[str]) -> None:
    if output.suffix.lower() not in _WRITERS:
        raise InputError(f"the output must end in .csv or .json, and {output.name} does not")
    refuse_input_as_output(output, *map(Path, inputs))
