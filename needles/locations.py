"""Where the dashboard and its assets are: beside the package, or inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "app").is_dir() else _PACKAGE.parent

APP = _ROOT / "app"
ASSETS = _ROOT / "assets"

# The environment variable that names a folder of further lessons.
LESSONS_VARIABLE = "NEEDLES_LESSONS"
