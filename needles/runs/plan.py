"""From parameters to the boxes, steps and durations that are simulated."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ..errors import InputError
from ..measure.accumulators import GROUPS
from ..measure.jackknife import student_factor
from ..measure.step_laws import laws_for, move_seconds
from ..measure.transport import close_spacing, fit_window
from ..parameters import Parameters
from ..units import disengagement_time, swim_speed
from .allocation import Allocator
from .boxes import box_for, segments_for

RUNG_RATIO = 16  # a power of two, so that the lags of all stages lie on one grid
RUNG_STEPS = 1024
SHORTEST_LAG = 1e-5
EXTRAPOLATION_RATIO = 4

AUTO_RUNG_STEPS = 256
# The steps that an auto run chooses from, over its main step. The index is the stream.
AUTO_STEPS = tuple(float(EXTRAPOLATION_RATIO) ** power for power in (0, 1, -1, 2, -2, -3, -4, -5))
AIM = 0.97  # of the error that is asked for, which spares some runs another round
LEAST_GROWTH = 1.05  # of a round

SHORTEST_SETTLING = 2.0
SETTLING_RATIO = 16  # its step over the default one
SETTLING_STREAM = 15


@dataclass(frozen=True)
class StagePlan:
    """One box at one time step. A rung is short, and only gives the short lags."""

    dt: float
    replica: int
    stream: int  # with the seed and the replica, picks the random numbers
    burn_in_steps: int
    steps: int
    rung: bool = False
    close_spacing: int = 0  # see `Accumulators`
    settling: bool = False  # see `runs.settling`

    @property
    def long(self) -> bool:
        """Whether it is one of those that give the transport coefficients."""
        return not (self.rung or self.settling)


@dataclass(frozen=True)
class Plan:
    box: float
    needles: int
    interacting: bool
    speed: float
    dt: float  # the main step
    burn_in: float  # with a thickness, the time to settle for
    time: float
    stages: tuple[StagePlan, ...]  # the first is replica 0 at the main step
    others: int = 0  # how many of the needles, the last, do not swim
    segments: int = 0  # of each, if they bend

    @property
    def swimmers(self) -> int:
        return self.needles - self.others


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def default_step(speed: float) -> float:
    return _rounded(min(1e-3, fit_window(speed)[0] / 210))


def default_burn_in(speed: float) -> float:
    """Two disengagement times, weighted by how much swimming matters. Passive runs need none."""
    return _rounded(2 * disengagement_time(speed) * speed / (speed + 1.4))


def default_time(speed: float, quality: str) -> float:
    return _rounded(fit_window(speed)[1] * (2 if quality == "quick" else 3))


def viewing_time(n_star: float, pe: float, quality: str = "quick", **crowd: Any) -> float:
    """A duration for which a default run's curves grow for a minute or two on a recent CPU."""
    parameters = Parameters(n_star=n_star, pe=pe, quality=quality, **crowd)
    plan = make_plan(parameters)
    seconds = step_seconds(plan, parameters, plan.dt)
    if quality == "precise":
        seconds *= 2  # the finer and the coarser step together cost as much again
    return _rounded(min(max(90 / seconds * plan.dt, plan.time), 100))


def step_seconds(plan: Plan, parameters: Parameters, dt: float) -> float:
    """Roughly, for one box."""
    return moving_needles(plan, parameters) * move_seconds(parameters, dt, plan.segments)


def moving_needles(plan: Plan, parameters: Parameters) -> int:
    return plan.swimmers if parameters.crowd == "frozen" else plan.needles


def kinds_of(plan: Plan, parameters: Parameters) -> tuple[int, ...]:
    """The number of swimmers, and that of the others if they move and are enough to measure."""
    measured = parameters.crowd == "mixed" and plan.others >= GROUPS
    return (plan.swimmers, plan.others) if measured else (plan.swimmers,)


def _slowest(speed: float, parameters: Parameters) -> float:
    """The speed of the kind whose fit window ends last."""
    return 0.0 if parameters.crowd == "mixed" and parameters.swimmer_share < 1 else speed


def _steps(time: float, dt: float) -> int:
    return math.ceil(time / dt - 1e-6)


def _long_steps(time: float, dt: float, main_dt: float, speed: float) -> int:
    """A finer stage takes no more steps than the main one, but enough to fit its coefficients."""
    if dt < main_dt:
        time = min(time, max(default_time(speed, "precise"), time * dt / main_dt))
    return max(1, _steps(time, dt))


def _watches_closely(parameters: Parameters) -> bool:
    """Close origins are for the fit window's first octave, which is too early for filaments."""
    return parameters.quality == "auto" and not parameters.bends


