"""The two forms of a file's contents: rows as they were stored, and tracks in order."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from ..cautions import Cautions

CLOCKS = ("frame", "step", "time")
_SAMPLE = 200_000


class Boxes(NamedTuple):
    """The box of each frame, to which the column "box" points."""

    edges: Floats  # [frame, edge, coordinate]
    centres: Floats  # [frame, coordinate]
    periodic: np.ndarray  # for each edge
    wrapped: np.ndarray  # for each edge: the positions do not say how often they have crossed it

    def within(self, size: int) -> "Boxes":
        edges, centres = self.edges[:, :size, :size], self.centres[:, :size]
        return Boxes(edges, centres, self.periodic[:size], self.wrapped[:size])


@dataclass
class Rows:
    """Columns by their role in `columns.NAMES`, in the file's order and units."""

    format: str
    columns: dict[str, Floats]
    headings: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # as the file spells them
    understood: list[str] = field(default_factory=list)
    warnings: Cautions = field(default_factory=Cautions)
    words: dict[str, dict[float, str]] = field(default_factory=dict)  # that numbers stand for
    names: list[str] = field(default_factory=list)  # of the tracks, once they are labelled
    simulated: bool = False  # every row is a real position, and z has the unit of x
    boxes: Boxes | None = None
    body_axis: str | None = None  # the longest axis of the stored shape
    angle_from: str | None = None  # as in the option, where the format defines it

    def keep(self, rows: np.ndarray) -> None:
        """One column at a time, which bounds the memory."""
        for role in self.columns:
            self.columns[role] = self.columns[role][rows]

    def word(self, role: str, code: float) -> str:
        return self.words.get(role, {}).get(code) or f"{code:.15g}"

    def named(self, *roles: str) -> str:
        return ", ".join(repr(self.headings.get(role, role)[:40]) for role in roles)


@dataclass
class Tracks:
    """Points in the order of their track and then of time."""

    starts: Integers  # the first row of each track, and last the number of rows
    ticks: Floats  # the time, in units of `step`
    step: float  # the usual time between two frames
    positions: Floats  # [row, coordinate]
    length_unit: str
    time_unit: str
    understood: list[str]
    warnings: Cautions
    names: list[str]  # of each track, as the file has it, behind its film if there are several
    axes: Floats | None = None  # unit vectors, or NaN; without a head, their sign is continuous
    headless: bool = False

    @property
    def dimensions(self) -> int:
        return self.positions.shape[1]

    @property
    def count(self) -> int:
        return len(self.starts) - 1


def starts_of(labels: np.ndarray) -> Integers:
    return np.concatenate([[0], np.flatnonzero(labels[1:] != labels[:-1]) + 1, [len(labels)]])


def joined(starts: Integers) -> np.ndarray:
    """For each row but the last, whether the next one is of the same track."""
    same = np.ones(starts[-1] - 1, bool)
    same[starts[1:-1] - 1] = False
    return same


def some_steps(starts: Integers) -> Integers:
    """The first rows of all steps, or of an even sample that is large enough to judge by."""
    rows = np.flatnonzero(joined(starts))
    return rows[:: len(rows) // _SAMPLE + 1].copy()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
