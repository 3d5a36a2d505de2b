"""Buttons that save a file, which is made off the event loop."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import param

from needles.errors import InputError

from ..server import visits
from ..server.errands import Errand
from ..server.transfers import File, Outgoing
from .component import Component

Maker = Callable[[], File]  # a long one calls `rest` often


class Offer(NamedTuple):
    hint: str
    # Called on the event loop, to take what it needs from the state. It may raise InputError.
    prepare: Callable[[], Maker]


class Download(Component):
    """A button for each offer, by label. A `kind` of "menu" folds them behind an icon."""

    offers = param.List()

    script = "files/download.js"

    def __init__(self, offers: Mapping[str, Offer], **params: Any) -> None:
        super().__init__(offers=[[label, offer.hint] for label, offer in offers.items()], **params)
        self._offers = offers
        self._errand = Errand(long=True, on_progress=lambda done: self.send({"done": done}))

    def receive(self, message: Any) -> None:
        match message:
            case {"order": str(label)} if label in self._offers:
                try:
                    self._errand.start(self._offers[label].prepare(), self._hand_over, self._refuse)
                except InputError as error:
                    self._refuse(error)
            case "cancel":
                self._errand.cancel()

    def _hand_over(self, file: File) -> None:
        if not visits.current().has_routes:
            self.send({"name": file.name, "contents": file.contents})
            return
        try:
            self.send({"address": Outgoing(file).address})
        except InputError as error:
            self._refuse(error)

    def _refuse(self, error: InputError) -> None:
        self.send({"error": str(error)})
