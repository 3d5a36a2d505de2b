"""Loads what pages need in a thread, so that the server answers before it has all of it."""

import gc
import logging
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future

pages: Future[None] = Future()  # done once a page can be put together
kernels: Future[None] = Future()  # done once they are compiled, or loaded from numba's cache
COMPILING = "Compiling the simulation. Only the first start on a machine is slow."


def load(steps: Sequence[tuple[Callable[[], object], Future[None]]]) -> None:
    """Each step with its milestone. One that fails will fail again where it is needed."""

    def work() -> None:
        for step, milestone in steps:
            try:
                step()
            except Exception:
                logging.getLogger(__name__).exception("A step of the server's start failed")
            gc.freeze()  # or every full collection stalls all visitors to go through the libraries
            milestone.set_result(None)

    threading.Thread(target=work, name="start-up", daemon=True).start()
