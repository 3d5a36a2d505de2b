"""The data, the fit and its residuals, as HoloViews plots. Call these off the event loop."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from bokeh.palettes import Viridis256, interp_palette

from needles.arrays import Floats
from needles.fit.measurement import Measurement
from needles.fit.result import FitResult, FittedCurve

from .. import wording
from ..charts.static import render, rendering

Palette = Mapping[str, str]

_CURVES, _LAGS, _MAP_SIDE = 6, 150, 70
_ORDERED = Viridis256[35:225]  # its ends would vanish on a dark or a light page


class Picture(NamedTuple):
    heading: str  # markup
    figure: Any
    legend: str  # markup
    hint: str


def of_data(data: Measurement, q_range: tuple[float, float], palette: Palette) -> list[Picture]:
    filled = np.isfinite(data.values).sum(axis=1) > 1
    inside = filled & (data.q >= q_range[0]) & (data.q <= q_range[1])
    rows = np.flatnonzero(inside if inside.any() else filled)
    q, values = data.q[rows], data.values[rows]
    shown = _spread(q, _CURVES)
    name = "D(q,t)" if data.kind == "ddm" else "F(q,t)"
    logarithmic = data.kind == "ddm" and _spans_decades(values[shown])
    low, high = (extreme(values, axis=1, keepdims=True) for extreme in (np.nanmin, np.nanmax))
    scaled = (values - low) / np.where(high > low, high - low, 1)
    with rendering:
        dots = _dots(data, name, [(float(q[i]), data.t, values[i]) for i in shown])
        shades = _map(data, q, data.t, scaled, "share of range").opts(cmap=list(_ORDERED))
        return [
            Picture(
                "Data",
                render(dots, palette, logy=logarithmic),
                _legend(data, q[shown]),
                "Some of the curves, as they were read.",
            ),
            Picture(
                "All wave numbers",
                render(shades, palette),
                "<span>Each <i>q</i> is scaled to its own range.</span>",
                "Every curve as one row of colour, to show where the data decay.",
            ),
        ]


def of_fit(result: FitResult, palette: Palette) -> list[Picture]:
    data = result.measurement
    signal = [curve for curve in result.curves if curve.amplitude]
    shown = [signal[i] for i in _spread(np.array([curve.q for curve in signal]), _CURVES)]
    legend = _legend(data, np.array([curve.q for curve in shown]))

    def as_isf(curve: FittedCurve, values: Floats) -> tuple[float, Floats, Floats]:
        shape = (values - curve.background) / curve.amplitude
        return curve.q, curve.t, 1 - shape if data.kind == "ddm" else shape

    lags = np.unique(np.concatenate([curve.t for curve in result.curves]))
    residuals = np.full((len(result.curves), lags.size), np.nan)
    for row, curve in zip(residuals, result.curves, strict=True):
        row[np.searchsorted(lags, curve.t)] = curve.residuals
    q = np.array([curve.q for curve in result.curves])
    diverging = interp_palette((palette["simulation"], palette["sunken"], palette["theory"]), 65)
    sigma = "the scatter at that <i>q</i>" if data.errors is None else "its error"

    with rendering:
        lines = [
            hv.Curve(as_isf(curve, curve.fit)[1:]).opts(
                color=colour, line_width=1.6, padding=(0.02, 0.06)
            )
            for curve, colour in zip(shown, _colours(len(shown)), strict=True)
        ]
        fit = hv.Overlay([_dots(data, "F(q,t)", [as_isf(c, c.values) for c in shown]), *lines])
        misses = _dots(data, "residual / σ", [(c.q, c.t, c.residuals) for c in shown])
        zero = hv.HLine(0).opts(color=palette["axis"], line_width=1)
        shades = _map(data, q, lags, residuals, "residual / σ")
        pictures = [
            Picture(
                "Data and fit",
                render(fit, palette),
                legend,
                "One set of parameters gives the lines at all wave numbers.",
            ),
            Picture(
                "Residuals",
                render(misses * zero, palette),
                legend,
                "Data minus fit; a good fit leaves only noise.",
            ),
            Picture(
                "Residuals at all wave numbers",
                render(shades.opts(cmap=list(diverging), clim=(-3, 3)), palette),
                f"<span>Data minus fit, over {sigma}. A good fit leaves no pattern.</span>",
                "Patches of one colour show where the model misses the data.",
            ),
        ]
        if any((curve.amplitude, curve.background) != (1, 0) for curve in signal):
            pictures.append(_amplitudes(data, signal, palette))
    return pictures


def _amplitudes(data: Measurement, curves: Sequence[FittedCurve], palette: Palette) -> Picture:
    q, *parts = np.array([(c.q, c.amplitude, c.background) for c in curves]).T
    tokens = {"amplitude <i>A</i>": "simulation", "background <i>B</i>": "theory"}
    layers = [
        hv.Scatter((q, part), _q_axis(data), hv.Dimension("value", label="A, B")).opts(
            color=palette[token], size=5, marker=marker, tools=["hover"], logx=_spans_decades(q)
        )
        for part, token, marker in zip(parts, tokens.values(), ("circle", "square"), strict=True)
    ]
    figure = render(
        hv.Overlay(layers), palette, logy=data.kind == "ddm" and _spans_decades(np.array(parts))
    )
    keys = "".join(_key(f"var(--{token})", label) for label, token in tokens.items())
    return Picture(
        "Amplitude and background",
        figure,
        keys,
        "The scale and the offset that the fit takes at each wave number.",
    )


def _dots(data: Measurement, name: str, curves: Sequence[tuple[float, Floats, Floats]]) -> Any:
    columns = []
    for (q, t, values), colour in zip(curves, _colours(len(curves)), strict=True):
        t, values = t[np.isfinite(values)], values[np.isfinite(values)]
        columns += [(t[i], values[i], q, colour) for i in _spread(t, _LAGS)]
    value = hv.Dimension("value", label=name)
    return hv.Scatter(columns, _t_axis(data), [value, _q_axis(data), "colour"]).opts(
        padding=(0.02, 0.06),
        color="colour",
        size=4.5,
        line_width=0,
        logx=True,
        hover_tooltips=["q", "t", "value"],
    )


def _map(data: Measurement, q: Floats, t: Floats, values: Floats, name: str) -> Any:
    rows, columns = _spread(q, _MAP_SIDE), _spread(t, _MAP_SIDE)
    mesh = _edges(t[columns]), _edges(q[rows]), values[np.ix_(rows, columns)]
    return hv.QuadMesh(
        mesh, [_t_axis(data), _q_axis(data)], hv.Dimension("value", label=name)
    ).opts(
        logx=True,
        logy=_spans_decades(q),
        colorbar=True,
        clabel="",
        clipping_colors={"NaN": "transparent"},
        tools=["hover"],
    )


def _spread(values: Floats, count: int) -> np.ndarray:
    """Indices of at most `count` sorted values, evenly spread on a logarithmic axis."""
    if values.size <= count:
        return np.arange(values.size)
    wanted = np.geomspace(values[0], values[-1], count)
    return np.unique(np.searchsorted(values, wanted).clip(max=values.size - 1))


def _edges(centres: Floats) -> Floats:
    if centres.size == 1:
        return centres * np.array([0.9, 1.1])
    inner = np.sqrt(centres[1:] * centres[:-1])
    return np.concatenate([[centres[0] ** 2 / inner[0]], inner, [centres[-1] ** 2 / inner[-1]]])


def _spans_decades(values: Floats) -> bool:
    """Over a shorter range, Bokeh leaves much of a logarithmic axis without ticks."""
    return bool(0 < 50 * np.nanmin(values) < np.nanmax(values))


def _colours(count: int) -> list[str]:
    return [_ORDERED[round(place)] for place in np.linspace(0, len(_ORDERED) - 1, count)]


def _q_axis(data: Measurement) -> Any:
    return hv.Dimension("q", label="q", unit=f"1/{data.length_unit}")


def _t_axis(data: Measurement) -> Any:
    unit = data.time_unit.replace("τ_rot⁰", wording.PLAIN_TIME_UNIT)
    return hv.Dimension("t", label="lag t", unit=unit)


def _key(colour: str, label: str) -> str:
    return f'<span><span class="key points" style="--key: {colour}"></span>{label}</span>'


def _legend(data: Measurement, q: Floats) -> str:
    keys = (_key(c, wording.number(x)) for c, x in zip(_colours(q.size), q, strict=True))
    return f"<span><i>q</i> in 1/{data.length_unit}</span>{''.join(keys)}"
