"""`needles export`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from ..cautions import as_lines
from ..errors import InputError
from ..export.trajectory import DEFAULT_FRAMES, Trajectory
from ..figures.single import NAMES
from ..parameters import checked, checked_wavenumbers
from ..results.base import ENDINGS, IMAGES, checked_ending
from ..results.run_result import RunResult
from ..runs.bars import progress_bar
from ..runs.runfile import read_results
from ..runs.snapshot import Snapshot
from ..storage.atomic import refuse_overwrite, replacing, write_atomically
from .saving import stopping_on_sigterm

_APPLIES_TO = {
    "kl": ENDINGS,
    "figure": IMAGES,
    "frames": (".gsd",),
    "time": (".gsd",),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="RUN.h5")
    parser.add_argument(
        "output",
        type=Path,
        metavar="OUT",
        help="a .csv, a .json, a trajectory (.gsd) or figures (.png, .svg, .pdf)",
    )
    parser.add_argument("--kl", action="append", help="a wavenumber (default: those of the run)")
    parser.add_argument(
        "--figure", action="append", choices=NAMES, help="only this figure; may be repeated"
    )
    parser.add_argument(
        "--frames", type=int, help=f"frames in the trajectory (default {DEFAULT_FRAMES})"
    )
    parser.add_argument("--time", help="the trajectory's duration (default: all that was measured)")
    parser.add_argument("--force", action="store_true", help="replace OUT if it exists")


def execute(arguments: argparse.Namespace) -> None:
    output = arguments.output
    ending = checked_ending(output.suffix.lower(), (*ENDINGS, ".gsd"))
    for option, endings in _APPLIES_TO.items():
        if getattr(arguments, option) is not None and ending not in endings:
            raise InputError(f"--{option} is for {', '.join(endings)}, not for {ending}")
    snapshot = read_results(arguments.file).snapshot
    snapshot = replace(snapshot, kl=checked_wavenumbers(arguments.kl or snapshot.kl))
    if output.exists() and output.samefile(arguments.file):
        raise InputError(f"{output} is the run file itself")
    if not arguments.force:
        refuse_overwrite(output)
    for line in as_lines(snapshot.warnings):
        print(line, file=sys.stderr)

    if ending == ".gsd":
        frames = DEFAULT_FRAMES if arguments.frames is None else arguments.frames
        duration = None if arguments.time is None else checked("time", arguments.time)
        _write_trajectory(snapshot, output, frames, duration)
    else:
        write_atomically(output, RunResult.of(snapshot).to_bytes(ending, *arguments.figure or ()))
    print(f"Wrote {output}", file=sys.stderr)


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
