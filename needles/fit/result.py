"""A fit, as `needles.fit_files` and `needles.fit_isf` give it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ..cautions import Caution, as_json
from ..export.table import Row, csv_text
from ..figures.model import Figure
from ..results import display
from ..results.base import ByName, Result
from . import figures, report
from .cautions import MOTION
from .comparison import Comparison
from .crowding import Crowding
from .curves import FittedCurve
from .measurement import Measurement
from .models import SPREAD, model_named
from .selection import LeftOut
from .uncertainty import Fitted


@dataclass(frozen=True, repr=False)
class FitResult(Result):
    """The `estimates`, `curves` and `warnings` of a fit. docs/fit.md describes it."""

    model: str
    estimates: ByName[Fitted]
    correlations: dict[str, dict[str, float]]  # between the parameters that were not fixed
    curves: tuple[FittedCurve, ...]
    reduced_chi_squared: float | None  # only where the data came with errors
    warnings: tuple[Caution, ...]
    measurement: Measurement
    dimensions: int = 3  # as the model assumed
    left_out: LeftOut = ()
    comparisons: tuple[Comparison, ...] = ()
    simulation: Crowding | None = None  # where a front end shows one

    PLOTS, _USUAL_PLOTS = ("fit", "residuals", "amplitudes", "data"), ("fit", "residuals")

    def to_dict(self) -> dict[str, Any]:
        """The object that `needles fit --json` prints."""
        curves, measurement = self.curves, self.measurement
        lags = np.concatenate([curve.t for curve in curves])
        return {
            "model": self.model,
            "dimensions": self.dimensions,
            "estimates": {name: fitted._asdict() for name, fitted in self.estimates.items()},
            "correlations": self.correlations,
            "reduced_chi_squared": self.reduced_chi_squared,
            **as_json(self.warnings),
            "comparisons": [comparison._asdict() for comparison in self.comparisons],
            "simulation": self.simulation and self.simulation.to_dict(),
            "data": {
                "kind": measurement.kind,
                "units": {"length": measurement.length_unit, "time": measurement.time_unit},
                "points": lags.size,
                "t_range": [float(lags.min()), float(lags.max())],
                "q": [curve.q for curve in curves],
                "amplitude": [curve.amplitude for curve in curves],
                "background": [curve.background for curve in curves],
                "left_out": [{"q": q, "reason": reason} for q, reason in self.left_out],
                "notices": [
                    *measurement.understood,
                    *measurement.notices,
                    *map(str, measurement.warnings),
                ],
            },
        }

    as_dict = to_dict

    def to_bytes(self, ending: str, *names: str) -> bytes:
        """A table has all else as comments, and can be fitted again."""
        if ending != ".csv":
            return super().to_bytes(ending, *names)
        comments = [f"model: {self.model}", f"dimensions: {self.dimensions}"]
        comments += [f"{name}: {report.spelled(one)}" for name, one in self.estimates.items()]
        comments += [f"warning {warning.code}: {warning}" for warning in self.warnings]
        comments += self._remarks()
        comments = [report.as_text(" ".join(comment.split()), ",;") for comment in comments]
        columns, rows = self._table()
        table = csv_text(columns, ({key: f"{x:.10g}" for key, x in row.items()} for row in rows))
        return "".join([*(f"# {comment}\n" for comment in comments), table]).encode()

    def _remarks(self) -> Iterator[str]:
        data = self.measurement
        yield f"fitted: {report.scope(data, self.curves, self.reduced_chi_squared)}"
        yield from (f"left out: {one}" for one in report.omissions(data, self.left_out))
        yield from (f"other models, {line}" for line in report.verdicts(self.comparisons))
        for one, other in combinations(self.correlations, 2):
            yield f"correlation of {one} and {other}: {self.correlations[one][other]:.2f}"
        yield from (f"understood: {line}" for line in (*data.understood, *data.notices))
        if self.simulation:
            numbers = self.simulation.numbers()
            yield from (f"simulation {name}: {value:.4g}" for name, value in numbers.items())
            yield from (f"simulation: {remark}" for remark in self.simulation.remarks)

    def _table(self) -> tuple[Sequence[str], Iterator[Row]]:
        data = self.measurement
        axes = f"q (1/{data.length_unit})", f"t ({data.time_unit})"
        columns = (*axes, data.kind, "error", "fit", "residual", "amplitude", "background")
        return columns, (
            dict(zip(columns, (c.q, *point, c.amplitude, c.background), strict=True))
            for c in self.curves
            for point in zip(c.t, c.values, c.sigmas, c.fit, c.residuals, strict=True)
        )

    def _wide_table(self) -> Any:
        tidy = self.to_dataframe()
        q, t, *measured = tidy.columns[:5]
        wide = tidy.pivot(index=t, columns=q, values=measured)
        return wide.set_axis([f"{name}_{k:.12g}" for name, k in wide], axis=1).reset_index(
            names="t"
        )

    def _figures(self, name: str) -> list[Figure]:
        if name == "data":
            return figures.of_data(self.measurement)
        return figures.of_fit(self.measurement, self.curves)[name]

    def _heading(self) -> list[str]:
        model = model_named(self.model, self.dimensions, SPREAD in self.estimates)
        lines = [
            f"Model {model.name}: {model.summary}, {MOTION[self.dimensions]}",
            f"Fitted {report.scope(self.measurement, self.curves, self.reduced_chi_squared)}",
        ]
        if omissions := report.omissions(self.measurement, self.left_out):
            lines += [f"Left out {one}" for one in omissions]
            lines.append("--all-q, or --q-min and --q-max, fits them too.")
        return lines

    def _text(self) -> str:
        lines = [*self._heading(), ""]
        lines += [f"  {name:<18} {report.spelled(one)}" for name, one in self.estimates.items()]
        if self.comparisons:
            lines += [
                "",
                "Other models",
                *(f"  {line}" for line in report.verdicts(self.comparisons)),
            ]
        if len(self.correlations) > 1:
            lines += ["", "Correlations"]
            for name, row in self.correlations.items():
                lines.append(f"  {name:<18}" + "".join(f" {value:+.2f}" for value in row.values()))
        return "\n".join(lines)

    def _html(self) -> str:
        rows = display.table(report.estimate_rows(self.estimates))
        verdicts = display.paragraph(report.verdicts(self.comparisons))
        return display.paragraph(self._heading()) + rows + verdicts
