"""An analysis as tables and as JSON."""

import math
from collections.abc import Iterator
from typing import Any

from ..arrays import Floats, json_numbers
from ..cautions import as_json
from ..export.table import Row
from ..measure.results import Series
from ..quantities import CURVES, QUANTITIES
from .analysis import Analysis

COLUMNS = ("quantity", "k", "t", "value", "error", "theory", "unit", "note", "warning_codes")


def _curves(analysis: Analysis) -> Iterator[tuple[str, float | None, Series, Floats | None]]:
    """The name, k, the data and the theory."""
    curves, theory = analysis.curves, analysis.theory
    for name in CURVES:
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


def as_dict(analysis: Analysis) -> dict[str, Any]:
    parts: list[dict[str, Any]] = [{**dict.fromkeys(CURVES), "isf": {}} for _ in range(3)]
    for name, k, data, exact in _curves(analysis):
        for part, values in zip(parts, (*data, exact), strict=True):
            place, key = (part, name) if k is None else (part["isf"], f"{k:.12g}")
            place[key] = None if values is None else json_numbers(values)
    about = ("tracks", "points", "dimensions", "length_unit", "time_unit")
    lags = {
        "t": json_numbers(analysis.curves.t),
        "pairs": analysis.curves.pairs.astype(int).tolist(),
    }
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
        **as_json(analysis.warnings),
    }


def rows(analysis: Analysis) -> Iterator[Row]:
    """One for each number, as in a run's table, and last the warnings."""
    for name, (value, error, unit, _, note) in analysis.estimates.items():
        yield {"quantity": name, "value": value, "error": error, "unit": unit, "note": note}
    length, lags = analysis.length_unit, analysis.curves.t
    for name, k, data, exact in _curves(analysis):
        unit = QUANTITIES[name].unit(length) or "dimensionless"
        note = f"t in {analysis.time_unit}" + ("" if k is None else f", k in 1/{length}")
        for numbers in zip(lags, *data, lags * math.nan if exact is None else exact, strict=True):
            yield dict(zip(COLUMNS, (name, k, *numbers, unit, note), strict=False))
    for warning in analysis.warnings:
        yield {
            "quantity": "warning",
            "note": f"Warning: {warning}",
            "warning_codes": str(warning.code),
        }
