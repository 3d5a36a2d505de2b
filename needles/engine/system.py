"""A periodic box of needles: the Python owner of the kernels' arrays."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import InputError
from .noise import random_state
from .state import (
    AXIS,
    CENTRE,
    COLLISIONS,
    LOG_COLUMNS,
    LOGGED,
    NEXT_NEEDLE,
    RELINKS,
    STEPS,
    FlightLog,
    State,
)
from .step import link_all, step_until
from .tables import CapsuleShape, Crowd, capsule_shape, empty_tables

_LASTING = ("pose", "comoving", "random", "tally")


def _by_octant(points: Floats) -> Floats:
    """Puts neighbours next to each other, so that runs of needles are nearly independent groups."""
    return points[np.argsort((points > 0.5) @ [4, 2, 1], kind="stable")]


class NeedleSystem:
    """Starts from random, uncorrelated needles. Use it from one thread at a time.

    The first `swimmers`, by default all, swim. The others only diffuse; or if `frozen` they never
    move, and the swimmers ignore each other.
    """

    def __init__(
        self,
        *,
        needles: int,
        box: float,
        speed: float,
        dt: float,
        seed: np.random.SeedSequence,
        swimmers: int | None = None,
        frozen: bool = False,
        interacting: bool = True,
        shape: CapsuleShape | None = None,
        headroom: float = 1.0,
    ) -> None:
        swimmers = needles if swimmers is None else int(swimmers)
        if not 0 <= swimmers <= needles:
            raise InputError(f"swimmers must be from 0 to {needles}, not {swimmers}")
        placing, kicking = (
            np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, n)) for n in range(2)
        )
        generator = np.random.Generator(np.random.SFC64(placing))
        axes = generator.standard_normal((needles, 3))
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        kinds = np.split(generator.random((needles, 3)), [swimmers])
        centres = box * np.vstack([_by_octant(kind) for kind in kinds])
        tally = np.zeros(LOGGED + 1, np.int64)
        tally[NEXT_NEEDLE] = -1
        self.box = float(box)
        self._crowd = crowd = Crowd(needles, self.box, swimmers, bool(frozen))
        self._shape = shape or capsule_shape(crowd, speed, dt)
        self._headroom = headroom
        self._linked = False
        self.state = State(
            float(speed),
            swimmers,
            float(dt),
            interacting,
            np.hstack([centres, axes]),
            np.zeros((needles, 4)),
            random_state(kicking),
            tally,
            FlightLog(0, 0, np.zeros((1, LOG_COLUMNS))),
            np.zeros((crowd.moving, 6)),
            *empty_tables(crowd, self._shape, headroom),
        )

    @property
    def centres(self) -> Floats:
        """Unwrapped. A view, which changes as the system moves."""
        return self.state.pose[:, CENTRE : CENTRE + 3]

    @property
    def axes(self) -> Floats:
        return self.state.pose[:, AXIS : AXIS + 3]

    @property
    def steps(self) -> int:
        return int(self.state.tally[STEPS])

    @property
    def collisions(self) -> int:
        return int(self.state.tally[COLLISIONS])

    def advance(self, steps: int) -> None:
        self.drive(step_until, self.steps + steps)

    def drive(self, kernel: Callable[..., bool], *arguments: Any) -> None:
        """Calls a stepping kernel until it gets through, enlarging the tables when they fill."""
        while True:
            if self._linked or not self.state.interacting or link_all(self.state):
                self._linked = True
                if kernel(self.state, *arguments):
                    return
            self._headroom *= 1.5
            self._clear_tables()

    def log_flights(self, needles: range, capacity: int) -> None:
        """From now on, keeps the latest `capacity` flights of these needles."""
        log = FlightLog(needles.start, needles.stop, np.zeros((capacity, LOG_COLUMNS)))
        self.state = self.state._replace(log=log)
        self.state.tally[LOGGED] = 0

    def take_flights(self) -> Floats:
        """The flights logged since the last call, oldest first, in the columns of `state.py`."""
        rows, logged = self.state.log.rows, self.state.tally[LOGGED]
        self.state.tally[LOGGED] = 0
        return rows[np.arange(max(0, logged - len(rows)), logged) % len(rows)]

    def export_state(self) -> dict[str, NDArray[Any]]:
        """Copies of all that the future depends on."""
        arrays = {name: getattr(self.state, name).copy() for name in _LASTING}
        arrays["tally"][RELINKS] = 0  # upkeep of the tables, which are not part of the state
        return arrays

    def restore_state(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        for name in _LASTING:
            getattr(self.state, name)[...] = arrays[name]
        self._clear_tables()

    def _clear_tables(self) -> None:
        capsules, neighbours, shortlist = empty_tables(self._crowd, self._shape, self._headroom)
        self.state = self.state._replace(
            capsules=capsules, neighbours=neighbours, shortlist=shortlist
        )
        self._linked = False
