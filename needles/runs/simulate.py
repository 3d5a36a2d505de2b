"""Running to the end, for scripts and the command line."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ..parameters import Parameters, checked, checked_wavenumbers
from .run import Run
from .scheduler import Scheduler
from .snapshot import Snapshot


def complete(
    run: Run, threads: int | None = None, watch: Callable[[Run], None] | None = None
) -> Snapshot:
    """Advances `run` to its end, and calls `watch` five times a second on the calling thread."""
    with Scheduler(None if threads is None else int(checked("threads", threads))) as scheduler:
        ticket = scheduler.add(run)
        while not ticket.over.wait(0.2):
            if watch is not None:
                watch(run)
    if ticket.error is not None:
        raise ticket.error
    return run.snapshot()


def simulate(
    n_star: float = 256,
    pe: float = 125,
    *,
    kl: float | Iterable[float] = 4,
    seed: int = 1,
    threads: int | None = None,
    quality: str = "quick",
    box: float | None = None,
    dt: float | None = None,
    burn_in: float | None = None,
    time: float | None = None,
    replicas: int = 2,
) -> Snapshot:
    """Simulates crowded needles. The options are those of `needles run`; see docs/running.md.

    The result has `estimates`, `curves` (with `curves.isf(k)` for any k) and `to_dict()`.
    Raises `InputError`, a `ValueError`, for a value that is out of range.
    """
    parameters = Parameters(n_star, pe, seed, quality, box, dt, burn_in, time, replicas)
    wavenumbers = checked_wavenumbers(kl)
    return replace(complete(Run(parameters), threads), kl=wavenumbers)
