"""The Live view: controls, the needles, and curves that grow."""

from ...session.board import Board
from ...session.controls import crowd_card, parameter_card
from ...session.inputs import WATCHED, Inputs
from ...session.state import PageState
from ...ui.layout import Box, Text
from ...ui.symbols import TIME_UNIT
from ...ui.viewer.view import NeedleViewer
from .compare import compare_card
from .converter import Converter
from .curve_charts import EXPONENTS, ISF, MSD, MSD_PARALLEL, MSD_PERP, OCF, OCF_LOSS
from .estimates import estimates_card
from .files import FilesCard
from .keep import keep_card
from .run_card import run_card
from .scaling_charts import D_EFF_SCALING, TAU_ROT_SCALING
from .step_charts import D_PERP_STEPS, TAU_ROT_STEPS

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


def build(state: PageState) -> Box:
    board = Board(state, "live", CHARTS, lambda: Inputs.of(state), _ON_FIRST_SCREEN)
    state.param.watch(board.redraw, WATCHED)
    hero, estimates = Box(NeedleViewer(state), kind="hero"), estimates_card(state)
    sidebar = Box(
        parameter_card(state),
        crowd_card(state),
        run_card(state),
        compare_card(state),
        FilesCard(state).card,
        keep_card(state),
        Text(_ABOUT, kind="about"),
        kind="stack sidebar",
    )
    first = Box(hero, estimates, *board.cards[:_ON_FIRST_SCREEN], kind="first-screen")
    below = Box(*board.cards[_ON_FIRST_SCREEN:], Converter(state).card, kind="cards")

    def point() -> None:
        hero.lit, estimates.lit = state.spotlight == "needles", state.spotlight == "estimates"

    state.follow(point, "spotlight")
    return Box(sidebar, Box(first, below, kind="stack results"), kind="live")
