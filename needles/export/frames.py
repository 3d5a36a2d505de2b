"""Results as pandas tables."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ..parameters import PHYSICS
from ..runs.snapshot import ESTIMATE_NAMES, Snapshot
from .table import COLUMNS, SUMMARY_COLUMNS, Row, curve_rows, estimate_rows

_MAY_BE_EMPTY = ("kl", "t (tau_rot0)", "value", "error", "dt (tau_rot0)", "step_bias")


def of_run(snapshot: Snapshot) -> pd.DataFrame:
    return _tidy([*estimate_rows(snapshot), *curve_rows(snapshot)], COLUMNS)


def of_sweep(snapshots: Iterable[Snapshot]) -> pd.DataFrame:
    return _tidy([row for one in snapshots for row in estimate_rows(one)], SUMMARY_COLUMNS)


def _tidy(rows: list[Row], columns: Sequence[str]) -> pd.DataFrame:
    numbers = {name: float for name in _MAY_BE_EMPTY if name in columns}
    return pd.DataFrame(rows, columns=list(columns)).astype(numbers)


def curves_by_lag(snapshot: Snapshot) -> pd.DataFrame:
    curves = snapshot.curves
    series = {name: getattr(curves, name) for name in ("msd", "ocf", "msd_parallel", "msd_perp")}
    series |= {f"isf_{k:.12g}": curves.isf(k) for k in snapshot.kl}
    columns = {"t": curves.t, "dt": curves.dt}
    for name, (value, error) in series.items():
        columns |= {name: value, f"{name}_error": error}
    exponents = {name: getattr(curves, name) for name in ("exponent_parallel", "exponent_perp")}
    return pd.DataFrame(columns | exponents)


def estimates_by_run(snapshots: Sequence[Snapshot]) -> pd.DataFrame:
    names = (*PHYSICS, "seed", "quality")
    table = pd.DataFrame({n: [getattr(one.parameters, n) for one in snapshots] for n in names})
    for name in ESTIMATE_NAMES:
        found = [getattr(one.estimates, name) for one in snapshots]
        table[name] = pd.Series([one.value for one in found], dtype=float)
        table[f"{name}_error"] = pd.Series([one.error for one in found], dtype=float)
        table[f"{name}_method"] = [None if one.value is None else one.method for one in found]
    return table