def make_plan(parameters: Parameters) -> Plan:
    speed, box = swim_speed(parameters.pe), box_for(parameters)
    slowest, auto = _slowest(speed, parameters), parameters.quality == "auto"
    dt = parameters.dt or default_step(speed)
    time = parameters.time or default_time(slowest, parameters.quality)
    if parameters.error and not parameters.time:  # the error decides what more is needed
        time = _rounded(1.1 * fit_window(slowest)[1])
    settles = parameters.thickness > 0 and box.interacting and parameters.crowd != "frozen"
    burn_in = parameters.burn_in
    if burn_in is None:
        # A random start is the steady state of needles as dt → 0, but not of filaments that swim.
        thin = default_burn_in(speed) if parameters.bends or (box.interacting and not auto) else 0.0
        burn_in = SHORTEST_SETTLING if settles else thin

    long_steps, rung_steps = [dt], []
    if parameters.dt is None:
        rungs = math.ceil(math.log(dt / SHORTEST_LAG, RUNG_RATIO))
        rung_steps = [dt / RUNG_RATIO**rung for rung in range(1, rungs + 1)]
        if parameters.quality == "precise":
            long_steps += [dt * EXTRAPOLATION_RATIO, dt / EXTRAPOLATION_RATIO]
    stages, discarded = [], fit_window(speed)[0] if settles else burn_in
    for replica in range(parameters.replicas):
        for stream, step in enumerate(long_steps):
            steps = _long_steps(time, step, dt, slowest)
            spacing = _watches_closely(parameters) * close_spacing(speed, step)
            stage = StagePlan(step, replica, stream, _steps(discarded, step), steps, False, spacing)
            stages.append(stage)
        # Swimming pushes no needle against another, so as dt → 0 the random start is already the
        # steady state. At a rung's fine step there is nothing to burn in.
        for stream, step in enumerate(rung_steps, start=8):
            steps = AUTO_RUNG_STEPS if auto else RUNG_STEPS
            stages.append(StagePlan(step, replica, stream, 0, steps, rung=True))
        if settles:
            step = max(dt, SETTLING_RATIO * default_step(speed))
            steps = max(1, _steps(burn_in, step))
            stages.append(StagePlan(step, replica, SETTLING_STREAM, 0, steps, settling=True))
    timing = speed, dt, burn_in, time, tuple(stages)
    segments = segments_for(parameters, box.needles)
    plan = Plan(box.side, box.needles, box.interacting, *timing, box.others, segments)
    return converging(plan, parameters) if parameters.converges else plan


def lengthened(plan: Plan, parameters: Parameters) -> Plan:
    """The same plan, for the total measured time of `parameters`."""
    time = parameters.time or plan.time
    if time < plan.time:
        raise InputError(f"time must be at least the run's own {plan.time:g}, not {time:g}")
    if parameters.converges:
        return replace(_with_durations(plan, {plan.dt: time}), time=time)
    slowest = _slowest(plan.speed, parameters)
    stages = tuple(
        replace(stage, steps=max(stage.steps, _long_steps(time, stage.dt, plan.dt, slowest)))
        if stage.long
        else stage
        for stage in plan.stages
    )
    return replace(plan, time=time, stages=stages)


def durations_of(plan: Plan) -> dict[float, float]:
    """By step, of the long stages."""
    return {stage.dt: stage.steps * stage.dt for stage in plan.stages if stage.long}


def error_to_reach(plan: Plan, parameters: Parameters) -> float:
    """What is left of the error that is asked for, beside that of a frozen crowd's own luck."""
    asked, frozen = parameters.error or 0, plan.others * (parameters.crowd == "frozen")
    floor = laws_for(parameters, plan.speed).disorder_error(frozen * parameters.replicas)
    if floor > 0.9 * asked:
        raise InputError(
            f"frozen crowds of {frozen:,} needles differ too much for an error of {asked:g}:"
            f" it must be above {floor / 0.9:.2g}, or the run needs a larger box or more replicas"
        )
    return math.sqrt(asked**2 - floor**2)


def converging(plan: Plan, parameters: Parameters, noisiness: float | None = None) -> Plan:
    """An auto run's plan, with what more it needs for its error.

    Without an error to reach, the other steps together get as much CPU time as the main one.
    `noisiness` is given once the plan has been tried, and has fallen short.
    """
    # The first result comes from a coarse step, which gets through the fit window soonest.
    window = fit_window(_slowest(plan.speed, parameters))[1]
    plan = _with_durations(plan, {plan.dt * EXTRAPOLATION_RATIO: 1.001 * window})
    held, replicas = durations_of(plan), parameters.replicas
    steps = [dt for ratio in AUTO_STEPS if (dt := plan.dt * ratio) <= parameters.longest_step]
    allocator = Allocator(
        laws_for(parameters, plan.speed),
        plan.speed,
        plan.swimmers * replicas,
        partial(step_seconds, plan, parameters),
        steps,
        held,
        steps if plan.segments else {s.dt for s in plan.stages if s.long and not s.close_spacing},
        noisiness or student_factor(GROUPS * replicas) ** 2,
    )
    if parameters.error is None:
        spare = 2 * allocator.seconds({plan.dt: held[plan.dt]}) - allocator.seconds(held)
        return _with_durations(plan, allocator.for_seconds(spare, fixed=plan.dt))
    wanted = allocator.for_error(AIM * error_to_reach(plan, parameters)) or held
    if noisiness and allocator.seconds(wanted) < LEAST_GROWTH * allocator.seconds(held):
        wanted = {dt: max(time, LEAST_GROWTH * held.get(dt, 0)) for dt, time in wanted.items()}
    return _with_durations(plan, wanted)


def _with_durations(plan: Plan, durations: Mapping[float, float]) -> Plan:
    """No stage gets shorter, and those of a new step come last."""
    steps = {dt: _steps(time, dt) for dt, time in durations.items()}
    stages = [
        replace(stage, steps=max(stage.steps, steps.get(stage.dt, 0))) if stage.long else stage
        for stage in plan.stages
    ]
    replicas = sorted({stage.replica for stage in stages})
    discarded = plan.stages[0].burn_in_steps * plan.dt
    for dt in sorted(steps.keys() - durations_of(plan).keys(), reverse=True):
        stream, burn_in = AUTO_STEPS.index(dt / plan.dt), _steps(discarded, dt)
        spacing = 0 if plan.segments else close_spacing(plan.speed, dt)
        stages += [StagePlan(dt, n, stream, burn_in, steps[dt], False, spacing) for n in replicas]
    longer = stages[0].steps > plan.stages[0].steps
    time = round(stages[0].steps * plan.dt, 12) if longer else plan.time
    return replace(plan, time=time, stages=tuple(stages))
