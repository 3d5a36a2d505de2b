"""The open pages, and which of them may use the pool.

A page needs a seat to simulate. It gets one in its turn, and keeps it while it is in sight.
"""

import asyncio
import gc
import logging
import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from contextvars import Context, ContextVar
from enum import StrEnum, auto
from functools import cache
from typing import Any

import panel as pn

from needles.limits import MB
from needles.parameters import BodyKind
from needles.runs.scheduler import Job, Ticket

from . import resources, startup
from .identity import Visitor
from .memory import NoRoomError
from .pace import pace

PAGE_BYTES = 5 * MB
# Simulations leave room for this many more pages, so that the atlas and the theory still open.
SPARE_BYTES = 16 * PAGE_BYTES
_SECONDS_TO_CONNECT = 20
_SECONDS_UNTIL_ABSENT = 6
_SLOWEST_TICK = 3.0
UNEXPECTED = "This failed unexpectedly; the server's log says why."
_SERVER_FULL = (
    "The server is full, and you are number {} in the queue."
    " The prediction, and the Paper and Theory views, work meanwhile."
)
_TOO_MANY_TABS = (
    "You are at the limit of {} simulating at once. This starts when you hide or close another tab."
)

_current: ContextVar["Visit"] = ContextVar("visit")


def unexpected(work: str) -> str:
    """Logs the exception that is being handled, and gives what a visitor is told of it."""
    logging.getLogger(__name__).exception("%s failed", work)
    return UNEXPECTED


class Hindrance(StrEnum):
    """Why a page's run does not advance."""

    COMPILING = auto()
    QUEUED = auto()
    FAILED = auto()


class Visit:
    """One page, from its request until the server lets go of it.

    All that it shows is changed on the event loop, through `call`, `after` and `every`.
    """

    has_routes = True  # for downloads and uploads

    def __init__(self, visitor: Visitor) -> None:
        self.visitor = visitor
        self.session: Any = None  # Bokeh's, which may be made only after the page is
        self.browser = ""  # its cookie, which an account's other browsers do not share
        self.logout_url = ""
        self.on_sign_out: Callable[[], object] = lambda: None
        self.socket: Any = None
        self.keeps_up: Callable[[], bool] = lambda: True  # with what it is sent
        self.notify: Callable[[str], object] = lambda _: None  # shows plain text on the page
        self.on_close: list[Callable[[], object]] = []
        self.receive: Callable[[str], object] = lambda _: None  # a message from the browser
        self.seated = self.closed = False
        self.queue_note = ""  # plain text: why it has been refused a seat, if it has
        self.asked_at = math.inf
        # Nothing is simulated while the page loads, since its browser may need the same cores.
        self._heard_until = -math.inf
        self._tickets: dict[Ticket, Collection[BodyKind]] = {}  # see `add`
        self._context = Context()
        self._context.run(_current.set, self)
        self.expect()

    def call(self, action: Callable[..., object], *arguments: object) -> None:
        """From any thread. Nothing is called once the page is closed."""
        if not (self.closed or lobby().loop.is_closed()):
            lobby().loop.call_soon_threadsafe(self._do, action, arguments, context=self._context)

    def after(self, seconds: float, action: Callable[[], object]) -> asyncio.TimerHandle:
        return lobby().loop.call_later(seconds, self._do, action, (), context=self._context)

    def every(self, seconds: float, action: Callable[[], object]) -> None:
        """Less often on a crowded server."""

        def tick() -> None:
            self.after(min(seconds * pace.slowdown, _SLOWEST_TICK), tick)
            action()

        self.after(seconds, tick)

    def _do(self, action: Callable[..., object], arguments: tuple[object, ...]) -> None:
        if self.closed:
            return
        try:
            action(*arguments)
        except Exception:
            self.notify(unexpected("A page's callback"))

    def transmit(self, data: bytes) -> None:
        """It is lost if the page is not connected, and then begins anew when it is."""
        if self.socket is not None:
            self.socket.transmit(data)

    def is_open_to(self, visitor: Visitor) -> bool:
        """A page without a cookie has only its secrets: its session's id and its transfers'."""
        return not self.closed and (visitor == self.visitor or not self.visitor.remembered)

    def expect(self) -> None:
        """Gives the page time to load and connect, however slow the machine."""
        self.expected_until = time.monotonic() + _SECONDS_TO_CONNECT

    def hear(self) -> None:
        """The page reports every two seconds while it is in sight."""
        was_in_sight = self.in_sight
        self._heard_until = time.monotonic() + _SECONDS_UNTIL_ABSENT
        if not was_in_sight:
            lobby().arrange()

    @property
    def gone(self) -> bool:
        """Its tab is closed, or its network is down."""
        return self.socket is None and time.monotonic() > self.expected_until

    @property
    def in_sight(self) -> bool:
        return not (self.closed or self.gone) and time.monotonic() < self._heard_until

    @property
    def wants_seat(self) -> bool:
        return self.in_sight and any(self._tickets.values())

    def add(
        self,
        job: Job,
        size: int = 0,
        bodies: Collection[BodyKind] = (BodyKind.NEEDLE,),
        paused: bool = False,
    ) -> Ticket:
        """Puts `job` in the pool, with `size` bytes for as long as its ticket is in use.

        It waits for a seat and for the kernels of its `bodies`; without any, for neither.
        """
        ticket = resources.scheduler().add(job, self.visitor.key, held=True)
        ticket.paused = paused
        try:
            resources.memory().reserve(ticket, size, shared=job, spare=SPARE_BYTES)
        except Exception:
            ticket.cancel()
            raise
        with lobby().lock:
            self._tickets[ticket] = bodies
            if self.closed:
                ticket.cancel()
            if self.seated:
                self.steer()
            else:
                lobby().arrange()
        return ticket

    def remove(self, ticket: Ticket) -> None:
        """The seat is kept until the next `arrange`, so a change of settings does not cost it."""
        ticket.cancel()
        resources.memory().release(ticket)
        with lobby().lock:
            self._tickets.pop(ticket, None)

    def steer(self) -> None:
        # A thread of the pool that compiled would do so at low priority, and do nothing else.
        for ticket, bodies in list(self._tickets.items()):
            if ticket.cancelled:
                self.remove(ticket)
            elif not bodies:
                ticket.hold(not self.in_sight)
            else:
                ticket.hold(not (self.seated and startup.compiled(bodies)))

    def close(self) -> None:
        """From any thread."""
        with lobby().lock:
            self.closed, self.seated = True, False
            farewells, self.on_close = self.on_close, []
            for ticket in list(self._tickets):
                self.remove(ticket)
            resources.memory().release(self)
            lobby().visits.pop(self, None)
            lobby().uncollected += 1
            session, self.session = self.session, None
        for farewell in farewells:
            lobby().loop.call_soon_threadsafe(farewell, context=self._context)
        if session is not None:
            session.request_expiration()


