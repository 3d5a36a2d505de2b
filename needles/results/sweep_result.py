"""Many runs, as `needles.sweep` and `needles.load` give them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..cautions import Caution, Cautions, Code, as_json
from ..errors import InputError
from ..export import text
from ..export.table import SUMMARY_COLUMNS, Row, estimate_rows, warning_row
from ..figures import laws
from ..figures.model import Figure, PlottedRun
from ..locations import checked_path
from ..measure.results import Estimate
from ..parameters import OF_A_RUN, PHYSICS, checked, describe, differing_physics
from ..quantities import OF_EVERY_RUN
from ..runs.sweep import Sweep
from ..storage.atomic import make_folder, refuse_overwrite, write_atomically
from . import display
from .base import ENDINGS, OVERWRITE, ByName, Result
from .run_result import RunResult

SUMMARY_FILES = ("summary.csv", "scaling.png", "scaling.svg")
_LAWS = {law.estimate: law for law in (laws.TAU_ROT, laws.D_EFF, laws.DIAMETER)}


@dataclass(frozen=True, repr=False, eq=False)
class SweepResult(Result, Sequence[RunResult]):
    """A sequence of the finished runs. docs/notebook.md describes it."""

    PLOTS, _USUAL_PLOTS = (*_LAWS, "collapse"), tuple(_LAWS)

    _files: Mapping[str, RunResult]  # by name, finished or not
    failures: Mapping[str, str] = field(default_factory=dict)  # the cause, by file name
    waiting: int = 0  # points that an interrupt has kept from starting

    @classmethod
    def of(cls, sweep: Sweep, *, resumable: bool = False) -> "SweepResult":
        failures = {point.path.name: point.error for point in sweep.points if point.error}
        runs = {
            point.path.name: replace(RunResult.read(point.path, resumable=resumable), kl=sweep.kl)
            for point in sweep.points
            if not point.error and point.path.exists()
        }
        return cls(runs, failures, len(sweep.points) - len(runs) - len(failures))

    @property
    def runs(self) -> list[RunResult]:
        return [run for run in self._files.values() if run.finished]

    @property
    def unfinished(self) -> list[RunResult]:
        return [run for run in self._files.values() if not run.finished]

    @property
    def estimates(self) -> ByName[list[Estimate]]:
        """For each name, one estimate from each finished run."""
        return ByName({name: [run.estimates[name] for run in self] for name in OF_EVERY_RUN})

    @property
    def warnings(self) -> tuple[Caution, ...]:
        own = [(describe(run.parameters, PHYSICS), one) for run in self for one in run.warnings]
        return *(Caution(one.code, f"{where}: {one}") for where, one in own), *self._gaps()

    def _gaps(self) -> Cautions:
        gaps = Cautions()
        for run in self.unfinished:
            where, done = describe(run.parameters, PHYSICS), int(100 * run.progress.fraction)
            gaps.add(Code.UNFINISHED, f"{where}: unfinished ({done}%), and left out")
        for name, cause in self.failures.items():
            gaps.add(Code.FAILED, f"{name}: failed: {cause}")
        if self.waiting:
            gaps.add(Code.UNFINISHED, f"Points that have not started: {self.waiting}")
        return gaps

    def __len__(self) -> int:
        return len(self.runs)

    def __getitem__(self, index: Any) -> Any:
        return self.runs[index]

    def at(self, **values: object) -> RunResult:
        """The one finished run with these parameters, such as `n_star=64, pe=125`."""
        if unknown := values.keys() - set(OF_A_RUN):
            raise InputError(f"a run has no parameter {min(unknown)!r}")
        wanted = {name: checked(name, value) for name, value in values.items()}
        found = [run for run in self if wanted.items() <= vars(run.parameters).items()]
        if len(found) != 1:
            where = ", ".join(f"{name}={value}" for name, value in values.items())
            raise InputError(f"{len(found)} finished runs have {where or 'these values'}, not one")
        return found[0]

    def to_dict(self) -> dict[str, Any]:
        """Each finished run as its own `to_dict` gives it, and the warnings of all."""
        return {"runs": [run.to_dict() for run in self], **as_json(self.warnings)}

    def plot(self, *names: str) -> Any:
        """HoloViews plots against density, with the fitted and the predicted power laws.

        By default "tau_rot", "d_eff" and "tube_diameter"; there is also "collapse".
        """
        for run in self:
            first = self[0].parameters
            if mixed := set(differing_physics(first, run.parameters)) - {"n_star", "pe"}:
                raise InputError(f"these runs differ in {min(mixed)}, which no plot would show")
        return display.plots(list(map(_keyed, self._chosen(names or self._USUAL_PLOTS))))

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Writes the folder that `needles sweep` would. `overwrite` is as for a run.

        A name that ends in .csv, .json, .png, .svg or .pdf gives that one file instead.
        """
        folder = checked_path("the folder", folder)
        if folder.suffix.lower() in ENDINGS and not folder.is_dir():
            return super().save(folder, overwrite=overwrite)
        if not overwrite:
            for name, run in self._files.items():
                if not run.supersedes(folder / name):
                    refuse_overwrite(folder / name, OVERWRITE)
            held = {path.name for path in folder.glob("*.h5")}
            if not held or not held <= self._files.keys():  # any summary there is of other runs
                for name in SUMMARY_FILES:
                    refuse_overwrite(folder / name, OVERWRITE)
        make_folder(folder)
        for name, run in self._files.items():
            run.save(folder / name, overwrite=True)
        self.write_summary(folder)

    def write_summary(self, folder: Path) -> None:
        for path in (folder / name for name in SUMMARY_FILES):
            write_atomically(path, self.to_bytes(path.suffix, *self._USUAL_PLOTS))

    def _table(self) -> tuple[Sequence[str], list[Row]]:
        rows = [row for run in self for row in estimate_rows(run)]
        return SUMMARY_COLUMNS, [*rows, *map(warning_row, self._gaps())]

    def _wide_table(self) -> Any:
        from ..export.frames import estimates_by_run  # pandas takes a while to import

        return estimates_by_run(self)

    def _figures(self, name: str) -> list[Figure]:
        runs = [PlottedRun.of(run)._replace(from_atlas=False) for run in self]
        return [laws.against_density(_LAWS.get(name, laws.COLLAPSE), runs)]

    def _text(self) -> str:
        return text.table(self)

    def _html(self) -> str:
        rows = display.table(text.sweep_rows(self), headed=True)
        return rows + display.paragraph([text.SWEEP_KEY])


def _keyed(figure: Figure) -> Figure:
    """A plot has no room for the figure's note, but must say what is not measured."""
    if any(trace.hollow for trace in figure.traces):
        return figure._replace(title=f"{figure.title} (open symbols: inferred from τ_rot)")
    return figure
