"""`needles publish`: the lessons and recorded runs, as pages that need no server."""

import argparse
import sys
from pathlib import Path

from ..locations import checked_path, load_app
from ..machine import available_cores
from ..runs.bars import progress_bar
from .options import given_threads
from .saving import stopping_on_sigterm

_MOST_PROCESSES = 8  # unless more are asked for: each loads the whole dashboard


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="a folder for any web host, or one .html file that opens from a disk",
    )
    parser.add_argument(
        "--lesson",
        action="append",
        default=[],
        help="a shipped lesson's name, to leave the others out (none leaves out all), or a file or"
        " folder of your own lessons to add; may be repeated",
    )
    parser.add_argument(
        "--threads", help=f"processes (default: one for each core, up to {_MOST_PROCESSES})"
    )
    parser.add_argument("--force", action="store_true", help="replace what is at OUT")


def execute(arguments: argparse.Namespace) -> None:
    output = Path(checked_path("the output", arguments.output))
    processes = given_threads(arguments) or min(available_cores(), _MOST_PROCESSES)
    destination = load_app(".publish.destination").Destination(output, force=arguments.force)
    with (
        stopping_on_sigterm(),
        load_app(".publish.syllabus").chosen_lessons(arguments.lesson) as lessons,
        progress_bar(shown=True) as bar,
    ):
        bar.set_description_str("recording")
        recording, gaps = load_app(".publish.site").record_site(
            lessons, processes, lambda done: bar.update(done - bar.n)
        )
    size = destination.write(recording)
    for gap in gaps:
        print(f"Warning: {gap}", file=sys.stderr)
    held = f"lessons {', '.join(lessons)}" if lessons else "no lessons"
    print(f"Wrote {destination.page} ({size / 1e6:.1f} MB in all), with {held}.", file=sys.stderr)
