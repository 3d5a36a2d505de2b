"""The Paper view: the paper's figures from the atlas, with the visitor's own runs over them."""

import threading
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any
from urllib.parse import parse_qsl

from needles.atlas import shipped
from needles.atlas.paper import HINTS, PANELS, Selection, paper_results
from needles.errors import InputError
from needles.figures.model import PlottedRun
from needles.figures.symbols import run_key
from needles.parameters import PHYSICS, RUN_SETTINGS, checked

from ...server.errands import Errand
from ...session.state import PageState
from ...ui.component import Component
from ...ui.controls import Choice
from ...ui.layout import Box, Text
from ...ui.plots.card import FigureCard, attempt
from ...ui.plots.drawing import Drawing, still, with_traces
from ...ui.symbols import N_STAR

_INTRO = """<h2>The paper’s figures, simulated again</h2>
<p>After Mandal, Kurzthaler, Franosch and Löwen, arXiv:2209.10237. Symbols are this engine’s
precomputed atlas; lines are theory or fits. Coefficients are extrapolated to a time step of zero,
but for the long runs, which name their step. Your own runs join as ◆.
<b>Click any symbol to run that point live.</b></p>"""
_SECTIONS = [
    ("Crowded is faster", "A swimmer in a crowd keeps its direction, and so gets further.", "fig1"),
    ("The tube", "It narrows with density, and the needle turns ever more slowly.", "fig2"),
    ("Scattering", "One needle with measured motility stands for the whole crowd.", "fig3"),
    ("Behind the numbers", "The curves that give the rotation time and the tube.", "supplement"),
    ("All length scales", "The ISF over wavenumber and lag, at the chosen point.", "map"),
    (
        "Beyond the paper",
        "This project’s own results: other crowds, thickness and bending.",
        "beyond",
    ),
]
# A class that opens the view together waits for one drawing, and does not make one each.
_drawing: defaultdict[tuple[str, Selection], threading.Lock] = defaultdict(threading.Lock)


@lru_cache(maxsize=256)
def _of_atlas(name: str, chosen: Selection) -> Drawing:
    return still(PANELS[name].draw(paper_results(), chosen))


def drawing_of(name: str, chosen: Selection, own: list[PlottedRun]) -> Drawing:
    """The atlas's part is the same for everyone, and is drawn once."""
    panel = PANELS[name]
    key = name, Selection(**{field: getattr(chosen, field) for field in panel.fixed})
    with _drawing[key]:
        drawing = _of_atlas(*key)
    if own:
        with suppress(InputError):  # an opened file may hold values that the theory refuses
            return with_traces(drawing, panel.draw(own, chosen).traces)
    return drawing


class PaperView:
    def __init__(self, state: PageState) -> None:
        self._state, self._errand = state, Errand(long=True)
        self._drawn: dict[str, object] = {}  # what each figure was last drawn from
        self._own: list[PlottedRun] = []
        self.cards = {name: self._card(name) for name in PANELS}
        self._choices = [
            self._choice("pe", shipped.PAPER_PECLETS, "Across densities, at Pe"),
            self._choice("n_star", shipped.PAPER_DENSITIES, f"Across Pe, at {N_STAR}"),
        ]
        intro, choices = Text(_INTRO, kind="paper-intro"), Box(*self._choices, kind="paper-choices")
        self.layout = Box(intro, choices, *self._sections(), kind="stack paper")

        state.param.watch(self._on_snapshot, "snapshot")
        state.follow(self._take_own_runs, "view")

    def _choice(self, field: str, values: tuple[int, ...], label: str) -> Choice:
        return Choice(
            {str(value): str(value) for value in values},
            self._draw_next,
            value=f"{getattr(Selection(), field):g}",
            label=label,
            hint="Choose which runs of the atlas the figures show.",
            kind="paper-choices-row",
        )

    def _card(self, name: str) -> FigureCard:
        return FigureCard(
            heading=f'<span class="eyebrow">{PANELS[name].source}</span>',
            hint=HINTS[name],
            kind="chart figure",
            on_sight=self._draw_next,
            on_run=partial(self._run, name),
        )

    def _sections(self) -> list[Component]:
        parts: list[Component] = []
        for title, summary, prefix in _SECTIONS:
            cards = [card for name, card in self.cards.items() if name.startswith(prefix)]
            parts.append(Text(f"<h3>{title}</h3><span>{summary}</span>", kind="paper-section"))
            parts.append(Box(*cards, kind="paper-figures"))
        return parts

    def _on_snapshot(self, event: Any) -> None:
        """A run that goes on is taken at its first result of each kind, and at its end."""
        now, before = event.new, event.old
        kinds = [run and run.motility and run.estimates.tau_rot.method for run in (now, before)]
        if (kinds[0] and kinds[0] != kinds[1]) or (now and now.finished):
            self._take_own_runs()

    def _take_own_runs(self) -> None:
        state = self._state
        if state.view != "paper":
            return
        own = {asked: PlottedRun(asked, found, own=True) for asked, found in state.results.items()}
        if state.snapshot is not None:
            own[state.snapshot.parameters] = PlottedRun.of(state.snapshot, own=True)
        self._own = list(own.values())
        self._draw_next()

    def _draw_next(self, *_: object) -> None:
        """One figure at a time, from the top, so that the first appear at once."""
        if self._errand.busy or self._state.view != "paper":
            return
        chosen = Selection(*(float(choice.value) for choice in self._choices))
        for name, panel in PANELS.items():
            own = [result for result in self._own if panel.shows(result, chosen)]
            progress = [(r.parameters, r.estimates, r.curves and len(r.curves.t)) for r in own]
            key = [getattr(chosen, field) for field in panel.fixed], progress
            if self.cards[name].in_sight and self._drawn.get(name) != key:
                self._drawn[name] = key
                show = partial(self._show, name)
                work = partial(attempt, drawing_of, name, chosen, own)
                self._errand.start(work, show, show)
                return

    def _show(self, name: str, drawing: Drawing | InputError) -> None:
        self.cards[name].show(name, drawing, eyebrow=PANELS[name].source)
        self._draw_next()

    def _run(self, name: str, key: str) -> None:
        """One's own run comes back whole, and a point of the atlas with one's seed and quality."""
        own = any(key == run_key(result.parameters) for result in self._own)
        with suppress(InputError):
            given = dict(parse_qsl(key))
            settings = {f: checked(f, given.get(f)) for f in (RUN_SETTINGS if own else PHYSICS)}
            self._state.param.update(**settings, kl=PANELS[name].kl or self._state.kl, view="live")


def build(state: PageState) -> Box:
    return PaperView(state).layout
