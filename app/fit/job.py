"""Reading and fitting, which take too long for the threads that draw every visitor's plots."""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, TypeVar

from needles.errors import InputError
from needles.fit.search import Progress

from ..background import Background
from ..server import visits
from ..server.tasks import Task

Result = TypeVar("Result")

_SECONDS_BETWEEN_REPORTS = 0.25


class Job:
    """One task at a time: a new one, or the visitor's leaving, cancels the last."""

    def __init__(self, on_progress: Callable[[float], None]) -> None:
        self._on_progress = on_progress
        self._current: object = None
        self._courier = Background()
        self._visit = visits.current()
        self._task: Task | None = None

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()
        self._current = self._task = None

    def start(
        self,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], None],
        on_error: Callable[[InputError], None],
    ) -> None:
        """Calls `work` in the visitor's turns of the pool, and the others on the event loop."""
        self.cancel()
        self._current = ticket = object()
        loop, last_report = asyncio.get_running_loop(), time.monotonic()

        def if_current(action: Callable[..., None], *arguments: Any) -> None:
            if self._current is ticket:
                action(*arguments)

        def tell(listener: Callable[[Any], None], news: Any) -> None:
            loop.call_soon_threadsafe(
                if_current, self._courier.submit, lambda: news, lambda x: if_current(listener, x)
            )

        def progress(task: Task, done: float) -> None:
            nonlocal last_report
            task.rest()
            if not loop.is_running():
                raise CancelledError
            if time.monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
                last_report = time.monotonic()
                tell(self._on_progress, done)

        def run(task: Task) -> None:
            try:
                tell(on_done, work(partial(progress, task)))
            except CancelledError:
                pass
            except InputError as error:
                tell(on_error, error)
            except Exception:
                logging.getLogger(__name__).exception("Reading or fitting failed")
                tell(on_error, InputError("this failed unexpectedly; the server's log says why"))

        try:
            self._task = Task(self._visit, run)
        except InputError as refusal:
            on_error(refusal)
