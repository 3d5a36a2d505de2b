"""Each of the visitor's runs against its density, beside the tube law."""

from functools import partial

import numpy as np

from needles import units
from needles.theory import scaling

from ..charts.model import Axis, Chart, Columns, Drawing, Layer
from ..wording import D_EFF, N_STAR, PLAIN_TIME_UNIT, TAU, with_error
from .inputs import Inputs, free_diffusivity

_DENSITIES = (0.7, 3000.0)
_FIRST_TUBES = 64  # below this density there is no tube to which the law could apply


def _draw(quantity: str, inputs: Inputs) -> Drawing:
    def unit(peclet: float) -> float:
        return free_diffusivity(peclet) if quantity == "d_eff" else units.TAU_ROT

    layers: dict[str, Columns] = {"free": {"x": _DENSITIES, "y": (1.0, 1.0)}}
    rows: dict[str, list[tuple[float, float, float, str]]] = {}
    for run, estimates in inputs.results.items():
        estimate = getattr(estimates, quantity)
        if run.n_star >= _DENSITIES[0] and estimate.value is not None:
            value, error = estimate.value / unit(run.pe), (estimate.error or 0) / unit(run.pe)
            text = (
                f"{with_error(value, error)}, {estimate.method}<br>"
                f"{N_STAR} = {run.n_star:g}, Pe = {run.pe:g}, seed {run.seed}, {run.quality}"
            )
            layer = "runs" if run.pe == inputs.pe else "others"
            rows.setdefault(layer, []).append((run.n_star, value, error, text))
    for layer, points in rows.items():
        layers[layer] = dict(
            zip(("x", "y", "error", "text"), zip(*points, strict=True), strict=True)
        )

    crowded = [run for run in inputs.results if run.pe == inputs.pe and run.n_star >= _FIRST_TUBES]
    note = f"Each run adds a point. The law needs {N_STAR} ≥ {_FIRST_TUBES}."
    if crowded:
        densest = max(reversed(crowded), key=lambda run: run.n_star)
        tau_rot = [inputs.results[densest].tau_rot.value or 0]
        prefactor = scaling.fit_tube_tau_rot([densest.n_star], tau_rot).prefactor
        n_star = np.geomspace(_FIRST_TUBES, _DENSITIES[1], 30)
        if quantity == "d_eff":
            law = scaling.tube_d_eff(n_star, speed=units.swim_speed(inputs.pe), prefactor=prefactor)
        else:
            law = scaling.tube_tau_rot(n_star, prefactor=prefactor)
        layers["law"] = {"x": n_star, "y": law / unit(inputs.pe)}
        note = "The law’s prefactor is fitted to your densest run."
    return Drawing(layers, _DENSITIES, (0.3, 3000), note)


TAU_ROT_SCALING = Chart(
    "tau_rot_scaling",
    "Scaling with density",
    TAU,
    "Each run you make adds a point; in a tube the rotation time grows as the density squared.",
    Axis("density n* = n L³", N_STAR),
    Axis(f"τᵣₒₜ / {PLAIN_TIME_UNIT}", TAU),
    {
        "runs": Layer("runs at this Pe", "simulation", "points"),
        "others": Layer("other Pe", "free", "points"),
        "law": Layer(f"tube law, {TAU} ∝ {N_STAR}²", "theory", "solid"),
        "free": Layer("free needle", "free", "dashed"),
    },
    partial(_draw, "tau_rot"),
)
D_EFF_SCALING = TAU_ROT_SCALING._replace(
    name="d_eff_scaling",
    tab=D_EFF,
    hint="Each run you make adds a point; swimmers that turn more slowly spread faster.",
    y=Axis("effective diffusivity / free value", D_EFF),
    draw=partial(_draw, "d_eff"),
)
