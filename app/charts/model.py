"""What a chart shows, as plain data that any thread can make."""

from collections.abc import Callable, Mapping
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


class Drawing(NamedTuple):
    layers: Mapping[str, Columns]  # a layer that is left out is empty
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    note: str = ""  # markup


class Chart(NamedTuple):
    name: str
    heading: str  # markup
    tab: str  # markup, for the switch between the charts of a card
    hint: str
    x: Axis
    y: Axis
    layers: Mapping[str, Layer]
    draw: Callable[[Any], Drawing]  # called off the event loop
