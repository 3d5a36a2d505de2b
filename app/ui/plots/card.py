"""A card that shows one figure at a time, and offers it as a file."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param

from needles.errors import InputError
from needles.notation import as_html

from ...server.transfers import File
from ...server.visits import unexpected
from ..component import Component
from ..download import Download, Maker, Offer
from ..layout import Card, alert
from .drawing import Drawing

_FORMATS = {"png": "An image for slides", "svg": "A vector drawing for print"}


def attempt(draw: Callable[..., Drawing], *arguments: Any) -> Drawing | InputError:
    """The drawing, or why there is none: one figure's failure must not hold up the next."""
    try:
        return draw(*arguments)
    except InputError as error:
        return InputError(f"This cannot be drawn: {error}.")
    except Exception:
        return InputError(unexpected("Drawing a figure"))


class Plot(Component):
    script = "plots/plot.js"
    title = param.String(doc="The name of the figure, for scripts.")
    label = param.String(doc="Plain text, for those who cannot see the plot.")
    picture = param.String()
    feed = param.Dict()
    failed = param.Boolean()
    cover = param.String(doc="Plain text, shown in place of the picture.")

    def __init__(self, on_message: Callable[[Any], None]) -> None:
        super().__init__()
        self.receive = on_message  # type: ignore[method-assign, assignment]


class FigureCard(Card):
    """`on_sight` is called when it scrolls into sight, and `on_run` with a clicked symbol's run."""

    def __init__(
        self,
        *tools: Component,
        in_sight: bool = False,
        on_sight: Callable[[], object] = lambda: None,
        on_run: Callable[[str], object] = lambda _: None,
        **params: Any,
    ) -> None:
        plot = Plot(self._from_plot)
        offers = {
            kind.upper(): Offer(hint, partial(self._file, kind)) for kind, hint in _FORMATS.items()
        }
        params = {"kind": "chart", "tools": [*tools, Download(offers, kind="menu")], **params}
        super().__init__(plot, **params)
        self._plot = plot
        self._drawing: Drawing | None = None
        self._plot.label, self._stem = self.hint, "figure"
        self.in_sight, self._on_sight, self._on_run = in_sight, on_sight, on_run

    def show(
        self, name: str, drawing: Drawing | InputError, *, eyebrow: str = "", stem: str = ""
    ) -> None:
        """An error takes the drawing's place. `stem` goes before the name of a download."""
        if isinstance(drawing, InputError):
            self._drawing = None
            self._plot.param.update(title=name, picture="", feed=None, failed=True, cover="")
            self.footer = alert(drawing)
            return
        self._drawing, self._stem, figure = drawing, stem + name, drawing.figure
        hint = figure.hint or self.hint
        eyebrow = eyebrow and f'<span class="eyebrow">{eyebrow}</span> '
        self.param.update(heading=eyebrow + as_html(figure.title), hint=hint, footer=drawing.legend)
        self._plot.param.update(
            title=name,
            label=hint,
            picture=drawing.picture,
            feed=drawing.feed,
            failed=False,
            cover="",
        )

    def clear(self, title: str, cover: str) -> None:
        """Leaves nothing of the last figure but a title."""
        self._drawing = None
        self.param.update(heading=as_html(title), hint=cover, footer="")
        self._plot.param.update(label=cover, feed=None, cover=cover)

    def _from_plot(self, message: Any) -> None:
        match message:
            case {"in_sight": bool(in_sight)}:
                self.in_sight = in_sight
                if in_sight:
                    self._on_sight()
            case {"run": str(run)}:
                self._on_run(run)

    def _file(self, kind: str) -> Maker:
        if self._drawing is None:
            raise InputError("There is no figure yet.")
        figure, name = self._drawing.figure, f"{self._stem}.{kind}"

        def make() -> File:
            from needles.figures.images import image  # matplotlib takes a while to import

            return File(name, image([figure], kind))

        return make
