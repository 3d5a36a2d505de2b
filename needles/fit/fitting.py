"""One global fit: chooses the data, runs the search and judges what it found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..cautions import Cautions
from ..errors import CallError, InputError
from ..quantities import QUANTITIES, Dimension
from ..reading.options import number, option, quoted
from ..results.base import ByName
from ..theory.blas import single_threaded
from . import cautions, noise
from .comparison import compare
from .curves import Curve, FittedCurve
from .first_lags import quick_decay, without_limits
from .kinds import KIND_NAMES
from .measurement import MIN_LAGS, Measurement
from .models import MODELS, SPREAD, Model, model_named
from .result import FitResult
from .search import Progress, Solution, search
from .selection import LeftOut, choose
from .uncertainty import Fitted, covariance, judged


@dataclass(frozen=True)
class FitOptions:
    """Limits and fixed values are in the units of the measurement: 1/µm, µm and s for a file."""

    model: str = option("The kind of motion to fit.", default="needle", choices=MODELS)
    dimensions: int = option("2 for motion in a plane, as at a wall.", default=3, choices=(2, 3))
    spread: bool = option("Gives the diffusion model a spread of sizes.", default=False)
    q_min: float | None = option("The least q to fit, in 1/µm.", "Q")
    q_max: float | None = option("The largest q to fit, in 1/µm.", "Q")
    all_q: bool = option("Also fits the q that show no decay within the lags.", default=False)
    t_min: float | None = option("The shortest lag to fit, in s.", "T")
    t_max: float | None = option("The longest lag to fit, in s.", "T")
    fixed: Mapping[str, float] | None = option("Values to hold, by name, in µm and s.")
    normalised: bool = option("An ISF runs from exactly 1 to 0: fits no A and B.", default=False)


def fit(
    measurement: Measurement, options: FitOptions, progress: Progress = lambda _: None
) -> FitResult:
    if not isinstance(held := options.fixed or {}, Mapping):
        raise CallError(f"fixed must be a dict such as {{'speed': 20}}, not {quoted(held)}")
    spread = options.spread or (options.model == "diffusion" and SPREAD in held)
    model = model_named(options.model, options.dimensions, spread)
    fixed = _checked_fixed(model, held)
    curves, doubts = _in_range(measurement, options), Cautions()
    left_out: LeftOut = ()
    if not measurement.simulated:
        kept_ends = (options.all_q or limit is not None for limit in (options.q_min, options.q_max))
        curves, left_out, doubts = choose(curves, *kept_ends)
    unknowns = len(model.parameters) - len(fixed) + sum(2 * (not c.normalised) for c in curves)
    if (count := sum(curve.t.size for curve in curves)) <= unknowns:
        raise InputError(f"{count} points cannot determine {unknowns} unknowns: widen the range")

    weighted, kind = measurement.errors is not None, measurement.kind
    with single_threaded():
        solution = search(model, curves, fixed, not weighted, lambda done: progress(0.7 * done))
        fitted = tuple(_fitted_curve(model, curve, solution.values) for curve in solution.curves)
        if not any(curve.amplitude for curve in fitted):
            trend = "rise" if kind == "ddm" else "decay"
            raise InputError(f"the data do not {trend} with the lag as the {KIND_NAMES[kind]} does")
        level = noise.estimate(model, solution)
        matrix = covariance(solution, weighted, None if measurement.simulated else level)
        comparisons = compare(
            model, solution, level, fixed, lambda done: progress(0.7 + 0.3 * done)
        )

    spreads = np.sqrt(np.diag(matrix))
    estimates = _estimates(model, measurement, solution, spreads, fixed)
    correlations = _correlations(solution, matrix / np.outer(spreads, spreads))
    chi_squared = solution.reduced_chi_squared if weighted else None
    units = measurement.length_unit, measurement.time_unit
    rivals = list(cautions.of_comparisons(model, comparisons, *units))
    # A simulation's tube is a quick decay that the theory is known to lack.
    unit = QUANTITIES["diffusivity"].unit(*units)
    if not measurement.simulated and (quick := quick_decay(fitted, kind, unit)):
        doubts.append(quick)
        estimates = without_limits(estimates)
    warnings = (
        *measurement.warnings,
        *doubts,
        *cautions.of_residuals(fitted, kind, solution.converged, chi_squared),
        *(rivals or cautions.of_anisotropy(estimates, correlations)),
        *([cautions.SIMULATED] if measurement.simulated else []),
    )
    progress(1)
    return FitResult(
        model.name,
        ByName(estimates),
        correlations,
        fitted,
        chi_squared,
        warnings,
        measurement,
        model.dimensions,
        left_out,
        comparisons,
    )


def _checked_fixed(model: Model, fixed: Mapping[str, float]) -> dict[str, float]:
    dimensions = {parameter.name: parameter.dimension for parameter in model.parameters}
    for name, given in fixed.items():
        if name not in dimensions:
            raise InputError(
                f"the {model.name} model has no {quoted(name)}, only {', '.join(dimensions)}"
            )
        low = 1e-30 if dimensions[name] == Dimension.TIME else 0
        high = 1 if dimensions[name] == Dimension.NONE else 1e30
        if not low <= number(given) <= high:
            allowed = "above 0" if low else "from 0 to 1" if high == 1 else "of 0 or more"
            raise InputError(f"{name} must be a finite number {allowed}, not {quoted(given)}")
    return {name: number(given) for name, given in fixed.items()}


def _within(axis: str, values: Floats, unit: str, options: FitOptions) -> np.ndarray:
    limits = []
    for name, default in ((f"{axis}_min", 0), (f"{axis}_max", math.inf)):
        given = getattr(options, name)
        limits.append(default if given is None else number(given))
        if not limits[-1] >= 0:
            raise InputError(f"{name} must be a number of 0 or more, not {quoted(given)}")
    low, high = limits
    inside = (values >= low * (1 - 1e-9)) & (values <= high * (1 + 1e-9))
    if not inside.any():
        raise InputError(
            f"no {axis} lies between {low:g} and {high:g} {unit}: "
            f"the data run from {values[0]:.3g} to {values[-1]:.3g} {unit}"
        )
    return inside


def _in_range(data: Measurement, options: FitOptions) -> list[Curve]:
    if options.normalised and data.kind != "isf":
        raise InputError(f"only an ISF can be taken as normalised, not the {KIND_NAMES[data.kind]}")
    normalised = data.kind == "isf" and (options.normalised or data.simulated)
    lags = _within("t", data.t, data.time_unit, options)
    curves = []
    for index in np.flatnonzero(_within("q", data.q, f"1/{data.length_unit}", options)):
        kept = lags & np.isfinite(data.values[index])
        values = data.values[index, kept]
        if values.size < MIN_LAGS or np.ptp(values) <= 1e-12 * np.abs(values).max() + 1e-50:
            continue
        if data.errors is not None:
            sigmas = np.maximum(data.errors[index, kept], 1e-9 * np.ptp(values))
        else:  # A(q) spans decades, so at first each q counts by its own range
            sigmas = np.full(values.size, 1 if normalised else np.ptp(values))
        q = float(data.q[index])
        curves.append(Curve(q, data.t[kept], values, sigmas, data.kind, normalised))
    if not curves:
        raise InputError(f"no q in the range has {MIN_LAGS} or more lags with values that vary")
    return curves


def _fitted_curve(model: Model, curve: Curve, values: Mapping[str, float]) -> FittedCurve:
    isf = model.curve(curve.q, curve.t, values)
    return FittedCurve(
        curve.q, curve.t, curve.values, curve.sigmas, curve.fitted(isf), *curve.amplitudes(isf)
    )


def _estimates(
    model: Model, data: Measurement, solution: Solution, spreads: Floats, fixed: Mapping[str, float]
) -> dict[str, Fitted]:
    units = {
        p.name: QUANTITIES[p.name].unit(data.length_unit, data.time_unit) for p in model.parameters
    }
    found = {name: Fitted(value, 0.0, units[name], fixed=True) for name, value in fixed.items()}
    for coordinate, x, spread in zip(solution.coordinates, solution.x, spreads, strict=True):
        name = coordinate.parameter.name
        found[name] = judged(coordinate, float(x), float(spread), units[name])
    return {name: found[name] for name in units}


def _correlations(solution: Solution, matrix: Floats) -> dict[str, dict[str, float]]:
    names = [coordinate.parameter.name for coordinate in solution.coordinates]
    # A time was searched as its rate.
    signs = [-1 if c.parameter.dimension == Dimension.TIME else 1 for c in solution.coordinates]
    rows = np.clip(matrix * np.outer(signs, signs), -1, 1).round(6).tolist()
    return {name: dict(zip(names, row, strict=True)) for name, row in zip(names, rows, strict=True)}
