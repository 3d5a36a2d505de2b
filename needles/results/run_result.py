"""One run, as `needles.simulate` and `needles.load` give it."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..console import spelled
from ..errors import InputError
from ..export import text
from ..export.table import run_csv
from ..figures.single import NAMES, run_figures
from ..parameters import PHYSICS, checked_wavenumbers, describe, differences
from ..runs.bars import complete_with_bar, in_notebook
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
from ..storage.atomic import refuse_overwrite, write_atomically
from . import display

if TYPE_CHECKING:
    from pandas import DataFrame

LARGEST_STATE = 250 * 10**6  # bytes that a finished result keeps, so that it can be extended
OVERWRITE = "pass overwrite=True to replace it"
_IMAGES = (".png", ".svg", ".pdf")


@dataclass(frozen=True, repr=False)
class RunResult(Snapshot):
    """The `estimates` and `curves` of a run. docs/notebook.md describes it."""

    # The run file with its state. Not a `Run`, which is several times as large and has no pickle.
    _file: bytes | None = field(default=None, compare=False)

    @classmethod
    def of(cls, snapshot: Snapshot, file: bytes | None) -> "RunResult":
        return cls(**{f.name: getattr(snapshot, f.name) for f in fields(Snapshot)}, _file=file)

    @classmethod
    def read(cls, path: Path, *, resumable: bool = True) -> "RunResult":
        saved = read_results(path)
        if not (resumable and saved.resumable and _worth_keeping(saved.snapshot)):
            return cls.of(saved.snapshot, None)
        return cls.of(saved.snapshot, path.read_bytes())

    @property
    def finished(self) -> bool:
        return self.progress.phase == "finished"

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
        if self._file is None:
            raise InputError("this result has no state to go on from")
        return completed(load_run(self._file).lengthened(time, error), self.kl, threads, progress)

    def to_dataframe(self, *, wide: bool = False) -> "DataFrame":
        """The rows of the CSV export. If `wide`, a row for each lag and a column for each curve."""
        from ..export import frames

        return frames.curves_by_lag(self) if wide else frames.of_run(self)

    def plot(self, *names: str, kl: float | Sequence[float] | None = None) -> Any:
        """HoloViews plots of the simulation with the theory: by default "msd", "ocf" and "isf".

        The others are "msd_perp", "exponent" and "map". `kl` sets the wavenumbers of the ISF.
        """
        shown = self if kl is None else replace(self, kl=checked_wavenumbers(kl))
        where = describe(self.parameters, PHYSICS) + ("" if self.finished else ", unfinished")
        return display.plots(
            [
                figure._replace(title=f"{figure.title}: {where}")
                for name in display.checked_names(names, NAMES) or ("msd", "ocf", "isf")
                for figure in run_figures(shown, name)
            ]
        )

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Writes a run file, or by the name's ending a table (.csv) or figures (.png, .svg, .pdf).

        Without `overwrite`, it replaces a file only if nothing is lost by that.
        """
        path = Path(path).expanduser()
        contents = self._contents(path.suffix.lower())
        if not (overwrite or self.supersedes(path) or _holds(path, contents)):
            refuse_overwrite(path, OVERWRITE)
        write_atomically(path, contents)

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

    def _contents(self, ending: str) -> bytes:
        if ending == ".csv":
            return run_csv(self).encode()
        if ending in _IMAGES:
            from ..figures.images import image  # matplotlib takes a while to import

            return image([f for name in NAMES for f in run_figures(self, name)], ending[1:])
        if ending not in (".h5", ".hdf5", ""):
            raise InputError(f"the name must end in .h5, .csv, .png, .svg or .pdf, not {ending}")
        return self._file or results_bytes(self)

    def __repr__(self) -> str:
        return text.summary(self)

    def _repr_html_(self) -> str:
        estimates = "".join(
            display.paragraph([title]) * bool(title) + display.table(rows)
            for title, rows in text.sections(self)
        )
        remarks = display.paragraph(text.remarks(self))
        return display.paragraph(text.heading(self)) + estimates + remarks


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
    return snapshot.progress.phase != "finished" or state_bytes(snapshot.plan) <= LARGEST_STATE


def _holds(path: Path, contents: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(contents) and path.read_bytes() == contents
