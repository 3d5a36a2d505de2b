"""Runs and sweeps with a progress bar, which shows on a terminal and in a notebook."""

import sys
from collections.abc import Callable
from typing import Any

from tqdm import tqdm

from ..console import in_notebook
from ..notation import number
from .progress import Phase, WorkState
from .run import Run
from .scheduler import Scheduler
from .simulate import complete
from .snapshot import Snapshot
from .sweep import Sweep, SweepPoint

_DELAY_SECONDS = 1.0  # what is over sooner needs no bar


def progress_bar(done: float = 0.0, shown: bool | None = None) -> "tqdm[Any]":
    """From 0 to 1. By default it shows only where someone is watching."""
    notebook = in_notebook()
    return tqdm(
        total=1.0,
        initial=done,
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}",
        leave=False,
        file=sys.stdout if notebook else sys.stderr,  # Jupyter shows standard error in red
        disable=(False if notebook else None) if shown is None else not shown,
        delay=0 if shown else _DELAY_SECONDS,
        miniters=0,
    )


def complete_with_bar(
    run: Run,
    threads: int | None,
    watch: Callable[[Run], None] | None = None,
    shown: bool | None = None,
) -> Snapshot:
    with progress_bar(run.progress().fraction, shown) as bar:

        def show(run: Run) -> None:
            progress = run.progress()
            phase = "compiling" if progress.phase == Phase.STARTING else progress.phase
            times = number(progress.simulated_time), number(progress.total_time)
            bar.desc = f"{phase:9} t = {times[0]} of {times[1]}"
            if phase == Phase.SETTLING:
                bar.desc = f"settling for t = {run.plan.burn_in:g}"
            elif run.parameters.error and not bar.disable:
                found, aim = run.snapshot().estimates.tau_rot, run.parameters.error
                if found.value and found.error:
                    bar.desc = f"error {found.error / found.value:.2%}, aiming at {aim:.2%}"
            bar.update(progress.fraction - bar.n)
            if watch is not None:
                watch(run)

        return complete(run, threads, show)


def run_sweep_with_bar(
    sweep: Sweep,
    threads: int | None,
    address: str | None,
    on_end: Callable[[SweepPoint], str | None],
    shown: bool | None = None,
) -> None:
    """Runs the sweep here, or on the Dask scheduler at `address`.

    `on_end` hears once of each point that has finished or failed, and may give a line to print.
    """
    ended: set[SweepPoint] = set()
    sweep.unfinished()
    with progress_bar(sweep.fraction, shown) as bar:

        def show(sweep: Sweep) -> None:
            for point in sweep.points:
                if point.status in (WorkState.FINISHED, WorkState.FAILED) and point not in ended:
                    ended.add(point)
                    if line := on_end(point):
                        bar.write(f"[{len(ended)}/{len(sweep.points)}] {line}", sys.stderr)
            bar.desc = f"{len(ended)} of {len(sweep.points)} points"
            bar.update(sweep.fraction - bar.n)

        show(sweep)
        if address is None:
            with Scheduler(threads) as scheduler:
                sweep.run(scheduler, show)
        else:
            from .cluster import run_on_dask

            run_on_dask(sweep, address, show)
        show(sweep)
