"""Puts the styles and scripts of `assets/` into a page, so that they need no route or build."""

import base64
import json
import re
from functools import cache
from typing import Any

from needles.locations import ASSETS

_PIXELS_PER_REM = 16


@cache
def page_variables() -> dict[str, str]:
    """What `templates/index.html` needs."""
    modules = {
        f"needles/{path}": _url("text/javascript", text.encode())
        for path, text in _scripts().items()
    }
    return {
        "styles": _styles(),
        "import_map": json.dumps({"imports": modules}),
        "logo": _url("image/svg+xml", (ASSETS / "logo.svg").read_bytes()),
    }


@cache
def kit_for_guests() -> dict[str, Any]:
    """For `assets/scripts/parts/`. A part stands in for the page, whatever its host's type size."""
    styles = re.sub(r":root|^body\b", ".part", _styles(), flags=re.MULTILINE)
    styles = re.sub(r"([\d.]+)rem\b", lambda n: f"{_PIXELS_PER_REM * float(n[1]):g}px", styles)
    return {"scripts": _scripts(), "styles": f".part {{ all: initial; }}\n{styles}"}


def _styles() -> str:
    return "\n".join(path.read_text("utf-8") for path in sorted(ASSETS.glob("styles/*.css")))


def _scripts() -> dict[str, str]:
    folder = ASSETS / "scripts"
    paths = sorted(folder.rglob("*.js"))
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}


def _url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
