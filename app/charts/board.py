"""Keeps the charts of one view in step with the state, drawing them off the event loop."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn

from ..background import Background
from ..state import State
from ..theme import PALETTES
from .card import ChartCard
from .model import Drawing
from .plot import Plot


class Board:
    def __init__(
        self, state: State, view: str, cards: Sequence[ChartCard], inputs: Callable[[], Any]
    ) -> None:
        """`inputs` gives what the charts' `draw` takes, as a copy that another thread may read."""
        self._state, self._view, self._cards, self._inputs = state, view, cards, inputs
        self._background = Background()
        self._point()
        state.param.watch(self.redraw, "view")
        state.param.watch(self._recolour, "theme")
        state.param.watch(self._point, "spotlight")
        for card in cards:
            card.param.watch(self.redraw, "chosen")
        # Not at once: building the plots would hold up the page itself.
        pn.state.execute(self.redraw, schedule=True)

    def redraw(self, *_: object) -> None:
        if self._state.view != self._view:
            return
        inputs = self._inputs()
        chosen = [(card, card.chart) for card in self._cards]
        self._background.submit(
            lambda: [card.prepare(chart, inputs) for card, chart in chosen], self._show
        )

    def _show(self, prepared: list[tuple[Plot, Drawing]]) -> None:
        new = any(
            plot.chart.name not in card.plots
            for card, (plot, _) in zip(self._cards, prepared, strict=True)
        )
        # One message, so that the browser paints once; and one search for new models, not six.
        with pn.io.hold(freeze=new):
            for card, (plot, drawing) in zip(self._cards, prepared, strict=True):
                card.show(plot, drawing, PALETTES[self._state.theme])

    def _recolour(self, *_: object) -> None:
        with pn.io.hold():
            for plot in (plot for card in self._cards for plot in card.plots.values()):
                plot.colour(PALETTES[self._state.theme])

    def _point(self, *_: object) -> None:
        for card in self._cards:
            card.card.lit = card.offers(self._state.spotlight)
            if card.card.lit:
                card.chosen = self._state.spotlight
