"""The lessons that go into a recording."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from needles.errors import InputError
from needles.locations import LESSONS_VARIABLE, checked_path

from ..session.lessons.library import load_library
from ..session.lessons.model import Lesson

_NONE = "none"


@contextmanager
def chosen_lessons(choices: Sequence[str]) -> Iterator[dict[str, Lesson]]:
    """Names choose among the shipped lessons, and files and folders add to those.

    Meanwhile the views find them, in this process and in those that it starts.
    """
    before = os.environ.get(LESSONS_VARIABLE)
    with tempfile.TemporaryDirectory() as folder:
        os.environ[LESSONS_VARIABLE] = folder
        try:
            yield _gathered(choices, Path(folder))
        finally:
            del os.environ[LESSONS_VARIABLE]
            os.environ.update({} if before is None else {LESSONS_VARIABLE: before})


def _gathered(choices: Sequence[str], folder: Path) -> dict[str, Lesson]:
    shipped = load_library().lessons
    named = [choice for choice in choices if choice in (*shipped, _NONE)]
    own: set[str] = set()
    for choice in dict.fromkeys(choice for choice in choices if choice not in named):
        if not (path := checked_path("a lesson", choice)).exists():
            raise InputError(
                f"the lesson {choice[:200]!r} is no file or folder, and not one of"
                f" {', '.join(shipped)} or {_NONE}"
            )
        before = load_library().lessons
        _copy(path, folder)
        library = load_library()
        if library.problems:
            raise InputError("; ".join(library.problems))
        if not (new := {n for n, one in library.lessons.items() if before.get(n) is not one}):
            raise InputError(
                f"{choice} holds no lesson: a lesson's name ends in .md or .txt, is not README,"
                " and does not begin with ., _ or ~"
            )
        own |= new
    lessons = load_library().lessons
    return {name: one for name, one in lessons.items() if name in own or name in (named or shipped)}


def _copy(path: Path, folder: Path) -> None:
    try:
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            if file.suffix.lower() not in (".md", ".txt") or file.is_dir():
                continue
            if (folder / file.name).exists():
                raise InputError(f"two lessons are called {file.name}")
            shutil.copyfile(file, folder / file.name)
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from error
