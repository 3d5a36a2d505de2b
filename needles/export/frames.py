"""Runs as wide pandas tables."""

from collections.abc import Sequence

import pandas as pd

from ..cautions import as_cells
from ..measure.results import CURVE_NAMES, EXPONENT_NAMES, Curves
from ..parameters import PHYSICS, Parameters
from ..quantities import OF_A_THICK_CROWD, OF_EVERY_RUN
from ..runs.snapshot import Snapshot
from .table import estimate_rows, kinds, option_columns


def curves_by_lag(snapshot: Snapshot) -> pd.DataFrame:
    tables = [
        _curves_by_lag(kind.curves, snapshot.kl).set_index("t").add_prefix(prefix)
        for prefix, kind in kinds(snapshot).items()
    ]
    return pd.concat(tables, axis=1).sort_index().reset_index()


def _curves_by_lag(curves: Curves, kl: Sequence[float]) -> pd.DataFrame:
    series = {name: getattr(curves, name) for name in CURVE_NAMES}
    series |= {f"isf_{k:.12g}": curves.isf(k) for k in kl}
    columns = {"t": curves.t, "dt": curves.dt}
    for name, (value, error) in series.items():
        columns |= {name: value, f"{name}_error": error}
    exponents = {name: getattr(curves, name) for name in EXPONENT_NAMES}
    return pd.DataFrame(columns | exponents)


def estimates_by_run(snapshots: Sequence[Snapshot], points: Sequence[Parameters]) -> pd.DataFrame:
    columns = {name: name for name in (*PHYSICS, "seed", "quality")} | option_columns(points)
    table = pd.DataFrame(
        {column: [getattr(one.parameters, n) for one in snapshots] for n, column in columns.items()}
    )
    runs = [{str(row["quantity"]): row for row in estimate_rows(one)} for one in snapshots]
    for name in dict.fromkeys((*OF_EVERY_RUN, *(name for run in runs for name in run))):
        rows = [run.get(name, {}) for run in runs]
        table[name] = pd.Series([row.get("value") for row in rows], dtype=float)
        if name.endswith((*OF_EVERY_RUN, *OF_A_THICK_CROWD, "speed")):
            table[f"{name}_error"] = pd.Series([row.get("error") for row in rows], dtype=float)
            methods = [None if row.get("value") is None else row["method"] for row in rows]
            table[f"{name}_method"] = methods
    table["warning_codes"] = [as_cells(one.warnings)["warning_codes"] for one in snapshots]
    return table
