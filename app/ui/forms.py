"""A drop zone, a form and a download."""

import base64
import binascii
from collections.abc import Callable
from typing import Any, NamedTuple

import param

from needles.errors import InputError
from needles.fit.contents import Source
from needles.limits import MB

from ..server import resources
from .component import Component

MAX_FILES = 200
_COPIES = 3  # of an upload in memory: as it arrives, whole, and as it is read


class Intake(Component):
    """Takes files, or pasted text, in pieces. The browser sends each after the last has arrived."""

    max_bytes = param.Integer(constant=True)
    max_files = param.Integer(default=MAX_FILES, constant=True)

    script = "fit/intake.js"

    def __init__(self, on_files: Callable[[list[Source]], None]) -> None:
        super().__init__(max_bytes=resources.limits().max_upload_mb * MB)
        self._on_files = on_files
        self._files: list[tuple[str, bytearray]] = []

    def receive(self, message: Any) -> None:
        try:
            self._take(message)
        except InputError as refusal:
            self._files = []
            resources.memory().release(self)
            self.send({"accepted": False, "reason": str(refusal)})
        else:
            self.send({"accepted": True})

    def _take(self, message: Any) -> None:
        match message:
            case "begin":
                self._files = []
            case {"file": str(name)} if len(self._files) < MAX_FILES:
                self._files.append((name[:200], bytearray()))
            case {"piece": str(piece)} if self._files:
                self._append(piece)
            case "end" if self._files:
                files, self._files = self._files, []
                self._on_files([Source(name, bytes(data)) for name, data in files])
            case _:
                raise InputError("The upload was refused.")

    def _append(self, piece: str) -> None:
        try:
            self._files[-1][1].extend(base64.b64decode(piece))
        except (binascii.Error, ValueError) as error:
            raise InputError("The upload was damaged on its way.") from error
        size = sum(len(data) for _, data in self._files)
        if size > self.max_bytes:
            raise InputError(f"That is larger than the limit of {self.max_bytes // MB} MB.")
        resources.memory().reserve(self, _COPIES * size)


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

    script = "fit/form.js"

    def __init__(
        self, fields: list[Field], on_change: Callable[[], object] = lambda: None, **params: Any
    ) -> None:
        super().__init__(**params)
        self._on_change = on_change
        self.offer(fields)

    def offer(self, fields: list[Field]) -> None:
        self.fields = [field._asdict() for field in fields]

    def receive(self, message: Any) -> None:
        match message:
            case [str(name), str(text)] if any(field["name"] == name for field in self.fields):
                entries = {**self.values, name: text[:20_000].strip()}
                self.values = {key: value for key, value in entries.items() if value}
                self._on_change()


class Download(Component):
    """A button that saves a file, which `on_click` gives to `hand_over` once it is made."""

    label = param.String(doc="Plain text.")

    script = "fit/download.js"

    def __init__(self, label: str, on_click: Callable[["Download"], object]) -> None:
        super().__init__(label=label)
        self._on_click = on_click

    def hand_over(self, name: str, text: str) -> None:
        self.send({"name": name, "text": text})

    def receive(self, _: Any) -> None:
        self._on_click(self)
