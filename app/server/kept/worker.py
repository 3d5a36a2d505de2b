"""The thread that sees one kept run or sweep through, from its files to its end."""

import threading
import time
from collections.abc import Callable
from pathlib import Path

from needles.errors import InputError
from needles.results.sweep_result import SweepResult
from needles.runs.checkpoints import INTERVAL, Checkpoints
from needles.runs.cluster import run_on_dask
from needles.runs.progress import WorkState
from needles.runs.run import Run
from needles.runs.sweep import Sweep, SweepPoint

from .. import resources, startup
from ..visits import unexpected
from .record import Record

_SECONDS_BETWEEN_LOOKS = 0.25
_SETTLING = 3  # seconds, before a pace is known


class _VisibleSweep(Sweep):
    """Shows the runs that it has in memory, so that a page can watch them."""

    def __init__(self, record: Record, first: Run | None, local: bool) -> None:
        super().__init__(record.points, record.folder, [record.kl], [*record.file_names.values()])
        self.live: dict[Path, Checkpoints] = {}
        self._first, self._local = first, local

    def start(self, point: SweepPoint) -> Checkpoints:
        run, self._first = self._first, None
        checkpoints = Checkpoints(run, point.path, self.kl) if run else super().start(point)
        point.status = WorkState.RUNNING
        if self._local:
            self.live[point.path] = checkpoints
        return checkpoints


class Worker:
    """`first` is the run that a single point's file was written from, if it is still at hand."""

    def __init__(
        self, record: Record, first: Run | None, on_end: Callable[["Worker", str], None]
    ) -> None:
        self.record = record
        self.address = resources.limits().dask_scheduler if record.is_sweep else ""
        self.sweep = _VisibleSweep(record, first, local=not self.address)
        self.warning = ""
        self._on_end = on_end
        self._estimates_due = 0.0
        self._first_seen: tuple[float, float] | None = None  # a time, and the fraction then
        self.thread = threading.Thread(target=self._work, name="kept", daemon=True)

    def stop(self) -> None:
        self.sweep.stopping.set()

    @property
    def compiled(self) -> bool:
        return startup.compiled(point.parameters.body for point in self.sweep.points)

    def run_at(self, path: Path) -> Run | None:
        checkpoints = self.sweep.live.get(path)
        return checkpoints.run if checkpoints else None

    def seconds_left(self) -> float | None:
        """A sweep's goes by its pace so far, since most of its points have yet to begin."""
        record = self.record
        if not record.is_sweep:
            run = self.run_at(record.path_of(record.points[0]))
            pool = resources.scheduler()
            return pool.seconds_for(run, run.progress().cpu_seconds_left) if run else None
        then, before = self._first_seen or (0, 1)
        seconds, done = time.monotonic() - then, record.fraction - before
        return seconds * (1 - record.fraction) / done if done > 0 and seconds > _SETTLING else None

    def _work(self) -> None:
        sweep, error = self.sweep, ""
        try:
            if self.address:
                run_on_dask(sweep, self.address, self._watch)
            else:
                # A thread of the pool that compiled would hold up other visitors' runs.
                while not (self.compiled or sweep.stopping.wait(_SECONDS_BETWEEN_LOOKS)):
                    pass
                sweep.run(resources.scheduler(), self._watch, self.record.owner)
            if not sweep.stopping.is_set() and self.record.is_sweep and sweep.results:
                SweepResult.of(sweep).write_summary(sweep.folder)
        except InputError as failure:
            error = str(failure)
        except Exception:
            error = unexpected(f"The kept run in {self.record.folder}")
        self._take_outcomes(with_estimates=False)
        self._on_end(self, self._without_folder(error))

    def _watch(self, sweep: Sweep) -> None:
        due = time.monotonic() > self._estimates_due
        if due:
            self._estimates_due = time.monotonic() + INTERVAL
        self._take_outcomes(with_estimates=due)
        self._first_seen = self._first_seen or (time.monotonic(), self.record.fraction)
        errors = [str(live.error) for live in self.sweep.live.values() if live.error]
        self.warning = self._without_folder(f"No checkpoint: {errors[0]}") if errors else ""
        sweep.stopping.wait(_SECONDS_BETWEEN_LOOKS)

    def _take_outcomes(self, with_estimates: bool) -> None:
        for point, outcome in zip(self.sweep.points, self.record.outcomes, strict=True):
            outcome.fraction, outcome.error = point.fraction, self._without_folder(point.error)
            if point.status != WorkState.RUNNING:
                self.sweep.live.pop(point.path, None)
            if point.result is not None:
                outcome.take(point.result)
            elif with_estimates and (run := self.run_at(point.path)):
                outcome.take(run.snapshot())

    def _without_folder(self, message: str | None) -> str:
        return (message or "").replace(f"{self.record.folder}/", "")
