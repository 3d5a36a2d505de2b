"""The extrapolation in √dt to a time step of zero."""

import math
from functools import partial

import numpy as np

from needles.measure.results import Estimate

from ..charts.model import Axis, Chart, Columns, Drawing, Layer
from ..wording import D_PERP, PLAIN_TIME_UNIT, TAU, number, with_error
from .inputs import Inputs


def _points(estimates: dict[float, Estimate]) -> Columns:
    values = [estimate.value or 0 for estimate in estimates.values()]
    errors = [estimate.error or 0 for estimate in estimates.values()]
    texts = [
        f"{with_error(value, error)}<br>at d<i>t</i> = {number(dt)}"
        for dt, value, error in zip(estimates, values, errors, strict=True)
    ]
    return {"x": np.sqrt(list(estimates)), "y": values, "error": errors, "text": texts}


def _draw(quantity: str, inputs: Inputs) -> Drawing:
    note = "Each time step’s value appears once it is measured."
    if inputs.quality == "quick":
        note = "Choose <b>Precise</b> to measure the limit d<i>t</i> → 0."
    nothing = Drawing({}, (-0.002, 0.05), (0, 1), note)
    if inputs.snapshot is None:
        return nothing
    fit, dt = inputs.snapshot.estimates.extrapolation, inputs.snapshot.plan.dt
    final = getattr(inputs.snapshot.estimates, quantity)
    steps = {point.dt: getattr(point, quantity) for point in fit.points} or {dt: final}
    known = {step: estimate for step, estimate in steps.items() if estimate.value is not None}
    if not known:
        return nothing

    layers = {"steps": _points(known)}
    widest = 1.15 * math.sqrt(max(known))
    line = fit.tau_rot_line if quantity == "tau_rot" else fit.inverse_d_perp_line
    if line:
        x = np.linspace(0, widest, 20)
        y = line[0] + line[1] * x
        layers["line"] = {"x": x, "y": y if quantity == "tau_rot" else 1 / y}
        layers["limit"] = _points({0: final})
        note = f"At d<i>t</i> = 0: {with_error(final.value, final.error)}"
        known[0] = final
    elif final.step_bias is not None:
        known[0] = Estimate(final.value - final.step_bias)
        layers["expected"] = {"x": [0, math.sqrt(dt)], "y": [known[0].value, final.value]}
    return Drawing(layers, (-0.05 * widest, widest), _round_range(list(known.values())), note)


def _round_range(estimates: list[Estimate]) -> tuple[float, float]:
    """Round limits, which hold still while the estimates settle."""
    low = min((e.value or 0) - (e.error or 0) for e in estimates)
    high = max((e.value or 0) + (e.error or 0) for e in estimates)
    unit = 10 ** math.floor(math.log10(high / 3)) / 2
    return unit * math.floor(0.92 * low / unit), unit * math.ceil(1.08 * high / unit)


TAU_ROT_STEPS = Chart(
    "tau_rot_steps",
    "Time-step bias",
    TAU,
    "A finite time step biases the result in proportion to its square root, so a line removes it.",
    Axis(f"√(dt / {PLAIN_TIME_UNIT})", "√d<i>t</i>", "linear"),
    Axis(f"τᵣₒₜ / {PLAIN_TIME_UNIT}", TAU, "linear"),
    {
        "steps": Layer("measured", "simulation", "points"),
        "limit": Layer("extrapolated", "extension", "points"),
        "line": Layer("fit in √d<i>t</i>", "extension", "dashed"),
        "expected": Layer("expected trend, not measured", "free", "dotted"),
    },
    partial(_draw, "tau_rot"),
)
D_PERP_STEPS = TAU_ROT_STEPS._replace(
    name="d_perp_steps",
    tab=D_PERP,
    y=Axis(f"D⊥ / (L² / {PLAIN_TIME_UNIT})", D_PERP, "linear"),
    draw=partial(_draw, "d_perp"),
)
