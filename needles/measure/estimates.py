"""A run's estimates: at its time step with the expected bias, or at dt = 0."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ..arrays import Floats
from . import axial, limit
from .extrapolation import Fit
from .jackknife import Pooled, standard_error
from .ladder import Ladder
from .late import late_ratios
from .results import Estimate, Estimates, Extrapolation, Method, StepResult
from .step_laws import PERP_DISORDER, Laws
from .transport import (
    NotYetError,
    Transport,
    inferred_d_eff,
    measured_d_eff,
    transport,
    tube_diameter,
)

Coefficients = tuple[Estimate, Estimate, Estimate, Estimate]  # τ_rot, D∥, D⊥ and D_eff


def _estimate(
    resampled: Floats, method: Method = Method.MEASURED, bias: float | None = None
) -> Estimate:
    return Estimate(float(resampled[0]), float(standard_error(resampled)), bias, method)


def _d_perp(found: Transport, bias: float | None = None) -> Estimate:
    error = math.hypot(standard_error(found.d_perp), found.drift_error)
    return Estimate(float(found.d_perp[0]), error, bias)


def _at_one_step(stage: Pooled, found: Transport, laws: Laws, speed: float) -> Coefficients:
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
    return (
        _estimate(found.tau_rot, bias=float(found.tau_rot[0] - unbiased.tau_rot[0])),
        _estimate(found.d_parallel, bias=spreading or None),
        _d_perp(found, bias=d_perp_bias),
        _estimate(inferred, Method.INFERRED, d_eff_bias)
        if direct is None
        else _estimate(direct, bias=d_eff_bias),
    )


def _speed(found: Transport | None, dt: float, laws: Laws, speed: float) -> Estimate | None:
    if found is None or found.speed is None:
        return None
    return _estimate(found.speed, bias=axial.biases(found, dt, laws, speed)[1])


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


def _points(
    times: Mapping[float, Floats],
    found: Mapping[float, Transport],
    missing: Mapping[float, Estimate],
) -> tuple[StepResult, ...]:
    return tuple(
        StepResult(dt, _estimate(times[dt]), missing.get(dt) or _d_perp(found[dt]))
        for dt in sorted(times)
    )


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
        diameter = _estimate(tube_diameter(ladder, speed))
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
        results = at_zero[:4]
    elif main.dt in found:
        results = _at_one_step(main, found[main.dt], laws, speed)
    else:
        results = (missing[main.dt],) * 4
    if main.frozen:
        results = _with_disorder(results, laws.disorder_error(main.frozen * len(main.replicas)))

    times = limit.turning_times(stages, speed) if auto or others else {}
    late = late_ratios(main, found[main.dt], speed) if main.dt in found else None
    extrapolation = _extrapolation(_points(times, found, missing), at_zero)
    swum = at_zero.speed if at_zero else _speed(found.get(main.dt), main.dt, laws, speed)
    return Estimates(*results, diameter, extrapolation, late, swum)
