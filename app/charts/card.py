"""A card with one chart in sight, and a switch if it has several."""

from collections.abc import Mapping, Sequence
from typing import Any

import param

from ..ui.component import script
from ..ui.controls import Choice
from ..ui.layout import Box, Card
from .model import Chart, Drawing
from .plot import Plot


class PlotFrame(Box):
    """Takes the keyboard for a plot, and spares its card a new start when the plot changes."""

    label = param.String(doc="Plain text, for those who cannot see the plot.")

    _esm = script("ui/frame.js")


class ChartCard(param.Parameterized):
    chosen = param.String(doc="The name of the chart in sight.")

    def __init__(self, charts: Sequence[Chart]) -> None:
        super().__init__(chosen=charts[0].name)
        self._charts = {chart.name: chart for chart in charts}
        self._built: dict[str, Plot] = {}
        self.plots: dict[str, Plot] = {}  # those that have been shown
        tabs = {chart.name: chart.tab for chart in charts}
        switch: Any = Choice(
            self, "chosen", tabs, label="Plot", hint="Choose what this plot shows.", kind="compact"
        )
        self._frame = PlotFrame(label=charts[0].hint)
        self.card = Card(
            self._frame,
            heading=charts[0].heading,
            kind="chart",
            tools=[switch] if len(charts) > 1 else [],
        )

    @property
    def chart(self) -> Chart:
        return self._charts[self.chosen]

    def offers(self, name: str) -> bool:
        return name in self._charts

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
        if self._frame.objects != [plot.pane]:
            self._frame.param.update(objects=[plot.pane], label=chart.hint)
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
    keys += "".join(
        f'<span class="overlay"><span class="key" style="--key: var(--{line.colour})"></span>'
        f"{line.label}</span>"
        for line in drawing.overlays
    )
    return f'<div class="legend">{keys}<span class="note">{drawing.note}</span></div>'
