"""Tidy CSV: one row for each measured number, with its error and unit."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..measure.results import Estimate, Others
from ..runs.snapshot import ESTIMATE_NAMES, STRUCTURE_NAMES, Snapshot
from ..storage.schema import LATER_LABELS

_RUN_COLUMNS = ("n_star", "pe", "seed", *LATER_LABELS)
# Later parameters come last, so that no column ever moves.
COLUMNS = (
    "n_star", "pe", "seed", "quantity", "kl", "t (tau_rot0)", "value", "error", "unit",
    "dt (tau_rot0)", "method", "step_bias", *LATER_LABELS,
)  # fmt: skip
SUMMARY_COLUMNS = tuple(column for column in COLUMNS if column not in ("kl", "t (tau_rot0)"))
UNITS = {
    "tau_rot": "tau_rot0",
    "d_parallel": "L^2/tau_rot0",
    "d_perp": "L^2/tau_rot0",
    "d_eff": "L^2/tau_rot0",
    "tube_diameter": "L",
    "msd": "L^2",
    "msd_parallel": "L^2",
    "msd_perp": "L^2",
    "speed": "L/tau_rot0",
    "pressure": "kT/v",
}

Row = dict[str, object]


def run_csv(snapshot: Snapshot) -> str:
    """The estimates, then the curves, and last the ISF at each of the snapshot's wavenumbers."""
    return csv_text(COLUMNS, [*estimate_rows(snapshot), *curve_rows(snapshot)])


def summary_csv(snapshots: Iterable[Snapshot]) -> str:
    """The estimates of many runs."""
    rows = [row for snapshot in snapshots for row in estimate_rows(snapshot)]
    return csv_text(SUMMARY_COLUMNS, rows)


def _row(snapshot: Snapshot, quantity: str, value: float | None, error: float | None) -> Row:
    run = {name: getattr(snapshot.parameters, name) for name in _RUN_COLUMNS}
    unit = UNITS.get(quantity.removeprefix("others_"), "dimensionless")
    return {**run, "quantity": quantity, "value": value, "error": error, "unit": unit}


def kinds(snapshot: Snapshot) -> dict[str, Snapshot | Others]:
    """By what goes before the names of their quantities."""
    return {"": snapshot, "others_": snapshot.others} if snapshot.others else {"": snapshot}


def _estimate_row(snapshot: Snapshot, quantity: str, estimate: Estimate, dt: float | None) -> Row:
    row = _row(snapshot, quantity, estimate.value, estimate.error)
    if estimate.value is None:
        return row | {"method": "not available"}
    return row | {"dt (tau_rot0)": dt, "method": estimate.method, "step_bias": estimate.step_bias}


def estimate_rows(snapshot: Snapshot) -> Iterator[Row]:
    for prefix, kind in kinds(snapshot).items():
        at_zero = kind.estimates.tau_rot.method in ("extrapolated", "provisional")
        for name in ESTIMATE_NAMES:
            # The tube diameter comes from several steps of the ladder, and so has none of its own.
            dt = None if name == "tube_diameter" else 0.0 if at_zero else snapshot.plan.dt
            yield _estimate_row(snapshot, prefix + name, getattr(kind.estimates, name), dt)
        if speed := kind.estimates.speed:
            yield _estimate_row(snapshot, "speed", speed, 0.0 if at_zero else snapshot.plan.dt)
    if structure := snapshot.structure:
        for name in STRUCTURE_NAMES:
            yield _estimate_row(snapshot, name, getattr(structure, name), snapshot.plan.dt)
        for name in ("volume_fraction", "settled", "ordered"):
            yield _row(snapshot, name, float(getattr(structure, name)), None)


def curve_rows(snapshot: Snapshot) -> Iterator[Row]:
    for prefix, kind in kinds(snapshot).items():
        curves = kind.curves
        no_errors, exponents = curves.t * math.nan, ("exponent_parallel", "exponent_perp")
        series: list[tuple[Any, ...]] = [
            *((n, None, *getattr(curves, n)) for n in ("msd", "ocf", "msd_parallel", "msd_perp")),
            *((n, None, getattr(curves, n), no_errors) for n in exponents),
            *(("isf", kl, *curves.isf(kl)) for kl in snapshot.kl),
        ]
        for name, kl, values, errors in series:
            for t, dt, value, error in zip(curves.t, curves.dt, values, errors, strict=True):
                where = {"kl": kl, "t (tau_rot0)": t, "dt (tau_rot0)": dt, "method": "measured"}
                yield _row(snapshot, prefix + name, value, error) | where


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
