"""The Live view: controls, the needles, and curves that grow."""

from collections.abc import Callable
from typing import Any

import panel as pn
from panel.viewable import Viewer

from ..background import Background
from ..charts.card import ChartCard
from ..charts.model import Drawing
from ..charts.plot import Plot
from ..compare.card import compare_card
from ..compare.pins import with_pins
from ..explain.converter import Converter
from ..explain.regimes import with_regimes
from ..state import State
from ..theme import PALETTES
from ..ui.layout import Box, Text
from ..viewer.view import NeedleViewer
from ..wording import TIME_UNIT
from .controls import parameter_card, run_card
from .estimates import estimates_card
from .inputs import Inputs
from .isf_chart import ISF
from .moment_charts import EXPONENTS, MSD, MSD_PARALLEL, MSD_PERP, OCF, OCF_LOSS
from .precomputed import with_atlas
from .scaling_charts import D_EFF_SCALING, TAU_ROT_SCALING
from .step_charts import D_PERP_STEPS, TAU_ROT_STEPS
from .tools import TOOLS

_ABOUT = f"""<p><b>Crowded is faster.</b> Neighbours hold each needle in a tube, so a swimmer keeps
its direction for longer and gets further.</p>
<p>Lengths are in needle lengths <i>L</i>, and times in the rotation time {TIME_UNIT} of a free
needle. After Mandal, Kurzthaler, Franosch and Löwen, arXiv:2209.10237.</p>"""
# One list for each card.
CHARTS = [
    [MSD],
    [OCF, OCF_LOSS],
    [ISF],
    [MSD_PERP, MSD_PARALLEL, EXPONENTS],
    [TAU_ROT_SCALING, D_EFF_SCALING],
    [TAU_ROT_STEPS, D_PERP_STEPS],
]
_ON_FIRST_SCREEN = 3


class LiveView(Viewer):
    """A tool may append to `sidebar`, `hero` (under the 3D view), `below` and `plot_hooks`."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self.plot_hooks: list[Callable[[Plot], None]] = []  # each sees every plot as it is built
        self.charts = [
            ChartCard(
                [with_regimes(with_pins(with_atlas(chart))) for chart in charts], self._on_new_plot
            )
            for charts in CHARTS
        ]
        cards = [chart.card for chart in self.charts]
        self.viewer = NeedleViewer(state)
        about = Text(_ABOUT, kind="about")
        self.sidebar = Box(
            parameter_card(state), run_card(state), compare_card(state), about, kind="stack sidebar"
        )
        self.hero = Box(self.viewer, kind="hero")
        self.below = Box(*cards[_ON_FIRST_SCREEN:], Converter(state).card, kind="cards")
        first = Box(
            self.hero, estimates_card(state), *cards[:_ON_FIRST_SCREEN], kind="first-screen"
        )
        self._layout = Box(self.sidebar, Box(first, self.below, kind="stack results"), kind="live")
        for tool in TOOLS:
            tool(self)

        self._background = Background()
        state.param.watch(self._redraw, ["snapshot", "playback", "kl", "view", "pins"])
        state.param.watch(self._recolour, "theme")
        for chart in self.charts:
            chart.param.watch(self._redraw, "chosen")
        # Not at once: building the plots would hold up the page itself.
        pn.state.execute(self._redraw, schedule=True)

    def __panel__(self) -> Any:
        return self._layout

    def _redraw(self, *_: object) -> None:
        if self.state.view != "live":
            return
        inputs = Inputs.of(self.state)
        chosen = [(card, card.chart) for card in self.charts]
        self._background.submit(
            lambda: [card.prepare(chart, inputs) for card, chart in chosen], self._show
        )

    def _show(self, prepared: list[tuple[Plot, Drawing]]) -> None:
        with pn.io.hold():  # one message, so that the browser paints once
            for card, (plot, drawing) in zip(self.charts, prepared, strict=True):
                card.show(plot, drawing, PALETTES[self.state.theme])

    def _recolour(self, *_: object) -> None:
        with pn.io.hold():
            for plot in (plot for card in self.charts for plot in card.plots.values()):
                plot.colour(PALETTES[self.state.theme])

    def _on_new_plot(self, plot: Plot) -> None:
        for hook in self.plot_hooks:
            hook(plot)
