"""A figure of `needles.figures` as a HoloViews plot and a legend. Call these off the event loop."""

import re
from collections.abc import Mapping
from html import escape
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from bokeh.models import CustomJSTickFormatter, Scatter, TapTool
from bokeh.palettes import interp_palette

from needles.figures.model import INK, MAP_COLOURS, MAP_RANGE, Figure, Trace, visible
from needles.parameters import Parameters

from ..charts.hover import point_hover
from ..charts.static import render, rendering
from ..wording import N_STAR, number, with_error

Palette = Mapping[str, str]

_SHAPES = {
    "circle": "M1 5a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "square": "M1 1h8v8H1z",
    "triangle": "M5 .5 10 9H0z",
    "inverted_triangle": "M5 9.5 10 1H0z",
    "hex": "M2.6 1h4.8l2.4 4-2.4 4H2.6L.2 5z",
    "diamond": "M5 0l3.5 5L5 10 1.5 5z",
}
_SYMBOL_COLUMNS = ["line", "fill", "marker", "size", "text"]


class Picture(NamedTuple):
    figure: Any
    legend: str  # markup
    symbols: Any  # the data source of the symbols, or None
    runs: list[Parameters]  # for each of its rows


def markup(text: str) -> str:
    text = re.sub(r"_(\w+|[⊥∥])", r"<sub>\1</sub>", escape(text))
    return text.replace("n*", N_STAR)


def _on_canvas(text: str) -> str:
    return text.replace("_rot", "ᵣₒₜ").replace("_⊥", "⊥")


def picture(figure: Figure, palette: Palette) -> Picture:
    dotted = [trace for trace in figure.traces if trace.mark == "symbols"]
    rows = [row for trace in dotted for row in _symbol_rows(trace, figure, palette)]
    axes = [
        hv.Dimension(name, label=_on_canvas(axis.label), range=axis.limits)
        for name, axis in (("x", figure.x), ("y", figure.y))
    ]
    with rendering:
        # One element for all the traces of a kind: each element costs HoloViews tens of ms.
        layers = [*_map(figure, axes), *_lines(figure, axes, palette)]
        layers.append(
            hv.Points([row[1:] for row in rows], axes, _SYMBOL_COLUMNS).opts(
                line_color="line", fill_color="fill", marker="marker", size="size"
            )
            if rows
            else hv.Points([], axes)
        )
        scales = {"logx": figure.x.log, "logy": figure.y.log}
        limits = {"xlim": figure.x.limits, "ylim": figure.y.limits}
        plot = render(hv.Overlay([layer.opts(**scales) for layer in layers]), palette, **limits)
    for shown, grid, axis in zip(plot.axis, plot.grid, (figure.x, figure.y), strict=True):
        if axis.log and axis.limits[1] < 2000 * axis.limits[0]:
            _tick_few_decades(shown, *axis.limits)
            grid.ticker = shown.ticker
    symbols = _make_clickable(plot, [row[-1] for row in rows]) if rows else None
    return Picture(plot, _legend(figure), symbols, [row[0] for row in rows])


def _tick_few_decades(axis: Any, low: float, high: float) -> None:
    """Bokeh would space these ticks linearly, and leave the low end bare."""
    steps = (1, 2, 5) if high < 100 * low else (1, 3)
    ticks = [float(f"{step}e{power}") for power in range(-8, 9) for step in steps]
    axis.ticker = ticks
    axis.formatter = CustomJSTickFormatter(code="return String(tick)")


def _colour(trace: Trace, palette: Palette) -> str:
    return palette["ink"] if trace.colour == INK else trace.colour


def _symbol_rows(trace: Trace, figure: Figure, palette: Palette) -> list[tuple[Any, ...]]:
    colour, (x, y, _, high) = _colour(trace, palette), visible(trace, figure)
    fill = palette["surface"] if trace.hollow else colour
    size = (4 if figure.dense else 8) * (1.5 if trace.marker == "diamond" else 1)
    source = "your run" if trace.marker == "diamond" else "atlas, precomputed"
    rows = []
    for index in np.flatnonzero(np.isfinite(y)).tolist():
        run = trace.runs[index]
        text = (
            f"{with_error(y[index], high[index] - y[index])}{', inferred' * trace.hollow}"
            + f" at <i>t</i> = {number(x[index])}" * figure.dense
            + f"<br>{N_STAR} = {run.n_star:g}, Pe = {run.pe:g}; {source}<br>Click to run it live"
        )
        rows.append((run, x[index], y[index], colour, fill, trace.marker, size, text))
    return rows


def _lines(figure: Figure, axes: list[Any], palette: Palette) -> list[Any]:
    paths: dict[str, list[dict[str, Any]]] = {}
    for trace in figure.traces:
        x, y, low, high = visible(trace, figure)
        if trace.mark == "symbols":  # its error bars, with a gap after each
            tall = (high - low) > 0.004 * (y if figure.y.log else 1)
            x, y = np.repeat(x[tall], 3), np.column_stack([low, high, y * np.nan])[tall].ravel()
        elif figure.y.log:
            y = np.where(y > figure.y.limits[0] / 1e3, y, np.nan)
        if np.isfinite(y).any():
            mark = "solid" if trace.mark == "symbols" else trace.mark
            paths.setdefault(mark, []).append({"x": x, "y": y, "shade": _colour(trace, palette)})
    return [
        hv.Contours(some, axes, "shade").opts(color="shade", line_dash=mark, line_width=1.3)
        for mark, some in paths.items()
    ]


def _map(figure: Figure, axes: list[Any]) -> list[Any]:
    if figure.map is None:
        return []
    *mesh, label = figure.map
    cells = hv.QuadMesh(tuple(mesh), axes, hv.Dimension("value", label=label))
    shades = list(interp_palette(MAP_COLOURS, 251))
    return [cells.opts(cmap=shades, clim=MAP_RANGE, colorbar=True, clabel="", tools=["hover"])]


def _make_clickable(plot: Any, texts: list[str]) -> Any:
    (symbols,) = (r for r in plot.renderers if isinstance(r.glyph, Scatter))
    symbols.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    symbols.data_source.data["text"] = texts
    hover = point_hover([symbols])
    plot.add_tools(hover, TapTool(renderers=[symbols], mode="replace"))
    return symbols.data_source


def _legend(figure: Figure) -> str:
    keys = []
    for trace in (trace for trace in figure.traces if trace.label):
        colour = "var(--ink)" if trace.colour == INK else trace.colour
        key = f'<span class="key {trace.mark}" style="--key: {colour}"></span>'
        if trace.mark == "symbols":
            shape = f'<path d="{_SHAPES[trace.marker]}" style="fill: {colour}"/>'
            key = f'<svg viewBox="0 0 10 10" aria-hidden="true">{shape}</svg>'
        keys.append(f"<span>{key}{markup(trace.label)}</span>")
    note = f'<span class="note">{markup(figure.note)}</span>'
    return f'<div class="legend {"short" if figure.map else "fixed"}">{"".join(keys)}{note}</div>'
