"""`needles sweep`."""

import argparse
import sys
from pathlib import Path

from ..parameters import OF_A_RUN, TABLE
from ..results.sweep_result import SweepResult
from ..runs.grid import grid
from ..runs.sweep import Sweep
from .options import add_axis, add_parameter, given_parameters, given_threads, given_wavenumbers
from .sweeping import listed, sweep_with_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "A LIST is one value, or several with commas between them. In it, 'default' stands"
        " for a value that the run chooses. Every combination is run."
    )
    for name in OF_A_RUN:
        action = "extend" if name in ("n_star", "pe") else "store"
        form = {"type": listed, "metavar": "LIST", "required": name == "n_star"}
        add_parameter(parser, name, action=action, **form)
    add_parameter(parser, "kl")
    add_parameter(parser, "threads")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="folder for the results"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add_axis(parser)


def execute(arguments: argparse.Namespace) -> int:
    points = grid(**{"pe": TABLE["pe"].default} | given_parameters(arguments))
    threads = given_threads(arguments)
    sweep = Sweep(points, arguments.output, given_wavenumbers(arguments))
    failures = sweep_with_bar(sweep, threads, arguments.scheduler)
    if result := SweepResult.of(sweep):
        try:
            result.write_summary(sweep.folder, arguments.x)
        finally:  # the table is worth having even if the disk is full
            print(result)
        wrote = "Wrote summary.csv, scaling.png and scaling.svg"
        print(f"{wrote} for all runs in {sweep.folder}", file=sys.stderr)
    return 1 if failures else 0
