"""Results as pandas tables."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ..measure.results import Curves
from ..parameters import PHYSICS
from ..runs.snapshot import ESTIMATE_NAMES, STRUCTURE_NAMES, Snapshot
from .table import COLUMNS, SUMMARY_COLUMNS, Row, curve_rows, estimate_rows, kinds

_MAY_BE_EMPTY = ("kl", "t (tau_rot0)", "value", "error", "dt (tau_rot0)", "step_bias")


def of_run(snapshot: Snapshot) -> pd.DataFrame:
    return _tidy([*estimate_rows(snapshot), *curve_rows(snapshot)], COLUMNS)


def of_sweep(snapshots: Iterable[Snapshot]) -> pd.DataFrame:
    return _tidy([row for one in snapshots for row in estimate_rows(one)], SUMMARY_COLUMNS)


def _tidy(rows: list[Row], columns: Sequence[str]) -> pd.DataFrame:
    numbers = {name: float for name in _MAY_BE_EMPTY if name in columns}
    return pd.DataFrame(rows, columns=list(columns)).astype(numbers)


def curves_by_lag(snapshot: Snapshot) -> pd.DataFrame:
    tables = [
        _curves_by_lag(kind.curves, snapshot.kl).set_index("t").add_prefix(prefix)
        for prefix, kind in kinds(snapshot).items()
    ]
    return pd.concat(tables, axis=1).sort_index().reset_index()


def _curves_by_lag(curves: Curves, kl: Sequence[float]) -> pd.DataFrame:
    series = {name: getattr(curves, name) for name in ("msd", "ocf", "msd_parallel", "msd_perp")}
    series |= {f"isf_{k:.12g}": curves.isf(k) for k in kl}
    columns = {"t": curves.t, "dt": curves.dt}
    for name, (value, error) in series.items():
        columns |= {name: value, f"{name}_error": error}
    exponents = {name: getattr(curves, name) for name in ("exponent_parallel", "exponent_perp")}
    return pd.DataFrame(columns | exponents)


def estimates_by_run(snapshots: Sequence[Snapshot]) -> pd.DataFrame:
    names = (*PHYSICS, "seed", "quality")
    table = pd.DataFrame({n: [getattr(one.parameters, n) for one in snapshots] for n in names})
    runs = [{str(row["quantity"]): row for row in estimate_rows(one)} for one in snapshots]
    for name in dict.fromkeys((*ESTIMATE_NAMES, *(name for run in runs for name in run))):
        rows = [run.get(name, {}) for run in runs]
        table[name] = pd.Series([row.get("value") for row in rows], dtype=float)
        if name.endswith((*ESTIMATE_NAMES, *STRUCTURE_NAMES, "speed")):
            table[f"{name}_error"] = pd.Series([row.get("error") for row in rows], dtype=float)
            methods = [None if row.get("value") is None else row["method"] for row in rows]
            table[f"{name}_method"] = methods
    return table
