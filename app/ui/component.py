"""The base of the components whose scripts are in `assets/scripts/`."""

from typing import Any

import param
from panel.custom import JSComponent
from panel.io.state import set_curdoc
from param.parameterized import no_instance_params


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
        no_instance_params(type(self))  # or Panel copies every Parameter for every instance
        super().__init__(margin=0, **params)

    # A page has many components and a server many pages, so these leave out what none needs.

    @property
    def _linked_properties(self) -> tuple[str, ...]:
        """The browser sets no parameter: it sends messages, which the server checks."""
        return ()

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        """Panel would search all that a component holds, plots included, at each of its changes."""

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        """Without Panel's count of busy callbacks, which nothing here shows."""
        with set_curdoc(doc):
            self._process_event(event)
