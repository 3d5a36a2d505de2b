"""Where the dashboard and its assets are: beside the package, or inside it in a wheel."""

import os
import sys
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from .errors import CallError, InputError

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "app").is_dir() else _PACKAGE.parent

APP = _ROOT / "app"
ASSETS = _ROOT / "assets"

# The environment variable that names a folder of further lessons.
LESSONS_VARIABLE = "NEEDLES_LESSONS"


def load_app(module: str = "") -> Any:
    """Imports the dashboard as `needles.app`, and gives that module of it, such as ".ui.layout"."""
    if "needles.app" not in sys.modules:
        spec = spec_from_file_location("needles.app", APP / "__init__.py")
        assert spec is not None and spec.loader is not None
        spec.loader.exec_module(sys.modules.setdefault("needles.app", module_from_spec(spec)))
    return import_module(f"needles.app{module}")


def checked_path(name: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise CallError(f"{name} must be a path, not {type(given).__name__}")
    if "\0" in str(given):
        raise InputError(f"{name} must be a path, and no path holds a null character")
    return Path(os.path.expanduser(given))  # noqa: PTH111, as Path's fails on an unknown ~name
