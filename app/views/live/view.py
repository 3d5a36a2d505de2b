"""The Live view: controls, the needles, and curves that grow."""

from ...session.board import Board
from ...session.controls import crowd_card, parameter_card
from ...session.inputs import WATCHED, Inputs
from ...session.state import PageState
from ...ui.layout import Box, Fold, Text
from ...ui.symbols import TIME_UNIT
from ...ui.viewer.view import NeedleViewer
from . import curve_charts as curves
from .compare import compare_card
from .converter import Converter
from .estimates import estimates_card
from .files import FilesCard
from .headline import headline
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
    [curves.SPREADING, curves.MSD],
    [curves.OCF, curves.OCF_LOSS],
    [curves.ISF, curves.FINITE_TUBE],
    [curves.MSD_PERP, curves.MSD_PARALLEL, curves.EXPONENTS],
    [TAU_ROT_SCALING, D_EFF_SCALING],
    [TAU_ROT_STEPS, D_PERP_STEPS],
]
_ON_FIRST_SCREEN = 3  # of a tall window


def build(state: PageState) -> Box:
    board = Board(state, "live", CHARTS, lambda: Inputs.of(state), _ON_FIRST_SCREEN)
    state.param.watch(board.redraw, WATCHED)
    spreading, orientation, scattering, *more, steps = board.cards
    hero, estimates = Box(NeedleViewer(state), kind="hero"), estimates_card(state)
    about, converter = Text(_ABOUT, kind="about"), Converter(state).card
    files, keep, compare = FilesCard(state).card, keep_card(state), compare_card(state)
    sidebar = Box(
        parameter_card(state),
        crowd_card(state),
        run_card(state, files, keep),
        compare,
        about,
        kind="stack sidebar",
    )
    bias = Fold(
        steps,
        heading="Time-step bias",
        gist="how this run’s values depend on its step",
        hint="A simulation moves in steps, and its results are extrapolated to a step of zero.",
    )
    results = Box(
        Box(headline(state), Box(hero, spreading, kind="opening"), kind="stack first-screen"),
        Box(orientation, scattering, estimates, kind="cards curves"),
        Box(*more, kind="cards"),
        bias,
        converter,
        kind="stack results",
    )

    def point() -> None:
        hero.lit, estimates.lit = state.spotlight == "needles", state.spotlight == "estimates"

    def keep_secret() -> None:
        for part in (about, converter, files, keep, compare):
            part.shown = not state.asking

    state.follow(point, "spotlight")
    state.follow(keep_secret, "lesson", "guessing")
    return Box(sidebar, results, kind="live")
