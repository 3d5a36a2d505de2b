"""From parameters to the boxes, steps and durations that are simulated."""

import math
from dataclasses import dataclass, replace

from ..errors import InputError
from ..measure.transport import fit_window
from ..parameters import Parameters
from ..units import D_PERP, disengagement_time, swim_speed

DEFAULT_NEEDLES = 1000  # at least
FEWEST_NEEDLES, MOST_NEEDLES = 16, 500_000
MOST_IN_ALL_REPLICAS = 1_000_000
# Thinner than this, a needle meets less than one other in 10⁴ τ_rot⁰, and they are taken as free.
FREE_BELOW = 1e-6
FREE_NEEDLES, FREE_BOX = 2048, 8.0

RUNG_RATIO = 16  # a power of two, so that the lags of all stages lie on one grid
RUNG_STEPS = 1024
SHORTEST_LAG = 1e-5
EXTRAPOLATION_RATIO = 4


@dataclass(frozen=True)
class StagePlan:
    """One box at one time step. A rung is short, and only gives the short lags."""

    dt: float
    replica: int
    stream: int  # with the seed and the replica, picks the random numbers
    burn_in_steps: int
    steps: int
    rung: bool = False


@dataclass(frozen=True)
class Plan:
    box: float
    needles: int
    interacting: bool
    speed: float
    dt: float  # the main step
    burn_in: float
    time: float
    stages: tuple[StagePlan, ...]  # the first is replica 0 at the main step


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def default_box(n_star: float) -> float:
    """Large enough for the finite-size study of docs/accuracy.md, and for 1,000 needles."""
    if n_star < FREE_BELOW:
        return FREE_BOX
    smallest = 2.0 if n_star < 512 else 1.5
    return max(smallest, math.ceil(4 * (DEFAULT_NEEDLES / n_star) ** (1 / 3) - 1e-9) / 4)


def default_step(speed: float) -> float:
    return _rounded(min(1e-3, fit_window(speed)[0] / 210))


def default_burn_in(speed: float) -> float:
    """Two disengagement times, weighted by how much swimming matters. Passive runs need none."""
    return _rounded(2 * disengagement_time(speed) * speed / (speed + 1.4))


def default_time(speed: float, quality: str) -> float:
    return _rounded(fit_window(speed)[1] * (2 if quality == "quick" else 3))


def viewing_time(n_star: float, pe: float, quality: str = "quick") -> float:
    """A duration for which a default run's curves grow for a minute or two on a recent CPU."""
    plan = make_plan(Parameters(n_star=n_star, pe=pe, quality=quality))
    collisions_per_move = 0.865 * n_star * math.sqrt(2 * D_PERP * plan.dt)
    seconds_per_step = plan.needles * (2e-7 + 4e-7 * collisions_per_move)
    if quality == "precise":
        seconds_per_step *= 2  # the finer and the coarser step together cost as much again
    return _rounded(min(max(90 / seconds_per_step * plan.dt, plan.time), 100))


def _needle_count(n_star: float, box: float) -> int:
    needles = round(n_star * box**3)
    if not FEWEST_NEEDLES <= needles <= MOST_NEEDLES:
        raise InputError(
            f"box {box:g} holds {needles:,} needles at n_star {n_star:g}, but it must hold"
            f" from {FEWEST_NEEDLES} to {MOST_NEEDLES:,}"
        )
    return needles


def _steps(time: float, dt: float) -> int:
    return math.ceil(time / dt - 1e-6)


def _long_steps(time: float, dt: float, main_dt: float, speed: float) -> int:
    """A finer stage takes no more steps than the main one, but enough to fit its coefficients."""
    if dt < main_dt:
        time = min(time, max(default_time(speed, "precise"), time * dt / main_dt))
    return max(1, _steps(time, dt))


def make_plan(parameters: Parameters) -> Plan:
    speed = swim_speed(parameters.pe)
    interacting = parameters.n_star >= FREE_BELOW
    box = parameters.box or default_box(parameters.n_star)
    needles = _needle_count(parameters.n_star, box) if interacting else FREE_NEEDLES
    if needles * parameters.replicas > MOST_IN_ALL_REPLICAS:
        most = MOST_IN_ALL_REPLICAS // needles
        raise InputError(f"replicas must be from 1 to {most} for a box of {needles:,} needles")
    dt = parameters.dt or default_step(speed)
    time = parameters.time or default_time(speed, parameters.quality)
    burn_in = parameters.burn_in
    if burn_in is None:
        burn_in = default_burn_in(speed) if interacting else 0.0

    long_steps, rung_steps = [dt], []
    if parameters.dt is None:
        rungs = math.ceil(math.log(dt / SHORTEST_LAG, RUNG_RATIO))
        rung_steps = [dt / RUNG_RATIO**rung for rung in range(1, rungs + 1)]
        if parameters.quality == "precise":
            long_steps += [dt * EXTRAPOLATION_RATIO, dt / EXTRAPOLATION_RATIO]
    stages = []
    for replica in range(parameters.replicas):
        for stream, step in enumerate(long_steps):
            steps = _long_steps(time, step, dt, speed)
            stages.append(StagePlan(step, replica, stream, _steps(burn_in, step), steps))
        # Swimming pushes no needle against another, so as dt → 0 the random start is already the
        # steady state. At a rung's fine step there is nothing to burn in.
        for stream, step in enumerate(rung_steps, start=8):
            stages.append(StagePlan(step, replica, stream, 0, RUNG_STEPS, rung=True))
    return Plan(box, needles, interacting, speed, dt, burn_in, time, tuple(stages))


def lengthened(plan: Plan, time: float) -> Plan:
    """The same plan, for a total measured `time`."""
    if time < plan.time:
        raise InputError(f"time must be at least the run's own {plan.time:g}, not {time:g}")
    stages = tuple(
        stage
        if stage.rung
        else replace(
            stage, steps=max(stage.steps, _long_steps(time, stage.dt, plan.dt, plan.speed))
        )
        for stage in plan.stages
    )
    return replace(plan, time=time, stages=stages)
