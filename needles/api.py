"""The public functions for simulating and for opening what was saved."""

import os
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .errors import InputError
from .parameters import TABLE, Parameters, checked, checked_wavenumbers, one_or_several
from .results.run_result import RunResult, completed, hand_over
from .results.sweep_result import SweepResult
from .runs.bars import run_sweep_with_bar
from .runs.run import Run
from .runs.runfile import RunFileError
from .runs.sweep import Sweep, grid

Numbers = float | Iterable[float]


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
    progress: bool | None = None,
    resumable: bool = True,
    **later: Any,
) -> RunResult:
    """Simulates crowded needles. The options are those of `needles run`; see docs/running.md.

    The result has `estimates` and `curves`, and can `plot`, `save` and `resume`. Unless `resumable`
    is False it keeps the run's state for that, which takes some MB. `progress` turns the bar on or
    off. Raises `InputError`, a `ValueError`, for a value that is out of range.
    """
    options = seed, quality, box, dt, burn_in, time, replicas, error
    parameters = Parameters(n_star, pe, *options, crowd, swimmer_share, thickness, **later)
    wavenumbers = checked_wavenumbers(kl)
    return completed(Run(parameters), wavenumbers, threads, progress, resumable=resumable)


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
    """Simulates every pair of a density and a Péclet number, with the options of `simulate`.

    With a `folder` it saves as it goes, and goes on from what is there, as `needles sweep` does.
    `scheduler` is the address of a Dask scheduler. A point that fails gives a warning.
    """
    points = grid(one_or_several(n_star), one_or_several(pe), **options)
    if not points:
        raise InputError("a sweep needs at least one n_star and one pe")
    wavenumbers = checked_wavenumbers(kl)
    threads = None if threads is None else checked("threads", threads)
    with ExitStack() as stack:
        where = Path(folder or stack.enter_context(TemporaryDirectory())).expanduser()
        running = Sweep(points, where, wavenumbers)
        try:
            run_sweep_with_bar(running, threads, scheduler, lambda _: None, progress)
        except KeyboardInterrupt as interrupt:
            result = _gathered(running, resumable)
            advice = "the same call" if folder else "after save(folder), a call with that folder"
            note = f"{len(result)} of {len(points)} points are done, and {advice} goes on."
            hand_over(interrupt, result, note)
        else:
            result = _gathered(running, resumable)
            if folder and result:
                from .export.summary import write_summary  # matplotlib takes a while to import

                write_summary(running)
    return _warning_of_failures(result)


def load(path: str | os.PathLike[str], *, resumable: bool = True) -> RunResult | SweepResult:
    """Opens a run file, or a folder of them. `resumable` is as for `simulate`."""
    path = Path(path).expanduser()
    if not path.is_dir():
        return RunResult.read(path, resumable=resumable)
    runs, failures = {}, {}
    for file in sorted(path.glob("[!.]*.h5")):
        try:
            runs[file.name] = RunResult.read(file, resumable=resumable)
        except RunFileError as error:
            failures[file.name] = str(error)
    if not runs:
        raise InputError(": ".join([f"{path} holds no run file", *list(failures.values())[:1]]))
    order = sorted(runs, key=lambda name: (runs[name].parameters.pe, runs[name].parameters.n_star))
    return _warning_of_failures(SweepResult({name: runs[name] for name in order}, failures))


def _gathered(sweep: Sweep, resumable: bool) -> SweepResult:
    failures = {point.path.name: point.error for point in sweep.points if point.error is not None}
    runs = {
        point.path.name: replace(RunResult.read(point.path, resumable=resumable), kl=sweep.kl)
        for point in sweep.points
        if point.error is None and point.path.exists()
    }
    return SweepResult(runs, failures, len(sweep.points) - len(runs) - len(failures))


def _warning_of_failures(result: SweepResult) -> SweepResult:
    for name, cause in result.failures.items():
        warnings.warn(f"{name} is left out: {cause}", stacklevel=3)
    return result
