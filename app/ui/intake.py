"""A drop zone for files."""

from collections.abc import Callable
from typing import Any

import param

from needles.errors import InputError
from needles.limits import MB
from needles.reading.contents import Source

from ..server import resources
from ..server.transfers import PIECE_BYTES, Incoming, Upload
from .component import Component

MOST_FILES = 200


class Intake(Component):
    """Gives `on_files` what has arrived. Without `formats` it is a small zone for one file."""

    label = param.String(default="Drop files here, or choose them")
    formats = param.String(doc="Plain text. With it come the limit, and a field to paste into.")
    accept = param.String(doc="The endings that the file picker offers.")
    megabytes = param.Integer()

    script = "files/intake.js"

    def __init__(self, on_files: Callable[[list[Upload]], object], **params: Any) -> None:
        super().__init__(megabytes=resources.limits().max_upload_mb, **params)
        self._on_files = on_files
        self._incoming: Incoming | None = None

    def receive(self, message: Any) -> None:
        """A list of names and sizes begins an upload. Any message ends the one before."""
        if self._incoming:
            self._incoming.end()
            self._incoming = None
        if isinstance(message, list) and message:
            try:
                self._incoming = Incoming(self._checked(message), self._on_files)
            except InputError as refusal:
                self.send({"error": str(refusal)})
            else:
                self.send({"address": self._incoming.address, "piece": PIECE_BYTES})

    def _checked(self, entries: list[Any]) -> list[tuple[str, int]]:
        files = []
        for entry in entries:
            match entry:
                case [str(name), int(size)] if size >= 0:
                    files.append((name[:200].encode(errors="replace").decode(), size))
                case _:
                    raise InputError("The upload was refused.")
        if len(files) > MOST_FILES:
            raise InputError(f"The limit is {MOST_FILES} files.")
        if sum(size for _, size in files) > self.megabytes * MB:
            raise InputError(f"That is larger than the limit of {self.megabytes} MB.")
        return files


def sources_of(uploads: list[Upload]) -> list[Source]:
    """Reads them into memory: call it off the event loop."""
    return [Source(upload.name, upload.path.read_bytes()) for upload in uploads]
