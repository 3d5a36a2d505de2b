"""Transport coefficients against density, with fitted power laws."""

import math
from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..measure.results import Estimate, Method
from ..parameters import BodyKind, Parameters
from ..quantities import QUANTITIES
from ..theory import scaling
from ..theory.moments import effective_diffusivity
from ..theory.motility import Motility, alone
from .model import INK, MARKERS, Axis, Figure, PlottedRun, Trace, colours, origin

CROWDED = 256  # the laws are asymptotes, and are fitted from this density up
DENSITY = "density n*"


def free_d_eff(pe: float) -> float:
    return effective_diffusivity(**Motility.free(pe))


def _d_eff_alone(run: Parameters) -> float:
    return effective_diffusivity(**lone) if (lone := alone(run)) else math.nan


def free_line(run: Parameters) -> tuple[Motility, str]:
    """What a run's curves are set beside, and its label."""
    lone = alone(run) if run.bends else None
    return lone or Motility.free(run.pe), "free filament" if lone else "free needle"


def enhancement(run: Parameters, d_eff: Estimate) -> Estimate:
    """`d_eff` over that of the same needle alone."""
    if (lone := alone(run)) is None:
        return Estimate(missing="how fast it spreads alone is not known")
    if d_eff.value is None:
        return d_eff
    unit = effective_diffusivity(**lone)
    error, bias = (part and part / unit for part in (d_eff.error, d_eff.step_bias))
    return Estimate(d_eff.value / unit, error, bias, d_eff.method)


class Law(NamedTuple):
    estimate: str
    predicted: int  # the exponent of n*
    title: str
    label: str
    unit: Callable[[Parameters], float] = lambda _: 1.0
    needs_swimming: bool = False


def _law(name: str, exponent: int) -> Law:
    row = QUANTITIES[name]
    return Law(name, exponent, row.title.capitalize(), f"{row.symbol} / {row.unit()}")


TAU_ROT = _law("tau_rot", scaling.TAU_ROT_EXPONENT)
DIAMETER = _law("tube_diameter", scaling.DIAMETER_EXPONENT)
D_EFF = _law("d_eff", scaling.TAU_ROT_EXPONENT)._replace(
    label="D_eff / D_eff⁰", unit=_d_eff_alone, needs_swimming=True
)
COLLAPSE = D_EFF._replace(
    title="Collapse", label="Pe · D_eff / D_eff⁰", unit=lambda run: _d_eff_alone(run) / run.pe
)


class Sample(NamedTuple):
    result: PlottedRun
    n_star: float
    value: float
    error: float
    inferred: bool


Place = Callable[[Sample], float]  # on the x axis


def samples(law: Law, results: Sequence[PlottedRun], *, free: bool = False) -> list[Sample]:
    """What the runs have measured of the law's quantity, in its unit. n* = 0 needs `free`."""
    found = []
    for result in results:
        asked, estimate = result.parameters, getattr(result.estimates, law.estimate)
        wanted = (free or asked.n_star) and (asked.pe or law is not COLLAPSE)
        if wanted and (estimate.value or 0) > 0:
            unit, inferred = law.unit(asked), estimate.method == Method.INFERRED
            value, error = estimate.value / unit, estimate.error / unit
            found.append(Sample(result, asked.n_star, value, error, inferred))
    return sorted(found, key=lambda sample: sample.n_star)


def fit(points: Sequence[Sample], start: float = CROWDED) -> scaling.PowerLaw | None:
    """The power law through the points from the density `start` up, if there are two or more."""
    used = [(p.n_star, p.value, p.error) for p in points if p.n_star >= start and p.error > 0]
    if len({n_star for n_star, *_ in used}) < 2:
        return None
    x, y, errors = zip(*used, strict=True)
    return scaling.fit_power_law(x, y, errors)


def exponent_text(found: scaling.PowerLaw) -> str:
    return f"{found.exponent:.2f} ± {max(found.exponent_error or 0, 0.01):.2f}".replace("-", "−")


