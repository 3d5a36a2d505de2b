"""The marks and overlays of a drawing. However many there are, they take three glyphs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from ..theme import FONT
from .model import Chart, Drawing
from .style import SMALL_TYPE

_GAP = 4  # pixels between a crossover's line and its text


class Annotations:
    def __init__(self, figure: Any, chart: Chart) -> None:
        self._chart = chart
        self._drawing = Drawing({}, (1, 2), (1, 2))
        self._palette: Mapping[str, str] = {}
        self._tables = self._tabulate()
        self._sources = {
            name: ColumnDataSource(table, name=f"{chart.name}.{name}", syncable=False)
            for name, table in self._tables.items()
        }
        crossovers = figure.vspan("x", source=self._sources["crossovers"], line_dash=[2, 3])
        overlays = figure.multi_line(
            "x", "y", line_color="colour", line_width=1.8, source=self._sources["overlays"]
        )
        marks = figure.text(
            "x",
            "y",
            "text",
            x_offset="offset",
            text_align="align",
            text_font_style="style",
            text_baseline="middle",
            text_font={"value": FONT},
            text_font_size=SMALL_TYPE,
            source=self._sources["marks"],
        )
        for renderer in (crossovers, overlays, marks):
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        self._line, self._text = crossovers.glyph, marks.glyph

    def show(self, drawing: Drawing) -> None:
        self._drawing = drawing
        if self._palette:
            for name, table in self._tabulate().items():
                if table != self._tables[name]:
                    self._sources[name].data = self._tables[name] = table

    def colour(self, palette: Mapping[str, str]) -> None:
        self._palette = palette
        self._line.line_color, self._text.text_color = palette["free"], palette["ink_soft"]
        self.show(self._drawing)

    def _tabulate(self) -> dict[str, dict[str, Any]]:
        drawing, logarithmic = self._drawing, self._chart.y.scale == "log"
        (left, right), (low, high) = drawing.x_range, drawing.y_range
        marks = [mark for mark in drawing.marks if left < mark.x < right]

        def level(share: float) -> float:
            return low * (high / low) ** share if logarithmic else low + share * (high - low)

        lines = [np.array([line.x, line.y], dtype=float) for line in drawing.overlays]
        lines = [xy[:, xy[1] > (0 if logarithmic else -np.inf)] for xy in lines]
        return {
            "crossovers": {"x": [mark.x for mark in marks if mark.line]},
            "marks": {
                "x": [mark.x for mark in marks],
                "y": [level(mark.height) for mark in marks],
                "text": [mark.text for mark in marks],
                "offset": [_GAP * mark.line for mark in marks],
                "align": ["left" if mark.line else "center" for mark in marks],
                "style": ["normal" if mark.line else "italic" for mark in marks],
            },
            "overlays": {
                "x": [xy[0].tolist() for xy in lines],
                "y": [xy[1].tolist() for xy in lines],
                "colour": [self._palette[line.colour] for line in drawing.overlays],
            },
        }
