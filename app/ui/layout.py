"""Boxes, text and cards."""

from collections.abc import Iterable
from html import escape
from typing import Any

import param

from needles.notation import as_html

from .component import Children, Component


def alert(problem: object, kind: str = "error") -> str:
    """As markup. A `kind` of "callout failure" puts it in a box."""
    return f'<p class="{kind}" role="alert">{escape(str(problem))}</p>'


def warnings(texts: Iterable[str]) -> str:
    return "".join(f'<p class="callout warning">{as_html(text)}</p>' for text in texts)


def bar(fraction: float, label: str) -> str:
    value = f'aria-label="{label}" aria-valuenow="{round(100 * fraction)}"'
    filled = f'<div style="width: {fraction:.5%}"></div>'
    return f'<div class="bar" role="progressbar" {value}>{filled}</div>'


class Box(Component):
    """A `kind` of "stack", "row" or "cards" arranges its objects; see `layout.css`."""

    script = "ui/box.js"
    objects = Children()

    def __init__(self, *objects: Component, **params: Any) -> None:
        super().__init__(objects=list(objects), **params)


class Text(Component):
    """Markup of our own. Pass anything a user wrote through `html.escape` first."""

    script = "ui/text.js"
    html = param.String()

    def __init__(self, html: str = "", **params: Any) -> None:
        super().__init__(html=html, **params)


class Card(Box):
    script = "ui/card.js"
    heading = param.String(doc="Markup.")
    hint = param.String(doc="One plain sentence that explains the card.")
    footer = param.String(doc="Markup.")
    tools = Children(doc="Small controls beside the heading.")


class Fold(Box):
    """A card that shows only its heading and its gist until it is opened."""

    script = "ui/fold.js"
    heading = param.String(doc="Markup.")
    hint = param.String()
    gist = param.String(doc="Markup.")
    open = param.Boolean(doc="Setting it opens the card. The visitor may fold it again.")
