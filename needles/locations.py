"""Where the dashboard and its assets are: beside the package, or inside it in a wheel."""

import os
from pathlib import Path

from .errors import CallError, InputError

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "app").is_dir() else _PACKAGE.parent

APP = _ROOT / "app"
ASSETS = _ROOT / "assets"

# The environment variable that names a folder of further lessons.
LESSONS_VARIABLE = "NEEDLES_LESSONS"


def checked_path(name: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise CallError(f"{name} must be a path, not {type(given).__name__}")
    if "\0" in str(given):
        raise InputError(f"{name} must be a path, and no path holds a null character")
    return Path(os.path.expanduser(given))  # noqa: PTH111, as Path's fails on an unknown ~name
