"""Loads what pages need in a thread, so that the server answers before it has all of it."""

import gc
import logging
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from functools import cache
from importlib import import_module

from needles.errors import InputError
from needles.parameters import BodyKind

pages: Future[None] = Future()  # done once a page can be put together
kernels: Future[None] = Future()  # done once they are compiled, or loaded from numba's cache
COMPILING = "Compiling the simulation. This is done once each for needles, rods and filaments."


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


def warm_up(body: BodyKind = BodyKind.NEEDLE) -> None:
    import_module("needles.runs.warmup").warm_up(body)


def compiled(bodies: Iterable[BodyKind]) -> bool:
    """The kernels for other bodies than needles are loaded when they are first asked for."""
    further = set(bodies) - {BodyKind.NEEDLE}
    return kernels.done() and all(_kernels_of(body).done() for body in further)


@cache
def _kernels_of(body: BodyKind) -> Future[None]:
    # Frozen now, the pages that are open would never be collected.
    load([(lambda: warm_up(body), ready := Future[None]())], freeze=False)
    return ready
