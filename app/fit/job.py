"""Reading and fitting, which take too long for the threads that draw every visitor's plots."""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any, TypeVar

import panel as pn

from needles.errors import InputError
from needles.fit.search import Progress

from ..background import Background

Result = TypeVar("Result")

_threads = ThreadPoolExecutor(max_workers=3, thread_name_prefix="fit")
_SECONDS_BETWEEN_REPORTS = 0.25


class Job:
    """One task at a time: a new one, or the visitor's leaving, cancels the last."""

    def __init__(self, on_progress: Callable[[float], None]) -> None:
        self._on_progress = on_progress
        self._current: object = None
        self._courier = Background()
        document: Any = pn.state.curdoc
        document.on_session_destroyed(lambda _: self.cancel())

    def cancel(self) -> None:
        self._current = None

    def start(
        self,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], None],
        on_error: Callable[[InputError], None],
    ) -> None:
        """Calls `work` in a thread, and the others on the event loop."""
        self._current = ticket = object()
        loop, last_report = asyncio.get_running_loop(), time.monotonic()

        def if_current(action: Callable[..., None], *arguments: Any) -> None:
            if self._current is ticket:
                action(*arguments)

        def tell(listener: Callable[[Any], None], news: Any) -> None:
            loop.call_soon_threadsafe(
                if_current, self._courier.submit, lambda: news, lambda x: if_current(listener, x)
            )

        def progress(done: float) -> None:
            nonlocal last_report
            if self._current is not ticket or not loop.is_running():
                raise CancelledError
            if time.monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
                last_report = time.monotonic()
                tell(self._on_progress, done)

        def run() -> None:
            try:
                progress(0)
                tell(on_done, work(progress))
            except CancelledError:
                pass
            except InputError as error:
                tell(on_error, error)
            except Exception:
                logging.getLogger(__name__).exception("Reading or fitting failed")
                tell(on_error, InputError("this failed unexpectedly; the server's log says why"))

        _threads.submit(run)
