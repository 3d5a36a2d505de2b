"""A card with one chart in sight, and a switch if it has several."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import param

from ..ui.controls import Choice
from ..ui.layout import Card
from .model import Chart, Drawing
from .plot import Plot


class ChartCard(param.Parameterized):
    chosen = param.String(doc="The name of the chart in sight.")

    def __init__(self, charts: Sequence[Chart], on_new_plot: Callable[[Plot], None]) -> None:
        super().__init__(chosen=charts[0].name)
        self._charts = {chart.name: chart for chart in charts}
        self._on_new_plot = on_new_plot
        self._built: dict[str, Plot] = {}
        self.plots: dict[str, Plot] = {}  # those that have been shown
        tabs = {chart.name: chart.tab for chart in charts}
        switch: Any = Choice(self, "chosen", tabs, label="Plot", kind="compact")
        self.card = Card(
            heading=charts[0].heading, kind="chart", tools=[switch] if len(charts) > 1 else []
        )

    @property
    def chart(self) -> Chart:
        return self._charts[self.chosen]

    def prepare(self, chart: Chart, inputs: Any) -> tuple[Plot, Drawing]:
        """The slow part of a redraw, which touches nothing on the page: call it off the loop."""
        drawing = chart.draw(inputs)
        if chart.name not in self._built:
            self._built[chart.name] = Plot(chart, drawing)
        return self._built[chart.name], drawing

    def show(self, plot: Plot, drawing: Drawing, palette: Mapping[str, str]) -> None:
        chart = plot.chart
        plot.show(drawing)
        if chart.name not in self.plots:
            self.plots[chart.name] = plot
            plot.colour(palette)
            self._on_new_plot(plot)
        if self.card.objects != [plot.pane]:
            self.card.objects = [plot.pane]
        self.card.param.update(
            heading=chart.heading, hint=chart.hint, footer=_footer(chart, drawing)
        )


def _footer(chart: Chart, drawing: Drawing) -> str:
    keys = "".join(
        f'<span class="{"" if name in drawing.layers else "pending"}">'
        f'<span class="key {layer.mark}" style="--key: var(--{layer.colour})"></span>'
        f"{layer.label}</span>"
        for name, layer in chart.layers.items()
    )
    return f'<div class="legend">{keys}<span class="note">{drawing.note}</span></div>'
