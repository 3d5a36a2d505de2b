"""A sweep's figure: one parameter on the axis, and a series for each combination of the others."""

from collections.abc import Sequence

import numpy as np

from ..notation import number
from ..parameters import PHYSICS, TABLE, Parameters
from ..runs import grid
from . import laws
from .model import GREY, Axis, Figure, PlottedRun, Trace

_LABELS = {
    "n_star": laws.DENSITY,
    "box": "box / L",
    "dt": "time step dt / τ_rot⁰",
    "burn_in": "burn-in / τ_rot⁰",
    "time": "time / τ_rot⁰",
    "error": "target error",
}
_ZERO_BELOW = 5  # on a log axis, zero stands this far below the least of the other values

Places = dict[object, float]  # on the axis, by value


def sweep_figure(law: laws.Law, results: Sequence[PlottedRun], x: str | None = None) -> Figure:
    x = x or _usual_axis([result.parameters for result in results])
    placed = [result for result in results if grid.applies(result.parameters, x)]
    points = [result.parameters for result in placed]
    names, (axis, places) = _series_names(points, x), _axis(points, x)

    samples = laws.samples(law, placed, free=True)
    # A series without values keeps its colour, so that all figures of a sweep agree.
    series: dict[str, list[laws.Sample]] = {
        _label(point, names): [] for point in sorted(points, key=lambda p: grid.rank(p, names))
    }
    for sample in samples:
        series[_label(sample.result.parameters, names)].append(sample)
    figure = laws.of_series(law, series, axis, lambda s: places[getattr(s.result.parameters, x)])

    traces, title, note = list(figure.traces), figure.title, figure.note
    y = figure.y if x == "n_star" else _close_up(figure.y, samples)
    if axis.log and 0 in places:  # a line sets zero apart from the scale
        traces.append(Trace("dotted", np.full(2, 1.7 * places[0]), np.array(y.limits), GREY))
    same = [
        name for name in grid.identifying_names(points) if name not in (x, *grid.varied(points))
    ]
    if points and same:
        title += f": {grid.label(grid.fullest(points), same)}"
    if samples and (missing := len(results) - len(samples)):
        note = f"{note} Left out for want of a value: {missing} of {len(results)} runs.".strip()
    return figure._replace(title=title, y=y, traces=traces, note=note)


def _usual_axis(points: Sequence[Parameters]) -> str:
    """Physics comes before method, and numbers come before choices and seeds."""

    def order(name: str) -> tuple[bool, ...]:
        return name == "seed", name not in PHYSICS, bool(TABLE[name].choices)

    return min(grid.varied(points), key=order, default="n_star")


def _series_names(points: Sequence[Parameters], x: str) -> list[str]:
    varied = grid.varied(points)
    names = [name for name in grid.identifying_names(points) if name in varied and name != x]
    # These change only the noise, so they split a series only where it has a point twice.
    for noise in ("time", "error", "replicas", "seed"):
        rest = [name for name in names if name != noise]
        if len({grid.rank(point, [x, *rest]) for point in points}) == len(set(points)):
            names = rest
    return names


def _label(point: Parameters, names: Sequence[str]) -> str:
    return grid.label(point, names) or ("not mixed" if names else "simulation")


def _axis(points: Sequence[Parameters], name: str) -> tuple[Axis, Places]:
    row, ranked = TABLE[name], sorted(points, key=lambda point: grid.rank(point, [name]))
    label = _LABELS.get(name, f"{row.label.lower()} {row.symbol}".strip())
    texts = {getattr(point, name): grid.cell(point, name) for point in ranked}
    lone = len(texts) < 2 and (name != "n_star" or not any(texts))
    if row.choices or name == "seed" or None in texts or lone:
        ticks = list(enumerate(texts.values()))
        axis = Axis(label, (-0.5, max(len(ticks), 1) - 0.5), log=False, ticks=ticks)
        return axis, {value: index for index, value in enumerate(texts)}

    places: Places = {value: value for value in texts}
    low, high = min(filter(None, texts)), max(texts)
    if name != "n_star" and high < 10 * low:
        margin = 0.06 * (high - min(texts))
        axis = Axis(label, (min(texts) - margin, high + margin), log=False)
        return axis._replace(ticks=list(texts.items()) if name == "replicas" else ()), places
    if 0 not in texts:
        return Axis(label, laws.log_limits([low, high], (low, high))), places
    places[0] = low / _ZERO_BELOW
    axis = Axis(label, (places[0] / 1.6, high * 1.6))
    rounds = axis.round_ticks or [10.0**power for power in range(-15, 16)]
    ticks_above = [(tick, number(tick)) for tick in rounds if low / 2 < tick < axis.limits[1]]
    return axis._replace(ticks=[(places[0], "0"), *ticks_above]), places


def _close_up(axis: Axis, samples: Sequence[laws.Sample]) -> Axis:
    """Linear within a decade, where a log axis would hide what a seed or a time step does."""
    values = [sample.value for sample in samples]
    if not values or max(values) > 10 * min(values):
        return axis
    low, high = min(s.value - s.error for s in samples), max(s.value + s.error for s in samples)
    margin = 0.1 * (high - low) or 0.1 * high
    return Axis(axis.label, (low - margin, high + margin), log=False)
