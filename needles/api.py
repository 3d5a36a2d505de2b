"""The public functions for simulating and for opening what was saved."""

import os
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from tempfile import TemporaryDirectory
from typing import Any

from .docstrings import with_arguments
from .errors import refuse_unknown
from .locations import checked_path
from .parameters import OF_A_RUN, TABLE, Parameters, checked, checked_wavenumbers
from .results.run_result import RunResult, completed, hand_over
from .results.sweep_result import SweepResult
from .runs.bars import run_sweep_with_bar
from .runs.grid import grid
from .runs.run import Run
from .runs.sweep import Sweep

Numbers = float | Iterable[float]

_RESUMABLE = "Whether a result keeps the state that `resume` needs, some MB (default: True)."
_OF_A_RUN = {name: TABLE[name].help for name in (*OF_A_RUN, "threads")} | {
    "kl": f"The ISF's wavenumbers, in 1/L: one or several, each {TABLE['kl'].requirement}"
    f" (default: {TABLE['kl'].default}).",
    "progress": "Whether to show a bar (default: on a terminal and in a notebook).",
    "resumable": _RESUMABLE,
}


@with_arguments(**_OF_A_RUN)
def simulate(
    n_star: float = TABLE["n_star"].default,
    pe: float = TABLE["pe"].default,
    *,
    kl: Numbers = TABLE["kl"].default,
    seed: int = TABLE["seed"].default,
    threads: int | None = None,
    quality: str = TABLE["quality"].default,
    box: float | None = None,
    dt: float | None = None,
    burn_in: float | None = None,
    time: float | None = None,
    replicas: int = TABLE["replicas"].default,
    error: float | None = None,
    crowd: str = TABLE["crowd"].default,
    swimmer_share: float = TABLE["swimmer_share"].default,
    thickness: float = TABLE["thickness"].default,
    persistence_length: float | None = None,
    segments: int | None = None,
    progress: bool | None = None,
    resumable: bool = True,
    **later: Any,
) -> RunResult:
    """Simulates crowded needles. Lengths are in L, and times in a free needle's τ_rot⁰.

    The result has `estimates`, `curves`, `motility` and `warnings`, and can `plot`, `save` and
    `resume`. Raises `InputError` for a value that is out of range.

    >>> run = needles.simulate(n_star=32, pe=125, dt=0.002, time=0.6)
    >>> run.estimates.tau_rot.value > 1  # a free needle has 1
    True
    """
    refuse_unknown(later, _OF_A_RUN)
    options = seed, quality, box, dt, burn_in, time, replicas, error
    bodies = crowd, swimmer_share, thickness, persistence_length, segments
    parameters = Parameters(n_star, pe, *options, *bodies, **later)
    wavenumbers = checked_wavenumbers(kl)
    return completed(Run(parameters), wavenumbers, threads, progress, resumable=resumable)


@with_arguments(
    **_OF_A_RUN | {"n_star": f"One or several densities, each {TABLE['n_star'].requirement}."},
    folder="Saves here as it goes, and goes on from what is there (default: nothing is saved).",
    scheduler="The address of a Dask scheduler (default: this machine does the work).",
)
def sweep(
    n_star: Numbers,
    pe: Numbers = TABLE["pe"].default,
    *,
    folder: str | os.PathLike[str] | None = None,
    kl: Numbers = TABLE["kl"].default,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: bool | None = None,
    resumable: bool = True,
    **options: Any,
) -> SweepResult:
    """Simulates every combination of the values. A point that fails gives a warning.

    Each argument from `n_star` to `segments` takes one value or several, with None for an
    automatic one. Among several crowds `swimmer_share` is for the mixed one, and among several
    qualities `error` is for auto.

    >>> runs = needles.sweep([16, 32], 125, seed=[1, 2], dt=0.002, time=0.6)
    >>> runs.varied
    ('n_star', 'seed')
    >>> runs.at(n_star=32, seed=1).estimates.tau_rot == runs.estimates.tau_rot[1]
    True
    """
    refuse_unknown(options, [*_OF_A_RUN, "folder", "scheduler"])
    points = grid(n_star, pe, **options)
    wavenumbers = checked_wavenumbers(kl)
    threads = None if threads is None else checked("threads", threads)
    with ExitStack() as stack:
        where = checked_path("folder", folder or stack.enter_context(TemporaryDirectory()))
        running = Sweep(points, where, wavenumbers)
        try:
            run_sweep_with_bar(running, threads, scheduler, lambda _: None, progress)
        except KeyboardInterrupt as interrupt:
            result = SweepResult.of(running, resumable=resumable)
            advice = "the same call" if folder else "after save(folder), a call with that folder"
            note = f"{len(result)} of {len(points)} points are done, and {advice} goes on."
            hand_over(interrupt, result, note)
        else:
            result = SweepResult.of(running, resumable=resumable)
            if folder and result:
                result.write_summary(where)
    return _warning_of_failures(result)


@with_arguments(path="A run file, or a folder of them, which gives a sweep.", resumable=_RESUMABLE)
def load(path: str | os.PathLike[str], *, resumable: bool = True) -> RunResult | SweepResult:
    """Opens what was saved.

    >>> needles.simulate(16, dt=0.002, time=0.6).save("run.h5")
    >>> needles.load("run.h5").parameters.n_star
    16.0
    """
    path = checked_path("path", path)
    if not path.is_dir():
        return RunResult.read(path, resumable=resumable)
    return _warning_of_failures(SweepResult.read(path, resumable=resumable))


def _warning_of_failures(result: SweepResult) -> SweepResult:
    for name, cause in result.failures.items():
        warnings.warn(f"{name} is left out: {cause}", stacklevel=3)
    return result
