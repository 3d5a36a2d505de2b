"""Transport coefficients against density, with fitted power laws."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..measure.results import Method
from ..quantities import QUANTITIES
from ..theory import scaling
from ..theory.moments import effective_diffusivity
from ..theory.motility import Motility
from .model import INK, MARKERS, Axis, Figure, PlottedRun, Trace, colours, origin

CROWDED = 256  # the laws are asymptotes, and are fitted from this density up


def free_d_eff(pe: float) -> float:
    return effective_diffusivity(**Motility.free(pe))


class Law(NamedTuple):
    estimate: str
    predicted: int  # the exponent of n*
    title: str
    label: str
    unit: Callable[[float], float] = lambda pe: 1.0
    needs_swimming: bool = False


def _law(name: str, exponent: int) -> Law:
    row = QUANTITIES[name]
    return Law(name, exponent, row.title.capitalize(), f"{row.symbol} / {row.unit()}")


TAU_ROT = _law("tau_rot", scaling.TAU_ROT_EXPONENT)
DIAMETER = _law("tube_diameter", scaling.DIAMETER_EXPONENT)
D_EFF = _law("d_eff", scaling.TAU_ROT_EXPONENT)._replace(
    label="D_eff / D_eff⁰", unit=free_d_eff, needs_swimming=True
)
COLLAPSE = D_EFF._replace(
    title="Collapse", label="Pe · D_eff / D_eff⁰", unit=lambda pe: free_d_eff(pe) / pe
)


class Sample(NamedTuple):
    result: PlottedRun
    n_star: float
    value: float
    error: float
    inferred: bool


def samples(law: Law, results: Sequence[PlottedRun]) -> list[Sample]:
    """What the runs have measured of the law's quantity, in its unit."""
    found = []
    for result in results:
        asked, estimate = result.parameters, getattr(result.estimates, law.estimate)
        if asked.n_star and (estimate.value or 0) > 0 and (asked.pe or law is not COLLAPSE):
            unit, inferred = law.unit(asked.pe), estimate.method == Method.INFERRED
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


def symbols(points: Sequence[Sample], colour: str, marker: str, label: str) -> list[Trace]:
    traces = []
    for hollow in (False, True):
        if part := [point for point in points if point.inferred == hollow]:
            x, y, error = np.array([(p.n_star, p.value, p.error) for p in part]).T
            runs = [point.result.parameters for point in part]
            texts = [("inferred; " if hollow else "") + origin(point.result) for point in part]
            style = colour, label, error, marker, hollow
            traces.append(Trace("symbols", x, y, *style, runs, texts))
            label = ""
    return traces


def _limits(values: Sequence[float], default: tuple[float, float]) -> tuple[float, float]:
    if not values:
        return default
    low, high = min(values) / 1.6, max(values) * 1.6
    widening = math.sqrt(max(12 * low / high, 1))  # a log axis needs a decade for its labels
    return low / widening, high * widening


def against_density(law: Law, results: Sequence[PlottedRun]) -> Figure:
    """One colour for each Pe. The legend gives each fitted exponent."""
    peclets = sorted({result.parameters.pe for result in results if not result.own})
    palette = colours("pe", peclets)
    points = samples(law, results)
    shared = [point for point in points if not point.result.own]
    densities = sorted({point.n_star for point in shared})
    # A sweep that stops short of the crowded regime is fitted through its two densest points.
    start = min([CROWDED, *densities[-2:-1]])

    lines: list[Trace] = []
    marks: list[Trace] = []
    for index, pe in enumerate(peclets):
        series = [point for point in shared if point.result.parameters.pe == pe]
        label = f"Pe = {pe:g}"
        if (pe or not law.needs_swimming) and (found := fit(series, start)):
            x = np.array([start / 1.4, series[-1].n_star * 1.4])
            lines.append(Trace("solid", x, found(x), palette[pe]))
            label += f": {exponent_text(found)}"
        marks += symbols(series, palette[pe], MARKERS[index % len(MARKERS)], label)
    marks += symbols([p for p in points if p.result.own], INK, "diamond", "your runs")

    predicted, notes = f"{law.predicted}".replace("-", "−"), []
    heights = [point.value for point in points]
    if lines:
        notes.append(f"Lines: exponents fitted from n* = {start:g} up. Predicted: {predicted}.")
        guide = max(lines, key=lambda line: line.y[-1])
        middle = np.sqrt([guide.x.prod(), guide.y.prod()])
        y = 2 * middle[1] * (guide.x / middle[0]) ** law.predicted
        lines.append(Trace("dashed", guide.x, y, INK, f"predicted slope {predicted}"))
        heights.append(y.max() / 1.5)
    if any(point.inferred for point in points):
        notes.append("Open symbols are inferred from τ_rot; filled ones are measured.")
    return Figure(
        law.title,
        Axis("density n*", _limits([point.n_star for point in points], (5, 2000))),
        Axis(law.label, _limits(heights, (0.5, 500))),
        [*marks, *lines],
        " ".join(notes) if points else "No run has measured this.",
    )
