"""The forms that a file's contents take on their way to a measurement."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...cautions import Cautions
from ...reading.limits import check_points
from ...reading.units import Scale
from .labels import Label


class Array(NamedTuple):
    """A variable of up to three dimensions, which needs others to give it axes."""

    name: str
    values: Floats
    label: Label
    dimensions: tuple[str, ...] = ()  # the names of its axes, where the format stores them


@dataclass
class Points:
    """Values with their q and t, as flat arrays in the units of the file."""

    name: str
    q: Floats
    t: Floats
    values: Floats
    errors: Floats | None = None
    layout: str = ""  # how the file was understood, in words
    kind: str | None = None
    hint: str | None = None  # "g2" or "correlation", where only a name or a title says so
    q_scale: Scale = field(default_factory=Scale)
    t_scale: Scale = field(default_factory=Scale)
    surely_rings: bool = False  # the format has ring numbers for q, whole or not
    frame_rate: float | None = None  # as the file stores it
    notices: list[str] = field(default_factory=list)
    warnings: Cautions = field(default_factory=Cautions)


def matrix_points(
    name: str, rows: str, down: Floats, across: Floats, values: Floats, errors: Floats | None = None
) -> Points:
    """The points of a matrix with the axis `rows` running down it."""
    check_points(*(values.shape if rows == "q" else values.shape[::-1]))
    first, second = np.repeat(down, across.size), np.tile(across, down.size)
    q, t = (first, second) if rows == "q" else (second, first)
    layout = "q down the rows, lags across" if rows == "q" else "lags down the rows, q across"
    return Points(name, q, t, values.ravel(), None if errors is None else errors.ravel(), layout)


def other_axis(axis: str) -> str:
    return "t" if axis == "q" else "q"
