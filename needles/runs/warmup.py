"""Compiling the kernels, or loading them from numba's cache, before a run needs them."""

from functools import cache
from typing import Any

from ..parameters import BodyKind, Parameters
from .run import Run
from .stage import new_system

_EXAMPLES: dict[BodyKind, dict[str, Any]] = {
    BodyKind.NEEDLE: {},
    BodyKind.ROD: {"thickness": 0.01},
    BodyKind.FILAMENT: {"persistence_length": 10},
}


@cache
def warm_up(body: BodyKind = BodyKind.NEEDLE) -> None:
    run = Run(Parameters(n_star=16, box=1.25, dt=1e-3, replicas=1, **_EXAMPLES[body]))
    run.ready[0].advance(1)
    new_system(run.plan, run.plan.stages[0], run.parameters).advance(1)
