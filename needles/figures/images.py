"""Figures as PNG, SVG or PDF, drawn by matplotlib with no window and in its own style."""

import io
import threading
from collections.abc import Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator, NullFormatter

from ..notation import as_mathtext, number
from .layout import SMALL, arrange
from .model import Axis, Figure, Trace, placed_labels, visible
from .palette import light_palette
from .sheet import Sheet

_INK, _SOFT_INK, _GRID = (light_palette()[token] for token in ("ink", "ink-soft", "grid"))
_MARKERS = {
    "circle": "o", "square": "s", "triangle": "^", "inverted_triangle": "v", "hex": "H",
    "diamond": "D",
}  # fmt: skip
# Without a date, the same figure is the same file.
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_ON_SCREEN = Sheet()
_drawing = threading.Lock()  # matplotlib's settings, fonts and parser are shared by all threads


def image(figures: Sequence[Figure], kind: str, sheet: Sheet = _ON_SCREEN) -> bytes:
    """The contents of a "png", "svg" or "pdf" file, with the figures in rows of up to three."""
    buffer = io.BytesIO()
    with _drawing, matplotlib.style.context(["default", _style(sheet.font_size)]):
        dpi = 200 if sheet.width is None else 400
        _canvas(figures, sheet).savefig(buffer, format=kind, dpi=dpi, metadata=_UNDATED.get(kind))
    return buffer.getvalue()


def _style(em: float) -> dict[str, Any]:
    ticks = {"labelsize": 0.9 * em, "color": _SOFT_INK, "labelcolor": _INK, "major.pad": 0.35 * em}
    ticks |= {"major.size": 0.35 * em, "minor.size": 0.2 * em}
    ticks |= {"major.width": 0.08 * em, "minor.width": 0.06 * em}
    return {
        "pdf.fonttype": 42,  # TrueType: journals refuse Type 3
        "svg.hashsalt": "needles",
        "text.hinting": "no_hinting",  # so that a text is as wide in the file as it was measured
        "text.color": _INK,
        "font.size": em,
        "axes.labelpad": 0.4 * em,
        "axes.titlepad": 0.8 * em,
        "axes.titley": 1,
        "axes.linewidth": 0.08 * em,
        "axes.formatter.useoffset": False,
        "grid.linewidth": 0.08 * em,
        "lines.markeredgewidth": 0.1 * em,
        "legend.fontsize": SMALL * em,
        "legend.edgecolor": "none",
        "legend.labelspacing": 0.3,
        "legend.handlelength": 1.6,
        "legend.handletextpad": 0.5,
        "legend.columnspacing": 1,
        **{f"{axis}tick.{name}": value for axis in "xy" for name, value in ticks.items()},
    }


def _canvas(figures: Sequence[Figure], sheet: Sheet) -> Canvas:
    columns, cell = sheet.row(len(figures))
    canvas = Canvas(figsize=(columns * cell / 72, 1), dpi=72)
    FigureCanvasAgg(canvas)  # measures the texts
    plots = [(figure, canvas.add_axes((0, 0, 1, 1))) for figure in figures]
    for figure, axes in plots:
        _draw(figure, axes, sheet.font_size)
    arrange(canvas, plots, columns, sheet.font_size)
    return canvas


def _draw(figure: Figure, axes: Any, em: float) -> None:
    axes.set(
        xscale="log" if figure.x.log else "linear",
        yscale="log" if figure.y.log else "linear",
        xlim=figure.x.limits,
        ylim=figure.y.limits,
        xlabel=as_mathtext(figure.x.label),
        ylabel=as_mathtext(figure.y.label),
        axisbelow=True,
    )
    _tick(figure.x, axes.xaxis)
    _tick(figure.y, axes.yaxis)
    axes.grid(color=_GRID)
    axes.spines[["top", "right"]].set_visible(False)
    if figure.map is not None:
        *mesh, label, colours, (low, high) = figure.map
        shades = LinearSegmentedColormap.from_list("map", list(colours))
        cells = axes.pcolormesh(*mesh, cmap=shades, vmin=low, vmax=high, rasterized=True)
        axes.figure.colorbar(cells, cax=axes.inset_axes((1.03, 0, 0.04, 1)), label=label)
    for trace in figure.traces:
        _draw_trace(trace, figure, axes, em)
    for mark, y in placed_labels(figure):
        if mark.line:
            colour = light_palette()["free"]
            axes.axvline(mark.x, color=colour, linestyle="dotted", linewidth=0.08 * em)
        style = {"ha": "left"} if mark.line else {"ha": "center", "style": "italic"}
        text = (" " if mark.line else "") + as_mathtext(mark.text)
        axes.text(mark.x, y, text, va="center", fontsize=0.8 * em, color=_SOFT_INK, **style)


def _tick(axis: Axis, drawn: Any) -> None:
    low, high = axis.limits
    if axis.ticks:
        drawn.set_ticks(*zip(*axis.ticks, strict=True))
        drawn.set_ticks([], minor=True)
    elif axis.log and high < 100 * low:  # matplotlib would label one tick, or crowd in all of them
        ticks = [tick for tick in axis.round_ticks or () if low <= tick <= high]
        if len(ticks) < 2:
            ticks = [tick for tick in MaxNLocator(3).tick_values(low, high) if low <= tick <= high]
        drawn.set_ticks(ticks, [number(tick) for tick in ticks])
        drawn.set_minor_formatter(NullFormatter())


def _draw_trace(trace: Trace, figure: Figure, axes: Any, em: float) -> None:
    x, y, low, high = visible(trace, figure)
    # matplotlib leaves a label out of the legend if it begins with an underscore.
    quoted = "\u200b" + trace.label.replace("$", r"\$")
    style = {
        "color": light_palette().get(trace.colour, trace.colour),
        "label": quoted if trace.quoted else as_mathtext(trace.label),
    }
    if trace.mark not in ("symbols", "dots"):
        width = (0.12 if trace.mark == "solid" else 0.1) * em
        axes.plot(x, y, linestyle=trace.mark, linewidth=width, **style)
        return
    bars = np.repeat(x, 3), np.column_stack([low, high, np.full(len(x), np.nan)]).ravel()
    axes.plot(*bars, color=style["color"], linewidth=0.08 * em, solid_capstyle="butt")
    axes.plot(
        x,
        y,
        linestyle="none",
        marker=_MARKERS[trace.marker],
        markersize=(0.28 if figure.dense or trace.mark == "dots" else 0.6) * em,
        markerfacecolor="white" if trace.hollow else style["color"],
        zorder=2.5 if trace.colour == "atlas" else 3,
        **style,
    )
