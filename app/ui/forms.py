"""A form."""

from collections.abc import Callable
from typing import Any, NamedTuple

import param

from .component import Component


class Field(NamedTuple):
    name: str
    label: str  # markup
    placeholder: str = ""  # what an empty field means
    choices: tuple[tuple[str, str], ...] = ()  # values and their plain labels; none for free text
    rare: bool = False  # folded away until it is asked for
    hint: str = ""  # one plain sentence


class Form(Component):
    """Text fields and menus. An empty one is left out of `values`."""

    fields = param.List()
    values = param.Dict(default={})
    asked = param.String(doc="The name of the field that needs an answer.")

    script = "ui/form.js"

    def __init__(
        self, fields: list[Field], on_change: Callable[[], object] = lambda: None, **params: Any
    ) -> None:
        super().__init__(**params)
        self._on_change = on_change
        self.offer(fields)

    def offer(self, fields: list[Field]) -> None:
        self.fields = [field._asdict() for field in fields]

    def ask(self, name: str) -> Field | None:
        """Points at the field of that name, if there is one."""
        self.asked = name
        return next((Field(**field) for field in self.fields if field["name"] == name), None)

    def receive(self, message: Any) -> None:
        match message:
            case [str(name), str(text)] if any(field["name"] == name for field in self.fields):
                entries = {**self.values, name: text[:20_000].strip()}
                self.values = {key: value for key, value in entries.items() if value}
                self._on_change()
