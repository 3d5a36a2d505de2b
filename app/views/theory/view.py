"""The Theory view: four sliders, and the exact results against the run's data."""

from ...session.board import Board
from ...session.controls import parameter_card
from ...session.inputs import Inputs
from ...session.state import PageState
from ...ui.layout import Box
from .charts import ISF, MSD, Trial
from .mode_charts import BRANCHES, PLANE
from .motility_sliders import MotilitySliders

CHARTS = [[ISF], [MSD], [PLANE], [BRANCHES]]


def build(state: PageState) -> Box:
    hand = MotilitySliders(state)
    board = Board(
        state, "theory", CHARTS, lambda: Trial(Inputs.of(state), hand.motility), len(CHARTS)
    )
    board.cards[-1].tools = [hand.to_merger, *board.cards[-1].tools]
    hand.on_change = board.redraw
    parameters = parameter_card(state)
    parameters.kind += " after-plots"
    sidebar = Box(hand.card, parameters, kind="stack sidebar")
    return Box(sidebar, Box(*board.cards, kind="theory"), kind="live")
