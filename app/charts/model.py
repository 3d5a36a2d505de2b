"""What a chart shows, as plain data that any thread can make."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

Columns = Mapping[str, ArrayLike]


class Axis(NamedTuple):
    label: str
    symbol: str  # markup, for the hover
    scale: Literal["log", "linear"] = "log"


class Layer(NamedTuple):
    """One curve. Each `mark` takes the columns x and y, and also:

    measured: error, dt (dots in a band of one standard error)
    points:   error, text (markers with error bars; the text is their hover)
    """

    label: str  # markup
    colour: str  # a token of `theme.py`
    mark: Literal["measured", "points", "solid", "dashed", "dotted"]


class Mark(NamedTuple):
    """Plain text on a plot: a crossover on its upright line, or the name of a regime."""

    x: float
    text: str
    height: float  # as a share of the plot's
    line: bool = False


class Overlay(NamedTuple):
    """A line that comes and goes, behind the layers."""

    label: str  # markup
    colour: str  # a token of `theme.py`
    x: ArrayLike
    y: ArrayLike


class Drawing(NamedTuple):
    layers: Mapping[str, Columns]  # a layer that is left out is empty
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    note: str = ""  # markup
    marks: Sequence[Mark] = ()
    overlays: Sequence[Overlay] = ()


class Chart(NamedTuple):
    name: str
    heading: str  # markup
    tab: str  # markup, for the switch between the charts of a card
    hint: str
    x: Axis
    y: Axis
    layers: Mapping[str, Layer]
    draw: Callable[[Any], Drawing]  # called off the event loop