class Lobby:
    def __init__(self) -> None:
        self.loop: asyncio.AbstractEventLoop = None  # type: ignore[assignment]
        self.lock = threading.RLock()
        self.visits: dict[Visit, None] = {}  # oldest first
        self.uncollected = 0  # closed pages, whose cycles are still in memory
        resources.memory().make_room = lambda: self._close_one_that_is_gone() or self._collect_now()

    def admit(self, visitor: Visitor, kind: type[Visit] = Visit) -> Visit:
        with self.lock:
            most = resources.limits().max_pages
            if len(self.visits) >= most and not self._close_one_that_is_gone():
                raise NoRoomError(f"The server is at its limit of {most} open pages.")
            visit = kind(visitor)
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
                    visit.seated, visit.asked_at, visit.queue_note = False, math.inf, ""
            seats = Counter(visit.visitor for visit in self.visits if visit.seated)
            waiting = [v for v in self.visits if not v.seated and v.asked_at < math.inf]
            queue: dict[Visitor, int] = {}
            for visit in sorted(waiting, key=lambda visit: visit.asked_at):
                visitor, visit.queue_note = visit.visitor, ""
                if visitor not in seats and len(seats) >= limits.max_visitors:
                    visit.queue_note = _SERVER_FULL.format(
                        queue.setdefault(visitor, len(queue) + 1)
                    )
                elif seats[visitor] >= limits.max_runs:
                    visit.queue_note = _TOO_MANY_TABS.format(limits.max_runs)
                else:
                    visit.seated = True
                    seats[visitor] += 1
            for visit in self.visits:
                visit.steer()

    def collect(self) -> None:
        """A collection holds up every open page, so it waits until a fifth of them have closed."""
        with suppress(KeyError):
            pn.state.cancel_task("gc.collect")  # Panel's own, five seconds after each
        if self.uncollected > len(self.visits) / 4:
            self._collect_now()

    def _collect_now(self) -> bool:
        closed, self.uncollected = self.uncollected, 0
        if closed:
            gc.collect()
        return bool(closed)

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
    return _current.get()
