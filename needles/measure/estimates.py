"""A run's estimates: at its time step with the expected bias, or at dt = 0."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from . import axial, limit
from .extrapolation import Fit
from .jackknife import Pooled, as_estimate
from .ladder import Ladder
from .results import Estimate, Estimates, Extrapolation, LateRatios, Method, StepResult
from .step_laws import PERP_DISORDER, Laws
from .transport import (
    NotYetError,
    Transport,
    inferred_d_eff,
    late_turning_time,
    measured_d_eff,
    transport,
    tube_diameter,
)

Coefficients = tuple[Estimate, Estimate, Estimate, Estimate]  # τ_rot, D∥, D⊥ and D_eff


def _at_one_step(
    stage: Pooled, found: Transport, laws: Laws, speed: float
) -> tuple[Coefficients, Estimate | None]:
    """With the speed, where that is measured."""
    stretch, slowing = 1 + laws.excess(stage.dt), 1 + laws.perp_excess(stage.dt)
    unbiased = found._replace(tau_rot=found.tau_rot / stretch, d_perp=found.d_perp * slowing)
    spreading, blocked = axial.biases(found, stage.dt, laws, speed)
    if found.speed is not None:
        unbiased = unbiased._replace(
            d_parallel=found.d_parallel - spreading, speed=found.speed - blocked
        )
    inferred = inferred_d_eff(found, speed)
    direct = measured_d_eff(stage, found, speed)
    d_eff_bias = float(inferred[0] - inferred_d_eff(unbiased, speed)[0])
    d_perp_bias = float(found.d_perp[0] - unbiased.d_perp[0]) if laws.perp_doubt < 1 else None
    coefficients = (
        as_estimate(found.tau_rot, bias=float(found.tau_rot[0] - unbiased.tau_rot[0])),
        as_estimate(found.d_parallel, bias=spreading or None),
        as_estimate(found.d_perp, doubt=found.drift_error, bias=d_perp_bias),
        as_estimate(inferred, Method.INFERRED, bias=d_eff_bias)
        if direct is None
        else as_estimate(direct, bias=d_eff_bias),
    )
    return coefficients, None if found.speed is None else as_estimate(found.speed, bias=blocked)


def late_ratios(stage: Pooled, early: Transport, speed: float) -> LateRatios | None:
    """None until the MSD has its final slope. The errors allow for the shared trajectories."""
    d_eff = measured_d_eff(stage, early, speed)
    if d_eff is None or (tau_rot := late_turning_time(stage, early)) is None:
        return None
    ratios = tau_rot / early.tau_rot, d_eff / inferred_d_eff(early, speed)
    return LateRatios(*map(as_estimate, ratios))


def _with_disorder(found: Coefficients, share: float) -> Coefficients:
    """Every group of swimmers meets the same frozen crowd, so resampling cannot see its luck."""

    def widened(one: Estimate, share: float) -> Estimate:
        if one.value is None or one.error is None:
            return one
        return replace(one, error=math.hypot(one.error, share * one.value))

    tau_rot, d_parallel, d_perp, d_eff = found
    d_perp = widened(d_perp, PERP_DISORDER * share)
    return widened(tau_rot, share), d_parallel, d_perp, widened(d_eff, share)


def transports(
    stages: Sequence[Pooled], speed: float
) -> tuple[dict[float, Transport], dict[float, Estimate]]:
    """The coefficients of the steps that have them, and why the others do not."""
    found, missing = {}, {}
    for stage in stages:
        try:
            found[stage.dt] = transport(stage, speed)
        except NotYetError as reason:
            missing[stage.dt] = Estimate(missing=str(reason))
    return found, missing


def _line(fit: Fit) -> tuple[float, float] | None:
    return None if fit.slope is None else (float(fit.at_zero[0]), fit.slope)


def _extrapolation(
    points: tuple[StepResult, ...], at_zero: limit.ZeroStepLimit | None
) -> Extrapolation:
    if at_zero is None:
        return Extrapolation(points)
    fits = at_zero.tau_rot_fit, at_zero.inverse_d_perp_fit
    return Extrapolation(points, _line(fits[0]), _line(fits[1]), *(fit.curvature for fit in fits))


def estimate(
    main: Pooled,
    others: Sequence[Pooled],
    ladder: Ladder,
    *,
    laws: Laws,
    speed: float,
    auto: bool = False,
    final: bool = False,
) -> Estimates:
    """With `others`, at dt = 0: if `auto`, once any step has a result, and else once all have.

    Only `final` results of an auto run are sure not to be provisional.
    """
    try:
        diameter = as_estimate(tube_diameter(ladder, speed))
    except NotYetError as reason:
        diameter = Estimate(missing=str(reason))

    stages = [main, *others]
    found, missing = transports(stages, speed)
    at_zero = None
    with suppress(NotYetError):
        if auto:
            at_zero = limit.with_least_error(stages, found, laws, speed, final=final)
        elif others and not missing:
            at_zero = limit.along_straight_lines(stages, found, laws, speed)
    if at_zero is not None:
        results, swum = at_zero[:4], at_zero.speed
    elif main.dt in found:
        results, swum = _at_one_step(main, found[main.dt], laws, speed)
    else:
        results, swum = (missing[main.dt],) * 4, None
    if main.frozen:
        results = _with_disorder(results, laws.disorder_error(main.frozen * len(main.replicas)))

    times = limit.turning_times(stages, speed) if auto or others else {}
    across = missing | {
        dt: as_estimate(at.d_perp, doubt=at.drift_error) for dt, at in found.items()
    }
    points = tuple(StepResult(dt, as_estimate(times[dt]), across[dt]) for dt in sorted(times))
    late = late_ratios(main, found[main.dt], speed) if main.dt in found else None
    return Estimates(*results, diameter, _extrapolation(points, at_zero), late, swum)
