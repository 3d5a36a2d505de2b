"""`needles run`."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..parameters import Parameters
from ..runs.bars import complete_with_bar
from ..runs.checkpoints import Checkpoints
from ..runs.run import Run
from ..storage.atomic import refuse_overwrite
from .options import add_run_options, given_parameters, given_threads, given_wavenumbers
from .saving import add_checkpoint_option, complete_and_save, report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_options(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="RUN.h5", help="keep the run in this file as it goes"
    )
    parser.add_argument("--force", action="store_true", help="replace that file if it exists")
    add_checkpoint_option(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(arguments: argparse.Namespace) -> None:
    run, threads = Run(Parameters(**given_parameters(arguments))), given_threads(arguments)
    wavenumbers = given_wavenumbers(arguments)
    if arguments.output is None:
        if arguments.checkpoint_every is not None:
            raise InputError("--checkpoint-every needs a file: add -o RUN.h5")
        report(replace(complete_with_bar(run, threads), kl=wavenumbers), as_json=arguments.json)
        return
    if not arguments.force:
        advice = "go on with `needles resume`, or add --force to replace it"
        refuse_overwrite(arguments.output, advice)
    checkpoints = Checkpoints(run, arguments.output, wavenumbers, arguments.checkpoint_every)
    complete_and_save(checkpoints, threads, as_json=arguments.json)
