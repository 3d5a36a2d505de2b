"""A measurement and a fit, in words."""

from collections.abc import Mapping

from ..notation import number, with_error
from ..quantities import QUANTITIES
from .cautions import MOTION
from .comparison import AS_GOOD, BETTER, WORSE, Comparison
from .global_fit import GlobalFit
from .kinds import KIND_NAMES
from .measurement import Measurement
from .models import SPREAD, model_named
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


def title(result: GlobalFit) -> str:
    if result.model == "diffusion":  # it is the same in a plane
        return "diffusion, in a plane or in space"
    return f"{result.model} {MOTION[result.dimensions]}"


def omissions(result: GlobalFit) -> list[str]:
    """Which q were left out, in runs with one reason."""
    order = {float(q): index for index, q in enumerate(result.measurement.q)}
    runs: dict[str, list[list[float]]] = {}
    for q, reason in result.left_out:
        found = runs.setdefault(reason, [])
        if not found or order[q] > order[found[-1][-1]] + 1:
            found.append([])
        found[-1].append(q)

    def span(run: list[float]) -> str:
        return number(run[0]) if len(run) == 1 else f"{number(run[0])} to {number(run[-1])}"

    return [
        f"{sum(map(len, found))} q ({', '.join(map(span, found[:4]))}{', …' if found[4:] else ''} "
        f"1/{result.measurement.length_unit}): {reason}"
        for reason, found in runs.items()
    ]


def rival(other: Comparison) -> str:
    if other.model != "diffusion":
        return f"{other.model} {MOTION[other.dimensions]}"
    return "diffusion with a spread of sizes" if other.spread else "plain diffusion"


def verdicts(result: GlobalFit) -> list[str]:
    """The other models, by how well they fit."""
    found: dict[str, list[str]] = {BETTER: [], AS_GOOD: [], WORSE: []}
    for other in result.comparisons:
        found[other.verdict].append(rival(other))
    return [f"{verdict}: {'; '.join(names)}" for verdict, names in found.items() if names]


def scope(result: GlobalFit) -> str:
    """Which data the fit used."""
    data, units = result.to_dict()["data"], result.measurement
    (first, last), q = data["t_range"], data["q"]
    text = (
        f"{data['points']:,} points: {len(q)} q from {number(q[0])} to {number(q[-1])} "
        f"1/{units.length_unit}, lags from {number(first)} to {number(last)} {units.time_unit}"
    )
    chi_squared = result.reduced_chi_squared
    return text if chi_squared is None else f"{text}; χ²/dof = {chi_squared:.3g}"


def heading(result: GlobalFit) -> list[str]:
    model = model_named(result.model, result.dimensions, SPREAD in result.estimates)
    lines = [f"Model {model.name}: {model.summary}, {MOTION[result.dimensions]}"]
    lines += [f"Fitted {scope(result)}", *(f"Left out {one}" for one in omissions(result))]
    return [*lines, "--all-q, or --q-min and --q-max, fits them too."] if result.left_out else lines


def estimate_rows(estimates: Mapping[str, Fitted]) -> list[list[str]]:
    return [[*QUANTITIES[name][:2], spelled(fitted)] for name, fitted in estimates.items()]


def summary(result: GlobalFit) -> str:
    lines = [*heading(result), ""]
    lines += [f"  {name:<18} {spelled(fitted)}" for name, fitted in result.estimates.items()]
    if result.comparisons:
        lines += ["", "Other models", *(f"  {line}" for line in verdicts(result))]
    if len(result.correlations) > 1:
        lines += ["", "Correlations"]
        for name, row in result.correlations.items():
            lines.append(f"  {name:<18}" + "".join(f" {value:+.2f}" for value in row.values()))
    return "\n".join(lines)
