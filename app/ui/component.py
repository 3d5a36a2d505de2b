"""The base of all that a page shows. `mirror.py` keeps the browser's copy of it in step."""

from typing import Any, ClassVar

import param
from param.parameterized import no_instance_params


class Children(param.List):
    """A list of components."""


class Component(param.Parameterized):
    """Its parameters reach `render(model)` in its script, as JSON or as bytes.

    The browser sets none of them: it sends messages, which `receive` checks. Size and place come
    from `assets/styles/`.
    """

    script: ClassVar[str]  # its path under `assets/scripts/`

    kind = param.String(doc="CSS classes.")
    shown = param.Boolean(default=True)
    lit = param.Boolean(default=False, doc="Whether it is outlined and scrolled into sight.")

    def __init__(self, **params: Any) -> None:
        no_instance_params(type(self))  # or every instance copies every Parameter
        super().__init__(**params)
        self.mirror: Any = None  # once it is on a page

    def send(self, message: Any) -> None:
        """To `model.on("message", …)`."""
        if self.mirror is not None:
            self.mirror.send(self, message)

    def receive(self, message: Any) -> None:
        """From `model.send(…)`, and so from anyone: any JSON."""
