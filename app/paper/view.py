"""The Paper view: the paper's figures, drawn from the atlas and the visitor's own runs."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

import panel as pn
import param
from panel.viewable import Viewer

from needles.errors import InputError
from needles.figures.model import Figure, Result
from needles.figures.paper import PANELS, Selection
from needles.runs import atlas

from ..background import Background
from ..charts.card import PlotFrame
from ..explain import hints
from ..files.offers import figure_download
from ..state import RUN_SETTINGS, State
from ..theme import PALETTES
from ..ui.controls import Choice
from ..ui.layout import Box, Card, Text
from ..wording import N_STAR
from .plots import Picture, markup, picture

_INTRO = """<h2>The paper’s figures, simulated again</h2>
<p>After Mandal, Kurzthaler, Franosch and Löwen, arXiv:2209.10237. Symbols are this engine’s
precomputed atlas, with coefficients extrapolated to a time step of zero; lines are theory or fits.
Your own runs join as ◆. <b>Click any symbol to run that point live.</b></p>"""
_SECTIONS = [
    ("Crowded is faster", "A swimmer in a crowd keeps its direction, and so gets further.", "fig1"),
    ("The tube", "It narrows with density, and the needle turns ever more slowly.", "fig2"),
    ("Scattering", "One needle with measured motility stands for the whole crowd.", "fig3"),
    ("Behind the numbers", "The curves that give the rotation time and the tube.", "supplement"),
    ("All length scales", "The ISF over wavenumber and lag, at the chosen point.", "map"),
]
# Bokeh leaves scraps of its first, smaller drawing in the top row of pixels.
_FILL_PARENT = {"position": "absolute", "inset": "0", "clip-path": "inset(2px -50vw -50vh)"}


@lru_cache(maxsize=128)
def _atlas_figure(name: str, chosen: Selection) -> Figure:
    return PANELS[name].draw([Result.of(point) for point in atlas.points()], chosen)


def figure_with(name: str, chosen: Selection, own: list[Result]) -> Figure:
    """Without runs of the visitor's, a figure is the same for everyone and is drawn only once."""
    if own:
        with suppress(InputError):  # an opened file may hold values that the theory refuses
            return PANELS[name].draw([*map(Result.of, atlas.points()), *own], chosen)
    return _atlas_figure(name, chosen)


class Choices(param.Parameterized):
    pe = param.String(default=f"{Selection().pe:g}")
    n_star = param.String(default=f"{Selection().n_star:g}")


