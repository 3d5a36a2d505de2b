"""`--dev`: starts the server anew when a source changes, and open pages come back by themselves.

Panel would only run `main.py` again, and not the modules that all pages share.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from tornado.ioloop import PeriodicCallback

import needles
from needles.locations import ASSETS

_FOLDERS = Path(__file__).parents[1], Path(needles.__file__).parent, ASSETS
_SOURCES = {".py", ".html", ".js", ".css", ".md"}


def restart_on_change(before: Callable[[], object]) -> None:
    at_start = _edited()

    def check() -> None:
        with suppress(FileNotFoundError):  # an editor is replacing one
            if _edited() != at_start:
                before()
                os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])

    PeriodicCallback(check, 500).start()


def _edited() -> dict[Path, int]:
    paths = (path for folder in _FOLDERS for path in folder.rglob("[!.]*"))
    return {path: path.stat().st_mtime_ns for path in paths if path.suffix in _SOURCES}
