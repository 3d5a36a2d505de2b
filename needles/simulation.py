"""One box of needles, to step and to look into."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Floats
from .docstrings import with_arguments
from .errors import InputError, JamError, refuse_unknown
from .parameters import PHYSICS, TABLE, Parameters, checked, describe
from .runs.boxes import segments_for
from .runs.plan import Plan, StagePlan, default_step, make_plan
from .runs.stage import StageState, StepCost, new_system
from .runs.starts import checked_pose, refuse_contacts
from .theory.checks import non_negative
from .units import swim_speed

if TYPE_CHECKING:
    from .engine.system import NeedleSystem

_ROUNDING = 1e-6  # of a step, in a time that is meant to be a whole number of them
_JAMMED = "the simulation cannot go on: needles are wedged so tightly that they collide for ever"


class SimulationFrame(NamedTuple):
    time: float
    positions: Floats
    orientations: Floats
    swimming: NDArray[np.bool_]
    nodes: Floats | None = None


@with_arguments(
    **{name: TABLE[name].help for name in (*PHYSICS, "segments", "box", "seed")},
    dt="The time step, in τ_rot⁰ (default: that of a quick run). Its bias is not removed.",
    positions="The centres of a start of one's own, in L, of shape (N, 3). It needs `box`, and"
    " sets the density. Filaments start out straight (default: a random start).",
    orientations="Their axes, of any length, from tail to head (default: a random start).",
    swimmers="How many of such a start, the first, swim in a mixed or frozen crowd (default: by"
    " swimmer_share in a mixed one).",
)
class Simulation:
    """The engine of `simulate`, in your hands. Lengths are in L, and times in τ_rot⁰.

    It discards no burn-in, and rods with a thickness have yet to settle. However the time is cut
    into calls, the result is the same to the bit, also across a pickle or after Ctrl-C.

    >>> sim = needles.Simulation(n_star=64, pe=125, box=2, dt=1e-3)
    >>> sim.advance(time=0.1)
    >>> sim.pe = 0  # a quench
    >>> [frame.positions.shape for frame in sim.frames(every=0.01, time=0.02)]
    [(512, 3), (512, 3), (512, 3)]
    """

    # So that a misspelt or a fixed setting is refused, and not silently without effect.
    __slots__ = ("_cost", "_jammed", "_parameters", "_plan", "_spare", "_stepping", "_system")

    def __init__(
        self,
        n_star: float | None = None,
        pe: float = TABLE["pe"].default,
        *,
        box: float | None = None,
        dt: float | None = None,
        seed: int = TABLE["seed"].default,
        positions: ArrayLike | None = None,
        orientations: ArrayLike | None = None,
        swimmers: int | None = None,
        **physics: Any,
    ) -> None:
        named = "box", "dt", "seed", "positions", "orientations"
        refuse_unknown(physics, (*PHYSICS, "segments", *named))
        dt = default_step(swim_speed(checked("pe", pe))) if dt is None else dt
        asked = Parameters(0, pe, seed, box=box, dt=dt, replicas=1, **physics)
        if positions is None and orientations is None:
            if swimmers is not None:
                raise InputError("swimmers is for a start of one's own: give swimmer_share")
            asked = replace(asked, n_star=TABLE["n_star"].default if n_star is None else n_star)
            plan, pose = make_plan(asked), None
        elif n_star is not None:
            raise InputError("a start of one's own sets the density: leave n_star out")
        else:
            pose = checked_pose(positions, orientations)
            asked, plan = _plan_for(pose, asked, swimmers)
        self._hold(new_system(plan, plan.stages[0], asked, pose), asked, plan, spare=0)

    def _hold(self, system: "NeedleSystem", asked: Parameters, plan: Plan, spare: float) -> None:
        self._system, self._parameters, self._plan = system, asked, plan
        self._spare = spare  # the part of a step that has been asked for, and is yet to be taken
        self._cost, self._stepping, self._jammed = StepCost(), False, False

    @property
    def parameters(self) -> Parameters:
        return self._parameters

    @property
    def box(self) -> float:
        return self._plan.box

    @property
    def dt(self) -> float:
        return self._plan.dt

    @property
    def steps(self) -> int:
        return self._whole().steps

    @property
    def time(self) -> float:
        return self.steps * self.dt

    @property
    def positions(self) -> Floats:
        """A copy of the centres, of shape (N, 3). They are not wrapped into the box."""
        return self._whole().centres.copy()

    @property
    def orientations(self) -> Floats:
        """A copy of the unit vectors from tail to head, of shape (N, 3)."""
        return self._whole().axes.copy()

    @property
    def nodes(self) -> Floats | None:
        """A copy of where filaments bend, of shape (N, segments + 1, 3). None for rigid needles."""
        nodes = self._whole().nodes
        return None if nodes is None else nodes.copy()

    @property
    def swimming(self) -> NDArray[np.bool_]:
        """Which needles are driven. The others only diffuse, or are frozen."""
        return np.arange(self._plan.needles) < self._plan.swimmers

    @property
    def pe(self) -> float:
        """Setting it changes the swimmers' speed from the next step on."""
        return self._parameters.pe

    @pe.setter
    def pe(self, value: float) -> None:
        parameters = replace(self._parameters, pe=value)
        plan = replace(self._plan, speed=swim_speed(parameters.pe))
        self.__setstate__((parameters, plan, self._whole().export_state(), self._spare))

    def advance(self, time: float | None = None, *, steps: int | None = None) -> None:
        """Goes on for a `time`, or for so many `steps`. A part of a step carries over."""
        if (time is None) == (steps is None):
            raise InputError("advance takes either time or steps")
        if time is None:
            if not (wanted := non_negative("steps", steps)).is_integer():
                raise InputError(f"steps must be a whole number, not {wanted:g}")
            self._take(int(wanted))
        else:
            wanted = self._spare + non_negative("time", time) / self.dt
            self._take(whole := math.floor(wanted + _ROUNDING))
            self._spare = wanted - whole

    def frames(self, every: float, time: float | None = None) -> Iterator[SimulationFrame]:
        """The present state, and then one after each time `every`, for a `time` or for ever.

        The simulation goes on as the frames are taken, and may be changed between them.
        """
        wanted = non_negative("every", every) / self.dt
        if not (stride := round(wanted)):
            raise InputError(f"every must be at least the time step {self.dt:g}, not {every}")
        if abs(stride - wanted) > _ROUNDING * stride:
            warnings.warn(
                f"frames are {stride * self.dt:g} apart, since {every} is no whole number of steps",
                stacklevel=2,
            )
        end = math.inf if time is None else non_negative("time", time) / self.dt + _ROUNDING
        return self._frames(stride, end)

    def _frames(self, stride: int, end: float) -> Iterator[SimulationFrame]:
        for taken in count(0, stride):
            poses = self.positions, self.orientations
            yield SimulationFrame(self.time, *poses, self.swimming, self.nodes)
            if taken + stride > end:
                self._take(math.floor(end) - taken)
                return
            self._take(stride)

    def reverse(self, mask: ArrayLike) -> None:
        """Swaps head and tail of the needles for which `mask`, N booleans, is true."""
        chosen, needles = np.asarray(mask), self._plan.needles
        if chosen.dtype != bool or chosen.shape != (needles,):
            raise InputError(
                f"mask must be {needles} booleans, not {chosen.dtype} of shape {chosen.shape}"
            )
        if chosen.any():
            system, self._stepping = self._whole(), True
            system.reverse(chosen)
            self._stepping = False

    def _take(self, steps: int) -> None:
        """In slices, between which Python sees Ctrl-C."""
        system = self._whole()
        end = system.steps + steps
        while system.steps < end:
            self._stepping = True
            try:
                self._cost.advance(system, end)
            except JamError:
                self._jammed = True
                raise InputError(_JAMMED) from None
            self._stepping = False

    def _whole(self) -> "NeedleSystem":
        if self._jammed:  # in the middle of a step, which cannot be finished
            raise InputError(_JAMMED)
        if self._stepping:  # it was interrupted
            self._system.finish_step()
            self._stepping = False
        return self._system

    def __getstate__(self) -> tuple[Parameters, Plan, StageState, float]:
        return self._parameters, self._plan, self._whole().export_state(), self._spare

    def __setstate__(self, state: tuple[Parameters, Plan, StageState, float]) -> None:
        parameters, plan, arrays, spare = state
        system = new_system(plan, plan.stages[0], parameters, arrays["pose"])
        system.restore_state(arrays)
        self._hold(system, parameters, plan, spare)

    def __repr__(self) -> str:
        return (
            f"Simulation of {self._plan.needles:,} needles in a box of {self.box:g} L:"
            f" {describe(self._parameters, (*PHYSICS, 'seed', 'dt'))}, at t = {self.time:g}"
        )


