"""Displacement and orientation against the lag, beside the tube theory and the free needle."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from needles.arrays import Floats
from needles.measure.results import Curves, Series
from needles.theory import moments

from ..charts.model import Axis, Chart, Columns, Drawing, Layer
from ..wording import PLAIN_TIME_UNIT, TAU, TIME_UNIT
from .inputs import Inputs, free_motility

Motility = Mapping[str, float]
Theory = Callable[[Floats, Motility], Floats]

LAG = Axis(f"lag t / {PLAIN_TIME_UNIT}", f"<i>t</i> / {TIME_UNIT}")
LAYERS = {
    "simulation": Layer("simulation", "simulation", "measured"),
    "theory": Layer("tube theory", "theory", "solid"),
    "free": Layer("free needle", "free", "dashed"),
}
AWAITING_THEORY = f"The tube theory joins once {TAU} is measured."


def measured(curves: Curves, series: Series) -> Columns:
    return {"x": curves.t, "y": series.value, "error": series.error, "dt": curves.dt}


def _draw(
    series: Callable[[Curves], Series],
    theory: Theory,
    lags: tuple[float, float],
    y_range: tuple[float, float | None],
    note: str,
    inputs: Inputs,
) -> Drawing:
    t = np.geomspace(*lags, 181)
    lines = {"free": theory(t, free_motility(inputs.pe))}
    if inputs.motility:
        lines["theory"] = theory(t, inputs.motility)
    layers: dict[str, Columns] = {name: {"x": t, "y": y} for name, y in lines.items()}
    if inputs.curves:
        layers["simulation"] = measured(inputs.curves, series(inputs.curves))
    bottom, top = y_range
    if top is None:
        top = 10.0 ** math.ceil(math.log10(max(line[-1] for line in lines.values())))
    return Drawing(layers, lags, (bottom, top), note if inputs.motility else AWAITING_THEORY)


def _ocf(t: Floats, motility: Motility) -> Floats:
    return moments.ocf(t, tau_rot=motility["tau_rot"])


def _draw_exponents(inputs: Inputs) -> Drawing:
    lags = (1e-5, 1e2)
    layers: dict[str, Columns] = {}
    if curves := inputs.curves:
        no_error = np.full(len(curves.t), np.nan)
        layers["across"] = measured(curves, Series(curves.exponent_perp, no_error))
        layers["along"] = measured(curves, Series(curves.exponent_parallel, no_error))
    return Drawing(layers, lags, (-0.1, 2.2), "0 is confined, 1 diffusing and 2 swimming.")


MSD = Chart(
    "msd",
    "Mean-square displacement",
    "MSD",
    "How far a needle gets: it diffuses, then swims straight, and diffuses again once it turns.",
    LAG,
    Axis("MSD / L²", "MSD"),
    LAYERS,
    partial(
        _draw,
        lambda curves: curves.msd,
        lambda t, motility: moments.msd(t, **motility),
        (1e-5, 1e5),
        (1e-6, None),
        "The theory takes this run’s measured motility.",
    ),
)
OCF = Chart(
    "ocf",
    "Orientation",
    "OCF",
    "The orientational correlation: how well a needle remembers its direction after a time t.",
    LAG,
    Axis("OCF = ⟨u(t) · u(0)⟩", "OCF", "linear"),
    LAYERS,
    partial(
        _draw,
        lambda curves: curves.ocf,
        _ocf,
        (1e-3, 1e4),
        (-0.05, 1.05),
        f"The theory decays as exp(−<i>t</i>/{TAU}).",
    ),
)
OCF_LOSS = OCF._replace(
    name="ocf_loss",
    tab="1 − OCF",
    hint="How much of its direction a needle has lost; log axes make a slow decay visible.",
    y=Axis("1 − OCF", "1 − OCF"),
    draw=partial(
        _draw,
        lambda curves: Series(1 - curves.ocf.value, curves.ocf.error),
        lambda t, motility: 1 - _ocf(t, motility),
        (1e-5, 1e5),
        (1e-6, 2),
        "Needles first turn freely, until they meet their tube.",
    ),
)
MSD_PERP = Chart(
    "msd_perp",
    "Needle’s frame",
    "Across",
    "Displacement across the needle; it stalls where the neighbours form a tube.",
    LAG,
    Axis("MSD across the needle / L²", "MSD<sub>⊥</sub>"),
    LAYERS,
    partial(
        _draw,
        lambda curves: curves.msd_perp,
        lambda t, motility: moments.msd_perp(t, d_perp=motility["d_perp"]),
        (1e-5, 1e2),
        (1e-7, 10),
        "A plateau marks the tube, which has no width in the theory.",
    ),
)
MSD_PARALLEL = MSD_PERP._replace(
    name="msd_parallel",
    tab="Along",
    hint="Displacement along the needle, which thin neighbours cannot hinder.",
    y=Axis("MSD along the needle / L²", "MSD<sub>∥</sub>"),
    draw=partial(
        _draw,
        lambda curves: curves.msd_parallel,
        lambda t, m: moments.msd_parallel(t, speed=m["speed"], d_parallel=m["d_parallel"]),
        (1e-5, 1e2),
        (1e-6, None),
        "Thin needles slide past each other freely.",
    ),
)
EXPONENTS = MSD_PERP._replace(
    name="exponents",
    tab="Exponent",
    hint="The local slope of each displacement on log axes.",
    y=Axis("d ln MSD / d ln t", "exponent", "linear"),
    layers={
        "across": Layer("across the needle", "simulation", "measured"),
        "along": Layer("along it", "free", "measured"),
    },
    draw=_draw_exponents,
)
