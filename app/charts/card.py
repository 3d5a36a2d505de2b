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
        self.plots: dict[str, Plot] = {}  # each is built when it is first shown
        tabs = {chart.name: chart.tab for chart in charts}
        switch: Any = Choice(self, "chosen", tabs, label="Plot", kind="compact")
        self.card = Card(
            heading=charts[0].heading, kind="chart", tools=[switch] if len(charts) > 1 else []
        )

    @property
    def chart(self) -> Chart:
        return self._charts[self.chosen]

    def show(self, chart: Chart, drawing: Drawing, palette: Mapping[str, str]) -> None:
        if plot := self.plots.get(chart.name):
            plot.show(drawing)
        else:
            plot = self.plots[chart.name] = Plot(chart, drawing, palette)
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
