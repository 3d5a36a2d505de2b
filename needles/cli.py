"""The `needles` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from .console import spelling_out
from .errors import InputError
from .version import __version__

# Each is a module of `needles.commands` with `add_arguments(parser)` and `execute(arguments)`.
# Only the one that is asked for is imported, which keeps start-up short.
COMMANDS = {
    "serve": "open the dashboard",
    "publish": "record the lessons and some runs, as pages that need no server",
    "run": "simulate one density and Péclet number",
    "predict": "estimate a run's results at once, from the precomputed runs",
    "resume": "go on with a saved run, or extend it",
    "export": "write a saved run as a table, a trajectory or figures",
    "sweep": "simulate every combination of some parameters",
    "atlas": "show or rebuild the precomputed runs",
    "fit": "fit a model to a measured ISF or DDM structure function",
    "analyse": "measure the same curves from your own tracks, and fit the theory",
}


@spelling_out()
def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="needles", description="Crowded active needles.")
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            command = import_module(f".commands.{name}", __package__)
            command.add_arguments(subparser)

    arguments, unknown = parser.parse_known_args(words)
    # A command takes options that it does not know by giving `passed_on` a default.
    if "passed_on" in arguments:
        arguments.passed_on = unknown
    elif unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    try:
        return command.execute(arguments) or 0
    except InputError as error:
        print(f"needles {arguments.command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
