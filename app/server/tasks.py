"""Work that cannot be cut into slices, such as a fit, taking its turns in the pool all the same.

It has a thread of its own, which runs only while a thread of the pool waits in its place.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress

from needles.limits import MB
from needles.runs.scheduler import Job, Slice, Ticket

from .visits import Visit

_TURN_SECONDS = 0.03
# A task that does not rest by then goes on alone, so that it cannot block the pool.
_PATIENCE_SECONDS = 0.1
_MOST_AWAKE = 2
_WORKING_BYTES = 20 * MB

_awake: set["Task"] = set()


class Task(Job):
    """Calls `work(task)`, which should call `task.rest()` often, and catch its own errors."""

    def __init__(self, visit: Visit, work: Callable[["Task"], object]) -> None:
        self._visit = visit
        self._thread = threading.Thread(target=self._live, args=[work], name="task", daemon=True)
        self._turn, self._resting = threading.Semaphore(0), threading.Event()
        self._turn_ends = 0.0
        self._claimed = self._done = False
        self._added = threading.Event()
        self._ticket: Ticket = visit.add(self, _WORKING_BYTES, needs_seat=False)
        self._added.set()

    @property
    def finished(self) -> bool:
        return self._done

    def cancel(self) -> None:
        self._visit.remove(self._ticket)

    def rest(self) -> None:
        """Waits for the next turn if this one is over. Raises CancelledError once cancelled."""
        if time.monotonic() > self._turn_ends:
            self._step_aside()
            while not (self._ticket.cancelled or self._turn.acquire(timeout=0.5)):
                pass
            self._turn_ends = time.monotonic() + _TURN_SECONDS
        if self._ticket.cancelled:
            raise CancelledError

    def claim(self) -> Slice | None:
        if self._claimed or self._done:
            return None
        if self not in _awake:
            if sum(not task.finished for task in list(_awake)) >= _MOST_AWAKE:
                return None
            _awake.add(self)
            self._resting.clear()
            if self._thread.ident is None:
                self._thread.start()
            else:
                self._turn.release()
        self._claimed = True
        return self._stand_in

    def _stand_in(self) -> float:
        began = time.monotonic()
        self._resting.wait(_PATIENCE_SECONDS)
        self._claimed = False
        return time.monotonic() - began

    def _live(self, work: Callable[["Task"], object]) -> None:
        self._added.wait()
        self._turn_ends = time.monotonic() + _TURN_SECONDS
        try:
            with suppress(CancelledError):
                work(self)
        finally:
            self._done = True
            self._step_aside()
            self.cancel()

    def _step_aside(self) -> None:
        self._resting.set()
        _awake.discard(self)
        self.wake()
