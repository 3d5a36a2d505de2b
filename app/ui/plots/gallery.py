"""Cards for a list of figures that stay as they are."""

from collections.abc import Callable, Sequence

from needles.errors import InputError
from needles.figures.model import Figure

from ...server.errands import Errand, rest
from ..layout import Box
from .card import FigureCard, attempt
from .drawing import Drawing, still


class Gallery(Box):
    def __init__(self) -> None:
        super().__init__(kind="pair")
        self.stem = ""  # downloads have this name, and the figure's number
        self._errand = Errand(long=True)

    def draw(self, figures: Callable[[], Sequence[Figure]]) -> None:
        """`figures` is called off the event loop."""

        def work() -> list[Drawing | InputError]:
            drawings = []
            for figure in figures():
                drawings.append(attempt(still, figure))
                rest()
            return drawings

        self._errand.start(work, self._show, lambda error: self._show([error]))

    def _show(self, drawings: list[Drawing | InputError]) -> None:
        cards = [FigureCard() for _ in drawings]
        for number, (card, drawing) in enumerate(zip(cards, drawings, strict=True), start=1):
            card.show(f"{self.stem}_{number}", drawing)
        self.objects = cards
