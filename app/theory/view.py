"""The Theory view: four sliders, and the exact results against the run's data."""

from ..charts.board import Board
from ..charts.card import ChartCard
from ..live.controls import parameter_card
from ..live.inputs import Inputs
from ..live.layout import follow_lesson
from ..state import State
from ..ui.layout import Box
from .charts import ISF, MSD, Trial
from .hand import Hand
from .mode_charts import BRANCHES, PLANE

CHARTS = [ISF, MSD, PLANE, BRANCHES]


def theory_view(state: State) -> Box:
    hand, cards = Hand(state), [ChartCard([chart]) for chart in CHARTS]
    cards[-1].card.tools = [hand.to_merger]
    board = Board(state, "theory", cards, lambda: Trial(Inputs.of(state), hand.motility))
    hand.param.watch(board.redraw, "motility")
    state.param.watch(board.redraw, ["snapshot", "kl"])
    parameters = parameter_card(state)
    parameters.kind += " after-plots"
    sidebar = Box(hand.card, parameters, kind="stack sidebar")
    layout = Box(sidebar, Box(*(card.card for card in cards), kind="theory"), kind="live")
    follow_lesson(state, layout, sidebar, parameters, hand.card)
    return layout