def _plan_for(pose: Floats, asked: Parameters, swimmers: int | None) -> tuple[Parameters, Plan]:
    box, dt, needles, frozen = asked.box, asked.dt, len(pose), asked.crowd == "frozen"
    if box is None or dt is None:
        raise InputError("a start of one's own needs box, the side of its periodic box")
    if swimmers is None and frozen:
        raise InputError("a frozen start needs swimmers: how many of its needles, the first, move")
    if swimmers is None:
        swimmers = round(asked.swimmer_share * needles) if asked.crowd == "mixed" else needles
    elif asked.crowd == "swimming" or swimmers not in range(1, needles + 1):
        raise InputError(f"swimmers is from 1 to {needles}, and for a mixed or a frozen crowd")
    others = needles - int(swimmers)
    try:
        asked = replace(asked, n_star=(others if frozen else needles) / box**3)
    except InputError as error:
        raise InputError(
            f"{needles:,} needles are too many for a box of {box:g}: {error}"
        ) from None
    refuse_contacts(pose, box, asked.thickness, tracers=needles - others if frozen else 0)
    stage, interacting = StagePlan(dt, 0, 0, 0, 0), asked.n_star > 0
    timing = swim_speed(asked.pe), dt, 0, 0, (stage,)
    return asked, Plan(box, needles, interacting, *timing, others, segments_for(asked, needles))