class PaperView(Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._choices, self._background = state, Choices(), Background(slow=True)
        self._drawn: dict[str, object] = {}  # what each figure was last drawn from
        self._own: list[Result] = []
        self._drawing = False
        self._cards = {name: self._card(name) for name in PANELS}
        intro = Text(_INTRO, kind="paper-intro")
        self._layout = Box(intro, self._controls(), *self._sections(), kind="stack paper")

        state.param.watch(self._take_own_runs, "view")
        state.param.watch(self._on_snapshot, "snapshot")
        state.param.watch(self._draw_next, "theme")
        self._choices.param.watch(self._draw_next, ["pe", "n_star"])
        pn.state.execute(self._take_own_runs, schedule=True)

    def __panel__(self) -> Any:
        return self._layout

    def _controls(self) -> Box:
        def choice(field: str, values: tuple[int, ...], label: str) -> Choice:
            options = {str(value): str(value) for value in values}
            row, hint = "paper-choices-row", "Choose which runs of the atlas the figures show."
            return Choice(self._choices, field, options, label=label, hint=hint, kind=row)

        return Box(
            choice("pe", atlas.PECLETS, "Across densities, at Pe"),
            choice("n_star", atlas.DENSITIES, f"Across Pe, at {N_STAR}"),
            kind="paper-choices",
        )

    def _card(self, name: str) -> Card:
        def prepare() -> tuple[str, Callable[[], Figure]]:
            return name, partial(figure_with, name, self._chosen, self._own_for(name))

        heading = f'<span class="eyebrow">{PANELS[name].source}</span>'
        hint, tools = hints.FIGURES[name], [figure_download(prepare)]
        frame = PlotFrame(label=hint)
        return Card(frame, heading=heading, hint=hint, tools=tools, kind="chart figure")

    def _sections(self) -> list[Any]:
        parts: list[Any] = []
        for title, summary, prefix in _SECTIONS:
            cards = [card for name, card in self._cards.items() if name.startswith(prefix)]
            parts.append(Text(f"<h3>{title}</h3><span>{summary}</span>", kind="paper-section"))
            parts.append(Box(*cards, kind="paper-figures"))
        return parts

    @property
    def _chosen(self) -> Selection:
        return Selection(float(self._choices.pe), float(self._choices.n_star))

    def _own_for(self, name: str) -> list[Result]:
        return [result for result in self._own if PANELS[name].shows(result, self._chosen)]

    def _on_snapshot(self, event: Any) -> None:
        """A redraw ends a zoom, so a run that goes on is taken at its first result and its end."""
        now, before = event.new, event.old
        first = now and now.motility and not (before and before.motility)
        if first or (now and now.progress.phase == "finished"):
            self._take_own_runs()

    def _take_own_runs(self, *_: object) -> None:
        state = self._state
        if state.view != "paper":
            return
        own = {asked: Result(asked, found, own=True) for asked, found in state.results.items()}
        if state.snapshot is not None:
            own[state.snapshot.parameters] = Result.of(state.snapshot, own=True)
        self._own = list(own.values())
        self._draw_next()

    def _draw_next(self, *_: object) -> None:
        """One figure at a time, from the top, so that the first appear at once."""
        if self._drawing or self._state.view != "paper":
            return
        theme, chosen = self._state.theme, self._chosen
        for name, panel in PANELS.items():
            own = self._own_for(name)
            progress = [(r.parameters, r.estimates, r.curves and len(r.curves.t)) for r in own]
            key = theme, [getattr(chosen, field) for field in panel.fixed], progress
            if self._drawn.get(name) != key:
                self._drawn[name], self._drawing = key, True
                work = partial(_draw, name, chosen, own, theme)
                self._background.submit(work, partial(self._show, name))
                return

    def _show(self, name: str, drawn: tuple[Figure, Picture]) -> None:
        figure, shown = drawn
        if shown.symbols is not None:
            shown.symbols.selected.on_change("indices", partial(self._on_click, name, shown))
        self._drawing = False
        self._draw_next()
        pane = pn.pane.Bokeh(
            shown.figure, sizing_mode="stretch_both", margin=0, styles=_FILL_PARENT
        )
        self._cards[name].param.update(
            heading=f'<span class="eyebrow">{PANELS[name].source}</span> {markup(figure.title)}',
            footer=shown.legend,
        )
        self._cards[name].objects[0].objects = [pane]

    def _on_click(self, name: str, shown: Picture, attr: str, old: Any, new: Any) -> None:
        clicked = [shown.runs[index] for index in new if 0 <= index < len(shown.runs)]
        if not clicked:
            return
        shown.symbols.selected.indices = []  # so that the same symbol can be clicked again
        asked = clicked[-1]
        own = any(asked == result.parameters for result in self._own)
        settings = {
            field: getattr(asked, field) for field in (RUN_SETTINGS if own else ("n_star", "pe"))
        }
        kl = PANELS[name].kl or self._state.kl
        self._state.param.update(**settings, kl=kl, view="live")


def _draw(name: str, chosen: Selection, own: list[Result], theme: str) -> tuple[Figure, Picture]:
    figure = figure_with(name, chosen, own)
    shown = picture(figure, PALETTES[theme])
    shown.figure.name = f"paper.{name}"
    return figure, shown
