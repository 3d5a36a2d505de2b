"""`needles atlas`."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..parameters import checked
from ..runs import atlas
from ..runs.sweep import Sweep
from ..storage.atomic import make_folder
from .options import given_threads
from .sweeping import listed, sweep_with_bar, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action")
    parser.set_defaults(action="show", atlas=atlas.FOLDER)

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        added = actions.add_parser(name, help=summary, description=summary)
        added.add_argument(
            "--atlas",
            type=Path,
            default=atlas.FOLDER,
            metavar="DIR",
            help="the atlas's folder (default: the one that the dashboard uses)",
        )
        return added

    action("show", "print the estimates of every point (the default)")
    build = action("build", "simulate the points again; goes on where it was stopped")
    build.add_argument(
        "--work", type=Path, required=True, metavar="DIR", help="folder for the full run files"
    )
    for flag in ("--n-star", "--pe"):
        build.add_argument(flag, type=listed, metavar="LIST", help="only these values of the grid")
    build.add_argument("--threads", help="threads (default: all cores)")
    build.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.action == "build":
        return _build(arguments)
    points = atlas.points(folder=arguments.atlas)
    if not points:
        raise InputError(f"{arguments.atlas} holds no atlas: make one with `needles atlas build`")
    print(table(points))
    return 0


def _on_grid(name: str, given: list[str] | None, allowed: tuple[int, ...]) -> list[float]:
    values = [checked(name, value) for value in given or allowed]
    if not set(values) <= set(allowed):
        raise InputError(f"the atlas has {name} = {', '.join(map(str, allowed))} only")
    return sorted(set(values))


def _build(arguments: argparse.Namespace) -> int:
    if arguments.work.resolve() == arguments.atlas.resolve():
        raise InputError("--work must be another folder than the atlas")
    densities = _on_grid("n_star", arguments.n_star, atlas.DENSITIES)
    peclets, threads = _on_grid("pe", arguments.pe, atlas.PECLETS), given_threads(arguments)
    sweep = Sweep([atlas.parameters_of(n, pe) for pe in peclets for n in densities], arguments.work)
    make_folder(arguments.atlas)
    failures = sweep_with_bar(
        sweep, threads, arguments.scheduler, lambda result: atlas.store(result, arguments.atlas)
    )
    print(table(sweep.results))
    return 1 if failures else 0
