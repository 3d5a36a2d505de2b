"""`needles sweep`."""

import argparse
import sys
from pathlib import Path

from ..results.sweep_result import SweepResult
from ..runs.sweep import Sweep, grid
from .options import add_run_options, given_parameters, given_threads, given_wavenumbers
from .sweeping import listed, sweep_with_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for flag, meaning in (("--n-star", "densities: 16,64,256"), ("--pe", "Péclet numbers: 0,125")):
        parser.add_argument(
            flag, type=listed, action="extend", required=True, metavar="LIST", help=meaning
        )
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="folder for the results"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add_run_options(parser, without=("n_star", "pe"))


def execute(arguments: argparse.Namespace) -> int:
    options, threads = given_parameters(arguments), given_threads(arguments)
    points = grid(options.pop("n_star"), options.pop("pe"), **options)
    sweep = Sweep(points, arguments.output, given_wavenumbers(arguments))
    failures = sweep_with_bar(sweep, threads, arguments.scheduler)
    if result := SweepResult.of(sweep):
        try:
            result.write_summary(sweep.folder)
        finally:  # the table is worth having even if the disk is full
            print(result)
        print(f"Wrote summary.csv, scaling.png and scaling.svg in {sweep.folder}", file=sys.stderr)
    return 1 if failures else 0
