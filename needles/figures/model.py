"""What a figure shows, on the page, in a notebook and in print. Texts follow `notation`."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats
from ..measure.results import Curves, Estimates, Structure
from ..parameters import PHYSICS, Parameters, describe
from ..runs.snapshot import Snapshot
from ..theory.motility import Motility
from ..units import swim_speed

INK = "ink"
GREY = "#8d93a1"
# Mid-tones, which show on white and on black.
_RAMPS = {
    "n_star": ("#8462d9", "#2f7fd8", "#0fa3ad", "#4aae4f", "#c9a800", "#f07d1e", "#d93a4a"),
    "pe": ("#2f7fd8", "#0fa38f", "#c9a100", "#ee6a2b", "#c2409f"),
}
MAP_COLOURS = ("#b2402a", "#f4f1ea", "#a9cde3", "#5a9bd0", "#2560b0", "#14276b")
MAP_RANGE = (-0.25, 1.0)  # puts 0 on the second colour

Varied = Literal["n_star", "pe"]
Mark = Literal["symbols", "dots", "solid", "dashed", "dotted", "dashdot"]
SYMBOLS: dict[str, str] = {"n_star": "n*", "pe": "Pe"}
MARKERS = ("circle", "square", "triangle", "inverted_triangle", "hex")


class PlottedRun(NamedTuple):
    """A run, as far as figures need it. An `own` run is set apart, and is left out of fits."""

    parameters: Parameters
    estimates: Estimates
    curves: Curves | None = None
    own: bool = False
    from_atlas: bool = True  # unless it is `own`
    long: "PlottedRun | None" = None  # of the same system, at one coarse step
    structure: Structure | None = None

    @classmethod
    def of(cls, snapshot: Snapshot, own: bool = False) -> "PlottedRun":
        curves = snapshot.curves if len(snapshot.curves.t) else None
        return cls(
            snapshot.parameters, snapshot.estimates, curves, own, structure=snapshot.structure
        )

    @property
    def motility(self) -> Motility | None:
        return self.estimates.motility_at(swim_speed(self.parameters.pe))


class Axis(NamedTuple):
    label: str
    limits: tuple[float, float]
    log: bool = True
    ticks: Sequence[tuple[float, str]] = ()  # places and their texts, if not the usual numbers

    @property
    def round_ticks(self) -> list[float] | None:
        """For a few decades, which Bokeh would tick linearly, leaving the low end bare."""
        low, high = self.limits
        if not self.log or high >= 2000 * low:
            return None
        steps = (1, 2, 5) if high < 100 * low else (1, 3)
        return [float(f"{step}e{power}") for power in range(-15, 16) for step in steps]


class Trace(NamedTuple):
    """Symbols have error bars; dots are smaller, and lie in a band of their error."""

    mark: Mark
    x: Floats
    y: Floats
    colour: str  # "#rrggbb", or a token of `assets/styles/theme.css`
    label: str = ""  # for the legend
    error: Floats | None = None
    marker: str = "circle"  # one of MARKERS, or "diamond"
    hollow: bool = False
    runs: Sequence[Parameters] = ()  # the run behind each symbol
    texts: Sequence[str] = ()  # what a hover says of each symbol, after its value
    steps: Floats | None = None  # the time step behind each dot
    quoted: bool = False  # whether the label is a user's own text, and so not in our notation


class Annotation(NamedTuple):
    """Text on a plot: a crossover on its upright line, or the name of a regime."""

    x: float
    text: str
    height: float  # as a share of the plot's
    line: bool = False


class Map(NamedTuple):
    """Values in the cells between the edges. NaN is left blank."""

    x_edges: Floats
    y_edges: Floats
    values: Floats  # [y, x]
    label: str
    colours: Sequence[str] = MAP_COLOURS
    limits: tuple[float, float] = MAP_RANGE


class Figure(NamedTuple):
    title: str
    x: Axis
    y: Axis
    traces: Sequence[Trace] = ()
    note: str = ""  # **bold** stands out where it can
    dense: bool = False  # many small symbols, and not a few large ones
    map: Map | None = None
    labels: Sequence[Annotation] = ()
    hint: str = ""  # one sentence that explains it


def colours(varied: Varied, values: Iterable[float]) -> dict[float, str]:
    """A colour for each value, in order along a ramp. Free needles are grey."""
    ranked = sorted(set(values) - ({0} if varied == "n_star" else set()))
    return {0: GREY} | dict(zip(ranked, ramp(_RAMPS[varied], len(ranked)), strict=True))


def ramp(stops: Sequence[str], count: int) -> list[str]:
    rgb = np.array([list(bytes.fromhex(stop[1:])) for stop in stops])
    places = np.linspace(0, len(stops) - 1, count)
    channels = [np.interp(places, np.arange(len(stops)), channel) for channel in rgb.T]
    return ["#" + bytes(map(round, colour)).hex() for colour in zip(*channels, strict=True)]


def origin(result: PlottedRun) -> str:
    if result.own:
        provisional = ", provisional" if result.estimates.provisional else ""
        return f"{describe(result.parameters)}; your run{provisional}"
    if not result.from_atlas:
        return describe(result.parameters)
    return f"{describe(result.parameters, PHYSICS)}; atlas, precomputed"


def placed_labels(figure: Figure) -> list[tuple[Annotation, float]]:
    """The labels that lie within the axes, each with its y."""
    (left, right), (low, high) = figure.x.limits, figure.y.limits

    def level(share: float) -> float:
        return low * (high / low) ** share if figure.y.log else low + share * (high - low)

    return [(label, level(label.height)) for label in figure.labels if left < label.x < right]


def visible(trace: Trace, figure: Figure) -> tuple[Floats, Floats, Floats, Floats]:
    """x, y and the ends of the error bars, with NaN for what the axes cannot show."""
    y = np.where(trace.y > figure.y.limits[0] / 1e3, trace.y, np.nan) if figure.y.log else trace.y
    error = np.zeros(len(y)) if trace.error is None else np.nan_to_num(trace.error)
    floor = figure.y.limits[0] / 10 if figure.y.log else -np.inf
    return trace.x, y, np.minimum(np.maximum(y - error, floor), y), y + error
