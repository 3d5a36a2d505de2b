"""A figure as its card shows it. Call these off the event loop."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from needles.figures.model import Annotation, Axis, Figure, Trace, placed_labels, visible
from needles.figures.symbols import hover_texts, run_keys, symbol_size
from needles.notation import as_html, on_canvas

from .pictures import blank, picture

_LABEL_WIDTH = 0.14  # of an axis
_SHAPES = {
    "circle": "M1 5a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "square": "M1 1h8v8H1z",
    "triangle": "M5 .5 10 9H0z",
    "inverted_triangle": "M5 9.5 10 1H0z",
    "hex": "M2.6 1h4.8l2.4 4-2.4 4H2.6L.2 5z",
    "diamond": "M5 0l3.5 5L5 10 1.5 5z",
}


class Drawing(NamedTuple):
    figure: Figure  # all that is shown, for a download
    picture: str  # see `pictures.py`
    feed: dict[str, Any]  # what the browser adds to that picture
    legend: str  # markup


def streamed(figure: Figure) -> Drawing:
    """In a millisecond, for what changes."""
    return Drawing(
        figure, blank(figure.x.log, figure.y.log), _feed(figure, figure.dense), _legend(figure)
    )


def still(figure: Figure) -> Drawing:
    """By HoloViews, for what stays."""
    bare = figure._replace(traces=(), labels=())
    return Drawing(figure, picture(figure), _feed(bare), _legend(figure))


def with_traces(drawing: Drawing, traces: Sequence[Trace]) -> Drawing:
    """A `still` drawing with more traces over it, and without the cost of another picture."""
    figure = drawing.figure
    if not figure.dense:  # where each run is one symbol, it must not lie outside
        x, y = ([value for trace in traces for value in getattr(trace, a)] for a in "xy")
        figure = figure._replace(x=_taking_in(figure.x, x), y=_taking_in(figure.y, y))
    whole = figure._replace(traces=[*figure.traces, *traces])
    added = figure._replace(traces=traces, labels=())
    return Drawing(whole, drawing.picture, _feed(added), _legend(whole))


def _taking_in(axis: Axis, values: Sequence[float]) -> Axis:
    low, high = axis.limits
    return axis._replace(
        limits=(min([low, *(v / 1.3 for v in values)]), max([high, *(v * 1.3 for v in values)]))
    )


def _floats(values: ArrayLike) -> bytes:
    with np.errstate(over="ignore"):
        return np.asarray(values, dtype="<f4").tobytes()


def _colour(trace: Trace) -> str:
    return trace.colour if trace.colour.startswith("#") else f"var(--{trace.colour})"


def _label(trace: Trace) -> str:
    return escape(trace.label) if trace.quoted else as_html(trace.label)


def _feed(figure: Figure, reads_out: bool = False) -> dict[str, Any]:
    """For `assets/scripts/plots/feed.js`. If it `reads_out`, a hover lists all curves at a lag."""
    axes = {
        name: {"limits": [*map(float, axis.limits)], "label": as_html(axis.label)}
        for name, axis in (("x", figure.x), ("y", figure.y))
    }
    return axes | {
        "lag": as_html(figure.x.label) if reads_out else "",
        "traces": [_trace(trace, figure) for trace in figure.traces],
        "labels": [
            [float(label.x), float(y), on_canvas(label.text), _side(label, figure.x)]
            for label, y in placed_labels(figure)
        ],
    }


def _side(label: Annotation, axis: Axis) -> int:
    """Of its line: 1 for the right, or −1 where there is no room there. A regime's name has 0."""
    low, x, high = (np.log if axis.log else np.array)([axis.limits[0], label.x, axis.limits[1]])
    return label.line * (1 if high - x > _LABEL_WIDTH * (high - low) else -1)


def _trace(trace: Trace, figure: Figure) -> dict[str, Any]:
    x, y, low, high = visible(trace, figure)
    fed: dict[str, Any] = {"mark": trace.mark, "label": _label(trace), "colour": _colour(trace)}
    fed |= {"x": _floats(x), "y": _floats(y)}
    if trace.mark in ("symbols", "dots"):
        fed |= {"low": _floats(low), "high": _floats(high), "size": symbol_size(trace, figure)}
        fed |= {"marker": trace.marker, "hollow": bool(trace.hollow)}
    if trace.texts:
        fed |= {"texts": hover_texts(trace), "runs": run_keys(trace)}
    if trace.steps is not None:
        fed["steps"] = _floats(trace.steps)
    return fed


def _legend(figure: Figure) -> str:
    keys = []
    for trace in (trace for trace in figure.traces if trace.label):
        key = f'<span class="key {trace.mark}" style="--key: {_colour(trace)}"></span>'
        if trace.mark == "symbols":
            fill = "none" if trace.hollow else _colour(trace)
            shape = f'<path d="{_SHAPES[trace.marker]}" style="fill: {fill}"/>'
            outline = f'style="stroke: {_colour(trace)}"'
            key = f'<svg viewBox="0 0 10 10" aria-hidden="true" {outline}>{shape}</svg>'
        keys.append(f"<span>{key}{_label(trace)}</span>")
    note = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", as_html(figure.note))
    return f'<div class="legend">{"".join(keys)}<span class="note">{note}</span></div>'
