"""The one way for a page to have work done off the event loop, which all visitors share."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from needles.errors import InputError

from . import visits
from .pace import pace
from .tasks import Task

Result = TypeVar("Result")

_SECONDS_BETWEEN_REPORTS = 0.25
# Beside a busy event loop, short work would wait for the interpreter's lock after each NumPy call.
_SECONDS_TO_STAND_BY = 0.02

# Short work holds the interpreter's lock, so a second thread only keeps one from blocking all.
_THREADS = 2
_short_work = ThreadPoolExecutor(max_workers=_THREADS, thread_name_prefix="drawing")
_here = threading.local()
_one_meeting = threading.Lock()


def wait_for_short_work() -> None:
    """It is done in its order, so it has ended once all its threads meet."""
    with _one_meeting:
        meeting = threading.Barrier(_THREADS)
        wait([_short_work.submit(meeting.wait) for _ in range(_THREADS)])


def rest(done: float | None = None) -> None:
    """Long work calls this often, with the share that is `done` if it knows that.

    It lets other visitors have their turn, and raises CancelledError once nobody waits.
    """
    if (report := getattr(_here, "rest", None)) is not None:
        report(done)


class Errand:
    """One piece of work at a time. Everything but the work itself is called on the event loop.

    Short work takes milliseconds and goes ahead of the simulations. Of the pieces that arrive
    meanwhile, only the last is done. `long` work takes the visitor's turns in the pool, and a new
    piece cancels the last. A failure goes to `failed`, or else to the page's notice.
    """

    def __init__(
        self, *, long: bool = False, on_progress: Callable[[float], object] = lambda _: None
    ) -> None:
        self._visit, self._long, self._on_progress = visits.current(), long, on_progress
        self._current: object = None
        self._task: Task | None = None
        self._waiting: Callable[[], None] | None = None

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(
        self,
        work: Callable[[], Result],
        done: Callable[[Result], object],
        failed: Callable[[InputError], object] | None = None,
    ) -> None:
        if self.busy and not self._long:
            self._waiting = partial(self.start, work, done, failed)
            return
        self.cancel()
        self._current = piece = object()
        failed = failed or (lambda error: self._visit.notify(str(error)))
        attempt = partial(self._attempt, piece, work, done, failed)
        if not self._long:
            with suppress(RuntimeError):  # Python is exiting, and its threads take no more work
                wait([_short_work.submit(pace.counted, attempt)], _SECONDS_TO_STAND_BY)
            return
        try:
            self._task = Task(self._visit, partial(self._in_turns, piece, attempt))
        except InputError as refusal:
            self._finish(piece, failed, refusal)

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()
        self._current = self._task = self._waiting = None

    def _attempt(self, piece: object, work: Any, done: Any, failed: Any) -> None:
        try:
            outcome = done, work()
        except CancelledError:
            return
        except InputError as error:
            outcome = failed, error
        except Exception:
            outcome = failed, InputError(visits.unexpected("A page's work"))
        self._visit.call(self._finish, piece, *outcome)

    def _in_turns(self, piece: object, attempt: Callable[[], None], task: Task) -> None:
        reported = time.monotonic()

        def rest_and_report(done: float | None) -> None:
            nonlocal reported
            task.rest()
            if done is not None and time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
                reported = time.monotonic()
                self._visit.call(lambda: self._current is piece and self._on_progress(done))

        _here.rest = rest_and_report
        attempt()

    def _finish(self, piece: object, listener: Callable[[Any], object], outcome: object) -> None:
        if self._current is not piece:
            return
        waiting, self._current, self._task, self._waiting = self._waiting, None, None, None
        if waiting:
            waiting()
        listener(outcome)
