"""All that the parts use of Panel's private names."""

from typing import Any

import panel as pn
from panel.custom import JSComponent
from panel.io.state import set_curdoc


class Messenger(JSComponent):
    """A component whose messages do not keep a template's busy indicator spinning."""

    __abstract = True

    def send(self, message: Any) -> None:
        self._send_msg(message)

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        with set_curdoc(doc):
            self._process_event(event)


def extension_is_loaded() -> bool:
    return pn.extension._loaded
