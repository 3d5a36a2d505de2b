"""What a figure shows. In any text, `τ_rot` stands for a subscript."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats
from ..measure.results import Curves, Estimates
from ..parameters import Parameters
from ..runs.snapshot import Snapshot
from ..units import swim_speed

INK = "ink"  # the colour of text, whatever the theme; all others are "#rrggbb"
GREY = "#8d93a1"
# Mid-tones, which show on white and on black.
_RAMPS = {
    "n_star": ("#8462d9", "#2f7fd8", "#0fa3ad", "#4aae4f", "#c9a800", "#f07d1e", "#d93a4a"),
    "pe": ("#2f7fd8", "#0fa38f", "#c9a100", "#ee6a2b", "#c2409f"),
}
MAP_COLOURS = ("#b2402a", "#f4f1ea", "#a9cde3", "#5a9bd0", "#2560b0", "#14276b")
MAP_RANGE = (-0.25, 1.0)  # puts 0 on the second colour

Varied = Literal["n_star", "pe"]
Mark = Literal["symbols", "solid", "dashed", "dotted", "dashdot"]
SYMBOLS: dict[str, str] = {"n_star": "n*", "pe": "Pe"}
MARKERS = ("circle", "square", "triangle", "inverted_triangle", "hex")


class Result(NamedTuple):
    """A run, as far as figures need it. An `own` run is set apart, and is left out of fits."""

    parameters: Parameters
    estimates: Estimates
    curves: Curves | None = None
    own: bool = False

    @classmethod
    def of(cls, snapshot: Snapshot, own: bool = False) -> "Result":
        curves = snapshot.curves if len(snapshot.curves.t) else None
        return cls(snapshot.parameters, snapshot.estimates, curves, own)

    @property
    def motility(self) -> dict[str, float] | None:
        names = ("d_parallel", "d_perp", "tau_rot")
        values = {name: getattr(self.estimates, name).value for name in names}
        speed = swim_speed(self.parameters.pe)
        return None if None in values.values() else {"speed": speed, **values}


class Axis(NamedTuple):
    label: str
    limits: tuple[float, float]
    log: bool = True


class Trace(NamedTuple):
    mark: Mark
    x: Floats
    y: Floats
    colour: str
    label: str = ""  # for the legend
    error: Floats | None = None
    marker: str = "circle"  # one of MARKERS, or "diamond"
    hollow: bool = False
    runs: Sequence[Parameters] = ()  # the run behind each symbol


class Map(NamedTuple):
    """Values in the cells between the edges. NaN is left blank."""

    x_edges: Floats
    y_edges: Floats
    values: Floats  # [y, x]
    label: str


class Figure(NamedTuple):
    title: str
    x: Axis
    y: Axis
    traces: Sequence[Trace] = ()
    note: str = ""
    dense: bool = False  # many small symbols, and not a few large ones
    map: Map | None = None


def colours(varied: Varied, values: Iterable[float]) -> dict[float, str]:
    """A colour for each value, in order along a ramp. Free needles are grey."""
    ranked = sorted(set(values) - ({0} if varied == "n_star" else set()))
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in _RAMPS[varied]])
    places = np.linspace(0, len(stops) - 1, len(ranked))
    channels = [np.interp(places, np.arange(len(stops)), channel) for channel in stops.T]
    codes = ["#" + bytes(round(part) for part in rgb).hex() for rgb in zip(*channels, strict=True)]
    return {0: GREY} | dict(zip(ranked, codes, strict=True))


def visible(trace: Trace, figure: Figure) -> tuple[Floats, Floats, Floats, Floats]:
    """x, y and the ends of the error bars, with NaN for what the axes cannot show."""
    y = np.where(trace.y > 0, trace.y, np.nan) if figure.y.log else trace.y
    error = np.zeros(len(y)) if trace.error is None else np.nan_to_num(trace.error)
    floor = figure.y.limits[0] / 10 if figure.y.log else -np.inf
    return trace.x, y, np.minimum(np.maximum(y - error, floor), y), y + error
