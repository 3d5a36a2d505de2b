"""Slows every page's pictures and plots when they would crowd out the answers to controls.

All pages share one event loop and one interpreter lock, so their drawing has one core in all.
"""

import asyncio
import threading
import time
from collections.abc import Callable
from contextlib import suppress

_BUDGET = 0.35  # of a core: a busy machine may give the event loop little more
_SLOWEST = 30.0
_LONGEST_WAIT = 0.5  # seconds, so that runs advance however busy the event loop is


class Pace:
    def __init__(self) -> None:
        self.slowdown = 1.0  # the factor on every interval between updates
        self._elsewhere = 0.0  # CPU seconds that other threads have spent on drawing
        self._last = time.monotonic(), time.thread_time()

    def counted(self, work: Callable[[], object]) -> None:
        """Does some drawing on another thread than the event loop's."""
        began = time.thread_time()
        work()
        self._elsewhere += time.thread_time() - began

    def adjust(self) -> None:
        """Call it regularly on the event loop."""
        now, spent = time.monotonic(), time.thread_time() + self._elsewhere
        (then, before), self._last = self._last, (now, spent)
        self.follow((spent - before) / (now - then), now - then)

    def follow(self, load: float, seconds: float) -> None:
        # Halfway to the budget in a second: one visitor's arrival should not slow the rest.
        factor = max(load / _BUDGET, 0.1) ** min(seconds / 2, 1)
        self.slowdown = min(max(self.slowdown * factor, 1.0), _SLOWEST)


pace = Pace()


def wait_for(loop: asyncio.AbstractEventLoop) -> None:
    """Returns once the event loop has done what was waiting for it.

    A simulation beside a busy loop takes the interpreter's lock from it, whatever its priority.
    """
    caught_up = threading.Event()
    with suppress(RuntimeError):  # it is closed
        loop.call_soon_threadsafe(caught_up.set)
        caught_up.wait(_LONGEST_WAIT)
