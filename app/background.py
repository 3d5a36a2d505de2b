"""Keeps numerical work off the event loop, which all visitors share."""

import asyncio
import time
from asyncio import Future
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import panel as pn

from .server.pace import pace

Result = TypeVar("Result")

_threads = ThreadPoolExecutor(max_workers=2, thread_name_prefix="dashboard")
_slow_thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="figures")


def _counted(work: Callable[[], Result]) -> Result:
    began = time.thread_time()
    try:
        return work()
    finally:
        pace.elsewhere += time.thread_time() - began


class Background:
    """One piece of short work at a time. Of those that arrive meanwhile, only the last is done."""

    def __init__(self, slow: bool = False) -> None:
        """`slow` work, of a second or so, waits in a line of its own and not before live plots."""
        self._threads = _slow_thread if slow else _threads
        self._document: Any = pn.state.curdoc
        self._busy = False
        self._waiting: tuple[Callable[[], Any], Callable[[Any], None]] | None = None

    def submit(self, work: Callable[[], Result], deliver: Callable[[Result], None]) -> None:
        """Calls `work` in a thread, then `deliver` on the event loop, where it may change views."""
        if self._busy:
            self._waiting = work, deliver
            return
        self._busy = True
        future = asyncio.get_running_loop().run_in_executor(self._threads, _counted, work)
        future.add_done_callback(partial(self._take_document_lock, deliver))

    def _take_document_lock(self, deliver: Callable[[Any], None], future: Future[Any]) -> None:
        with suppress(AttributeError, RuntimeError):  # the visitor has left, and the document too
            self._document.add_next_tick_callback(partial(self._finish, deliver, future))

    def _finish(self, deliver: Callable[[Any], None], future: Future[Any]) -> None:
        if not pn.state.loaded:  # Panel loses changes made while the page is loading
            pn.state.onload(partial(self._take_document_lock, deliver, future))
            return
        waiting, self._waiting, self._busy = self._waiting, None, False
        if waiting:
            self.submit(*waiting)
        deliver(future.result())
