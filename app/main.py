"""Runs once for each visitor. With `--dev` it is in no package, so `app_hooks` lends it a page."""

from typing import Any

import panel as pn

document: Any = pn.state.curdoc
if server := document.session_context.server_context:  # `--warm` also runs this, for nobody
    server.open_page().servable(title="Crowded needles", location=False)
