"""Many runs, as `needles.sweep` and `needles.load` give them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..cautions import Caution, Cautions, Code, as_json
from ..errors import InputError
from ..export import text
from ..export.table import Row, summary
from ..figures import laws
from ..figures.model import Figure, PlottedRun
from ..figures.sweeps import sweep_figure
from ..locations import checked_path
from ..measure.results import Estimate
from ..parameters import OF_A_RUN, Parameters
from ..quantities import OF_EVERY_RUN
from ..runs import grid
from ..runs.names import names_in
from ..runs.runfile import RunFileError
from ..runs.sweep import Sweep
from ..storage.atomic import make_folder, refuse_overwrite, write_atomically
from . import display
from .base import ENDINGS, IMAGES, OVERWRITE, ByName, Result, refuse_figure_options
from .run_result import RunResult

SUMMARY_FILES = ("summary.csv", "scaling.png", "scaling.svg")
_OTHER_IMAGES = (".eps", ".jpg", ".jpeg", ".tif", ".tiff")  # refused, not taken for a folder
_LAWS = {law.estimate: law for law in (laws.TAU_ROT, laws.D_EFF, laws.DIAMETER)}


@dataclass(frozen=True, repr=False, eq=False)
class SweepResult(Result, Sequence[RunResult]):
    """A sequence of the finished runs. docs/notebook.md describes it."""

    PLOTS, _USUAL_PLOTS = (*_LAWS, "collapse"), tuple(_LAWS)

    _files: Mapping[str, RunResult]  # by name, finished or not
    failures: Mapping[str, str] = field(default_factory=dict)  # the cause, by file name
    waiting: int = 0  # points that an interrupt has kept from starting
    _x: str | None = None  # the parameter that is chosen for the plots' axis

    @classmethod
    def of(cls, sweep: Sweep, *, resumable: bool = False) -> "SweepResult":
        failures = {point.path.name: point.error for point in sweep.points if point.error}
        runs = {
            point.path.name: replace(RunResult.read(point.path, resumable=resumable), kl=sweep.kl)
            for point in sweep.points
            if not point.error and point.path.exists()
        }
        return cls(runs, failures, len(sweep.points) - len(runs) - len(failures))

    @classmethod
    def read(cls, folder: Path, *, resumable: bool = False) -> "SweepResult":
        found = cls({})._with_rest_of(folder, resumable=resumable)
        if not found._files:
            causes = list(found.failures.values())[:1]
            raise InputError(": ".join([f"{folder} holds no run file", *causes]))
        return found

    def _with_rest_of(self, folder: Path, *, resumable: bool = False) -> "SweepResult":
        runs, failures = dict(self._files), dict(self.failures)
        for file in sorted(folder.glob("[!.]*.h5")):
            if file.name not in runs and file.name not in failures:
                try:
                    runs[file.name] = RunResult.read(file, resumable=resumable)
                except RunFileError as error:
                    failures[file.name] = str(error)
        if len(runs) > len(self._files):
            runs = dict(sorted(runs.items(), key=lambda entry: grid.rank(entry[1].parameters)))
        return replace(self, _files=runs, failures=failures)

    @property
    def _points(self) -> list[Parameters]:
        return [run.parameters for run in self._files.values()]

    @property
    def varied(self) -> tuple[str, ...]:
        """The names of the parameters in which the runs differ."""
        return grid.varied(self._points)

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
        names = grid.identifying_names(self._points)
        own = [(grid.label(run.parameters, names), one) for run in self for one in run.warnings]
        return *(Caution(one.code, f"{where}: {one}") for where, one in own), *self._gaps()

    def _gaps(self) -> Cautions:
        gaps, names = Cautions(), grid.identifying_names(self._points)
        for run in self.unfinished:
            where, done = grid.label(run.parameters, names), int(100 * run.progress.fraction)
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
        wanted = {name: grid.checked_or_automatic(name, value) for name, value in values.items()}
        found = [run for run in self if wanted.items() <= vars(run.parameters).items()]
        if len(found) != 1:
            where = ", ".join(f"{name}={value}" for name, value in values.items())
            raise InputError(f"{len(found)} finished runs have {where or 'these values'}, not one")
        return found[0]

    def to_dict(self) -> dict[str, Any]:
        """Each finished run as its own `to_dict` gives it, and the warnings of all."""
        return {"runs": [run.to_dict() for run in self], **as_json(self.warnings)}

    def plot(self, *names: str, x: str | None = None) -> Any:
        """HoloViews plots: by default "tau_rot", "d_eff" and "tube_diameter"; also "collapse".

        `x` is the parameter on the axis (default: "n_star", or else the first that varies), and
        the others that vary make the series. Against density, thin needles get their power laws.
        """
        figures = self._against(x)._chosen(names or self._USUAL_PLOTS)
        return display.plots(list(map(_keyed, figures)))

    def save(
        self,
        folder: str | os.PathLike[str],
        *names: str,
        x: str | None = None,
        width: float | None = None,
        font_size: float | None = None,
        overwrite: bool = False,
    ) -> None:
        """Adds the runs to a folder as `needles sweep` would, with a summary of all that it holds.

        A name that ends in .csv, .json, .png, .svg or .pdf gives that one file instead. Figures
        take `names` and `x` as `plot` does, a `width` in mm, such as 86 for a journal's column,
        and a `font_size` in points (default: 8 with a width, and else 10).

        Without `overwrite`, it replaces a file only if nothing is lost by that.
        """
        folder, shown = checked_path("the folder", folder), self._against(x)
        ending = folder.suffix.lower()
        if ending in (*IMAGES, *_OTHER_IMAGES) or (ending in ENDINGS and not folder.is_dir()):
            if ending in (".csv", ".json"):
                refuse_figure_options(folder, x)
            size: dict[str, Any] = {"width": width, "font_size": font_size}
            return Result.save(shown, folder, *names, **size, overwrite=overwrite)
        refuse_figure_options(folder, *names, width, font_size)
        places = names_in(folder, self._points, list(self._files))
        files = dict(zip(places, self._files.values(), strict=True))
        if not overwrite:
            for name, run in files.items():
                if not run.supersedes(folder / name):
                    refuse_overwrite(folder / name, OVERWRITE)
            if not any(folder.glob("*.h5")):  # any summary there is of runs that are elsewhere
                for name in SUMMARY_FILES:
                    refuse_overwrite(folder / name, OVERWRITE)
        make_folder(folder)
        for name, run in files.items():
            run.save(folder / name, overwrite=True)
        replace(self, _files=files).write_summary(folder, x)

    def write_summary(self, folder: Path, x: str | None = None) -> None:
        """Of these runs, which are in the folder, and of all others there."""
        whole = self._against(x)._with_rest_of(folder)
        for path in (folder / name for name in SUMMARY_FILES):
            write_atomically(path, whole.to_bytes(path.suffix, *self._USUAL_PLOTS))

    def _against(self, x: str | None) -> "SweepResult":
        if x is not None and not (isinstance(x, str) and x in OF_A_RUN):
            raise InputError(f"x must be one of {', '.join(OF_A_RUN)}, not {str(x)[:40]!r}")
        return replace(self, _x=x)

    def _table(self) -> tuple[Sequence[str], list[Row]]:
        return summary(self.runs, self._points, self._gaps())

    def _wide_table(self) -> Any:
        from ..export.frames import estimates_by_run  # pandas takes a while to import

        return estimates_by_run(self.runs, self._points)

    def _figures(self, name: str) -> list[Figure]:
        runs = [PlottedRun.of(run)._replace(from_atlas=False) for run in self]
        return [sweep_figure(_LAWS.get(name, laws.COLLAPSE), runs, self._x)]

    def _text(self) -> str:
        return text.table(self.runs, grid.identifying_names(self._points))

    def _html(self) -> str:
        rows = display.table(
            text.sweep_rows(self.runs, grid.identifying_names(self._points)), headed=True
        )
        return rows + display.paragraph([text.SWEEP_KEY])


def _keyed(figure: Figure) -> Figure:
    """A plot has no room for the figure's note, but must say what is not measured."""
    if any(trace.hollow for trace in figure.traces):
        return figure._replace(title=f"{figure.title}\n(open symbols: inferred from τ_rot)")
    return figure
