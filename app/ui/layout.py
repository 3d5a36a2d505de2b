"""Boxes, text and cards. Unlike Panel's panes, they change without a new layout of every plot."""

from typing import Any

import param
from panel.custom import Children

from .component import Component, script


class Box(Component):
    """A `kind` of "stack", "row" or "cards" arranges its objects; see `layout.css`."""

    objects = Children()

    _esm = script("ui/box.js")

    def __init__(self, *objects: Any, **params: Any) -> None:
        super().__init__(objects=list(objects), **params)

    def append(self, item: Any) -> None:
        self.objects = [*self.objects, item]


class Text(Component):
    """Markup of our own. Pass anything a user wrote through `html.escape` first."""

    html = param.String()

    _esm = script("ui/text.js")

    def __init__(self, html: str = "", **params: Any) -> None:
        super().__init__(html=html, **params)


class Card(Component):
    heading = param.String(doc="Markup.")
    hint = param.String(doc="One plain sentence that explains the card.")
    footer = param.String(doc="Markup.")
    tools = Children(doc="Small controls beside the heading.")
    objects = Children()

    _esm = script("ui/card.js")

    def __init__(self, *objects: Any, **params: Any) -> None:
        super().__init__(objects=list(objects), **params)
