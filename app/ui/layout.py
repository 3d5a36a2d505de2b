"""Boxes, text and cards."""

from typing import Any

import param

from .component import Children, Component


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
