"""Buttons that save a file. It is made in a thread, and the browser fetches it piece by piece."""

import base64
import logging
import time
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, NamedTuple

import param

from needles.errors import InputError

from ..server import resources, visits
from ..server.tasks import Task
from .component import Component

_PIECE_BYTES = 2**20
_SECONDS_UNTIL_ABANDONED = 90  # a hidden tab's timers may fire only once a minute


class File(NamedTuple):
    name: str
    contents: bytes


class Order:
    """One file that is being made. Long work sets `fraction`, and calls `rest` often."""

    def __init__(self, make: "Maker") -> None:
        self.fraction = 0.0
        self._file: File | None = None
        self._error, self._sent = "", 0
        self._wanted_until = time.monotonic() + _SECONDS_UNTIL_ABANDONED
        self._task = Task(visits.current(), partial(self._fill, make))

    def rest(self) -> None:
        """Lets other visitors have their turn, and ends the work if nobody waits for it."""
        self._task.rest()
        if time.monotonic() > self._wanted_until:
            raise CancelledError

    def reserve(self, size: int) -> None:
        resources.memory().reserve(self, size)

    def cancel(self) -> None:
        self._task.cancel()
        resources.memory().release(self)

    def news(self) -> dict[str, Any]:
        """An error, the progress, or the next piece. The last piece comes with the name."""
        self._wanted_until = time.monotonic() + _SECONDS_UNTIL_ABANDONED
        if self._file is None:
            return {"error": self._error} if self._error else {"fraction": self.fraction}
        name, contents = self._file
        piece = contents[self._sent : self._sent + _PIECE_BYTES]
        self._sent += len(piece)
        last = {"name": name} if self._sent == len(contents) else {}
        return {"piece": base64.b64encode(piece).decode(), **last}

    def _fill(self, make: "Maker", task: Task) -> None:
        self._task = task  # it may begin before `__init__` has ended
        try:
            self._file = make(self)
        except CancelledError:
            self._error = "Cancelled."
        except InputError as error:
            self._error = str(error)
        except Exception:
            logging.getLogger(__name__).exception("Making a download failed")
            self._error = "This failed unexpectedly; the server's log says why."


Maker = Callable[[Order], File]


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
        self._order: Order | None = None

    def receive(self, message: Any) -> None:
        try:
            news = self._answer(message)
        except InputError as error:
            news = {"error": str(error)}
        if self._order and news.keys() & {"error", "name"}:
            self._order.cancel()
            self._order = None
        self.send(news)

    def _answer(self, message: Any) -> dict[str, Any]:
        match message:
            case {"order": str(label)} if label in self._offers and self._order is None:
                self._order = Order(self._offers[label].prepare())
                return {"fraction": 0}
            case "next" if self._order:
                return self._order.news()
        return {"error": "Cancelled."}
