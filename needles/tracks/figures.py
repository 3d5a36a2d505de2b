"""The curves of tracks, with the theory."""

import numpy as np

from ..arrays import Floats
from ..figures import curves as of_runs
from ..figures.model import Axis, Figure, Trace, colours
from ..measure.results import Series
from ..notation import number
from ..quantities import CURVES
from .analysis import Analysis

_KEY = "Symbols: your tracks. Lines: the exact theory with the fitted values and noise."
_SHOWN = {
    "msd": (of_runs.MSD.title, ("msd",), "How far the particles get in a time t."),
    "ocf": (of_runs.OCF.title, ("ocf", "ocf2"), "How long the rods keep their direction."),
    "body": (
        "Along and across the rod",
        ("msd_parallel", "msd_perp"),
        "The displacement in the frame that turns with each rod; a plateau across it is a tube.",
    ),
}
NAMES = (*_SHOWN, "isf")
_LINE_POINTS = 300


def figures(analysis: Analysis, names: tuple[str, ...] = NAMES) -> list[Figure]:
    """Those that the tracks can give."""
    curves, theory = analysis.curves, analysis.theory
    t = np.geomspace(curves.t[0] / 1.3, curves.t[-1] * 1.3, _LINE_POINTS)
    lag = Axis(f"lag t ({analysis.time_unit})", (t[0], t[-1]))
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
        traces = []
        if name == "isf":
            title, hint = (
                "Intermediate scattering function",
                "What scattering or DDM would measure.",
            )
            for k, colour in list(colours("pe", analysis.k).items())[1:]:
                label = f"k = {k:g} / {analysis.length_unit}"
                traces += pair(curves.isf(k), theory.isf(k, t), colour, label)
        else:
            title, keys, hint = _SHOWN[name]
            known = [key for key in keys if getattr(curves, key) is not None]
            for key, colour in zip(known, ("simulation", "theory"), strict=False):
                label = "" if name == "msd" else CURVES[key].symbol
                traces += pair(getattr(curves, key), theory.curve(key, t), colour, label)
        if traces:
            y = _y_axis(name, traces, analysis)
            found.append(Figure(title, lag, y, traces, _KEY, dense=True, hint=hint))
    return found


def _y_axis(name: str, traces: list[Trace], analysis: Analysis) -> Axis:
    values = np.concatenate([trace.y for trace in traces if trace.mark == "symbols"])
    if name in ("ocf", "isf"):
        label = "F(k, t)" if name == "isf" else "correlation"
        lowest = min(np.nanmin(trace.y, initial=0) for trace in traces)
        return Axis(label, (max(lowest, -0.5) - 0.05, 1.05), log=False)
    values = values[values > 1e-12 * np.nanmax(values)]
    return Axis(f"MSD ({analysis.length_unit}²)", (values.min() / 3, values.max() * 3))
