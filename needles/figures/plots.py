"""A figure as a HoloViews plot, for a notebook and for the page."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the back end
import numpy as np
from bokeh.models import CustomJSTickFormatter
from bokeh.palettes import interp_palette

from ..notation import on_canvas
from .model import Figure, Trace, placed_labels, visible
from .palette import light_palette
from .symbols import error_bars, hover_texts, run_keys, symbol_size

Palette = Mapping[str, str]

_POINT_COLUMNS = ["line", "fill", "marker", "size", "text", "run"]
# For a plot that no page lays out and styles.
_OWN_FRAME = {"frame_width": 420, "frame_height": 320, "show_grid": True}


def as_holoviews(figure: Figure, palette: Palette | None = None, *, legend: bool = True) -> Any:
    """An overlay. Without a `legend` it has few elements, each of which takes tens of ms."""
    palette = palette or light_palette()
    axes = [
        hv.Dimension(name, label=on_canvas(axis.label), range=axis.limits)
        for name, axis in (("x", figure.x), ("y", figure.y))
    ]
    groups: dict[str, list[Trace]] = {}
    for trace in figure.traces:
        groups.setdefault(on_canvas(trace.label) if legend else "", []).append(trace)
    layers = _map(figure, axes)
    for label, traces in groups.items():
        layers += _lines(figure, traces, axes, palette, label)
    for label, traces in groups.items():
        layers += _points(figure, traces, axes, palette, label)
    for mark, y in placed_labels(figure):
        colour = palette["ink-soft"]
        if mark.line:
            layers.append(hv.VLine(mark.x).opts(color=colour, line_dash="dotted", line_width=1))
        text = hv.Text(mark.x, y, on_canvas(mark.text), 8, "left" if mark.line else "center")
        layers.append(text.opts(color=colour))
    # On each layer, since an overlay loses its own options when a user adds to it.
    frame = _scales(figure) | (_OWN_FRAME if legend else {})
    return hv.Overlay([layer.opts(**frame) for layer in layers or [hv.Points([], axes)]]).opts(
        xlim=figure.x.limits,
        ylim=figure.y.limits,
        title=on_canvas(figure.title),
        show_legend=legend,
        show_grid=True,
        **({"legend_position": "right"} if legend else {}),
    )


def _scales(figure: Figure) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name, axis in (("x", figure.x), ("y", figure.y)):
        options[f"log{name}"] = axis.log
        if axis.ticks:
            options[f"{name}ticks"] = list(axis.ticks)
        elif ticks := axis.round_ticks:
            options[f"{name}ticks"] = ticks
            options[f"{name}formatter"] = CustomJSTickFormatter(code="return String(tick)")
    return options


def _lines(
    figure: Figure, traces: list[Trace], axes: list[Any], palette: Palette, label: str
) -> list[Any]:
    paths: dict[str, list[dict[str, Any]]] = {}
    for trace in traces:
        mark, (x, y, _, _) = trace.mark, visible(trace, figure)
        if mark in ("symbols", "dots"):
            mark, (x, y) = "solid", error_bars(trace, figure)
        if np.isfinite(y).any():
            shade = palette.get(trace.colour, trace.colour)
            paths.setdefault(mark, []).append({"x": x, "y": y, "shade": shade})
    if label and all(trace.mark not in ("symbols", "dots") for trace in traces):
        return [  # only a curve has an entry in a legend
            hv.Curve((path["x"], path["y"]), *axes, label=label).opts(
                color=path["shade"], line_dash=mark, line_width=1.3
            )
            for mark, some in paths.items()
            for path in some
        ]
    return [
        hv.Contours(some, axes, "shade").opts(
            color="shade", line_dash=mark, line_width=1.3, show_legend=False
        )
        for mark, some in paths.items()
    ]


def _points(
    figure: Figure, traces: list[Trace], axes: list[Any], palette: Palette, label: str
) -> list[Any]:
    rows = []
    for trace in (trace for trace in traces if trace.mark in ("symbols", "dots")):
        x, y, _, _ = visible(trace, figure)
        colour = palette.get(trace.colour, trace.colour)
        look = colour, palette["surface"] if trace.hollow else colour, trace.marker
        columns = x, y, hover_texts(trace), run_keys(trace)
        rows += [
            (*place, *look, symbol_size(trace, figure), text, run)
            for *place, text, run in zip(*columns, strict=True)
            if np.isfinite(place[1])
        ]
    if not rows:
        return []
    style: dict[str, Any] = dict(
        zip(("line_color", "fill_color", "marker", "size"), _POINT_COLUMNS, strict=False)
    )
    if label:  # a legend takes its key from fixed values
        style = dict(zip(style, rows[0][2:6], strict=True))
    points = hv.Points(rows, axes, _POINT_COLUMNS, label=label)
    return [points.opts(**style, hover_tooltips="@text{safe}")]


def _map(figure: Figure, axes: list[Any]) -> list[Any]:
    if figure.map is None:
        return []
    *mesh, label, colours, limits = figure.map
    cells = hv.QuadMesh(tuple(mesh), axes, hv.Dimension("value", label=label))
    return [
        cells.opts(
            cmap=list(interp_palette(tuple(colours), 251)),
            clim=limits,
            clipping_colors={"NaN": "transparent"},
            colorbar=True,
            clabel="",
            tools=["hover"],
        )
    ]
