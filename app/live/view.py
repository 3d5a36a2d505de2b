"""The Live view: controls, the needles, and curves that grow."""

from typing import Any

from panel.viewable import Viewer

from ..charts.board import Board
from ..charts.card import ChartCard
from ..compare.card import compare_card
from ..compare.pins import with_pins
from ..explain.converter import Converter
from ..explain.regimes import with_regimes
from ..state import State
from ..ui.layout import Box, Text
from ..viewer.view import NeedleViewer
from ..wording import TIME_UNIT
from .controls import parameter_card, run_card
from .estimates import estimates_card
from .inputs import Inputs
from .isf_chart import ISF
from .layout import follow_lesson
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
    """A tool may append to `sidebar`, `hero` (under the 3D view) and `below`."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self.charts = [
            ChartCard([with_regimes(with_pins(with_atlas(chart))) for chart in charts])
            for charts in CHARTS
        ]
        cards = [chart.card for chart in self.charts]
        self.viewer = NeedleViewer(state)
        parameters, self._estimates = parameter_card(state), estimates_card(state)
        about = Text(_ABOUT, kind="about")
        self.sidebar = Box(
            parameters, run_card(state), compare_card(state), about, kind="stack sidebar"
        )
        self.hero = Box(self.viewer, kind="hero")
        self.below = Box(*cards[_ON_FIRST_SCREEN:], Converter(state).card, kind="cards")
        first = Box(self.hero, self._estimates, *cards[:_ON_FIRST_SCREEN], kind="first-screen")
        results = Box(first, self.below, kind="stack results")
        self._layout = Box(self.sidebar, results, kind="live")
        for tool in TOOLS:
            tool(self)

        follow_lesson(state, self._layout, self.sidebar, parameters, results, first)
        board = Board(state, "live", self.charts, lambda: Inputs.of(state))
        state.param.watch(board.redraw, ["snapshot", "playback", "kl", "pins"])
        state.param.watch(self._point, "spotlight")
        self._point()

    def __panel__(self) -> Any:
        return self._layout

    def _point(self, *_: object) -> None:
        self.hero.lit = self.state.spotlight == "needles"
        self._estimates.lit = self.state.spotlight == "estimates"
