"""The curves of tracks, with the theory."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..figures import curves as of_runs
from ..figures.model import GREY, Axis, Figure, Trace, colours
from ..measure.results import Series
from ..notation import number
from ..quantities import CURVES
from .curves import TrackCurves
from .population import KINDS, Population
from .theory import Theory

_KEY = "Symbols: your tracks. Lines: the exact theory with the fitted values and noise."
_SHOWN = {
    "msd": (of_runs.MSD.title, ("msd",), "How far the particles get in a time t."),
    "ocf": (of_runs.OCF.title, ("ocf", "ocf2"), "How long the rods keep their direction."),
    "body": (
        "Along and across the rod",
        ("msd_parallel", "msd_perp"),
        "The displacement in the frame that turns with each rod; a plateau across it is a tube.",
    ),
    "isf": ("Intermediate scattering function", (), "What scattering or DDM would measure."),
}
NAMES = tuple(_SHOWN)
_LINE_POINTS = 300


def figures(
    curves: TrackCurves,
    theory: Theory,
    shown_k: Sequence[float],
    length_unit: str,
    time_unit: str,
    names: Sequence[str] = NAMES,
) -> list[Figure]:
    """Those that the tracks can give."""
    t = np.geomspace(curves.t[0] / 1.3, curves.t[-1] * 1.3, _LINE_POINTS)
    lag = Axis(f"lag t ({time_unit})", (t[0], t[-1]))
    texts = [
        f"at t = {number(at)}, from {pairs:,.0f} pairs"
        for at, pairs in zip(curves.t, curves.pairs, strict=True)
    ]

    def pair(data: Series, exact: Floats | None, colour: str, label: str) -> list[Trace]:
        line = [] if exact is None else [Trace("solid", t, exact, colour)]
        return [
            *line,
            Trace("symbols", curves.t, data.value, colour, label, data.error, texts=texts),
        ]

    found = []
    for name in names:
        title, keys, hint = _SHOWN[name]
        traces = []
        if name == "isf":
            for k, colour in list(colours("pe", shown_k).items())[1:]:
                label = f"k = {k:g} / {length_unit}"
                traces += pair(curves.isf(k), theory.isf(k, t), colour, label)
        else:
            known = [key for key in keys if getattr(curves, key) is not None]
            for key, colour in zip(known, ("simulation", "theory"), strict=False):
                label = "" if name == "msd" else CURVES[key].symbol
                traces += pair(getattr(curves, key), theory.curve(key, t), colour, label)
        if traces:
            y = _y_axis(name, traces, length_unit)
            found.append(Figure(title, lag, y, traces, _KEY, dense=True, hint=hint))
    return found


def speeds_figure(population: Population, unit: str) -> Figure:
    edges, counts = population.distribution()
    tones = dict(zip(KINDS, ("simulation", "theory", "#c2409f", GREY), strict=True))
    traces = [
        Trace(
            "solid", np.repeat(edges, 2), np.pad(np.repeat(1.0 * tracks, 2), 1), tones[kind], kind
        )
        for kind, tracks in reversed(counts.items())
        if tracks.any()
    ]
    return Figure(
        "Speeds of the tracks",
        Axis(f"speed between frames ({unit})", (0, edges[-1]), log=False),
        Axis("tracks", (0, 1.1 * max(trace.y.max() for trace in traces)), log=False),
        traces,
        hint="Each track's mean speed between frames, which includes diffusion and noise.",
    )


def _y_axis(name: str, traces: list[Trace], length_unit: str) -> Axis:
    values = np.concatenate([trace.y for trace in traces if trace.mark == "symbols"])
    if name in ("ocf", "isf"):
        label = "F(k, t)" if name == "isf" else "correlation"
        lowest = min(np.nanmin(trace.y, initial=0) for trace in traces)
        return Axis(label, (max(lowest, -0.5) - 0.05, 1.05), log=False)
    values = values[values > 1e-12 * np.nanmax(values)]
    return Axis(f"MSD ({length_unit}²)", (values.min() / 3, values.max() * 3))
