"""A fit, as `needles.fit_files` and `needles.fit_isf` give it."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..export.table import Row, csv_text
from ..figures.model import Figure
from ..results import display
from ..results.base import Result
from . import figures, report
from .global_fit import GlobalFit


class FitResult(GlobalFit, Result):
    """The `estimates`, `curves` and `warnings` of a fit. docs/fit.md describes it."""

    PLOTS, _USUAL_PLOTS = ("fit", "residuals", "amplitudes", "data"), ("fit", "residuals")

    as_dict = GlobalFit.to_dict

    def to_bytes(self, ending: str, *names: str) -> bytes:
        """A table has the parameters and the warnings as comments, and can be fitted again."""
        if ending != ".csv":
            return super().to_bytes(ending, *names)
        comments = [f"model: {self.model}", f"dimensions: {self.dimensions}"]
        comments += [f"{name}: {report.spelled(one)}" for name, one in self.estimates.items()]
        comments += [f"warning {warning.code}: {warning}" for warning in self.warnings]
        columns, rows = self._table()
        table = csv_text(columns, ({key: f"{x:.10g}" for key, x in row.items()} for row in rows))
        return "".join([*(f"# {comment}\n" for comment in comments), table]).encode()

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
        return figures.of_data(self.measurement) if name == "data" else figures.of_fit(self)[name]

    def _text(self) -> str:
        return report.summary(self)

    def _html(self) -> str:
        rows = display.table(report.estimate_rows(self.estimates))
        return (
            display.paragraph(report.heading(self))
            + rows
            + display.paragraph(report.verdicts(self))
        )
