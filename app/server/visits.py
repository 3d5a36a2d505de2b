"""The open pages, and which of them may use the pool.

A page needs a seat to simulate. It gets one in its turn, and keeps it while it is in sight.
"""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import Any

import panel as pn

from needles.limits import MB
from needles.runs.scheduler import Job, Ticket

from . import resources
from .identity import Visitor, stranger
from .memory import NoRoomError

PAGE_BYTES = 20 * MB
# Simulations leave room for this many more pages, so that the atlas and the theory still open.
SPARE_BYTES = 4 * PAGE_BYTES
_SECONDS_TO_CONNECT = 20


class Visit:
    """One page, from its request until the server lets go of it."""

    def __init__(self, visitor: Visitor) -> None:
        self.visitor = visitor
        self.session: Any = None  # Bokeh's
        self.socket: Any = None
        self.heard_lately: Callable[[], bool] = lambda: True
        self.seated = self.closed = False
        self.place = 0  # in the queue, from 1; 0 if it is not the server that is full
        self.asked_at = math.inf
        self._tickets: dict[Ticket, bool] = {}  # with whether each needs a seat
        self.expect()

    def expect(self) -> None:
        """Gives the page time to load and connect."""
        self.expected_until = time.monotonic() + _SECONDS_TO_CONNECT

    @property
    def gone(self) -> bool:
        """Its tab is closed, or its network is down."""
        return self.socket is None and time.monotonic() > self.expected_until

    @property
    def in_sight(self) -> bool:
        stalled = getattr(self.socket, "stalled", False)
        return not (self.closed or self.gone or stalled) and self.heard_lately()

    @property
    def wants_seat(self) -> bool:
        return self.in_sight and any(self._tickets.values())

    def add(
        self, job: Job, size: int = 0, *, needs_seat: bool = True, paused: bool = False
    ) -> Ticket:
        """Puts `job` in the pool, with `size` bytes for as long as its ticket is in use."""
        ticket = resources.scheduler().add(job, self.visitor.key, held=True)
        ticket.paused = paused
        try:
            resources.memory().reserve(ticket, size, shared=job, spare=SPARE_BYTES)
        except Exception:
            ticket.cancel()
            raise
        with lobby().lock:
            self._tickets[ticket] = needs_seat
            if self.closed:
                ticket.cancel()
            lobby().arrange()
        return ticket

    def remove(self, ticket: Ticket) -> None:
        """The seat is kept until the next `arrange`, so a change of settings does not cost it."""
        ticket.cancel()
        resources.memory().release(ticket)
        with lobby().lock:
            self._tickets.pop(ticket, None)

    def steer(self) -> None:
        in_sight = self.in_sight
        for ticket, needs_seat in list(self._tickets.items()):
            if ticket.cancelled:
                self.remove(ticket)
            else:
                ticket.hold(not (self.seated if needs_seat else in_sight))

    def close(self) -> None:
        with lobby().lock:
            self.closed, self.seated = True, False
            for ticket in list(self._tickets):
                self.remove(ticket)
            resources.memory().release(self)
            lobby().visits.pop(self, None)
            session, self.session = self.session, None
        if session is not None:
            session.request_expiration()


class Lobby:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.visits: dict[Visit, None] = {}  # oldest first
        resources.memory().make_room = self._close_one_that_is_gone

    def admit(self, visitor: Visitor) -> Visit:
        with self.lock:
            most = resources.limits().max_pages
            if len(self.visits) >= most and not self._close_one_that_is_gone():
                raise NoRoomError(f"The server is at its limit of {most} open pages.")
            visit = Visit(visitor)
            resources.memory().reserve(visit, PAGE_BYTES)
            self.visits[visit] = None
            return visit

    def find(self, session_id: str | None) -> Visit | None:
        with self.lock:
            return next((v for v in self.visits if v.session and v.session.id == session_id), None)

    def arrange(self) -> None:
        """Takes seats from pages out of sight, and gives them to those who have waited longest."""
        limits = resources.limits()
        with self.lock:
            for visit in self.visits:
                if visit.wants_seat:
                    visit.asked_at = min(visit.asked_at, time.monotonic())
                else:
                    visit.seated, visit.asked_at = False, math.inf
            seats = Counter(visit.visitor for visit in self.visits if visit.seated)
            waiting = [v for v in self.visits if not v.seated and v.asked_at < math.inf]
            queue: dict[Visitor, int] = {}
            for visit in sorted(waiting, key=lambda visit: visit.asked_at):
                visitor, visit.place = visit.visitor, 0
                if visitor not in seats and len(seats) >= limits.max_visitors:
                    visit.place = queue.setdefault(visitor, len(queue) + 1)
                elif seats[visitor] < limits.max_runs:
                    visit.seated = True
                    seats[visitor] += 1
            for visit in self.visits:
                visit.steer()

    def _close_one_that_is_gone(self) -> bool:
        """Such a page is only kept in case it reconnects."""
        with self.lock:
            gone = [visit for visit in self.visits if visit.gone]
            if gone:
                min(gone, key=lambda visit: visit.expected_until).close()
            return bool(gone)


@cache
def lobby() -> Lobby:
    return Lobby()


def current() -> Visit:
    """The visit whose page is being built or changed. Not for other threads."""
    document: Any = pn.state.curdoc
    context = document and document.session_context
    return getattr(context and context.request, "visit", None) or _without_browser()


@cache
def _without_browser() -> Visit:
    """For a view that is used from a script, or built by `--warm`."""
    visit = lobby().admit(stranger())
    visit.expected_until = math.inf
    return visit
