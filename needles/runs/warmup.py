"""Compiling the kernels, or loading them from numba's cache, before a run needs them."""

import threading

from ..parameters import Parameters
from .run import Run
from .stage import new_system

_warm = threading.Event()


def warm_up() -> None:
    if _warm.is_set():
        return
    run = Run(Parameters(n_star=16, box=1.25, dt=1e-3, replicas=1))
    run.stages[0].advance(1)
    new_system(run.plan, run.plan.stages[0], run.parameters).advance(1)
    _warm.set()


def is_warm() -> bool:
    return _warm.is_set()
