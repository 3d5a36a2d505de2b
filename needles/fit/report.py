"""A measurement and a fit, in words."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..notation import number, with_error
from ..quantities import QUANTITIES
from .cautions import MOTION
from .comparison import AS_GOOD, BETTER, WORSE, Comparison
from .curves import FittedCurve
from .kinds import KIND_NAMES
from .measurement import Measurement
from .selection import LeftOut
from .uncertainty import Fitted


def describe(data: Measurement) -> str:
    errors = "with" if data.errors is not None else "without"
    return (
        f"{KIND_NAMES[data.kind]}, {errors} errors: "
        f"{data.q.size} q from {number(data.q[0])} to {number(data.q[-1])} 1/{data.length_unit}, "
        f"{data.t.size} lags from {number(data.t[0])} to {number(data.t[-1])} {data.time_unit}"
    )


def spelled(fitted: Fitted) -> str:
    """The value with its error and unit, or why there is none."""
    if fitted.value is None or fitted.error is None:
        return fitted.note or ""
    if fitted.fixed:
        return f"{number(fitted.value, 6)} {fitted.unit}".rstrip() + " (fixed)"
    return f"{with_error(fitted.value, fitted.error)} {fitted.unit}".rstrip()


def omissions(data: Measurement, left_out: LeftOut) -> list[str]:
    """Which q were left out, in runs with one reason."""
    order = {float(q): index for index, q in enumerate(data.q)}
    runs: dict[str, list[list[float]]] = {}
    for q, reason in left_out:
        found = runs.setdefault(reason, [])
        if not found or order[q] > order[found[-1][-1]] + 1:
            found.append([])
        found[-1].append(q)

    def span(run: list[float]) -> str:
        return number(run[0]) if len(run) == 1 else f"{number(run[0])} to {number(run[-1])}"

    return [
        f"{sum(map(len, found))} q ({', '.join(map(span, found[:4]))}{', …' if found[4:] else ''} "
        f"1/{data.length_unit}): {reason}"
        for reason, found in runs.items()
    ]


def rival(other: Comparison) -> str:
    if other.model != "diffusion":
        return f"{other.model} {MOTION[other.dimensions]}"
    return "diffusion with a spread of sizes" if other.spread else "plain diffusion"


def verdicts(comparisons: Sequence[Comparison]) -> list[str]:
    """The other models, by how well they fit."""
    found: dict[str, list[str]] = {BETTER: [], AS_GOOD: [], WORSE: []}
    for other in comparisons:
        found[other.verdict].append(rival(other))
    return [f"{verdict}: {'; '.join(names)}" for verdict, names in found.items() if names]


def scope(data: Measurement, curves: Sequence[FittedCurve], chi_squared: float | None) -> str:
    """Which data the fit used."""
    lags = np.concatenate([curve.t for curve in curves])
    text = (
        f"{lags.size:,} points: {len(curves)} q from {number(curves[0].q)} to "
        f"{number(curves[-1].q)} 1/{data.length_unit}, "
        f"lags from {number(lags.min())} to {number(lags.max())} {data.time_unit}"
    )
    return text if chi_squared is None else f"{text}; χ²/dof = {chi_squared:.3g}"


def as_text(text: str, separators: str = ";") -> str:
    """So that no spreadsheet takes it, or a part that it splits off, for a formula."""
    return re.sub(rf"(^|[{separators}])(?=[\s\"]*[=+@-](?![\d.]+$))", r"\1'", text)


def estimate_rows(estimates: Mapping[str, Fitted]) -> list[list[str]]:
    return [[*QUANTITIES[name][:2], spelled(fitted)] for name, fitted in estimates.items()]
