"""One run, as `needles.simulate` and `needles.load` give it."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ..console import in_notebook, spelled
from ..errors import InputError
from ..export import text
from ..export.table import COLUMNS, Row, run_rows
from ..figures.model import Figure
from ..figures.single import NAMES, run_figures
from ..locations import load_app
from ..parameters import PHYSICS, checked_wavenumbers, describe, differences
from ..runs.bars import complete_with_bar
from ..runs.run import Run
from ..runs.runfile import (
    RunFileError,
    load_run,
    read_results,
    results_bytes,
    run_bytes,
    state_bytes,
)
from ..runs.snapshot import Snapshot
from . import display
from .base import ENDINGS, Result, checked_ending

LARGEST_STATE = 250 * 10**6  # bytes that a finished result keeps, so that it can be extended
_RUN_FILES = (".h5", ".hdf5")


@dataclass(frozen=True, repr=False)
class RunResult(Snapshot, Result):
    """The `estimates` and `curves` of a run. docs/notebook.md describes it."""

    PLOTS = NAMES
    __repr__ = Result.__repr__

    # The run file with its state. Not a `Run`, which is several times as large and has no pickle.
    _file: bytes | None = field(default=None, compare=False)

    @classmethod
    def of(cls, snapshot: Snapshot, file: bytes | None = None) -> "RunResult":
        return cls(**{f.name: getattr(snapshot, f.name) for f in fields(Snapshot)}, _file=file)

    @classmethod
    def read(cls, path: Path, *, resumable: bool = True) -> "RunResult":
        saved = read_results(path)
        kept = resumable and saved.resumable and _worth_keeping(saved.snapshot)
        return cls.of(saved.snapshot, path.read_bytes() if kept else None)

    @property
    def resumable(self) -> bool:
        return self._file is not None

    def resume(
        self,
        time: float | None = None,
        *,
        error: float | None = None,
        threads: int | None = None,
        progress: bool | None = None,
    ) -> "RunResult":
        """A new result: this run taken to its end, to a longer total `time` or to an `error`."""
        return completed(self.to_run().lengthened(time, error), self.kl, threads, progress)

    def to_run(self) -> Run:
        if self._file is None:
            raise InputError("this result has no state to go on from")
        return load_run(self._file)

    def plot(self, *names: str, kl: float | Sequence[float] | None = None) -> Any:
        """HoloViews plots of the simulation with the theory: by default "msd", "ocf" and "isf".

        The others are "msd_perp", "exponent" and "map". `kl` sets the wavenumbers of the ISF.
        """
        shown = self if kl is None else replace(self, kl=checked_wavenumbers(kl))
        where = describe(self.parameters, PHYSICS) + ("" if self.finished else ", unfinished")
        figures = shown._chosen(names or ("msd", "ocf", "isf"))
        return display.plots([one._replace(title=f"{one.title}: {where}") for one in figures])

    def to_bytes(self, ending: str, *names: str) -> bytes:
        if checked_ending(ending or ".h5", (*_RUN_FILES, ".html", *ENDINGS)) in _RUN_FILES:
            return self._file or results_bytes(self)
        if ending == ".html":  # the dashboard draws it, which takes seconds to import
            settled = self.to_run().settled_pose() if self.structure and self.resumable else None
            return bytes(load_app(".publish.single").run_page(self, settled))
        return super().to_bytes(ending, *names)

    def supersedes(self, path: Path) -> bool:
        """Whether `path` is a file of this same run, which has come no further."""
        try:
            saved = read_results(path)
        except RunFileError:
            return False
        held = saved.snapshot
        return (
            not differences(held.parameters, self.parameters)
            and _work_done(held) <= _work_done(self)
            and held.progress.simulated_time <= self.progress.simulated_time
            and saved.resumable <= self.resumable
        )

    def _supersedes(self, path: Path, contents: bytes) -> bool:
        return self.supersedes(path) or super()._supersedes(path, contents)

    def _table(self) -> tuple[Sequence[str], list[Row]]:
        return COLUMNS, run_rows(self)

    def _wide_table(self) -> Any:
        from ..export.frames import curves_by_lag  # pandas takes a while to import

        return curves_by_lag(self)

    def _figures(self, name: str) -> list[Figure]:
        return run_figures(self, name)

    def _text(self) -> str:
        return text.summary(self)

    def _html(self) -> str:
        parts = (display.paragraph(top) + display.table(rows) for top, rows in text.sections(self))
        heading, remarks = (display.paragraph(part(self)) for part in (text.heading, text.remarks))
        return heading + "".join(parts) + remarks


def completed(
    run: Run,
    kl: tuple[float, ...],
    threads: int | None,
    progress: bool | None,
    *,
    resumable: bool = True,
) -> RunResult:
    def result() -> RunResult:
        snapshot = replace(run.snapshot(), kl=kl)
        kept = resumable and _worth_keeping(snapshot)
        return RunResult.of(snapshot, run_bytes(run, kl) if kept else None)

    try:
        complete_with_bar(run, threads, shown=progress)
        return result()
    except KeyboardInterrupt as interrupt:
        gathered = result()
        done = int(100 * gathered.progress.fraction)
        hand_over(interrupt, gathered, f"{done}% is done, and the result's resume() goes on.")
        return gathered


def hand_over(interrupt: KeyboardInterrupt, gathered: object, note: str) -> None:
    """At a prompt, lets the caller return what was gathered. A script must still stop."""
    if not (in_notebook() or hasattr(sys, "ps1")):
        interrupt.result = gathered  # type: ignore[attr-defined]
        raise interrupt
    print(spelled(f"Interrupted: {note}", sys.stderr), file=sys.stderr)


def _work_done(snapshot: Snapshot) -> int:
    planned = sum(stage.burn_in_steps + stage.steps for stage in snapshot.plan.stages)
    return round(snapshot.progress.fraction * planned)


def _worth_keeping(snapshot: Snapshot) -> bool:
    return not snapshot.finished or state_bytes(snapshot.plan) <= LARGEST_STATE
