"""A measurement and a fit, in words and as files."""

import csv
import io
import json
import math

from .measurement import KIND_NAMES, Measurement
from .models import MODELS
from .result import FitResult
from .uncertainty import Fitted


def rounded(value: float) -> str:
    """Three digits, with 1250 and not 1.25e+03."""
    return f"{float(f'{value:.3g}'):g}"


def describe(data: Measurement) -> str:
    errors = "with" if data.errors is not None else "without"
    return (
        f"{KIND_NAMES[data.kind]}, {errors} errors: "
        f"{data.q.size} q from {rounded(data.q[0])} to {rounded(data.q[-1])} 1/{data.length_unit}, "
        f"{data.t.size} lags from {rounded(data.t[0])} to {rounded(data.t[-1])} {data.time_unit}"
    )


def spelled(fitted: Fitted) -> str:
    """The value to the second digit of its error, or why there is none."""
    if fitted.value is None or fitted.error is None:
        return fitted.note or ""
    if fitted.fixed:
        return f"{fitted.value:g} {fitted.unit}".rstrip() + " (fixed)"
    decimals = 1 - math.floor(math.log10(max(fitted.error, 1e-6 * fitted.value, 1e-300)))
    if 0 <= decimals <= 7:
        return f"{fitted.value:.{decimals}f} ± {fitted.error:.{decimals}f} {fitted.unit}".rstrip()
    return f"{fitted.value:.5g} ± {fitted.error:.2g} {fitted.unit}".rstrip()


def scope(result: FitResult) -> str:
    """Which data the fit used."""
    data, units = result.as_dict()["data"], result.measurement
    (first, last), q = data["t_range"], data["q"]
    text = (
        f"{data['points']:,} points: {len(q)} q from {rounded(q[0])} to {rounded(q[-1])} "
        f"1/{units.length_unit}, lags from {rounded(first)} to {rounded(last)} {units.time_unit}"
    )
    chi_squared = result.reduced_chi_squared
    return text if chi_squared is None else f"{text}; χ²/dof = {chi_squared:.3g}"


def summary(result: FitResult) -> str:
    lines = [f"Model {result.model}: {MODELS[result.model].summary}", f"Fitted {scope(result)}", ""]
    lines += [f"  {name:<16} {spelled(fitted)}" for name, fitted in result.estimates.items()]
    if len(result.correlations) > 1:
        lines += ["", "Correlations"]
        for name, row in result.correlations.items():
            lines.append(f"  {name:<16}" + "".join(f" {value:+.2f}" for value in row.values()))
    if result.warnings:
        lines += ["", *(f"Warning: {warning}" for warning in result.warnings)]
    return "\n".join(lines)


def as_json(result: FitResult) -> str:
    return json.dumps(result.as_dict(), allow_nan=False)


def as_csv(result: FitResult) -> str:
    """Every point with its fit, under the parameters as comments. It can be read back."""
    data = result.measurement
    stream = io.StringIO()
    stream.write(f"# model: {result.model}\n")
    stream.writelines(f"# {name}: {spelled(x)}\n" for name, x in result.estimates.items())
    writer = csv.writer(stream, lineterminator="\n")
    axes = [f"q (1/{data.length_unit})", f"t ({data.time_unit})"]
    writer.writerow([*axes, data.kind, "error", "fit", "residual", "amplitude", "background"])
    for curve in result.curves:
        for row in zip(
            curve.t, curve.values, curve.sigmas, curve.fit, curve.residuals, strict=True
        ):
            numbers = (curve.q, *row, curve.amplitude, curve.background)
            writer.writerow(f"{number:.10g}" for number in numbers)
    return stream.getvalue()
