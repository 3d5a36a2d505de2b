"""Correlation functions against the lag: the run, the atlas, pinned runs and the theory."""

import math
from functools import lru_cache, partial

import numpy as np

from needles.arrays import Floats
from needles.atlas import shipped
from needles.figures import curves, regimes
from needles.figures.curves import CurveKind
from needles.figures.laws import free_line
from needles.figures.model import Annotation, Axis, Figure, Trace
from needles.measure.results import Method, Series
from needles.theory import moments
from needles.theory.finite_tube import finite_tube_isf
from needles.theory.motility import alone

from ...session.board import Chart
from ...session.inputs import Inputs

ATLAS_LABEL = "atlas (precomputed)"
_FOR_NOW = {
    Method.PREDICTED: "**Predicted**, until this run has measured τ_rot.",
    Method.PROVISIONAL: "**Provisional**, until finer time steps join in.",
}
_AT_ZERO = "The line is at dt = 0, the dots at a finite step."
_SWIMMING = 10  # Pe
_LABEL_GAP = 0.045  # of the plot's height
_AWAITED = "The tube theory joins once τ_rot is measured."


def _figure(quantity: CurveKind, inputs: Inputs) -> Figure:
    traces, motility = [], inputs.motility
    if inputs.curves:
        traces.append(quantity.dots(inputs.curves, "simulation", "simulation"))
    if others := inputs.others:
        traces.append(quantity.dots(others.curves, "others", "passive ones"))
        if quantity.theory and others.motility:
            label = "their theory, provisional" if others.estimates.provisional else "their theory"
            traces.append(quantity.line("dashdot", others.motility, "others", label))
    if not inputs.withheld and (point := shipped.point_of(inputs.asked)):
        traces.append(quantity.dots(point.curves, "atlas", ATLAS_LABEL))
    note = quantity.note
    if quantity.theory is not None:
        if motility:
            label = f"tube theory, {inputs.method}" if inputs.method in _FOR_NOW else "tube theory"
            traces.append(quantity.line("solid", motility, "theory", label))
        lone, label = free_line(inputs.asked)
        traces.append(quantity.line("dashed", lone, "free", label))
        if inputs.method == Method.EXTRAPOLATED and quantity in (_SPREADING, _MSD, _OCF):
            note = _AT_ZERO
        note = _FOR_NOW.get(inputs.method, note) if motility else _AWAITED
        note = inputs.void or note
    lines = [trace for trace in traces if trace.mark != "dots"]
    y = quantity.y if quantity.y.limits[1] < np.inf else curves.up_to(quantity.y, lines)
    for pin in (pin for pin in inputs.pins if pin.shown):
        lags, values = pin.snapshot.curves.t, quantity.series(pin.snapshot.curves).value
        traces.append(Trace("solid", lags, values, pin.colour, pin.name, quoted=True))
    labels = quantity.labels(motility, quantity.lags) if motility else ()
    return quantity.figure(traces, note)._replace(y=y, labels=labels)


def _spreading(inputs: Inputs) -> Figure:
    """On a linear axis, where the heights of the two plateaus are the two values of D_eff."""
    figure, lone, motility = _figure(_SPREADING, inputs), alone(inputs.asked), inputs.motility
    top = _round_up(1.15 * max(np.max(trace.y) for trace in figure.traces))
    # A passive needle's crowd makes itself felt long before a swimmer's does.
    start = 1e-2 if inputs.asked.pe >= _SWIMMING else 1e-5
    end = 10.0 ** max(3, math.ceil(math.log10(20 * (motility.tau_rot if motility else 1))))
    plateaus = {"alone": lone, "in this crowd": motility if inputs.asked.n_star else None}
    heights = {
        text: moments.effective_diffusivity(**needle) / top
        for text, needle in plateaus.items()
        if needle
    }
    x, highest = end * (start / end) ** 0.17, max(heights.values(), default=0)
    # Each stands over its line, unless the other line is in the way.
    labels = [
        Annotation(x, text, height + (-_LABEL_GAP if 0 < highest - height < 0.1 else _LABEL_GAP))
        for text, height in heights.items()
    ]
    return figure._replace(
        x=figure.x._replace(limits=(start, end)),
        y=figure.y._replace(limits=(0, top)),
        labels=labels,
    )


