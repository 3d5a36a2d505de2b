"""The lessons that ship with the dashboard, and those in a teacher's own folder."""

import os
import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from needles.errors import InputError
from needles.locations import ASSETS, LESSONS_VARIABLE

from .model import Lesson
from .reader import read_lesson

_SUFFIXES = (".md", ".txt")
_MOST_BYTES = 100_000


class Library(NamedTuple):
    lessons: dict[str, Lesson]  # by their names in links
    problems: list[str]  # plain text, one for each file that could not be read


def load_library() -> Library:
    """A file is read again once it has changed, so a teacher need not restart the server."""
    library = Library({}, [])
    own = os.environ.get(LESSONS_VARIABLE)
    for folder in [ASSETS / "lessons", *([Path(own)] if own else [])]:
        try:
            paths = sorted(filter(_is_lesson, folder.iterdir()), key=_order)
        except OSError as error:
            library.problems.append(f"The lesson folder cannot be read: {error.strerror}.")
        else:
            _add(paths, library)
    return library


def _is_lesson(path: Path) -> bool:
    hidden = path.name.startswith((".", "~", "_")) or path.stem.lower() == "readme"
    return path.suffix.lower() in _SUFFIXES and not hidden


def _order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), path.name.lower())


def _add(paths: list[Path], library: Library) -> None:
    files: dict[str, str] = {}
    for path in paths:
        file = os.fsencode(path.name).decode(errors="replace")
        # Without its number, so that links outlast a change of order.
        name = re.sub(r"^\d+[-_. ]+(?=.)", "", Path(file).stem).lower()
        try:
            if files.setdefault(name, file) != file:
                raise InputError(f"its name in links, {name}, is taken by {files[name]}")
            status = path.stat()
            if status.st_size > _MOST_BYTES:
                raise InputError(f"it is larger than {_MOST_BYTES // 1000} kB")
            library.lessons[name] = _read(path, status.st_mtime_ns, status.st_size)
        except InputError as error:
            library.problems.append(f"{file}, {error}")
        except OSError as error:
            library.problems.append(f"{file}, it cannot be read: {error.strerror}")


@lru_cache(maxsize=256)
def _read(path: Path, modified: int, size: int) -> Lesson:
    return read_lesson(path.read_bytes())
