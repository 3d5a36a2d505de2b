"""Puts the styles and scripts of `assets/` into the page, so that they need no route or build."""

import base64
import json
from functools import cache

from needles.locations import ASSETS


@cache
def page_variables() -> dict[str, str]:
    """What `templates/index.html` needs."""
    sheets = sorted((ASSETS / "styles").glob("*.css"))
    scripts = ASSETS / "scripts"
    modules = {
        f"needles/{path.relative_to(scripts).as_posix()}": _url(
            "text/javascript", path.read_bytes()
        )
        for path in sorted(scripts.rglob("*.js"))
    }
    return {
        "styles": "\n".join(path.read_text(encoding="utf-8") for path in sheets),
        "import_map": json.dumps({"imports": modules}),
        "logo": _url("image/svg+xml", (ASSETS / "logo.svg").read_bytes()),
    }


def _url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
