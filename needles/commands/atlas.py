"""`needles atlas`."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ..atlas import claims, other_crowds, shipped
from ..atlas.paper import PANELS, Selection, paper_results
from ..atlas.shipped import atlas_results
from ..errors import InputError
from ..export.text import table
from ..figures.model import PlottedRun
from ..parameters import Parameters, checked
from ..runs.sweep import Sweep
from ..storage.atomic import make_folder, refuse_overwrite, write_atomically
from .options import given_threads
from .sweeping import listed, sweep_with_bar


class _Part(NamedTuple):
    noun: str
    grid: Sequence[Parameters]
    store: Callable[..., None]
    work_folder: str = ""
    folder: str = ""  # within the atlas


_PARTS = {
    "precise": _Part("point", [shipped.parameters_of(*at) for at in shipped.GRID], shipped.store),
    "long": _Part(
        "long run",
        [shipped.long_parameters_of(*at) for at in shipped.LONG_RUNS],
        shipped.store,
        shipped.LONG_FOLDER,
        shipped.LONG_FOLDER,
    ),
    "beyond": _Part("other crowd", other_crowds.GRID, other_crowds.store, "beyond"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action")
    parser.set_defaults(action="show", atlas=shipped.FOLDER)

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        added = actions.add_parser(name, help=summary, description=summary)
        added.add_argument(
            "--atlas",
            type=Path,
            default=shipped.FOLDER,
            metavar="DIR",
            help="the atlas's folder (default: the one that the dashboard uses)",
        )
        return added

    action("show", "print the estimates of every point (the default)")
    action("long", "print the estimates of the long runs, each at its own time step")
    action("claims", "print the paper's claims beside what the atlas gives, as Markdown")
    figures = action("figures", "draw the paper's figures from the atlas, as PNG and SVG")
    figures.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    figures.add_argument("--pe", default=Selection().pe, help="for curves across n* (default 125)")
    figures.add_argument(
        "--n-star", default=Selection().n_star, help="for curves across Pe (default 1024)"
    )
    figures.add_argument("--force", action="store_true", help="replace figures that exist")
    build = action("build", "simulate the points again; goes on where it was stopped")
    build.add_argument(
        "--work", type=Path, required=True, metavar="DIR", help="folder for the full run files"
    )
    for flag in ("--n-star", "--pe"):
        build.add_argument(flag, type=listed, metavar="LIST", help="only these values of the grid")
    build.add_argument("--only", choices=_PARTS, help="only this kind of run")
    build.add_argument("--threads", help="threads (default: all cores)")
    build.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.action == "build":
        return _build(arguments)
    long = arguments.action == "long"
    points = shipped.long_runs(arguments.atlas) if long else shipped.points(folder=arguments.atlas)
    if not points:
        missing = "long runs: make them" if long else "atlas: make one"
        raise InputError(f"{arguments.atlas} holds no {missing} with `needles atlas build`")
    if arguments.action == "figures":
        _draw(paper_results(arguments.atlas), arguments)
    elif arguments.action == "claims":
        print(claims.markdown(atlas_results(arguments.atlas)))
    else:
        print(table(points))
    return 0


def _draw(results: list[PlottedRun], arguments: argparse.Namespace) -> None:
    from ..figures.images import image  # matplotlib takes a while to import

    (pe,) = _on_grid("pe", [arguments.pe], shipped.PAPER_PECLETS)
    (n_star,) = _on_grid("n_star", [arguments.n_star], shipped.PAPER_DENSITIES)
    paths = {n: [arguments.output / f"{n}.{kind}" for kind in ("png", "svg")] for n in PANELS}
    if not arguments.force:
        for path in chain(*paths.values()):
            refuse_overwrite(path)
    make_folder(arguments.output)
    for name, panel in PANELS.items():
        figure = panel.draw(results, Selection(pe, n_star))
        for path in paths[name]:
            write_atomically(path, image([figure], path.suffix[1:]))
            print(path)


def _on_grid(name: str, given: list[str] | None, allowed: tuple[int, ...]) -> list[float]:
    values = [checked(name, value) for value in given or allowed]
    if not set(values) <= set(allowed):
        raise InputError(f"there are points for {name} = {', '.join(map(str, allowed))} only")
    return sorted(set(values))


def _build(arguments: argparse.Namespace) -> int:
    if arguments.work.resolve() == arguments.atlas.resolve():
        raise InputError("--work must be another folder than the atlas")
    known = tuple(sorted({*shipped.DENSITIES, *(int(asked.n_star) for asked in other_crowds.GRID)}))
    densities = _on_grid("n_star", arguments.n_star, known)
    peclets, threads = _on_grid("pe", arguments.pe, shipped.PECLETS), given_threads(arguments)
    parts = [
        (part, chosen)
        for name, part in _PARTS.items()
        if arguments.only in (None, name)
        and (chosen := [p for p in part.grid if p.n_star in densities and p.pe in peclets])
    ]
    if not parts:
        missing = _PARTS[arguments.only or "precise"].noun
        raise InputError(f"the atlas has no {missing} with that n_star and that pe")
    failures = 0
    for part, chosen in parts:
        sweep = Sweep(chosen, arguments.work / part.work_folder)
        make_folder(folder := arguments.atlas / part.folder)
        store = partial(part.store, folder=folder)
        failures += sweep_with_bar(sweep, threads, arguments.scheduler, store)
        print(table(sweep.results))
    return 1 if failures else 0
