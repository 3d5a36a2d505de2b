"""Compiling the kernels, or loading them from numba's cache, before a run needs them."""

from functools import cache

from ..parameters import Parameters
from .run import Run
from .stage import new_system


@cache
def warm_up(thickness: float = 0) -> None:
    run = Run(Parameters(n_star=16, box=1.25, dt=1e-3, replicas=1, thickness=thickness))
    run.ready[0].advance(1)
    new_system(run.plan, run.plan.stages[0], run.parameters).advance(1)
