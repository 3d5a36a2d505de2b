"""The base of the components whose scripts are in `assets/scripts/`."""

from typing import Any

import param
from panel.custom import JSComponent


def script(path: str) -> str:
    """The `_esm` of a component whose `render` is in `assets/scripts/<path>`."""
    return f'export {{ render }} from "needles/{path}";'


class Component(JSComponent):
    """Its size and place come from `assets/styles/`, not from Panel's sizing parameters."""

    kind = param.String(doc="CSS classes.")
    shown = param.Boolean(default=True)
    lit = param.Boolean(default=False, doc="Whether it is outlined and scrolled into sight.")

    __abstract = True

    def __init__(self, **params: Any) -> None:
        super().__init__(margin=0, **params)
