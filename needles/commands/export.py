"""`needles export`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from ..cautions import as_lines
from ..errors import InputError
from ..export.trajectory import DEFAULT_FRAMES, Trajectory
from ..parameters import checked, checked_wavenumbers
from ..results.base import ENDINGS, IMAGES, checked_ending
from ..results.run_result import RunResult
from ..results.sweep_result import SweepResult
from ..runs.bars import progress_bar
from ..runs.snapshot import Snapshot
from ..storage.atomic import refuse_overwrite, replacing
from .options import add_axis, flag
from .saving import stopping_on_sigterm

_APPLIES_TO = {
    "kl": (*ENDINGS, ".html"),
    **dict.fromkeys(("figure", "x", "width", "font_size"), IMAGES),
    "frames": (".gsd",),
    "time": (".gsd",),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="RUN.h5", help="or the folder of a sweep")
    parser.add_argument(
        "output",
        type=Path,
        metavar="OUT",
        help="a .csv, a .json, a trajectory (.gsd), figures (.png, .svg, .pdf) or a page (.html)",
    )
    parser.add_argument("--kl", action="append", help="a wavenumber (default: those of the run)")
    parser.add_argument(
        "--figure",
        action="append",
        metavar="NAME",
        help=f"only this figure; may be repeated. A run has {', '.join(RunResult.PLOTS)}, and a"
        f" sweep {', '.join(SweepResult.PLOTS)}",
    )
    add_axis(parser)
    parser.add_argument(
        "--width", metavar="MM", help="of all figures together, such as 86 for a journal's column"
    )
    parser.add_argument(
        "--font-size", metavar="PT", help="in points (default: 8 with --width, and else 10)"
    )
    parser.add_argument(
        "--frames", type=int, help=f"frames in the trajectory (default {DEFAULT_FRAMES})"
    )
    parser.add_argument("--time", help="the trajectory's duration (default: all that was measured)")
    parser.add_argument("--force", action="store_true", help="replace OUT if it exists")


def execute(arguments: argparse.Namespace) -> None:
    output = arguments.output
    ending = checked_ending(output.suffix.lower(), (*ENDINGS, ".gsd", ".html"))
    for option, endings in _APPLIES_TO.items():
        if getattr(arguments, option) is not None and ending not in endings:
            raise InputError(f"{flag(option)} is for {', '.join(endings)}, not for {ending}")
    result = _sweep(arguments, ending) if arguments.file.is_dir() else _run(arguments)
    if not arguments.force:
        refuse_overwrite(output)
    for line in as_lines(result.warnings):
        print(line, file=sys.stderr)

    if isinstance(result, RunResult) and ending == ".gsd":
        frames = DEFAULT_FRAMES if arguments.frames is None else arguments.frames
        duration = None if arguments.time is None else checked("time", arguments.time)
        _write_trajectory(result, output, frames, duration)
    else:
        given = {name: getattr(arguments, name) for name in ("x", "width", "font_size")}
        options = {name: value for name, value in given.items() if value is not None}
        result.save(output, *arguments.figure or (), **options, overwrite=True)
    print(f"Wrote {output}", file=sys.stderr)


def _run(arguments: argparse.Namespace) -> RunResult:
    if arguments.x:
        raise InputError("--x is for the folder of a sweep, not for one run")
    run = RunResult.read(arguments.file, resumable=False)
    if arguments.output.exists() and arguments.output.samefile(arguments.file):
        raise InputError(f"{arguments.output} is the run file itself")
    return replace(run, kl=checked_wavenumbers(arguments.kl or run.kl))


def _sweep(arguments: argparse.Namespace, ending: str) -> SweepResult:
    if arguments.kl or ending in (".gsd", ".html"):
        raise InputError(f"{arguments.file} is a folder: --kl, .gsd and .html are for one run file")
    if arguments.output.is_dir():
        raise InputError(f"{arguments.output} is a folder, not a file")
    return SweepResult.read(arguments.file)


def _write_trajectory(snapshot: Snapshot, path: Path, frames: int, duration: float | None) -> None:
    with (
        stopping_on_sigterm(),
        replacing(path) as partial,
        Trajectory(snapshot, partial, frames, duration) as trajectory,
        progress_bar() as bar,
    ):
        bar.desc = "simulating the frames"
        while not trajectory.finished:
            trajectory.advance()
            bar.update(trajectory.fraction - bar.n)
