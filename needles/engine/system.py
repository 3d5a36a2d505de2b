"""A periodic box of needles: the Python owner of the kernels' arrays."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Integers
from ..errors import InputError
from .kernels import link_all, step_until
from .noise import random_state
from .packing import at_random, in_columns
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
    Rods,
    State,
)
from .tables import CapsuleShape, Crowd, Tables, capsule_shape, empty_tables

_LASTING = ("pose", "comoving", "random", "tally")
THINNEST = 1e-6  # well above the gap at which rods are in contact
RELAXING_DT, RELAXING_STEPS = 4e-3, 50


def _by_octant(points: Floats, swimmers: int) -> Integers:
    """An order for points in the unit cube, by kind and then by octant.

    With neighbours next to each other, runs of needles are nearly independent groups.
    """
    others = np.arange(len(points)) >= swimmers
    return np.argsort(8 * others + (points > 0.5) @ [4, 2, 1], kind="stable")


def starting_pose(crowd: Crowd, seed: np.random.SeedSequence) -> Floats:
    generator = np.random.Generator(np.random.SFC64(seed))
    return _place_rods(crowd, generator) if crowd.thickness else _place_needles(crowd, generator)


def _place_needles(crowd: Crowd, generator: np.random.Generator) -> Floats:
    axes = generator.standard_normal((crowd.needles, 3))
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    points = generator.random((crowd.needles, 3))
    return np.hstack([crowd.box * points[_by_octant(points, crowd.swimmers)], axes])


def _place_rods(crowd: Crowd, generator: np.random.Generator) -> Floats:
    """At random where that can be done, or else aligned."""
    pose = at_random(crowd.partners, crowd.box, crowd.thickness, generator)
    if crowd.frozen:
        pose = None if pose is None else _freeze(pose, crowd, generator)
        if pose is None:
            raise InputError(
                "a frozen crowd of such rods is too dense to be laid out at random with swimmers"
                " in it: choose a lower density or thickness"
            )
    elif pose is None:
        pose = in_columns(crowd.needles, crowd.box, crowd.thickness, generator)
    return pose[_by_octant(pose[:, :3] / crowd.box % 1, crowd.swimmers)]


def _freeze(pose: Floats, crowd: Crowd, generator: np.random.Generator) -> Floats | None:
    """Lets the rods forget the order in which they were put, and fits the swimmers in."""
    box, thickness = crowd.box, crowd.thickness
    seed = np.random.SeedSequence(generator.integers(2**62))
    fluid = NeedleSystem(
        needles=len(pose),
        box=box,
        speed=0,
        dt=RELAXING_DT,
        seed=seed,
        thickness=thickness,
        pose=pose,
    )
    fluid.advance(RELAXING_STEPS)
    swimmers = at_random(crowd.swimmers, box, thickness, generator, among=fluid.state.pose)
    return None if swimmers is None else np.vstack([swimmers, fluid.state.pose])


class NeedleSystem:
    """Starts from `pose`, or else at random. Use it from one thread at a time.

    The first `swimmers`, by default all, swim. The others only diffuse; or if `frozen` they never
    move, and the swimmers ignore each other. Rods too dense for a random start begin aligned.
    """

    _log_columns = LOG_COLUMNS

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
        thickness: float = 0.0,
        pose: Floats | None = None,
        interacting: bool = True,
        shape: CapsuleShape | None = None,
        headroom: float = 1.0,
    ) -> None:
        swimmers = needles if swimmers is None else int(swimmers)
        if not 0 <= swimmers <= needles:
            raise InputError(f"swimmers must be from 0 to {needles}, not {swimmers}")
        if thickness and not THINNEST <= thickness < box - 1:
            most = f"less than the box minus 1, {box - 1:g}"
            raise InputError(
                f"thickness must be 0, or from {THINNEST:g} to {most}, not {thickness:g}"
            )
        placing, kicking = (
            np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, n)) for n in range(2)
        )
        tally = np.zeros(LOGGED + 1, np.int64)
        tally[NEXT_NEEDLE] = -1
        self.box = float(box)
        self._crowd = crowd = Crowd(needles, self.box, swimmers, bool(frozen), float(thickness))
        if pose is None:
            pose = starting_pose(crowd if interacting else crowd._replace(thickness=0), placing)
        elif np.shape(pose) != (needles, 6):
            raise InputError(f"pose must have the shape {needles, 6}, not {np.shape(pose)}")
        self._shape = shape
        self._headroom = headroom
        self._linked = False
        self.state = State(
            float(speed),
            swimmers,
            float(dt),
            interacting,
            Rods(crowd.thickness, np.zeros(1)) if thickness else None,
            np.array(pose, np.float64, order="C"),
            np.zeros((needles, 4)),
            random_state(kicking),
            tally,
            FlightLog(0, 0, np.zeros((1, LOG_COLUMNS))),
            np.zeros((crowd.moving, 6)),
            *self._empty_tables(speed, dt),
        )

    @property
    def centres(self) -> Floats:
        """Unwrapped. A view, which changes as the system moves."""
        return self.state.pose[:, CENTRE : CENTRE + 3]

    @property
    def axes(self) -> Floats:
        return self.state.pose[:, AXIS : AXIS + 3]

    @property
    def nodes(self) -> Floats | None:
        """[filament, node, 3], unwrapped, from tail to head. Rigid needles have none."""
        return None

    @property
    def steps(self) -> int:
        return int(self.state.tally[STEPS])

    @property
    def collisions(self) -> int:
        return int(self.state.tally[COLLISIONS])

    @property
    def virial(self) -> float:
        """A running sum, such that P/(n kT) = 1 + its gain per needle and step."""
        return float(self.state.rods.virial[0]) if self.state.rods else 0.0

    def advance(self, steps: int) -> None:
        self.drive(step_until, self.steps + steps)

    def drive(self, kernel: Callable[..., bool], *arguments: Any) -> None:
        """Calls a stepping kernel until it gets through, enlarging the tables when they fill."""
        while True:
            if self._linked or not self.state.interacting or link_all(self.state):
                self._linked = True
                if kernel(self.state, *arguments):
                    return
            self._enlarge_tables()

    def finish_step(self) -> None:
        """After an interrupt, which may have come in the middle of a step or of linking."""
        self._clear_tables()
        self.advance(1 if self.state.tally[NEXT_NEEDLE] >= 0 else 0)

    def reverse(self, mask: NDArray[np.bool_]) -> None:
        self.axes[mask] *= -1
        if self.state.interacting:
            self._clear_tables()

    def log_flights(self, needles: range, capacity: int) -> None:
        """From now on, keeps the latest `capacity` flights of these needles."""
        log = FlightLog(needles.start, needles.stop, np.zeros((capacity, self._log_columns)))
        self.state = self.state._replace(log=log)
        self.state.tally[LOGGED] = 0

    def take_flights(self) -> Floats:
        """The flights logged since the last call, oldest first, in the columns of `state.py`."""
        rows, logged = self.state.log.rows, self.state.tally[LOGGED]
        self.state.tally[LOGGED] = 0
        return rows[np.arange(max(0, logged - len(rows)), logged) % len(rows)]

    def export_state(self) -> dict[str, NDArray[Any]]:
        """Copies of all that the future depends on."""
        arrays = {name: array.copy() for name, array in self._lasting().items()}
        arrays["tally"][RELINKS] = 0  # upkeep of the tables, which are not part of the state
        return arrays

    def restore_state(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        for name, array in self._lasting().items():
            array[...] = arrays[name]
        self._clear_tables()

    def _lasting(self) -> dict[str, NDArray[Any]]:
        arrays = {name: getattr(self.state, name) for name in _LASTING}
        return arrays | {"virial": self.state.rods.virial} if self.state.rods else arrays

    def _empty_tables(self, speed: float, dt: float) -> Tables:
        shape = self._shape or capsule_shape(self._crowd, speed, dt)
        return empty_tables(self._crowd, shape, self._headroom)

    def _enlarge_tables(self) -> None:
        self._headroom *= 1.5
        self._clear_tables()

    def _clear_tables(self) -> None:
        capsules, neighbours, shortlist = self._empty_tables(self.state.speed, self.state.dt)
        self.state = self.state._replace(
            capsules=capsules, neighbours=neighbours, shortlist=shortlist
        )
        self._linked = False
