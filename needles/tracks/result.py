"""An analysis of tracks, as `needles.analyse` gives it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from ..arrays import Floats, json_numbers
from ..cautions import Caution, as_json
from ..errors import InputError
from ..export.table import Row, csv_text
from ..export.text import aligned
from ..figures.model import Figure
from ..fit.crowding import Crowding, implied_crowding
from ..fit.report import as_text, estimate_rows
from ..fit.uncertainty import Fitted
from ..measure.results import Series
from ..quantities import CURVES, QUANTITIES
from ..results import display
from ..results.base import ByName, Result
from ..units import D_MEAN, D_PARALLEL
from .choices import Choices
from .curves import TrackCurves
from .estimates import FITTED
from .figures import NAMES, figures, speeds_figure
from .observed import NOT_SEEN
from .options import Wavenumbers, wavenumbers
from .population import Population
from .theory import Theory

if TYPE_CHECKING:
    from pandas import DataFrame

_COLUMNS = (
    "quantity", "k", "t", "value", "error", "theory", "unit", "note", "warning_codes", "track"
)  # fmt: skip
_OF_THE_MODEL = (*FITTED, "circling_rate", "reversal_rate")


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
    population: Population  # of all tracks, even if only the swimmers are analysed
    choices: Choices
    simulation: Crowding | None = None  # where a front end shows one

    PLOTS, _USUAL_PLOTS = (*NAMES, "speeds"), NAMES

    def per_track(self) -> "DataFrame":
        """A row for each track: its length, speed and straightness, and whether it swims."""
        import pandas as pd

        return pd.DataFrame(self.population.table()).astype({"speed": float})

    def per_track_csv(self) -> bytes:
        """That table for a spreadsheet, with the units in its headings."""
        table, units = self.population.table(), self.track_units()
        table["track"] = [as_text(name) for name in table["track"]]
        headings = [f"{name} ({units[name]})" if name in units else name for name in table]
        rows = zip(*table.values(), strict=True)
        return csv_text(headings, (dict(zip(headings, row, strict=True)) for row in rows)).encode()

    def sections(self) -> tuple[dict[str, Fitted], dict[str, Fitted]]:
        """The estimates that need no model, and the fitted ones that are worth a row."""
        shown = {name: one for name, one in self.estimates.items() if one.note != NOT_SEEN}
        fitted = {name: one for name, one in shown.items() if name in _OF_THE_MODEL}
        return {name: one for name, one in shown.items() if name not in fitted}, fitted

    def census(self) -> str:
        """How many tracks swim, in words."""
        counts = self.population.counts()
        return "Tracks: " + ", ".join(f"{n:,} {kind}" for kind, n in counts.items() if n) + "."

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
        edges, counts = self.population.distribution()
        return {
            **{name: getattr(self, name) for name in about},
            "estimates": {
                name: {key: getattr(found, key) for key in ("value", "error", "unit", "note")}
                for name, found in self.estimates.items()
            },
            "curves": lags | parts[0],
            "curve_errors": parts[1],
            "theory": parts[2],
            "per_track": self.population.table(),
            "track_counts": self.population.counts(),
            "speed_distribution": {
                "edges": edges.tolist(),
                "counts": {kind: tracks.tolist() for kind, tracks in counts.items()},
            },
            "choices": asdict(self.choices),
            "simulation": self.simulation and self.simulation.to_dict(),
            "understood": list(self.understood),
            **as_json(self.warnings),
        }

    def plot(self, *names: str, k: Wavenumbers = None) -> Any:
        """HoloViews plots with the theory: "msd", "ocf", "body" and "isf", or by default all.

        "speeds" is the distribution of speeds. `k` sets the wavenumbers of the ISF.
        """
        if not (found := replace(self, k=wavenumbers(k) or self.k)._chosen(names or NAMES)):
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
        yield from self._population_rows()
        if self.simulation:
            for name, number in self.simulation.numbers().items():
                yield {"quantity": name, "value": number, "note": " ".join(self.simulation.remarks)}
        for said in self.understood:
            yield {"quantity": "understood", "note": as_text(said)}
        for warning in self.warnings:
            yield {
                "quantity": "warning",
                "note": f"Warning: {warning}",
                "warning_codes": str(warning.code),
            }

    def track_units(self) -> dict[str, str]:
        """Of those columns of `per_track` that have one."""
        length, time = self.length_unit, self.time_unit
        speed = f"{length}/{time}"
        return {"duration": time, "path_length": length, "frame_speed": speed, "speed": speed}

    def _population_rows(self) -> Iterator[Row]:
        table, units = self.population.table(), self.track_units()
        edges, counts = self.population.distribution()
        for kind, tracks in counts.items():
            for low, high, count in zip(edges, edges[1:], tracks.tolist(), strict=False):
                if count:
                    note = f"{kind}, from {low:.6g} to {high:.6g} {units['speed']}"
                    yield {"quantity": "speed_distribution", "value": count, "note": note}
        names, states = [as_text(name) for name in table.pop("track")], table.pop("state")
        for column, values in table.items():
            about = {"quantity": f"track_{column}", "unit": units.get(column, "dimensionless")}
            for name, state, value in zip(names, states, values, strict=True):
                yield {**about, "value": value, "note": state, "track": name}

    def _wide_table(self) -> dict[str, Floats]:
        columns = {"t": self.curves.t, "pairs": self.curves.pairs.astype(int)}
        for name, k, data, _ in self._each_curve():
            heading = name if k is None else f"{name}_{k:.12g}"
            columns |= {heading: data.value, f"{heading}_error": data.error}
        return columns

    def _figures(self, name: str) -> list[Figure]:
        if name == "speeds":
            return [speeds_figure(self.population, self.track_units()["speed"])]
        return figures(self.curves, self.theory, self.k, self.length_unit, self.time_unit, [name])

    def _text(self) -> str:
        seen, fitted = self.sections()
        rows = aligned(estimate_rows(seen | fitted), "  ")
        lines = ["Without a model", *rows[: len(seen)], f"  {self.census()}"]
        return "\n".join(
            ["\n  ".join(self.understood), "", *lines, "", "Fitted", *rows[len(seen) :]]
        )

    def _html(self) -> str:
        understood = display.paragraph([*self.understood, self.census()], quoted=True)
        return understood + "".join(display.table(estimate_rows(x)) for x in self.sections())
