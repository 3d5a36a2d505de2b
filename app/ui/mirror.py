"""Keeps a browser's copy of a tree of components in step: see `assets/scripts/ui/mirror.js`.

All that one turn of the event loop changes goes out as one patch. While the browser is behind,
nothing is sent and only the latest values are kept, so a slow one costs no memory.
"""

import json
import struct
from collections import deque
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from .component import Children, Component
from .layout import Text, alert

MOST_UNANSWERED = 8
_MOST_MESSAGES = 64
_FOREIGN = (
    "A {0.__module__}.{0.__name__} cannot be shown here: the dashboard holds only the components of"
    " app/ui. To combine it with Panel objects, put needles.panel.Explorer in a Panel app."
)


class Mirror:
    def __init__(
        self, transmit: Callable[[bytes], None], soon: Callable[[Callable[[], None]], None]
    ) -> None:
        self._transmit, self._soon = transmit, soon
        self._root: Component | None = None
        self._known: dict[str, Component] = {}  # what the browser has, by name
        self._changed: dict[Component, set[str]] = {}
        self._messages: deque[tuple[Component, Any]] = deque(maxlen=_MOST_MESSAGES)
        self._sent = self._answered = 0
        self._greeted = self._regrown = self._due = False

    @property
    def behind(self) -> bool:
        return self._sent - self._answered >= MOST_UNANSWERED

    def show(self, root: Component) -> None:
        self._root, self._regrown = root, True
        self._flush_soon()

    def send(self, component: Component, message: Any) -> None:
        self._messages.append((component, message))
        self._flush_soon()

    def receive(self, text: str) -> None:
        """`"hello"` from a page that has nothing yet, or [last patch applied, name, message]."""
        match json.loads(text):
            case "hello":
                self._known, self._sent, self._answered = {}, 0, 0
                self._greeted = self._regrown = True
            case [int(applied), str(name), message]:
                self._answered = min(max(applied, self._answered), self._sent)
                if name in self._known:
                    self._known[name].receive(message)
        self._flush_soon()

    def _note(self, *events: Any) -> None:
        for event in events:
            self._changed.setdefault(event.obj, set()).add(event.name)
            self._regrown |= event.name in _names(event.cls, Children)
        self._flush_soon()

    def _flush_soon(self) -> None:
        if not self._due and (self._changed or self._messages or self._regrown):
            self._due = True
            self._soon(self._flush)

    def _flush(self) -> None:
        self._due = False
        if self._root is None or not self._greeted or self.behind:
            return
        before = self._known
        if self._regrown:
            self._known = {str(part.name): part for part in _tree(self._root)}
        changed, messages, known = self._changed, list(self._messages), self._known
        self._changed, self._regrown = {}, False
        self._messages.clear()
        new = [part for name, part in known.items() if name not in before]
        for part in new:
            changed.pop(part, None)
            if part.mirror is None:
                part.mirror = self
                part.param.watch(self._note, _names(type(part)))
        patch = {
            "new": {part.name: [part.script, values_of(part)] for part in new},
            "changed": {p.name: _values(p, some) for p, some in changed.items() if p.name in known},
            "messages": [[part.name, message] for part, message in messages if part.name in known],
            "gone": [name for name in before if name not in known],
        }
        if any(patch.values()):
            self._sent += 1
            self._transmit(packed(patch | {"afresh": not before}))


@cache
def _names(kind: Any, of: type = object) -> list[str]:
    found = kind.param.objects(instance=False)
    return [name for name, value in found.items() if name != "name" and isinstance(value, of)]


def _values(component: Component, names: Any) -> dict[str, Any]:
    return {name: getattr(component, name) for name in names}


def values_of(component: Component) -> dict[str, Any]:
    """All that its script is given."""
    return _values(component, _names(type(component)))


def children_of(component: Component) -> dict[str, list[Component]]:
    return _values(component, _names(type(component), Children))


def _tree(component: Component) -> Iterator[Component]:
    yield component
    for children in children_of(component).values():
        for place, child in enumerate(children):
            if not isinstance(child, Component):  # it could not be sent, nor the rest of its page
                children[place] = Text(alert(_FOREIGN.format(type(child)), "callout failure"))
            yield from _tree(children[place])


def packed(patch: dict[str, Any]) -> bytes:
    """The length of the JSON, the JSON, and the bytes that it refers to by start and end."""
    blobs = bytearray()

    def refer(value: object) -> object:
        if isinstance(value, Component):
            return {"$component": value.name}
        if isinstance(value, bytes):
            blobs.extend(value)
            return {"$bytes": [len(blobs) - len(value), len(blobs)]}
        raise TypeError(f"a page cannot be sent a {type(value).__name__}")

    text = json.dumps(patch, default=refer, allow_nan=False, separators=(",", ":")).encode()
    return b"".join([struct.pack("<I", len(text)), text, blobs])
