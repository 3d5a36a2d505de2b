"""Makes a drawing's data safe for Bokeh, and gathers what the hover shows."""

from typing import Any

import numpy as np

from .model import Chart, Columns, Drawing, Layer

READOUT = "readout"
_EXTRA_COLUMNS = {"measured": ("error", "dt"), "points": ("error", "text")}

Table = dict[str, Any]


def tables(chart: Chart, drawing: Drawing) -> dict[str, Table]:
    """The data of each layer's source, and of the hover's."""
    floor = drawing.y_range[0] / 10 if chart.y.scale == "log" else -np.inf
    layers = {
        name: _table(layer, drawing.layers.get(name), floor) for name, layer in chart.layers.items()
    }
    return {**layers, READOUT: _readout(chart, layers)}


def _table(layer: Layer, columns: Columns | None, floor: float) -> Table:
    names = ("x", "y", *_EXTRA_COLUMNS.get(layer.mark, ()))
    table = {name: np.asarray(columns[name] if columns else []) for name in names}
    drawable = np.isfinite(table["y"]) & (table["y"] > min(floor, 0))
    table = {name: column[drawable] for name, column in table.items()}
    if "error" in table:
        # An edge at or below 0 would distort the whole band on a log axis.
        error = np.nan_to_num(table["error"])
        table["low"] = np.maximum(table["y"] - error, floor)
        table["high"] = np.maximum(table["y"] + error, floor)
    return table


def _readout(chart: Chart, layers: dict[str, Table]) -> Table:
    """Every curve's value at each measured lag, and on beyond the last one."""
    measured = [layers[name] for name, layer in chart.layers.items() if layer.mark == "measured"]
    if not measured:
        return {"x": [], "y": []}
    lags = measured[0]["x"]
    longest = max((table["x"] for table in layers.values()), key=len)
    x = np.concatenate([lags, longest[longest > lags.max(initial=0)][::3]])

    def at_x(table: Table, column: str) -> Any:
        if not len(table["x"]):
            return np.full(len(x), np.nan)
        return np.interp(x, table["x"], table[column], left=np.nan, right=np.nan)

    readout = {"x": x, "y": np.full(len(x), np.nan), "dt": at_x(measured[0], "dt")}
    for name, table in layers.items():
        readout[name] = at_x(table, "y")
        readout["y"] = np.where(np.isnan(readout["y"]), readout[name], readout["y"])
        if "error" in table:
            readout[f"{name}_error"] = at_x(table, "error")
    # Bokeh prints NaN as it is, but hands an infinity to the hover's formatter.
    return {
        name: column if name == "y" else np.nan_to_num(column, nan=np.inf)
        for name, column in readout.items()
    }
