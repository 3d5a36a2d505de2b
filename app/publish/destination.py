"""Where a recording goes. That is checked first, since making it takes minutes."""

import os
import re
import tempfile
from pathlib import Path

from needles.errors import InputError
from needles.storage.atomic import make_folder, refuse_overwrite, write_atomically

from .document import PIECES, Recording, folder_files, one_file

_PIECE = re.compile(r"[0-9a-f]{16}\.js")


class Destination:
    def __init__(self, path: Path, *, force: bool) -> None:
        self._is_file = path.suffix.lower() in (".html", ".htm")
        self.page = path if self._is_file else path / "index.html"
        if not self._is_file and path.suffix.lower() in (".pdf", ".zip", ".pptx", ".h5"):
            raise InputError(f"the output is a folder or an .html file, and not a {path.suffix}")
        if self.page.is_dir():
            raise InputError(f"{self.page} is a folder, not a file")
        if not force:
            refuse_overwrite(self.page)
        folder = self.page.parent if self._is_file else path / PIECES
        there = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
        try:
            tempfile.TemporaryFile(dir=there).close()
        except OSError as error:
            raise InputError(f"cannot write in {there}: {error.strerror}") from error

    def write(self, recording: Recording) -> int:
        """Returns the bytes. An older recording works until the page is replaced, which is last."""
        files = {self.page.name: one_file(recording)} if self._is_file else folder_files(recording)
        folder = self.page.parent
        for name, contents in files.items():
            make_folder((folder / name).parent)
            write_atomically(folder / name, contents)
        for old in () if self._is_file else (folder / PIECES).iterdir():
            if _PIECE.fullmatch(old.name) and f"{PIECES}/{old.name}" not in files:
                old.unlink()
        return sum(map(len, files.values()))
