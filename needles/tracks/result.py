"""An analysis of tracks, as `needles.analyse` gives it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..arrays import Floats, json_numbers
from ..cautions import Caution, as_json
from ..errors import InputError
from ..export.table import Row
from ..export.text import aligned
from ..figures.model import Figure
from ..fit.crowding import Crowding, implied_crowding
from ..fit.report import estimate_rows
from ..fit.uncertainty import Fitted
from ..measure.results import Series
from ..quantities import CURVES, QUANTITIES
from ..results import display
from ..results.base import ByName, Result
from ..units import D_MEAN, D_PARALLEL
from .curves import TrackCurves
from .figures import NAMES, figures
from .options import Wavenumbers, wavenumbers
from .theory import Theory

_COLUMNS = ("quantity", "k", "t", "value", "error", "theory", "unit", "note", "warning_codes")


@dataclass(frozen=True, repr=False)
class TrackResult(Result):
    """The `estimates`, `curves` and `warnings` of tracks. docs/tracks.md describes it."""

    tracks: int
    points: int
    dimensions: int
    length_unit: str
    time_unit: str
    k: tuple[float, ...]  # where the ISF is shown and exported
    curves: TrackCurves
    estimates: ByName[Fitted]
    theory: Theory
    understood: tuple[str, ...]
    warnings: tuple[Caution, ...]

    PLOTS = NAMES

    def crowding(self, length: object) -> Crowding:
        """The Pe and n* that simulate needles like these, which have this `length`."""
        found, mean, remarks = dict(self.estimates), self.estimates.diffusivity, []
        if found["d_parallel"].value is None and mean.value is not None:
            found["d_parallel"] = mean._replace(value=mean.value * D_PARALLEL / D_MEAN)
            remarks.append("D_∥ is inferred from D, as for a free slender rod.")
        if self.dimensions == 2:
            remarks.append("The simulation is in three dimensions, and these tracks in a plane.")
        crowding = implied_crowding(found, length)
        return crowding._replace(remarks=(*crowding.remarks, *remarks))

    def to_dict(self) -> dict[str, Any]:
        """What `needles analyse --json` prints."""
        parts: list[dict[str, Any]] = [{**dict.fromkeys(CURVES), "isf": {}} for _ in range(3)]
        for name, k, data, exact in self._each_curve():
            for part, values in zip(parts, (*data, exact), strict=True):
                place, key = (part, name) if k is None else (part["isf"], f"{k:.12g}")
                place[key] = None if values is None else json_numbers(values)
        about = ("tracks", "points", "dimensions", "length_unit", "time_unit")
        lags = {
            "t": json_numbers(self.curves.t),
            "pairs": self.curves.pairs.astype(int).tolist(),
        }
        return {
            **{name: getattr(self, name) for name in about},
            "estimates": {
                name: {key: getattr(found, key) for key in ("value", "error", "unit", "note")}
                for name, found in self.estimates.items()
            },
            "curves": lags | parts[0],
            "curve_errors": parts[1],
            "theory": parts[2],
            "understood": list(self.understood),
            **as_json(self.warnings),
        }

    def plot(self, *names: str, k: Wavenumbers = None) -> Any:
        """HoloViews plots with the theory: "msd", "ocf", "body" and "isf", or by default all.

        `k` sets the wavenumbers of the ISF.
        """
        if not (found := replace(self, k=wavenumbers(k) or self.k)._chosen(names)):
            raise InputError("that plot needs an orientation, which these tracks do not have")
        return display.plots(found)

    def _each_curve(self) -> Iterator[tuple[str, float | None, Series, Floats | None]]:
        """The name, k, the data and the theory."""
        curves, theory = self.curves, self.theory
        for name in CURVES:
            if (data := getattr(curves, name)) is not None:
                yield name, None, data, theory.curve(name, curves.t)
        for k in self.k:
            yield "isf", k, curves.isf(k), theory.isf(k, curves.t)

    def _table(self) -> tuple[Sequence[str], Iterator[Row]]:
        return _COLUMNS, self._rows()

    def _rows(self) -> Iterator[Row]:
        """One for each number, as in a run's table, and last the warnings."""
        for name, (value, error, unit, _, note) in self.estimates.items():
            yield {"quantity": name, "value": value, "error": error, "unit": unit, "note": note}
        length, lags = self.length_unit, self.curves.t
        for name, k, data, exact in self._each_curve():
            unit = QUANTITIES[name].unit(length) or "dimensionless"
            note = f"t in {self.time_unit}" + ("" if k is None else f", k in 1/{length}")
            line = lags * math.nan if exact is None else exact
            for numbers in zip(lags, *data, line, strict=True):
                yield dict(zip(_COLUMNS, (name, k, *numbers, unit, note), strict=False))
        for warning in self.warnings:
            yield {
                "quantity": "warning",
                "note": f"Warning: {warning}",
                "warning_codes": str(warning.code),
            }

    def _wide_table(self) -> dict[str, Floats]:
        columns = {"t": self.curves.t, "pairs": self.curves.pairs.astype(int)}
        for name, k, data, _ in self._each_curve():
            heading = name if k is None else f"{name}_{k:.12g}"
            columns |= {heading: data.value, f"{heading}_error": data.error}
        return columns

    def _figures(self, name: str) -> list[Figure]:
        return figures(self.curves, self.theory, self.k, self.length_unit, self.time_unit, [name])

    def _text(self) -> str:
        rows = aligned(estimate_rows(self.estimates), "  ")
        return "\n".join(["\n  ".join(self.understood), "", *rows])

    def _html(self) -> str:
        understood = display.paragraph(self.understood, quoted=True)
        return understood + display.table(estimate_rows(self.estimates))
