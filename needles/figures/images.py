"""Figures as PNG, SVG or PDF, drawn by matplotlib with no window and no global state."""

import io
import textwrap
import threading
from collections.abc import Sequence
from typing import Any

from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure as Canvas

from ..notation import as_mathtext
from .model import Figure, Trace, placed_labels, visible
from .palette import light_palette

_INK, _SOFT_INK, _GRID = (light_palette()[token] for token in ("ink", "ink-soft", "grid"))
_MARKERS = {
    "circle": "o", "square": "s", "triangle": "^", "inverted_triangle": "v", "hex": "H",
    "diamond": "D",
}  # fmt: skip
_PANEL_INCHES = 5.4, 4.4
_drawing = threading.Lock()  # matplotlib's fonts and its formula parser are shared by all threads


def image(figures: Sequence[Figure], kind: str) -> bytes:
    """The contents of a "png", "svg" or "pdf" file, with the figures in rows of up to three."""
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


def _draw(figure: Figure, axes: Any) -> None:
    axes.set(
        xscale="log" if figure.x.log else "linear",
        yscale="log" if figure.y.log else "linear",
        xlim=figure.x.limits,
        ylim=figure.y.limits,
        xlabel=as_mathtext(figure.x.label),
        ylabel=as_mathtext(figure.y.label),
        axisbelow=True,
    )
    axes.set_title(as_mathtext(figure.title), loc="left", color=_INK, fontsize=11, weight="bold")
    axes.grid(color=_GRID)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(which="both", labelsize=9, color=_SOFT_INK)
    if figure.map is not None:
        *mesh, label, colours, (low, high) = figure.map
        shades = LinearSegmentedColormap.from_list("map", list(colours))
        cells = axes.pcolormesh(*mesh, cmap=shades, vmin=low, vmax=high, rasterized=True)
        axes.figure.colorbar(cells, ax=axes, label=label)
    for trace in figure.traces:
        _draw_trace(trace, figure, axes)
    for mark, y in placed_labels(figure):
        if mark.line:
            axes.axvline(mark.x, color=light_palette()["free"], linestyle="dotted", linewidth=0.8)
        style = {"ha": "left"} if mark.line else {"ha": "center", "style": "italic"}
        text = (" " if mark.line else "") + as_mathtext(mark.text)
        axes.text(mark.x, y, text, va="center", fontsize=8, color=_SOFT_INK, **style)
    if any(trace.label for trace in figure.traces):
        axes.legend(fontsize=8, framealpha=0.85, edgecolor="none", labelspacing=0.3)
    axes.annotate(
        as_mathtext(textwrap.fill(figure.note.replace("**", ""), 78)),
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
    # matplotlib leaves a label out of the legend if it begins with an underscore.
    quoted = "\u200b" + trace.label.replace("$", r"\$")
    style = {
        "color": light_palette().get(trace.colour, trace.colour),
        "label": quoted if trace.quoted else as_mathtext(trace.label),
    }
    if trace.mark not in ("symbols", "dots"):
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
        markersize=2.8 if figure.dense or trace.mark == "dots" else 6,
        markerfacecolor="white" if trace.hollow else style["color"],
        zorder=2.5 if trace.colour == "atlas" else 3,
        **style,
    )
