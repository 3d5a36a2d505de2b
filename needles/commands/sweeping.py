"""A sweep on the terminal: progress on standard error, and a table on standard output."""

import re
import sys
from collections.abc import Callable

from ..runs.bars import run_sweep_with_bar
from ..runs.grid import identifying_names, label
from ..runs.progress import WorkState
from ..runs.snapshot import Snapshot
from ..runs.sweep import Sweep, SweepPoint
from .saving import stopping_on_sigterm


def listed(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip().removesuffix(","))


def sweep_with_bar(
    sweep: Sweep,
    threads: int | None,
    address: str | None,
    on_result: Callable[[Snapshot], None] | None = None,
) -> int:
    """Runs the sweep here, or on the Dask scheduler at `address`. Counts the failures."""
    names = identifying_names([point.parameters for point in sweep.points])

    def outcome(point: SweepPoint) -> str:
        where = label(point.parameters, names)
        if point.result is None:
            return f"{where}: failed: {point.error}"
        if on_result is not None:
            on_result(point.result)
        return f"{where}: {'already finished, skipped' if point.skipped else 'finished'}"

    try:
        with stopping_on_sigterm():
            run_sweep_with_bar(sweep, threads, address, outcome)
    except KeyboardInterrupt:
        print("Stopped and saved. The same command goes on from here.", file=sys.stderr)
        raise
    return sum(point.status == WorkState.FAILED for point in sweep.points)
