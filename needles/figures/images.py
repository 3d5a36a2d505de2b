"""Figures as PNG, SVG or PDF, drawn by matplotlib with no window and no global state."""

import io
import re
import textwrap
import threading
from collections.abc import Sequence
from typing import Any

from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure as Canvas

from .model import INK, MAP_COLOURS, MAP_RANGE, Figure, Trace, visible

FORMATS = ("png", "svg", "pdf")

_INK, _SOFT_INK, _GRID = "#1a2030", "#596173", "#eeece6"
_MARKERS = {
    "circle": "o", "square": "s", "triangle": "^", "inverted_triangle": "v", "hex": "H",
    "diamond": "D",
}  # fmt: skip
_PANEL_INCHES = 5.4, 4.4
_drawing = threading.Lock()  # matplotlib's fonts and its formula parser are shared by all threads


def image(figures: Sequence[Figure], kind: str) -> bytes:
    """The contents of a file of one of FORMATS, with the figures in rows of up to three."""
    columns = 2 if len(figures) == 4 else min(len(figures), 3)
    rows = -(-len(figures) // columns)
    width, height = _PANEL_INCHES
    buffer = io.BytesIO()
    with _drawing:
        canvas = Canvas(figsize=(columns * width, rows * height))
        canvas.set_layout_engine("constrained", h_pad=0.12, w_pad=0.1)
        for place, figure in enumerate(figures, start=1):
            _draw(figure, canvas.add_subplot(rows, columns, place))
        canvas.savefig(buffer, format=kind, dpi=200)
    return buffer.getvalue()


def _typeset(text: str) -> str:
    text = re.sub(r"_(\w+|[⊥∥])", _subscript, text.replace("$", r"\$").replace("⁰", "\0"))
    return text.replace("}$\0", "}^0$").replace("\0", "⁰")


def _subscript(match: re.Match[str]) -> str:
    return (
        "$_{" + {"⊥": r"\perp", "∥": r"\parallel"}.get(match[1], rf"\mathrm{{{match[1]}}}") + "}$"
    )


def _draw(figure: Figure, axes: Any) -> None:
    axes.set(
        xscale="log" if figure.x.log else "linear",
        yscale="log" if figure.y.log else "linear",
        xlim=figure.x.limits,
        ylim=figure.y.limits,
        xlabel=_typeset(figure.x.label),
        ylabel=_typeset(figure.y.label),
        axisbelow=True,
    )
    axes.set_title(_typeset(figure.title), loc="left", color=_INK, fontsize=11, weight="bold")
    axes.grid(color=_GRID)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(which="both", labelsize=9, color=_SOFT_INK)
    if figure.map is not None:
        *mesh, label = figure.map
        shades = LinearSegmentedColormap.from_list("isf", MAP_COLOURS)
        low, high = MAP_RANGE
        cells = axes.pcolormesh(*mesh, cmap=shades, vmin=low, vmax=high, rasterized=True)
        axes.figure.colorbar(cells, ax=axes, label=label)
    for trace in figure.traces:
        _draw_trace(trace, figure, axes)
    if any(trace.label for trace in figure.traces):
        axes.legend(fontsize=8, framealpha=0.85, edgecolor="none", labelspacing=0.3)
    axes.annotate(
        _typeset(textwrap.fill(figure.note, 78)),
        (0, 0),
        (0, -5),
        xycoords=("axes fraction", axes.xaxis.label),
        textcoords="offset points",
        va="top",
        fontsize=8,
        color=_SOFT_INK,
    )


def _draw_trace(trace: Trace, figure: Figure, axes: Any) -> None:
    x, y, low, high = visible(trace, figure)
    style = {"color": _INK if trace.colour == INK else trace.colour, "label": _typeset(trace.label)}
    if trace.mark != "symbols":
        axes.plot(
            x, y, linestyle=trace.mark, linewidth=1.2 if trace.mark == "solid" else 1, **style
        )
        return
    axes.vlines(x, low, high, color=style["color"], linewidth=0.8)
    axes.plot(
        x,
        y,
        linestyle="none",
        marker=_MARKERS[trace.marker],
        markersize=2.8 if figure.dense else 6,
        markerfacecolor="white" if trace.hollow else style["color"],
        zorder=3,
        **style,
    )
