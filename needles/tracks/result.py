"""An analysis of tracks, as `needles.analyse` gives it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..export.table import Row
from ..export.text import aligned
from ..figures.model import Figure
from ..fit.report import estimate_rows
from ..results import display
from ..results.base import Result
from . import report
from .analysis import Analysis, Wavenumbers, wavenumbers
from .figures import NAMES, figures


class TrackResult(Analysis, Result):
    """The `estimates`, `curves` and `warnings` of tracks. docs/tracks.md describes it."""

    PLOTS = NAMES

    def to_dict(self) -> dict[str, Any]:
        """What `needles analyse --json` prints."""
        return report.as_dict(self)

    def plot(self, *names: str, k: Wavenumbers = None) -> Any:
        """HoloViews plots with the theory: "msd", "ocf", "body" and "isf", or by default all.

        `k` sets the wavenumbers of the ISF.
        """
        if not (found := replace(self, k=wavenumbers(k) or self.k)._chosen(names)):
            raise InputError("that plot needs an orientation, which these tracks do not have")
        return display.plots(found)

    def _table(self) -> tuple[Sequence[str], Iterator[Row]]:
        return report.COLUMNS, report.rows(self)

    def _wide_table(self) -> Any:
        return report.by_lag(self)

    def _figures(self, name: str) -> list[Figure]:
        return figures(self, (name,))

    def _text(self) -> str:
        rows = aligned(estimate_rows(self.estimates), "  ")
        return "\n".join(["\n  ".join(self.understood), "", *rows])

    def _html(self) -> str:
        understood = display.paragraph(self.understood, quoted=True)
        return understood + display.table(estimate_rows(self.estimates))
