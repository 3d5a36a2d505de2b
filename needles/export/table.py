"""Tidy CSV: one row for each measured number, with its error and unit."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..cautions import Caution, as_cells
from ..measure.results import CURVE_NAMES, EXPONENT_NAMES, Estimate, Method, Others
from ..parameters import OF_A_RUN, Parameters
from ..quantities import OF_A_THICK_CROWD, QUANTITIES
from ..runs.grid import varied
from ..runs.snapshot import Snapshot
from ..storage.schema import LATER_LABELS

_RUN_COLUMNS = ("n_star", "pe", "seed", *LATER_LABELS)
# Later parameters come last, so that no column ever moves.
COLUMNS = tuple(dict.fromkeys((
    "n_star", "pe", "seed", "quantity", "kl", "t (tau_rot0)", "value", "error", "unit",
    "dt (tau_rot0)", "method", "step_bias", "crowd", "swimmer_share", "thickness",
    "warning_codes", "warnings", *LATER_LABELS,
)))  # fmt: skip
SUMMARY_COLUMNS = tuple(column for column in COLUMNS if column not in ("kl", "t (tau_rot0)"))
# A summary has these too, where they vary. `error` is taken: it is that of the value.
_OPTION_COLUMNS = {name: name for name in OF_A_RUN if name not in _RUN_COLUMNS} | {
    "error": "target_error"
}

Row = dict[str, object]


def kinds(snapshot: Snapshot) -> dict[str, Snapshot | Others]:
    """By what goes before the names of their quantities."""
    return {"": snapshot, "others_": snapshot.others} if snapshot.others else {"": snapshot}


def run_rows(snapshot: Snapshot) -> list[Row]:
    """The estimates, then the curves, and last the ISF at each of the snapshot's wavenumbers."""
    about = _about(snapshot) | {"warnings": None}  # the codes will do for so many rows
    return [*estimate_rows(snapshot), *(about | row for row in _curve_rows(snapshot))]


def estimate_rows(snapshot: Snapshot) -> list[Row]:
    about = _about(snapshot)
    return [about | row for row in _estimate_rows(snapshot)]


def option_columns(points: Sequence[Parameters]) -> dict[str, str]:
    """By parameter, the further columns that it takes to tell these points apart."""
    return {name: _OPTION_COLUMNS[name] for name in varied(points) if name in _OPTION_COLUMNS}


def summary(
    snapshots: Sequence[Snapshot], points: Sequence[Parameters], gaps: Iterable[Caution]
) -> tuple[Sequence[str], list[Row]]:
    """The columns and rows for the `snapshots` that a sweep of these `points` has come to."""
    options, rows = option_columns(points), []
    for snapshot in snapshots:
        own = {column: getattr(snapshot.parameters, name) for name, column in options.items()}
        rows += [row | own for row in estimate_rows(snapshot)]
    rows += [{"quantity": "warning", **as_cells([gap])} for gap in gaps]
    return (*SUMMARY_COLUMNS, *options.values()), rows


def _about(snapshot: Snapshot) -> Row:
    run = {name: getattr(snapshot.parameters, name) for name in _RUN_COLUMNS}
    return run | as_cells(snapshot.warnings)


def _row(quantity: str, value: float | None, error: float | None) -> Row:
    known = QUANTITIES.get(quantity.removeprefix("others_"))
    unit = known and known.unit(time="tau_rot0").replace("²", "^2")
    return {"quantity": quantity, "value": value, "error": error, "unit": unit or "dimensionless"}


def _estimate_row(quantity: str, estimate: Estimate, dt: float | None) -> Row:
    row, method = _row(quantity, estimate.value, estimate.error), estimate.method.value
    if estimate.value is None:
        return row | {"method": "not available"}
    return row | {"dt (tau_rot0)": dt, "method": method, "step_bias": estimate.step_bias}


def _estimate_rows(snapshot: Snapshot) -> Iterator[Row]:
    for prefix, kind in kinds(snapshot).items():
        at_zero = kind.estimates.tau_rot.method in (Method.EXTRAPOLATED, Method.PROVISIONAL)
        for name, estimate in kind.estimates.items():
            # The tube diameter comes from several steps of the ladder, and so has none of its own.
            dt = None if name == "tube_diameter" else 0.0 if at_zero else snapshot.plan.dt
            yield _estimate_row(prefix + name, estimate, dt)
    if structure := snapshot.structure:
        for name in OF_A_THICK_CROWD:
            yield _estimate_row(name, getattr(structure, name), snapshot.plan.dt)
        for name in ("volume_fraction", "settled", "ordered"):
            yield _row(name, float(getattr(structure, name)), None)


def _curve_rows(snapshot: Snapshot) -> Iterator[Row]:
    for prefix, kind in kinds(snapshot).items():
        curves = kind.curves
        series: list[tuple[Any, ...]] = [
            *((name, None, *getattr(curves, name)) for name in CURVE_NAMES),
            *((name, None, getattr(curves, name), curves.t * math.nan) for name in EXPONENT_NAMES),
            *(("isf", kl, *curves.isf(kl)) for kl in snapshot.kl),
        ]
        for name, kl, values, errors in series:
            for t, dt, value, error in zip(curves.t, curves.dt, values, errors, strict=True):
                where = {"kl": kl, "t (tau_rot0)": t, "dt (tau_rot0)": dt, "method": "measured"}
                yield _row(prefix + name, value, error) | where


def _cell(value: object) -> object:
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0") if math.isfinite(value) else None
    return value


def csv_text(columns: Sequence[str], rows: Iterable[Row]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return stream.getvalue()
