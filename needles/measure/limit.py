"""A run's estimates at dt = 0, from its several time steps."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..units import D_PERP
from . import axial, step_laws
from .accumulators import MSD_PERP
from .extrapolation import Fit, best_fit, expected_error, fit_by_law, straight_fit
from .jackknife import Pooled, as_estimate, standard_error
from .results import Estimate, Method
from .step_laws import Laws
from .transport import (
    NOISY,
    NotYetError,
    Transport,
    fit_window,
    inferred_d_eff,
    measured_d_eff,
    turning_time,
)

# Until the steps alone give τ_rot this well, the law of the step bias is the better guide.
PROVISIONAL_ERROR = 0.03


class ZeroStepLimit(NamedTuple):
    tau_rot: Estimate
    d_parallel: Estimate
    d_perp: Estimate
    d_eff: Estimate
    tau_rot_fit: Fit
    inverse_d_perp_fit: Fit
    speed: Estimate | None  # see `Transport`
    noisiness: float = 1.0  # τ_rot's variance, over what was expected


def along_straight_lines(
    stages: Sequence[Pooled], found: Mapping[float, Transport], laws: Laws, speed: float
) -> ZeroStepLimit:
    """For the three steps of a precise run."""
    bend = laws.bend
    tau_rot = straight_fit({dt: at.tau_rot for dt, at in found.items()}, bend)
    inverse = straight_fit(_inverse_d_perp(found), laws.perp_bend)
    # No contact force acts along a needle, so D∥ has no √dt term.
    d_parallel = np.mean([at.d_parallel for at in found.values()], axis=0)
    limit = _limit(tau_rot, d_parallel, inverse, found, stages, laws, speed)
    attempts = {s.dt: measured_d_eff(s, found[s.dt], speed) for s in stages}
    direct = {dt: d_eff for dt, d_eff in attempts.items() if d_eff is not None}
    return limit._replace(d_eff=_estimate(straight_fit(direct, bend))) if len(direct) > 1 else limit


def with_least_error(
    stages: Sequence[Pooled],
    found: Mapping[float, Transport],
    laws: Laws,
    speed: float,
    *,
    final: bool,
) -> ZeroStepLimit:
    """For the steps of an auto run, as far as each has come."""
    if not found:
        raise NotYetError("no step has a result")
    times = turning_times(stages, speed)
    excess = np.array([laws.excess(dt) for dt in times])
    variances = (1 + excess) ** 2 * _variances(stages, times, speed, closely=True)
    tau_rot = fit_by_law(times, variances, excess, laws.doubt)
    if len(times) > 1:
        fitted = best_fit(times, variances, laws.bend)
        if final or expected_error(fitted, variances) < PROVISIONAL_ERROR:
            tau_rot = fitted
    noise = float(standard_error(tau_rot.at_zero) / tau_rot.at_zero[0])
    noisiness = noise**2 / (tau_rot.weights**2 @ variances)

    excess = np.array([laws.perp_excess(dt) for dt in found])
    variances = _variances(stages, found, speed, closely=False)
    d_parallel = np.average([at.d_parallel for at in found.values()], 0, weights=1 / variances)
    drifts = np.array([at.drift_error / at.d_perp[0] for at in found.values()])
    variances, inverses = (1 + excess) ** 2 * (variances + drifts**2), _inverse_d_perp(found)
    inverse = (
        best_fit(inverses, variances, laws.perp_bend)
        if len(found) > 1 and tau_rot.slope is not None
        else fit_by_law(inverses, variances, excess, laws.perp_doubt)
    )
    limit = _limit(tau_rot, d_parallel, inverse, found, stages, laws, speed)
    return limit._replace(noisiness=noisiness)


def turning_times(stages: Sequence[Pooled], speed: float) -> dict[float, Floats]:
    """τ_rot at each step that has it. That may be before the step has its other coefficients."""
    times = {}
    for stage in stages:
        with suppress(NotYetError):
            times[stage.dt] = turning_time(stage, speed)
    return times


def _inverse_d_perp(found: Mapping[float, Transport]) -> dict[float, Floats]:
    return {dt: 1 / at.d_perp for dt, at in found.items()}


def _variances(
    stages: Sequence[Pooled], steps: Collection[float], speed: float, *, closely: bool
) -> Floats:
    """Expected and relative, of a slope at each of these steps."""
    start = fit_window(speed)[0]

    def variance(stage: Pooled) -> float:
        noise = step_laws.noise(closely and stage.close_spacing > 0)
        durations = [totals.steps * stage.dt / start for totals in stage.replicas]
        information = sum(1 / noise.variance(one) for one in durations if one > noise.lost)
        return 1 / (stage.needles * information)

    return np.array([variance(stage) for stage in stages if stage.dt in steps])


def _estimate(fit: Fit) -> Estimate:
    method = Method.PROVISIONAL if fit.slope is None else Method.EXTRAPOLATED
    return as_estimate(fit.at_zero, method, fit.doubt * fit.at_zero[0])


def _missed_drift(finest: Pooled) -> float:
    """As dt → 0 the drift of the box adds 3 D⊥⁰/(2N) to D⊥, of which no line in √dt can know.

    A step that is long enough to fill the tube holds that drift back, as it does a single needle.
    """
    one_step = finest.means[0, 0, MSD_PERP] / (4 * finest.dt)
    return float(1.5 * max(D_PERP - one_step, 0) / finest.drifting) if finest.drifting else 0.0


def _limit(
    tau_rot: Fit,
    d_parallel: Floats,
    inverse: Fit,
    found: Mapping[float, Transport],
    stages: Sequence[Pooled],
    laws: Laws,
    speed: float,
) -> ZeroStepLimit:
    sliding, swum, method = axial.ValueAtZero(d_parallel), None, Method.MEASURED
    if stages[0].thick or stages[0].bends:
        variances = _variances(stages, found, speed, closely=False)
        sliding, swum = axial.at_zero(found, variances, laws, speed)
        method = Method.EXTRAPOLATED if len(found) > 1 else Method.PROVISIONAL
    if min(tau_rot.at_zero.min(), inverse.at_zero.min(), sliding.at_zero.min()) <= 0:
        raise NotYetError(NOISY)
    advance = swum.at_zero if swum else None
    at_zero = Transport(tau_rot.at_zero, sliding.at_zero, 1 / inverse.at_zero, speed=advance)
    # The steps' drifts are independent, so each goes through the fit by itself.
    drifts = inverse.weights * [at.drift_error / at.d_perp[0] ** 2 for at in found.values()]
    (finest,) = (stage for stage in stages if stage.dt == min(found))
    d_perp = at_zero.d_perp[0]
    doubt = math.hypot(inverse.doubt, *(drifts * d_perp), _missed_drift(finest) / d_perp)

    d_eff = inferred_d_eff(at_zero, speed)
    swimming = d_eff[0] - (at_zero.d_parallel[0] + 2 * d_perp) / 3
    slowing = 2 / 3 * swum.at_zero[0] * swum.doubt * tau_rot.at_zero[0] if swum else 0
    d_eff_doubt = math.hypot(
        swimming * tau_rot.doubt, 2 / 3 * d_perp * doubt, sliding.doubt / 3, slowing
    )
    return ZeroStepLimit(
        _estimate(tau_rot),
        as_estimate(sliding.at_zero, method, sliding.doubt),
        _estimate(inverse._replace(at_zero=at_zero.d_perp, doubt=doubt)),
        as_estimate(d_eff, Method.INFERRED, d_eff_doubt),
        tau_rot,
        inverse,
        swum and as_estimate(swum.at_zero, method, swum.doubt),
    )
