"""The data, the fit and its residuals, as figures."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..figures.model import Axis, Figure, Map, Trace, ramp
from ..figures.palette import light_palette
from ..notation import number
from .curves import FittedCurve, log_spread
from .measurement import Measurement

_CURVES, _LAGS, _MAP_SIDE = 6, 150, 70
# Viridis, without the ends that would vanish on a dark or a light page.
_ORDERED = ramp(("#46307d", "#39548b", "#2b748e", "#1f928c", "#29af7f", "#5ec961", "#addc30"), 64)
_DIVERGING = [light_palette()[token] for token in ("simulation", "sunken", "theory")]

Curve = tuple[float, Floats, Floats]  # q, the lags and the values


def of_data(data: Measurement, q_range: tuple[float, float] = (0, np.inf)) -> list[Figure]:
    filled = np.isfinite(data.values).sum(axis=1) > 1
    inside = filled & (data.q >= q_range[0]) & (data.q <= q_range[1])
    rows = np.flatnonzero(inside if inside.any() else filled)
    q, values = data.q[rows], data.values[rows]
    shown = log_spread(q, _CURVES)
    name = {"ddm": "D(q,t)", "isf": "F(q,t)", "g2": "intensity correlation"}[data.kind]
    logarithmic = data.kind == "ddm" and _spans_decades(values[shown])
    low, high = (extreme(values, axis=1, keepdims=True) for extreme in (np.nanmin, np.nanmax))
    scaled = (values - low) / np.where(high > low, high - low, 1)
    dots = _dots(data, name, [(float(q[i]), data.t, values[i]) for i in shown], logarithmic)
    shades = _map(data, q, data.t, Map(q, q, scaled, "share of range", _ORDERED, (0, 1)))
    return [
        dots._replace(title="Data", hint="Some of the curves, as they were read."),
        shades._replace(
            title="All wave numbers",
            note="Each q is scaled to its own range.",
            hint="Every curve as one row of colour, to show where the data decay.",
        ),
    ]


def of_fit(data: Measurement, curves: Sequence[FittedCurve]) -> dict[str, list[Figure]]:
    signal = [curve for curve in curves if curve.amplitude]
    shown = [signal[i] for i in log_spread(np.array([curve.q for curve in signal]), _CURVES)]

    def as_isf(curve: FittedCurve, values: Floats) -> Curve:
        shape = (values - curve.background) / curve.amplitude
        return curve.q, curve.t, 1 - shape if data.kind == "ddm" else shape

    lags = np.unique(np.concatenate([curve.t for curve in curves]))
    residuals = np.full((len(curves), lags.size), np.nan)
    for row, curve in zip(residuals, curves, strict=True):
        row[np.searchsorted(lags, curve.t)] = curve.residuals
    q = np.array([curve.q for curve in curves])
    sigma = "the scatter at that q" if data.errors is None else "its error"

    name = "F(q,t)²" if data.kind == "g2" else "F(q,t)"
    fit = _dots(data, name, [as_isf(curve, curve.values) for curve in shown])
    lines = [
        Trace("solid", *as_isf(curve, curve.fit)[1:], trace.colour)
        for curve, trace in zip(shown, fit.traces, strict=True)
    ]
    misses = _dots(data, "residual / σ", [(c.q, c.t, c.residuals) for c in shown])
    zero = Trace("solid", np.array(misses.x.limits), np.zeros(2), "axis")
    with_fit, *of_misses = [
        fit._replace(
            title="Data and fit",
            traces=[*fit.traces, *lines],
            hint="One set of parameters gives the lines at all wave numbers.",
        ),
        misses._replace(
            title="Residuals",
            traces=[*misses.traces, zero],
            hint="Data minus fit; a good fit leaves only noise.",
        ),
        _map(data, q, lags, Map(q, q, residuals, "residual / σ", _DIVERGING, (-3, 3)))._replace(
            title="Residuals at all wave numbers",
            note=f"Data minus fit, over {sigma}. A good fit leaves no pattern.",
            hint="Patches of one colour show where the model misses the data.",
        ),
    ]
    scaled = any((curve.amplitude, curve.background) != (1, 0) for curve in signal)
    amplitudes = [_amplitudes(data, signal)] if scaled else []
    return {"fit": [with_fit], "residuals": of_misses, "amplitudes": amplitudes}


def _amplitudes(data: Measurement, curves: Sequence[FittedCurve]) -> Figure:
    q, amplitude, background = np.array([(c.q, c.amplitude, c.background) for c in curves]).T
    both, texts = np.concatenate([amplitude, background]), [f"at q = {number(x)}" for x in q]
    return Figure(
        "Amplitude and background",
        _axis(f"q (1/{data.length_unit})", q, _spans_decades(q)),
        _axis("A, B", both, data.kind == "ddm" and _spans_decades(both)),
        [
            Trace("symbols", q, amplitude, "simulation", "amplitude A", texts=texts),
            Trace("symbols", q, background, "theory", "background B", marker="square", texts=texts),
        ],
        dense=True,
        hint="The scale and the offset that the fit takes at each wave number.",
    )


def _dots(data: Measurement, name: str, curves: Sequence[Curve], log: bool = False) -> Figure:
    traces = []
    shades = np.linspace(0, len(_ORDERED) - 1, len(curves)).round().astype(int)
    for (q, t, values), shade in zip(curves, shades, strict=True):
        t, values = t[np.isfinite(values)], values[np.isfinite(values)]
        some = log_spread(t, _LAGS)
        texts = [f"at t = {number(lag)}; q = {number(q)}" for lag in t[some]]
        traces.append(
            Trace("symbols", t[some], values[some], _ORDERED[shade], number(q), texts=texts)
        )
    x, y = (np.concatenate([getattr(trace, axis) for trace in traces]) for axis in "xy")
    axes = _axis(f"lag t ({data.time_unit})", x, True), _axis(name, y, log)
    return Figure("", *axes, traces, f"Each colour is one q, in 1/{data.length_unit}.", dense=True)


def _map(data: Measurement, q: Floats, t: Floats, cells: Map) -> Figure:
    rows, columns = log_spread(q, _MAP_SIDE), log_spread(t, _MAP_SIDE)
    x, y = _edges(t[columns]), _edges(q[rows])
    return Figure(
        "",
        Axis(f"lag t ({data.time_unit})", (x[0], x[-1])),
        Axis(f"q (1/{data.length_unit})", (y[0], y[-1]), _spans_decades(q)),
        map=cells._replace(x_edges=x, y_edges=y, values=cells.values[np.ix_(rows, columns)]),
    )


def _axis(label: str, values: Floats, log: bool) -> Axis:
    low, high = np.log([values.min(), values.max()]) if log else (values.min(), values.max())
    margin = 0.04 * (high - low) or 1
    limits = np.array([low - margin, high + margin])
    low, high = np.exp(limits) if log else limits
    return Axis(label, (low, high), log)


def _edges(centres: Floats) -> Floats:
    if centres.size == 1:
        return centres * np.array([0.9, 1.1])
    inner = np.sqrt(centres[1:] * centres[:-1])
    return np.concatenate([[centres[0] ** 2 / inner[0]], inner, [centres[-1] ** 2 / inner[-1]]])


def _spans_decades(values: Floats) -> bool:
    """Over a shorter range, Bokeh leaves much of a logarithmic axis without ticks."""
    return bool(0 < 50 * np.nanmin(values) < np.nanmax(values))
