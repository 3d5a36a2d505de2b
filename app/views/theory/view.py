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
    sliders = MotilitySliders(state)
    board = Board(
        state, "theory", CHARTS, lambda: Trial(Inputs.of(state), sliders.motility), len(CHARTS)
    )
    board.cards[-1].tools = [sliders.to_merger, *board.cards[-1].tools]
    sliders.on_change = board.redraw
    parameters = parameter_card(state)
    parameters.kind += " after-plots"
    sidebar = Box(sliders.card, parameters, kind="stack sidebar")
    return Box(sidebar, Box(*board.cards, kind="theory"), kind="live")
