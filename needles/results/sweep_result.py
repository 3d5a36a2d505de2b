"""Many runs, as `needles.sweep` and `needles.load` give them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..console import spelled
from ..errors import InputError
from ..export import text
from ..figures import laws
from ..figures.model import Figure, PlottedRun
from ..parameters import OF_A_RUN, PHYSICS, checked, describe, differing_physics
from ..storage.atomic import make_folder, refuse_overwrite
from . import display
from .run_result import OVERWRITE, RunResult

if TYPE_CHECKING:
    from pandas import DataFrame

LAWS = {
    "tau_rot": laws.TAU_ROT,
    "d_eff": laws.D_EFF,
    "tube_diameter": laws.DIAMETER,
    "collapse": laws.COLLAPSE,
}


@dataclass(frozen=True, repr=False, eq=False)
class SweepResult(Sequence[RunResult]):
    """A sequence of the finished runs. docs/notebook.md describes it."""

    _files: Mapping[str, RunResult]  # by name, finished or not
    failures: Mapping[str, str] = field(default_factory=dict)  # the cause, by file name
    waiting: int = 0  # points that an interrupt has kept from starting

    @property
    def runs(self) -> list[RunResult]:
        return [run for run in self._files.values() if run.finished]

    @property
    def unfinished(self) -> list[RunResult]:
        return [run for run in self._files.values() if not run.finished]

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

    def to_dataframe(self, *, wide: bool = False) -> "DataFrame":
        """The rows of summary.csv. If `wide`, a row for each run and a column for each estimate."""
        from ..export import frames

        return frames.estimates_by_run(self) if wide else frames.of_sweep(self)

    def plot(self, *names: str) -> Any:
        """HoloViews plots against density, with the fitted and the predicted power laws.

        By default "tau_rot", "d_eff" and "tube_diameter"; there is also "collapse".
        """
        for run in self:
            first = self[0].parameters
            if mixed := set(differing_physics(first, run.parameters)) - {"n_star", "pe"}:
                raise InputError(f"these runs differ in {min(mixed)}, which no plot would show")
        results = [PlottedRun.of(run)._replace(from_atlas=False) for run in self]
        chosen = display.checked_names(names, LAWS) or ("tau_rot", "d_eff", "tube_diameter")
        return display.plots([_keyed(laws.against_density(LAWS[n], results)) for n in chosen])

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Writes the folder that `needles sweep` would. `overwrite` is as for a run."""
        from ..export.summary import SUMMARY_FILES, write_results  # it imports matplotlib

        folder = Path(folder).expanduser()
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
        write_results(self, folder)

    def _gaps(self) -> list[str]:
        return [
            *(
                f"{describe(run.parameters, PHYSICS)}: unfinished"
                f" ({int(100 * run.progress.fraction)}%), and left out"
                for run in self.unfinished
            ),
            *(f"{name}: failed: {cause}" for name, cause in self.failures.items()),
            *([f"Points that have not started: {self.waiting}"] if self.waiting else []),
        ]

    def __repr__(self) -> str:
        return spelled("\n".join([text.table(self), *self._gaps()]))

    def _repr_html_(self) -> str:
        rows = display.table(text.sweep_rows(self), headed=True)
        return (
            rows
            + display.paragraph([text.SWEEP_KEY])
            + display.paragraph(self._gaps(), quoted=True)
        )


def _keyed(figure: Figure) -> Figure:
    """A plot has no room for the figure's note, but must say what is not measured."""
    inferred = any(trace.hollow for trace in figure.traces)
    return figure._replace(title=figure.title + " (open symbols: inferred from τ_rot)" * inferred)
