"""A run's estimates: at its time step with the expected bias, or extrapolated to dt = 0."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from ..arrays import Floats
from ..theory.moments import effective_diffusivity
from .jackknife import Pooled, standard_error
from .ladder import Ladder
from .late import late_ratios
from .results import Estimate, Estimates, Extrapolation, StepResult
from .transport import NotYetError, Transport, measured_d_eff, transport, tube_diameter


def expected_excess(n_star: float, dt: float) -> float:
    """τ_rot(dt)/τ_rot(0) − 1, and the same for 1/D⊥. An empirical law: see docs/accuracy.md."""
    return 0.33 * n_star**0.47 * math.sqrt(dt) + 2.5 * dt


def _estimate(resampled: Floats, method: str = "measured", bias: float | None = None) -> Estimate:
    return Estimate(float(resampled[0]), float(standard_error(resampled)), bias, method)


def _d_perp(found: Transport, method: str = "measured", bias: float | None = None) -> Estimate:
    error = math.hypot(standard_error(found.d_perp), found.drift_error)
    return Estimate(float(found.d_perp[0]), error, bias, method)


def _inferred_d_eff(found: Transport, speed: float) -> Floats:
    return np.vectorize(effective_diffusivity)(
        speed=speed, d_parallel=found.d_parallel, d_perp=found.d_perp, tau_rot=found.tau_rot
    )


def _line(by_step: Mapping[float, Floats]) -> tuple[Floats, tuple[float, float]]:
    """The resampled value at dt = 0 of a straight line in √dt, and that line."""
    slope, at_zero = np.polyfit(np.sqrt(list(by_step)), np.array(list(by_step.values())), 1)
    return at_zero, (float(at_zero[0]), float(slope[0]))


def _at_one_step(
    stage: Pooled, found: Transport, n_star: float, speed: float
) -> tuple[Estimate, Estimate, Estimate, Estimate]:
    stretch = 1 + expected_excess(n_star, stage.dt)
    # Without a tube the step leaves D⊥ alone, and only the rate of turning is a little off.
    slowing = stretch - expected_excess(0, stage.dt)
    unbiased = Transport(found.tau_rot / stretch, found.d_parallel, found.d_perp * slowing)
    inferred, direct = _inferred_d_eff(found, speed), measured_d_eff(stage, found.tau_rot[0])
    d_eff_bias = float(inferred[0] - _inferred_d_eff(unbiased, speed)[0])
    return (
        _estimate(found.tau_rot, bias=float(found.tau_rot[0] - unbiased.tau_rot[0])),
        _estimate(found.d_parallel),
        _d_perp(found, bias=float(found.d_perp[0] - unbiased.d_perp[0])),
        _estimate(inferred, "inferred", d_eff_bias)
        if direct is None
        else _estimate(direct, bias=d_eff_bias),
    )


def _extrapolated(
    stages: Sequence[Pooled], found: Mapping[float, Transport], speed: float
) -> tuple[tuple[Estimate, Estimate, Estimate, Estimate], tuple[float, float], tuple[float, float]]:
    tau_rot, tau_rot_line = _line({dt: at.tau_rot for dt, at in found.items()})
    inverse_d_perp, d_perp_line = _line({dt: 1 / at.d_perp for dt, at in found.items()})
    if min(tau_rot.min(), inverse_d_perp.min()) <= 0:
        raise NotYetError("still within the noise: run for longer")
    # No contact force acts along a needle, so D∥ has no √dt term.
    d_parallel = np.mean([at.d_parallel for at in found.values()], axis=0)
    # The steps' drifts are independent, so each goes through the line by itself.
    drifts = np.diag([at.drift_error / at.d_perp[0] ** 2 for at in found.values()])
    drift = np.linalg.norm(_line(dict(zip(found, drifts, strict=True)))[0]) / inverse_d_perp[0] ** 2
    at_zero = Transport(tau_rot, d_parallel, 1 / inverse_d_perp, float(drift))
    attempts = {stage.dt: measured_d_eff(stage, found[stage.dt].tau_rot[0]) for stage in stages}
    direct = {dt: d_eff for dt, d_eff in attempts.items() if d_eff is not None}
    results = (
        _estimate(tau_rot, "extrapolated"),
        _estimate(d_parallel),
        _d_perp(at_zero, "extrapolated"),
        _estimate(_line(direct)[0], "extrapolated")
        if len(direct) > 1
        else _estimate(_inferred_d_eff(at_zero, speed), "inferred"),
    )
    return results, tau_rot_line, d_perp_line


def estimate(
    main: Pooled, others: Sequence[Pooled], ladder: Ladder, *, n_star: float, speed: float
) -> Estimates:
    """Extrapolates over `main` and `others` once all have a result, and until then uses `main`."""
    try:
        diameter = _estimate(tube_diameter(ladder, speed))
    except NotYetError as reason:
        diameter = Estimate(missing=str(reason))

    found = {}
    for stage in others:
        with suppress(NotYetError):
            found[stage.dt] = transport(stage, speed)
    lines: list[tuple[float, float]] = []
    try:
        found[main.dt] = transport(main, speed)
        results = _at_one_step(main, found[main.dt], n_star, speed)
    except NotYetError as reason:
        results = (Estimate(missing=str(reason)),) * 4
    if others and len(found) > len(others):
        with suppress(NotYetError):
            results, *lines = _extrapolated([main, *others], found, speed)

    points = tuple(
        StepResult(dt, _estimate(found[dt].tau_rot), _d_perp(found[dt]))
        for dt in sorted(found)
        if others
    )
    late = late_ratios(main, found[main.dt], speed) if main.dt in found else None
    return Estimates(*results, diameter, Extrapolation(points, *lines), late)
