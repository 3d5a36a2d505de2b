"""A sweep on Dask distributed.

A task takes the contents of a run file, advances the run for a while and returns the new contents,
which the client writes to its own disk. So workers need no shared disk, and a lost worker costs
one leg of a run at most.
"""

import time
import warnings
from collections.abc import Callable
from typing import Any

from ..errors import InputError
from ..storage.atomic import write_atomically
from ..version import __version__
from .runfile import load_run, read_results, run_bytes
from .sweep import POLL_SECONDS, Point, Sweep

LEG_SECONDS = 60.0
CONNECT_SECONDS = 15


def advance(contents: bytes, kl: tuple[float, ...], seconds: float, version: str) -> bytes:
    """One leg of a run, on the worker's own thread."""
    if version != __version__:
        raise InputError(f"a worker has needles {__version__}, but the sweep has {version}")
    run, end = load_run(contents), time.monotonic() + seconds
    while (next_slice := run.claim()) is not None:
        next_slice()
        if time.monotonic() > end:
            break
    return run_bytes(run, kl)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("a scheduler needs Dask: pip install distributed") from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from error


def run_on_dask(
    sweep: Sweep,
    address: str,
    watch: Callable[[Sweep], None] | None = None,
    leg_seconds: float = LEG_SECONDS,
) -> None:
    """As `Sweep.run`, with the same results, on the workers of the scheduler at `address`."""
    waiting = sweep.unfinished()
    if not waiting:
        return
    legs: dict[Point, Any] = {}

    def submit(point: Point) -> None:
        arguments = point.path.read_bytes(), sweep.kl, leg_seconds, __version__
        with warnings.catch_warnings():
            # Sent with the task, the state is kept by the scheduler and outlives any worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            legs[point] = client.submit(advance, *arguments, pure=False, priority=point.cost)

    def collect(point: Point) -> None:
        try:
            contents = legs[point].result(timeout=CONNECT_SECONDS)
        except TimeoutError:  # its worker died just now, and another is doing the leg again
            return
        snapshot = read_results(contents, name="a worker's result").snapshot
        write_atomically(point.path, contents)
        point.fraction = snapshot.progress.fraction
        if snapshot.progress.phase == "finished":
            point.finish(snapshot)
        else:
            submit(point)

    with _connect(address) as client:
        try:
            for point in waiting:
                with point.failing_alone():
                    sweep.start(point)
                    submit(point)
            while legs and not sweep.stopping.wait(POLL_SECONDS):
                if client.status != "running":
                    raise InputError(f"lost the Dask scheduler at {address}: start the sweep again")
                for point in [point for point, leg in legs.items() if leg.done()]:
                    with point.failing_alone():
                        collect(point)
                    if point.status != "running":
                        del legs[point]
                if watch is not None:
                    watch(sweep)
        finally:
            for point in legs:
                point.status = "waiting"
