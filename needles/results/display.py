"""Tables and plots for a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from ..console import in_notebook
from ..figures.model import Figure
from ..notation import as_html

_LEFT = 'style="text-align: left"'


def paragraph(lines: Iterable[str], *, quoted: bool = False) -> str:
    """`quoted` lines may hold a user's own text, and so are not read as our notation."""
    markup = "<br>".join(map(escape if quoted else as_html, lines))
    return markup and f"<p>{markup}</p>"


def table(rows: Sequence[Sequence[str]], *, headed: bool = False) -> str:
    """The last cell of a short row spans the rest of it."""
    width = max(map(len, rows))

    def line(row: Sequence[str], tag: str) -> str:
        spans = [1] * (len(row) - 1) + [width - len(row) + 1]
        cells = zip(spans, map(as_html, row), strict=True)
        return "".join(f'<{tag} colspan="{span}" {_LEFT}>{text}</{tag}>' for span, text in cells)

    head = f"<thead><tr>{line(rows[0], 'th')}</tr></thead>" if headed else ""
    body = "".join(f"<tr>{line(row, 'td')}</tr>" for row in rows[headed:])
    return f"<table>{head}<tbody>{body}</tbody></table>"


def plots(figures: Sequence[Figure]) -> Any:
    """A HoloViews overlay for one figure, and a layout for several."""
    import holoviews as hv  # it takes seconds, and is only needed here

    from ..figures.plots import as_holoviews

    if in_notebook():
        # With every plot: its scripts are part of a cell's output, which may be cleared.
        hv.extension("bokeh", logo=False)
    drawn = [as_holoviews(figure) for figure in figures]
    return drawn[0] if len(drawn) == 1 else hv.Layout(drawn).cols(1).opts(shared_axes=False)
