"""`needles resume`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from ..parameters import checked_wavenumbers
from ..runs.checkpoints import Checkpoints
from ..runs.runfile import load_run, read_results
from ..version import __version__
from .options import given_threads
from .saving import add_checkpoint_option, complete_and_save, report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="RUN.h5", help="from `needles run -o`")
    parser.add_argument("--time", metavar="TOTAL", help="a longer total time to measure for")
    parser.add_argument("--error", help="go on until τ_rot at dt = 0 has this relative error")
    parser.add_argument("--kl", action="append", help="a wavenumber (default: those of the run)")
    parser.add_argument("--threads", help="threads (default: all cores)")
    add_checkpoint_option(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(arguments: argparse.Namespace) -> None:
    threads = given_threads(arguments)
    saved, run = read_results(arguments.file), load_run(arguments.file)
    wavenumbers = checked_wavenumbers(arguments.kl or saved.snapshot.kl)
    run = run.lengthened(arguments.time, arguments.error)
    unchanged = run.parameters == saved.snapshot.parameters
    if unchanged and run.finished and saved.snapshot.finished:
        print("This run has finished. Give --time or --error to extend it.", file=sys.stderr)
        report(replace(run.snapshot(), kl=wavenumbers), as_json=arguments.json)
        return
    if saved.code_version != __version__:
        print(
            f"The file is from needles {saved.code_version[:20]!r}. Version {__version__} goes on"
            " from its state, but perhaps not along the same trajectory.",
            file=sys.stderr,
        )
    checkpoints = Checkpoints(run, arguments.file, wavenumbers, arguments.checkpoint_every)
    complete_and_save(checkpoints, threads, as_json=arguments.json)
