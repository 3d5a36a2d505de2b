"""What the columns of a LAMMPS dump hold, judged by its first frame."""

import re
from collections.abc import Callable, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from .columns import find_columns

_FORMS = ("u", "su", "", "s")  # of a coordinate: s is scaled by the box, and u unwrapped
_USUAL = {
    "track": ["id"],
    "type": ["typelabel", "type", "element"],
    **{x: [x + form for form in _FORMS] for x in "xyz"},
}
_OF_LENGTH_1 = (("q1", "q2", "q3", "q4"), ("ux", "uy", "uz"))
_SHAPE = re.compile(r"\w*shape([xyz]|\[\d\])")


class DumpFrame(NamedTuple):
    items: dict[str, list[str]]  # the words of each item
    edges: Floats
    corner: Floats
    periodic: tuple[bool, ...]
    headings: list[str]
    lines: list[bytes]

    def numbers(self, names: list[str]) -> Floats:
        places = [self.headings.index(name) for name in names]
        return np.loadtxt(self.lines, usecols=places, ndmin=2, comments=None).T


class Layout:
    """Each coordinate has a form of its own, and may have an image flag."""

    def __init__(self, first: DumpFrame, chosen: Mapping[str, str]) -> None:
        names, self._places = first.headings, _places(first, chosen)
        self.headings = {role: names[place] for role, place in self._places.items()}
        endings = {x: self.headings[x][1:] for x in "xyz" if x in self._places}
        self._forms = {x: ending if ending in _FORMS else "" for x, ending in endings.items()}
        folded = [x for x, form in self._forms.items() if "u" not in form]
        self.flagged = [x for x in folded if f"i{x}" in names]
        self.wrapped = np.array([x in folded and x not in self.flagged for x in "xyz"])
        self._places |= {f"i{x}": names.index(f"i{x}") for x in self.flagged}

        self.types: dict[str, float] = {}  # the number that stands for each label
        self._labels: dict[int | str, Callable[[str], float]] | None = None
        place = self._places.get("type")
        if place is not None and not first.lines[0].split()[place].isdigit():
            self._labels = {place: lambda word: self.types.setdefault(word, len(self.types))}

    def read(self, frame: DumpFrame) -> dict[str, Floats]:
        places = list(self._places.values())
        table = np.loadtxt(
            frame.lines, usecols=places, converters=self._labels, ndmin=2, comments=None
        )
        values, size = dict(zip(self._places, table.T, strict=True)), len(self._forms)
        self._check_tilt(frame.edges)
        edges = frame.edges[:size, :size]
        positions = np.column_stack([values[x] for x in self._forms])
        if any(scaled := ["s" in form for form in self._forms.values()]):
            positions = np.where(scaled, frame.corner[:size] + positions @ edges, positions)
        for x in self.flagged:
            positions += np.outer(values.pop(f"i{x}"), edges["xyz".index(x)])
        return values | dict(zip(self._forms, positions.T, strict=True))

    def _check_tilt(self, edges: Floats) -> None:
        """A tilt mixes the coordinates, so none can be scaled or unwrapped alone."""
        kinds = {(form, x in self.flagged) for x, form in self._forms.items()}
        lacks_z = kinds != {("u", False)} and "z" not in self._forms and edges[2, :2].any()
        if lacks_z or (len(kinds) > 1 and np.tril(edges, -1).any()):
            raise ValueError("a tilted box needs x, y and z in one form, such as xu yu zu")


def longest_axis(first: DumpFrame) -> str | None:
    if len(names := sorted(filter(_SHAPE.fullmatch, first.headings))) != 3:
        return None
    shape = first.numbers(names).mean(axis=1)
    return "xyz"[shape.argmax()] if shape.max() > np.median(shape) else None


def _places(first: DumpFrame, chosen: Mapping[str, str]) -> dict[str, int]:
    names = first.headings
    known = {
        role: next((name for name in choices if name in names), "none")
        for role, choices in _USUAL.items()
    }
    places = find_columns(names, known | dict(chosen))
    if not {"track", "x", "y"} <= places.keys():
        raise InputError("a dump needs the columns id, x and y (or xu, xs or xsu, and so on)")
    if places.keys() & {"ux", "qw", "angle"} or chosen.keys() & {"ux", "q1", "orientation"}:
        return places
    return find_columns(names, known | _computed(first) | dict(chosen))


def _computed(first: DumpFrame) -> dict[str, str]:
    """A compute's name means nothing, but three or four of its columns of length 1 do."""
    arrays: dict[str, list[str]] = {}
    for heading in first.headings:
        if found := re.fullmatch(r"([cfd]2?_\w+)\[\d+\]", heading):
            arrays.setdefault(found[1], []).append(heading)
    fitting = []
    for names, roles in product(arrays.values(), _OF_LENGTH_1):
        values, size = first.numbers(names), len(roles)
        for start in range(len(names) - size + 1):
            parts = values[start : start + size]
            if (error := np.median(abs((parts**2).sum(axis=0) - 1))) < 0.01:
                # A thin shape has nearly length 1 too, but is the same for all.
                rank = round(error / 0.004), -size, not np.ptp(parts, axis=1).any(), error
                fitting.append((rank, dict(zip(roles, names[start:], strict=False))))
    return min(fitting, key=lambda one: one[0])[1] if fitting else {}
