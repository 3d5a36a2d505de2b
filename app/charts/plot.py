"""A chart as a Bokeh figure, which is updated in place."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import panel as pn
from bokeh.events import DoubleTap, MouseEnter
from bokeh.models import BoxZoomTool, ColumnDataSource, CustomJS, Range1d
from bokeh.plotting import figure

from .annotations import Annotations
from .columns import READOUT, Table, tables
from .hover import curve_hover, point_hover
from .model import Chart, Drawing, Layer
from .style import style_figure

_DASHES = {"solid": [], "dashed": [5, 4], "dotted": [2, 3]}
_BACK_TO_FRONT = ("dashed", "solid", "dotted", "measured", "points")
# A finger that drags across a plot means to scroll the page.
_ZOOM_BY_MOUSE = 'zoom.active = matchMedia("(pointer: fine)").matches'
_FILL_PARENT: Any = {"position": "absolute", "inset": "0"}


class Plot:
    def __init__(self, chart: Chart, drawing: Drawing) -> None:
        self.chart = chart
        self._ranges = drawing.x_range, drawing.y_range
        self._tables = tables(chart, drawing)
        self._sources = {
            name: ColumnDataSource(table, name=f"{chart.name}.{name}", syncable=False)
            for name, table in self._tables.items()
        }
        self._glyphs: list[tuple[Any, str]] = []
        zoom = BoxZoomTool()
        self.figure: Any = figure(
            name=chart.name,
            x_range=Range1d(start=drawing.x_range[0], end=drawing.x_range[1]),
            y_range=Range1d(start=drawing.y_range[0], end=drawing.y_range[1]),
            x_axis_type=chart.x.scale,
            y_axis_type=chart.y.scale,
            x_axis_label=chart.x.label,
            y_axis_label=chart.y.label,
            tools=[zoom],
            toolbar_location=None,
            sizing_mode="stretch_both",
            styles=_FILL_PARENT,
            min_border_left=54,
            min_border_right=12,
            min_border_top=10,
        )
        axes: Any = self.figure.axis
        for axis in axes:
            axis.ticker.desired_num_ticks = 5
        self.figure.toolbar.active_drag = None
        self.figure.js_on_event(MouseEnter, CustomJS(args={"zoom": zoom}, code=_ZOOM_BY_MOUSE))
        self.figure.js_on_event(DoubleTap, CustomJS(code="cb_obj.origin.reset.emit()"))
        self._annotations = Annotations(self.figure, chart)
        self._add_layers()
        self.pane = pn.pane.Bokeh(self.figure)

    def show(self, drawing: Drawing) -> None:
        for name, table in tables(self.chart, drawing).items():
            if not _same(table, self._tables[name]):
                self._sources[name].data = self._tables[name] = table
        self._annotations.show(drawing)
        # A visitor's zoom lasts until the drawing itself needs another range.
        ranges = drawing.x_range, drawing.y_range
        shown = self.figure.x_range, self.figure.y_range
        for axis, (start, end), before in zip(shown, ranges, self._ranges, strict=True):
            if (start, end) != before:
                axis.update(start=start, end=end, reset_start=start, reset_end=end)
        self._ranges = ranges

    def colour(self, palette: Mapping[str, str]) -> None:
        style_figure(self.figure, palette)
        self._annotations.colour(palette)
        for glyph, token in self._glyphs:
            for part in {"line_color", "fill_color"} & set(glyph.properties()):
                setattr(glyph, part, palette[token])

    def _add_layers(self) -> None:
        markers = []
        layers = reversed(list(self.chart.layers.items()))  # of one mark, the first is in front
        for name, layer in sorted(layers, key=lambda item: _BACK_TO_FRONT.index(item[1].mark)):
            renderers = self._draw_layer(layer, self._sources[name])
            self._glyphs += [(renderer.glyph, layer.colour) for renderer in renderers]
            if layer.mark == "points":
                markers.append(renderers[-1])
        if markers:
            self.figure.add_tools(point_hover(markers))
        else:
            anchor = self.figure.line("x", "y", source=self._sources[READOUT], line_alpha=0)
            self.figure.add_tools(curve_hover(self.chart, anchor))

    def _draw_layer(self, layer: Layer, source: ColumnDataSource) -> list[Any]:
        # Nothing is selected or muted here, and each spare glyph slows the page's start.
        figure = self.figure
        if layer.mark == "measured":
            renderers = [
                figure.varea("x", "low", "high", source=source, fill_alpha=0.22),
                figure.scatter("x", "y", source=source, size=3.8, line_width=0),
            ]
        elif layer.mark == "points":
            renderers = [
                figure.segment("x", "low", "x", "high", source=source, line_width=1.5),
                figure.scatter("x", "y", source=source, size=8, line_width=0),
            ]
        else:
            width = 1.3 if layer.mark == "dashed" else 1.8
            dash = _DASHES[layer.mark]
            renderers = [figure.line("x", "y", source=source, line_width=width, line_dash=dash)]
        for renderer in renderers:
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        return renderers


def _same(new: Table, old: Table) -> bool:
    return all(
        np.array_equal(column, old[name], equal_nan=name != "text") for name, column in new.items()
    )
