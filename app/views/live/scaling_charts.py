"""The atlas, the tube law and the visitor's runs against density, and the sliders' place."""

from functools import cache, partial

import numpy as np

from needles import units
from needles.atlas import shipped
from needles.atlas.prediction import Prediction, predict
from needles.figures import laws
from needles.figures.laws import Law
from needles.figures.model import Axis, Figure, PlottedRun, Trace
from needles.parameters import PHYSICS, RANGES, describe, differing_physics
from needles.theory import scaling

from ...session.board import Chart
from ...session.inputs import Inputs
from .curve_charts import ATLAS_LABEL

_DENSITY = Axis("density n* = n L³", (0.7, 3000.0))
_FIRST_TUBES = 64  # below this density there is no tube to which the law could apply


def _symbols(law: Law, results: list[PlottedRun], colour: str, label: str) -> list[Trace]:
    """Without the runs behind them: a click here starts nothing."""
    shown = [s for s in laws.samples(law, results) if s.n_star >= _DENSITY.limits[0]]
    return [trace._replace(runs=()) for trace in laws.symbols(shown, colour, "circle", label)]


@cache
def _atlas(law: Law, pe: float | None) -> list[Trace]:
    """The points at this Pe stand out from the rest."""
    points = [PlottedRun.of(point) for point in shipped.points()]
    here = _symbols(law, [p for p in points if p.parameters.pe == pe], "atlas", "")
    others = _symbols(law, [p for p in points if p.parameters.pe != pe], "atlas", ATLAS_LABEL)
    return [*here, *(trace._replace(mark="dots", error=None, hollow=False) for trace in others)]


def _predicted(law: Law, inputs: Inputs, place: Prediction) -> list[Trace]:
    pe, densest = inputs.asked.pe, RANGES["n_star"].high
    prefactor = (predict(densest, pe).tau_rot.value or 0) / densest**scaling.TAU_ROT_EXPONENT
    n_star = np.geomspace(_FIRST_TUBES, _DENSITY.limits[1], 30)
    if law is laws.D_EFF:
        line = scaling.tube_d_eff(n_star, speed=units.swim_speed(pe), prefactor=prefactor)
    else:
        line = scaling.tube_tau_rot(n_star, prefactor=prefactor)
    estimate = getattr(place, law.estimate)
    x = np.array([max(place.n_star, _DENSITY.limits[0])])
    y, error = np.array([[estimate.value], [estimate.error]]) / law.unit(inputs.asked)
    texts = [f"predicted; {describe(inputs.asked, PHYSICS)}"]
    return [
        Trace("symbols", x, y, "theory", "sliders, predicted", error, "diamond", texts=texts),
        Trace("solid", n_star, line / law.unit(inputs.asked), "theory", "tube law, τ_rot ∝ n*²"),
        *_atlas(law, pe if pe in shipped.PECLETS else None),
    ]


def _draw(law: Law, y_label: str, inputs: Inputs) -> Figure:
    runs = [PlottedRun(asked, found, own=True) for asked, found in inputs.results.items()]
    alike = [r for r in runs if set(differing_physics(r.parameters, inputs.asked)) <= {"n_star"}]
    early = [run for run in alike if run.estimates.provisional]
    traces = [
        *_symbols(law, [run for run in alike if run not in early], "simulation", "your runs"),
        *(t._replace(hollow=True) for t in _symbols(law, early, "simulation", "provisional")),
        *_symbols(law, [run for run in runs if run not in alike], "free", "other settings"),
    ]
    for pin in (pin for pin in inputs.pins if pin.shown):
        marks = _symbols(law, [PlottedRun.of(pin.snapshot, own=True)], pin.colour, pin.name)
        early_pin = pin.snapshot.estimates.provisional
        traces[:0] = [
            mark._replace(marker="square", quoted=True, hollow=mark.hollow or early_pin)
            for mark in marks
        ]
    note = "Each run adds a point."
    if place := inputs.prediction:
        traces += _predicted(law, inputs, place)
        note = f"The law is set to the prediction at n* = {RANGES['n_star'].high:g}."
    traces.append(Trace("dashed", np.array(_DENSITY.limits), np.ones(2), "free", "free needle"))
    return Figure("", _DENSITY, Axis(y_label, (0.3, 3000)), traces, note)


TAU_ROT_SCALING = Chart(
    "tau_rot_scaling",
    "Scaling with density",
    "Each run you make adds a point; in a tube the rotation time grows as the density squared.",
    partial(_draw, laws.TAU_ROT, laws.TAU_ROT.label),
    "τ_rot",
    of_other_runs=True,
)
D_EFF_SCALING = Chart(
    "d_eff_scaling",
    "Scaling with density",
    "Each run you make adds a point; swimmers that turn more slowly spread faster.",
    partial(_draw, laws.D_EFF, "effective diffusivity / free value"),
    "D_eff",
    of_other_runs=True,
)
