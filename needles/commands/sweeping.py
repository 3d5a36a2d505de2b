"""A sweep on the terminal: progress on standard error, and a table on standard output."""

import re
import sys
from collections.abc import Callable, Sequence

from tqdm import tqdm

from ..measure.results import Estimate
from ..runs.scheduler import Scheduler
from ..runs.snapshot import ESTIMATE_NAMES, Snapshot
from ..runs.sweep import Point, Sweep
from .reporting import with_error
from .saving import stopping_on_sigterm

_HEADINGS = ("n*", "Pe", "τ_rot", "D∥", "D⊥", "D_eff", "tube diameter")


def listed(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip().removesuffix(","))


def _outcome(point: Point) -> str:
    where = f"n* = {point.parameters.n_star:g}, Pe = {point.parameters.pe:g}"
    if point.status == "failed":
        return f"{where}: failed: {point.error}"
    return f"{where}: {'already finished, skipped' if point.skipped else 'finished'}"


def sweep_with_bar(
    sweep: Sweep,
    threads: int | None,
    address: str | None,
    on_result: Callable[[Snapshot], None] | None = None,
) -> int:
    """Runs the sweep here, or on the Dask scheduler at `address`. Counts the failures."""
    announced: set[Point] = set()
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    sweep.unfinished()
    bar = tqdm(total=1.0, initial=sweep.fraction, bar_format=layout, leave=False, disable=None)

    def show(sweep: Sweep) -> None:
        for point in sweep.points:
            if point.status in ("finished", "failed") and point not in announced:
                announced.add(point)
                if on_result is not None and point.result is not None:
                    on_result(point.result)
                bar.write(f"[{len(announced)}/{len(sweep.points)}] {_outcome(point)}", sys.stderr)
        bar.desc = f"{len(announced)} of {len(sweep.points)} points"
        bar.update(sweep.fraction - bar.n)

    try:
        with bar, stopping_on_sigterm():
            show(sweep)
            if address is None:
                with Scheduler(threads) as scheduler:
                    sweep.run(scheduler, show)
            else:
                from ..runs.cluster import run_on_dask

                run_on_dask(sweep, address, show)
            show(sweep)
    except KeyboardInterrupt:
        print("Stopped and saved. The same command goes on from here.", file=sys.stderr)
        raise
    return sum(point.status == "failed" for point in sweep.points)


def _cell(estimate: Estimate) -> str:
    if estimate.value is None or estimate.error is None:
        return "–"
    return with_error(estimate.value, estimate.error) + " i" * (estimate.method == "inferred")


def table(results: Sequence[Snapshot]) -> str:
    rows = [list(_HEADINGS)]
    for result in results:
        cells = [_cell(getattr(result.estimates, name)) for name in ESTIMATE_NAMES]
        rows.append([f"{result.parameters.n_star:g}", f"{result.parameters.pe:g}", *cells])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    key = "Lengths in L, times in τ_rot⁰.  i: inferred from τ_rot.  –: not measurable in this run."
    return "\n".join([*lines, "", key])