def _round_up(value: float) -> float:
    """In few steps, so that the axis holds still while the run's values settle."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1.25, 1.5, 2, 3, 4, 6, 8, 10) if step * power >= value)


def _across(inputs: Inputs) -> Figure:
    source = inputs.snapshot if inputs.measured else inputs.prediction
    diameter = source.estimates.tube_diameter.value if source else None
    return _figure(_MSD_PERP._replace(labels=partial(regimes.tube_labels, diameter)), inputs)


@lru_cache(maxsize=256)
def _isf_at(kl: float, pe: float) -> CurveKind:
    y = Axis("ISF = F(k, t)", (-0.28 if pe else -0.05, 1.05), log=False)
    return curves.isf_at(kl, curves.isf_lags(kl, pe))._replace(y=y)


def _isf(inputs: Inputs, *, finite_tube: bool = False) -> Figure:
    kl, found, motility = inputs.kl, inputs.curves, inputs.measured
    quantity = _isf_at(kl, inputs.asked.pe)
    figure = _figure(quantity, inputs)
    if not (found and motility and quantity.theory):
        return figure
    simulated = figure.traces[0].y
    note = f"Largest gap: theory **{_gap(simulated - quantity.theory(found.t, motility))}**"
    if not finite_tube:
        return figure._replace(note=note)
    finite = finite_tube_isf(kl, found.t, found.msd_perp.value, **motility.without_d_perp())
    extension = Trace(
        "dotted", found.t, finite, "extension", "finite tube (this project’s extension)"
    )
    return figure._replace(
        traces=[*figure.traces, extension],
        note=f"{note}, finite tube **{_gap(simulated - finite)}**",
    )


def _gap(differences: Floats) -> str:
    size = np.abs(differences).max()
    return f"{size:.4f}" if size >= 1e-4 else "< 0.0001"


def _exponents(inputs: Inputs) -> Figure:
    figure = _figure(_EXPONENT, inputs)
    if not (found := inputs.curves):
        return figure
    across, *others = figure.traces
    along = across._replace(y=found.exponent_parallel, colour="free", label="along it")
    return figure._replace(traces=[across._replace(label="across the needle"), along, *others])


_SPREADING = CurveKind(
    "How fast it spreads",
    Axis("MSD / 6t, in L² / τ_rot⁰", (0, 1), log=False),
    (1e-5, 1e5),
    lambda found: Series(*(part / (6 * found.t) for part in found.msd)),
    lambda t, motility: moments.msd(t, **motility) / (6 * t),
    "Each curve levels off at its D_eff.",
)
_MSD = curves.MSD._replace(
    y=Axis("MSD / L²", (1e-6, np.inf)),
    lags=(1e-5, 1e5),
    note="The theory takes this run’s measured motility.",
)
_OCF = curves.OCF._replace(
    y=curves.OCF.y._replace(label="OCF = ⟨u(t) · u(0)⟩"), note="The theory decays as exp(−t/τ_rot)."
)
_OCF_LOSS = CurveKind(
    "",
    Axis("1 − OCF", (1e-6, 2)),
    (1e-5, 1e5),
    lambda found: Series(1 - found.ocf.value, found.ocf.error),
    lambda t, motility: 1 - moments.ocf(t, tau_rot=motility.tau_rot),
    "Needles first turn freely, until they meet their tube.",
    labels=regimes.loss_labels,
)
_MSD_PERP = curves.MSD_PERP._replace(
    y=Axis("MSD across the needle / L²", (1e-7, 10)),
    note="A plateau marks the tube, which has no width in the theory.",
)
_MSD_PARALLEL = CurveKind(
    "",
    Axis("MSD along the needle / L²", (1e-6, np.inf)),
    (1e-5, 1e2),
    lambda found: found.msd_parallel,
    lambda t, m: moments.msd_parallel(t, speed=m.speed, d_parallel=m.d_parallel),
    "Thin needles slide past each other freely.",
)
_EXPONENT = curves.EXPONENT._replace(
    y=Axis("d ln MSD / d ln t", (-0.1, 2.2), log=False),
    lags=(1e-5, 1e2),
    note="0 is confined, 1 diffusing and 2 swimming.",
)

SPREADING = Chart(
    "spreading",
    _SPREADING.title,
    "The mean-square displacement over 6t: once a needle has turned, it levels off at D_eff.",
    _spreading,
    "MSD/6t",
)
MSD = Chart(
    "msd",
    _MSD.title,
    "How far a needle gets: it diffuses, then swims straight, and diffuses again once it turns.",
    partial(_figure, _MSD),
    "MSD",
)
OCF = Chart(
    "ocf",
    "Orientation",
    "The orientational correlation: how well a needle remembers its direction after a time t.",
    partial(_figure, _OCF),
    "OCF",
)
OCF_LOSS = Chart(
    "ocf_loss",
    "Orientation",
    "How much of its direction a needle has lost; log axes make a slow decay visible.",
    partial(_figure, _OCF_LOSS),
    "1 − OCF",
)
ISF = Chart(
    "isf",
    "Scattering",
    "The intermediate scattering function: how much of a wave of wavenumber k is left at a time t.",
    _isf,
    "ISF",
)
FINITE_TUBE = Chart(
    "finite_tube",
    "Scattering",
    "The same, and the theory for a tube with a width, once this run has measured its motility.",
    partial(_isf, finite_tube=True),
    "Finite tube",
)
MSD_PERP = Chart(
    "msd_perp",
    "Needle’s frame",
    "Displacement across the needle; it stalls where the neighbours form a tube.",
    _across,
    "Across",
)
MSD_PARALLEL = Chart(
    "msd_parallel",
    "Needle’s frame",
    "Displacement along the needle, which thin neighbours cannot hinder.",
    partial(_figure, _MSD_PARALLEL),
    "Along",
)
EXPONENTS = Chart(
    "exponents",
    "Needle’s frame",
    "The local slope of each displacement on log axes.",
    _exponents,
    "Exponent",
)
