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
MOST_AWAKE = 4  # for each visitor, so that nobody's slow work holds up another's
_WORKING_BYTES = 20 * MB

_awake: set["Task"] = set()


class Task(Job):
    """Calls `work(task)`, which should call `task.rest()` often, and catch its own errors."""

    def __init__(self, visit: Visit, work: Callable[["Task"], object]) -> None:
        self._visit = visit
        self._turn, self._resting = threading.Semaphore(0), threading.Event()
        self._turn_ends = 0.0
        self._claimed = self._done = False
        self._ticket: Ticket = visit.add(self, _WORKING_BYTES, bodies=())
        # Not from a thread of the pool, whose low priority it would inherit, and with which it
        # would keep the event loop waiting for the interpreter's lock.
        threading.Thread(target=self._live, args=[work], name="task", daemon=True).start()

    @property
    def finished(self) -> bool:
        return self._done

    def cancel(self) -> None:
        self._visit.remove(self._ticket)

    def rest(self) -> None:
        """Waits for the next turn if this one is over. Raises CancelledError once cancelled."""
        if time.monotonic() > self._turn_ends:
            self._step_aside()
            self._wait_for_turn()
        if self._ticket.cancelled:
            raise CancelledError

    def claim(self) -> Slice | None:
        if self._claimed or self._done:
            return None
        if self not in _awake:
            owners = [task._visit.visitor.key for task in list(_awake) if not task.finished]
            if owners.count(self._visit.visitor.key) >= MOST_AWAKE:
                return None
            _awake.add(self)
            self._resting.clear()
            self._turn.release()
        self._claimed = True
        return self._stand_in

    def _stand_in(self) -> float:
        began = time.monotonic()
        self._resting.wait(_PATIENCE_SECONDS)
        self._claimed = False
        return time.monotonic() - began

    def _live(self, work: Callable[["Task"], object]) -> None:
        try:
            self._wait_for_turn()
            with suppress(CancelledError):
                self.rest()
                work(self)
        finally:
            self._done = True
            self.cancel()
            self._step_aside()

    def _wait_for_turn(self) -> None:
        while not (self._ticket.cancelled or self._turn.acquire(timeout=0.5)):
            pass
        self._turn_ends = time.monotonic() + _TURN_SECONDS

    def _step_aside(self) -> None:
        self._resting.set()
        _awake.discard(self)
        self.wake()
