"""The page's one Panel component, which carries the mirror's patches and the browser's messages.

A Panel component for each control and card would cost the event loop several times as much.
"""

import param
from panel.custom import JSComponent

from ..server.visits import Visit
from .mirror import Mirror


class Bridge(JSComponent):
    session = param.String(doc="What a page that has lost its connection comes back to.")

    _esm = "export function render(context) { needlesPage.then((page) => page.connect(context)); }"

    def __init__(self, visit: Visit, session: str) -> None:
        super().__init__(margin=0, session=session)
        self.mirror = Mirror(visit.transmit, visit.call)
        visit.receive, visit.keeps_up = self.mirror.receive, lambda: not self.mirror.behind
