"""An analysis in words and as files."""

import json
import math
from collections.abc import Iterator
from typing import Any

from ..arrays import Floats
from ..export.table import Row, csv_text
from ..fit.report import spelled
from ..measure.results import Series
from .analysis import Analysis
from .cautions import CURVE_NAMES
from .estimates import ESTIMATES

COLUMNS = ("quantity", "k", "t", "value", "error", "theory", "unit", "note")


def estimate_rows(analysis: Analysis) -> list[list[str]]:
    return [
        [meaning, symbol, spelled(analysis.estimates[name])]
        for name, (symbol, meaning, _) in ESTIMATES.items()
    ]


def summary(analysis: Analysis) -> str:
    rows = [
        f"  {meaning:20}{symbol:7}{value}" for meaning, symbol, value in estimate_rows(analysis)
    ]
    return "\n".join([*rows, *(f"\nWarning: {warning}" for warning in analysis.warnings)])


def _curves(analysis: Analysis) -> Iterator[tuple[str, float | None, Series, Floats | None]]:
    """The name, k, the data and the theory."""
    curves, theory = analysis.curves, analysis.theory
    for name in CURVE_NAMES:
        if (data := getattr(curves, name)) is not None:
            yield name, None, data, theory.curve(name, curves.t)
    for k in analysis.k:
        yield "isf", k, curves.isf(k), theory.isf(k, curves.t)


def by_lag(analysis: Analysis) -> dict[str, Floats]:
    columns = {"t": analysis.curves.t, "pairs": analysis.curves.pairs.astype(int)}
    for name, k, data, _ in _curves(analysis):
        heading = name if k is None else f"{name}_{k:.12g}"
        columns |= {heading: data.value, f"{heading}_error": data.error}
    return columns


def _numbers(values: Floats | None) -> list[float | None] | None:
    return None if values is None else [x if math.isfinite(x) else None for x in values.tolist()]


def as_dict(analysis: Analysis) -> dict[str, Any]:
    parts: list[dict[str, Any]] = [{**dict.fromkeys(CURVE_NAMES), "isf": {}} for _ in range(3)]
    for name, k, data, exact in _curves(analysis):
        for part, values in zip(parts, (*data, exact), strict=True):
            (part if k is None else part["isf"])[name if k is None else f"{k:.12g}"] = _numbers(
                values
            )
    about = ("tracks", "points", "dimensions", "length_unit", "time_unit")
    lags = {"t": _numbers(analysis.curves.t), "pairs": analysis.curves.pairs.astype(int).tolist()}
    return {
        **{name: getattr(analysis, name) for name in about},
        "estimates": {
            name: {key: getattr(found, key) for key in ("value", "error", "unit", "note")}
            for name, found in analysis.estimates.items()
        },
        "curves": lags | parts[0],
        "curve_errors": parts[1],
        "theory": parts[2],
        "understood": list(analysis.understood),
        "warnings": list(analysis.warnings),
    }


def as_json(analysis: Analysis) -> str:
    return json.dumps(as_dict(analysis), allow_nan=False)


def rows(analysis: Analysis) -> Iterator[Row]:
    """One for each number, as in a run's table, and last the warnings."""
    for name, (value, error, unit, _, note) in analysis.estimates.items():
        yield {"quantity": name, "value": value, "error": error, "unit": unit, "note": note}
    length, lags = analysis.length_unit, analysis.curves.t
    for name, k, data, exact in _curves(analysis):
        unit = f"{length}²" if name.startswith("msd") else "dimensionless"
        note = f"t in {analysis.time_unit}" + f", k in 1/{length}" * (k is not None)
        for numbers in zip(lags, *data, lags * math.nan if exact is None else exact, strict=True):
            yield dict(zip(COLUMNS, (name, k, *numbers, unit, note), strict=True))
    for warning in analysis.warnings:
        yield {"quantity": "warning", "note": f"Warning: {warning}"}


def as_csv(analysis: Analysis) -> str:
    return csv_text(COLUMNS, rows(analysis))