def symbols(
    points: Sequence[Sample],
    colour: str,
    marker: str,
    label: str,
    place: Place = attrgetter("n_star"),
) -> list[Trace]:
    traces = []
    for hollow in (False, True):
        if part := [point for point in points if point.inferred == hollow]:
            x, y, error = np.array([(place(p), p.value, p.error) for p in part]).T
            runs = [point.result.parameters for point in part]
            texts = [("inferred; " if hollow else "") + origin(point.result) for point in part]
            style = colour, label, error, marker, hollow
            traces.append(Trace("symbols", x, y, *style, runs, texts))
            label = ""
    return traces


def log_limits(values: Sequence[float], default: tuple[float, float]) -> tuple[float, float]:
    if not values:
        return default
    low, high = min(values) / 1.6, max(values) * 1.6
    widening = math.sqrt(max(12 * low / high, 1))  # a log axis needs a decade for its labels
    return low / widening, high * widening


def _obeys(law: Law, point: Sample) -> bool:
    """Whether the law is meant for this run. Rods order first, and filaments level off."""
    asked = point.result.parameters
    needles = (
        asked.n_star and asked.body == BodyKind.NEEDLE and not point.result.estimates.outside_theory
    )
    return bool(needles and (asked.pe or not law.needs_swimming))


def against_density(law: Law, results: Sequence[PlottedRun]) -> Figure:
    """Of the atlas: a series for each Pe, and the visitor's own runs."""
    points = samples(law, results)
    shared = [point for point in points if not point.result.own]
    series = {
        f"Pe = {pe:g}": [point for point in shared if point.result.parameters.pe == pe]
        for pe in sorted({result.parameters.pe for result in results if not result.own})
    }
    x = Axis(DENSITY, log_limits([point.n_star for point in points], (5, 2000)))
    return of_series(law, series, x, own=[point for point in points if point.result.own])


def of_series(
    law: Law,
    series: Mapping[str, Sequence[Sample]],
    x: Axis,
    place: Place = attrgetter("n_star"),
    own: Sequence[Sample] = (),
) -> Figure:
    """A colour for each series. Against density, the legend gives each fitted exponent."""
    lawful = {
        label: [point for point in some if x.label == DENSITY and _obeys(law, point)]
        for label, some in series.items()
    }
    densities = sorted({point.n_star for some in lawful.values() for point in some})
    # A sweep that stops short of the crowded regime is fitted through its two densest points.
    start, palette = min([CROWDED, *densities[-2:-1]]), colours("pe", range(len(series)))

    lines: list[Trace] = []
    marks: list[Trace] = []
    of_the_paper: list[Trace] = []  # there is no prediction for other crowds
    for index, (label, some) in enumerate(series.items()):
        if found := fit(lawful[label], start):
            ends = np.array([start / 1.4, lawful[label][-1].n_star * 1.4])
            lines.append(Trace("solid", ends, found(ends), palette[index]))
            of_the_paper += lines[-1:] if some[0].result.parameters.crowd == "swimming" else []
            label += f": {exponent_text(found)}"
        marks += symbols(some, palette[index], MARKERS[index % len(MARKERS)], label, place)
    marks += symbols(own, INK, "diamond", "your runs")

    predicted, notes = f"{law.predicted}".replace("-", "−"), []
    heights = [height for mark in marks for height in mark.y]
    if lines:
        notes.append(f"Lines: exponents fitted from n* = {start:g} up.")
    if of_the_paper:
        notes.append(f"Predicted: {predicted}.")
        guide = max(of_the_paper, key=lambda line: line.y[-1])
        middle = np.sqrt([guide.x.prod(), guide.y.prod()])
        y = 2 * middle[1] * (guide.x / middle[0]) ** law.predicted
        lines.append(Trace("dashed", guide.x, y, INK, f"predicted slope {predicted}"))
        heights.append(y.max() / 1.5)
    if any(mark.hollow for mark in marks):
        notes.append("Open symbols are inferred from τ_rot; filled ones are measured.")
    note = " ".join(notes) if marks else "No run has measured this."
    return Figure(
        law.title, x, Axis(law.label, log_limits(heights, (0.5, 500))), [*marks, *lines], note
    )
