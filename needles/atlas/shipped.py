"""The atlas: step-extrapolated runs on a grid, and long runs at one coarse step each.

Both are shipped as run files without their state.
"""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..figures.model import PlottedRun
from ..locations import ASSETS
from ..parameters import Parameters, unhandled_physics
from ..runs.names import file_name
from ..runs.runfile import read_results, results_bytes
from ..runs.snapshot import Snapshot
from ..storage.atomic import write_atomically

FOLDER = ASSETS / "atlas"
AXES = ("n_star", "pe")  # all other physics is at its default
PAPER_PECLETS = (0, 31, 62, 125, 312)
PAPER_DENSITIES = (0, 8, 16, 32, 64, 128, 256, 512, 1024)
# With the ends of the sliders, so that no prediction is an extrapolation.
PECLETS = (*PAPER_PECLETS, 400)
DENSITIES = (*PAPER_DENSITIES, 2048)
_LEFT_OUT = ((2048, 31), (2048, 62))  # the costliest points, and predictions need only the ends
GRID = tuple((n, pe) for pe in PECLETS for n in DENSITIES if (n, pe) not in _LEFT_OUT)

# At this Pe the runs reach the final diffusive regime. Each time is about 11 τ_rot at the coarsest
# step, where τ_rot is largest.
DIFFUSIVE_PE = 125
DIFFUSIVE_TIMES = {0: 12, 8: 12, 16: 14, 32: 16, 64: 22, 128: 38, 256: 86}

LONG_FOLDER = "long"  # within the atlas, and within a work folder
# (n*, Pe): box, dt, time. Each lasts 10 τ_rot of its own step or more. At Pe = 125 and
# n* = 64, 256, 512 and 1024, it also lasts until F at kL = 0.001 is below a half.
LONG_RUNS: dict[tuple[int, int], tuple[float | None, float, float]] = {
    **{(n_star, 31): (None, 0.01, 82) for n_star in (0, 8, 16, 32, 64, 128)},
    (256, 31): (1.25, 0.01, 250),
    **{(n_star, 125): (None, 0.02, 165) for n_star in (0, 8, 16, 32)},
    (64, 125): (1.25, 0.02, 26300),
    (128, 125): (1.25, 0.02, 330),
    (256, 125): (1.25, 0.02, 4600),
    (512, 125): (1.25, 0.02, 1640),
    (1024, 125): (1.25, 0.01, 1320),
    **{(n_star, 312): (None, 0.004, 33) for n_star in (0, 8, 16, 32, 64, 128)},
    (256, 312): (1.25, 0.004, 100),
}

SHARE_STEP = 2.0**-13


def point(n_star: float, pe: float, folder: Path | None = None) -> Snapshot | None:
    """The precomputed run at exactly these values, if there is one. Shared: do not change it."""
    path = (folder or FOLDER) / file_name(n_star, pe)
    return _read(path, path.stat().st_mtime_ns) if path.is_file() else None


def long_run(n_star: float, pe: float, folder: Path | None = None) -> Snapshot | None:
    """The long run beside that `point`, if there is one. Its estimates are those of its step."""
    return point(n_star, pe, (folder or FOLDER) / LONG_FOLDER)


def point_of(parameters: Parameters) -> Snapshot | None:
    """The precomputed run of this very system, if there is one."""
    return None if unhandled_physics(parameters, AXES) else point(parameters.n_star, parameters.pe)


def points(pe: float | None = None, folder: Path | None = None) -> list[Snapshot]:
    """All precomputed runs, or those of one Pe, in order of Pe and then of density."""
    found = (point(n_star, peclet, folder) for n_star, peclet in GRID if pe in (None, peclet))
    return [snapshot for snapshot in found if snapshot is not None]


def long_runs(folder: Path | None = None) -> list[Snapshot]:
    return points(folder=(folder or FOLDER) / LONG_FOLDER)


@lru_cache(maxsize=128)
def _read(path: Path, modified: int) -> Snapshot:
    return read_results(path).snapshot


def parameters_of(n_star: float, pe: float) -> Parameters:
    time = DIFFUSIVE_TIMES.get(int(n_star)) if pe == DIFFUSIVE_PE else None
    costly = n_star == max(DENSITIES) or (time and n_star == max(DIFFUSIVE_TIMES))
    return Parameters(n_star, pe, seed=1, quality="precise", time=time, replicas=1 if costly else 2)


def long_parameters_of(n_star: int, pe: int) -> Parameters:
    box, dt, time = LONG_RUNS[n_star, pe]
    return Parameters(n_star, pe, seed=1, quality="quick", box=box, dt=dt, time=time, replicas=1)


def store(snapshot: Snapshot, folder: Path) -> None:
    """Writes one point. The distribution of |Δr| is rounded, which moves F by less than 1e-4."""
    # Rounding the cumulative share keeps the errors of the bins from adding up.
    cumulative = np.round(snapshot.curves.distance_share.cumsum(axis=1) / SHARE_STEP) * SHARE_STEP
    curves = replace(snapshot.curves, distance_share=np.diff(cumulative, axis=1, prepend=0))
    path = folder / file_name(snapshot.parameters.n_star, snapshot.parameters.pe)
    write_atomically(path, results_bytes(replace(snapshot, curves=curves)))


def atlas_results(folder: Path | None = None) -> list[PlottedRun]:
    """Every point of the atlas, with its long run if it has one."""
    results = []
    for run in points(folder=folder):
        long = long_run(run.parameters.n_star, run.parameters.pe, folder)
        results.append(PlottedRun.of(run)._replace(long=PlottedRun.of(long) if long else None))
    return results
