"""The extrapolation in √dt to a time step of zero."""

import math
from functools import partial

import numpy as np

from needles.figures.model import Axis, Figure, Trace
from needles.measure.results import Estimate, Method
from needles.notation import number, with_error

from ...session.board import Chart
from ...session.inputs import Inputs

_STEP = "√(dt / τ_rot⁰)"


def _symbols(estimates: dict[float, Estimate], colour: str, label: str) -> Trace:
    y, error = np.array([(e.value or 0, e.error or 0) for e in estimates.values()]).T
    texts = [f"at dt = {number(dt)}" for dt in estimates]
    return Trace("symbols", np.sqrt(list(estimates)), y, colour, label, error, texts=texts)


def _draw(quantity: str, y_label: str, inputs: Inputs) -> Figure:
    note = "Each time step’s value appears once it is measured."
    if inputs.asked.quality == "quick":
        note = "Choose **Auto** to measure the limit dt → 0."
    note = inputs.void or note
    nothing = Figure(
        "", Axis(_STEP, (-0.002, 0.05), False), Axis(y_label, (0, 1), False), note=note
    )
    if inputs.snapshot is None:
        return nothing
    fit, dt = inputs.snapshot.estimates.extrapolation, inputs.snapshot.plan.dt
    final = getattr(inputs.snapshot.estimates, quantity)
    steps = {point.dt: getattr(point, quantity) for point in fit.points} or {dt: final}
    known = {step: estimate for step, estimate in steps.items() if estimate.value is not None}
    if not known:
        return nothing

    traces = [_symbols(known, "simulation", "measured")]
    widest = 1.15 * math.sqrt(max(known))
    if final.method in (Method.PROVISIONAL, Method.EXTRAPOLATED):
        limit = _symbols({0: final}, "extension", final.method)
        traces.append(limit._replace(hollow=final.method == Method.PROVISIONAL))
        note = f"At dt = 0: **{with_error(final.value, final.error)}**"
        known[0] = final
    elif final.step_bias is not None:
        known[0] = Estimate(final.value - final.step_bias)
    if line := fit.tau_rot_line if quantity == "tau_rot" else fit.inverse_d_perp_line:
        x = np.linspace(0, widest, 20)
        bend = fit.tau_rot_curvature if quantity == "tau_rot" else fit.inverse_d_perp_curvature
        y = line[0] + line[1] * x + bend * x**2
        traces.append(
            Trace("dashed", x, y if quantity == "tau_rot" else 1 / y, "extension", "fit in √dt")
        )
    elif 0 in known:
        ends = [0, dt if dt in known else max(known)]
        y = np.array([known[end].value for end in ends])
        traces.append(Trace("dotted", np.sqrt(ends), y, "free", "expected trend, not measured"))
    limits = (-0.05 * widest, widest), _round_range(list(known.values()))
    return Figure("", Axis(_STEP, limits[0], False), Axis(y_label, limits[1], False), traces, note)


def _round_range(estimates: list[Estimate]) -> tuple[float, float]:
    """Round limits, which hold still while the estimates settle."""
    low = min((e.value or 0) - (e.error or 0) for e in estimates)
    high = max((e.value or 0) + (e.error or 0) for e in estimates)
    unit = 10 ** math.floor(math.log10(high / 3)) / 2
    return unit * math.floor(0.92 * low / unit), unit * math.ceil(1.08 * high / unit)


TAU_ROT_STEPS = Chart(
    "tau_rot_steps",
    "Towards dt = 0",
    "A finite time step biases the result about as its square root, so a fit removes it.",
    partial(_draw, "tau_rot", "τ_rot / τ_rot⁰"),
    "τ_rot",
)
D_PERP_STEPS = TAU_ROT_STEPS._replace(
    name="d_perp_steps", draw=partial(_draw, "d_perp", "D_⊥ / (L² / τ_rot⁰)"), tab="D_⊥"
)
