"""Loads what pages need in a thread, so that the server answers before it has all of it."""

import gc
import logging
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import cache
from importlib import import_module

from needles.errors import InputError

pages: Future[None] = Future()  # done once a page can be put together
kernels: Future[None] = Future()  # done once they are compiled, or loaded from numba's cache
COMPILING = "Compiling the simulation. This is done once for thin needles, and once for thick rods."


def load(steps: Sequence[tuple[Callable[[], object], Future[None]]], freeze: bool = True) -> None:
    """Each step with its milestone. One that fails will fail again where it is needed."""

    def work() -> None:
        for step, milestone in steps:
            try:
                step()
            except InputError as error:
                logging.getLogger(__name__).error("%s", error)
            except Exception:
                logging.getLogger(__name__).exception("A step of the server's start failed")
            if freeze:  # or every full collection stalls all visitors to go through the libraries
                gc.freeze()
            milestone.set_result(None)

    threading.Thread(target=work, name="start-up", daemon=True).start()


def warm_up(thickness: float = 0) -> None:
    import_module("needles.runs.warmup").warm_up(thickness)


def kernels_for(thickness: float) -> Future[None]:
    """Rods with a thickness have kernels of their own, which are loaded when first asked for."""
    return _rod_kernels() if thickness and kernels.done() else kernels


@cache
def _rod_kernels() -> Future[None]:
    # Frozen now, the pages that are open would never be collected.
    load([(lambda: warm_up(thickness=0.01), ready := Future[None]())], freeze=False)
    return ready
