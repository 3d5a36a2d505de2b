"""Rows from a LAMMPS text dump, of style `atom` or `custom`."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice, product
from typing import BinaryIO, NamedTuple

import numpy as np

from ...arrays import Floats
from ...cautions import Code
from ...errors import InputError
from ...reading.limits import check_rows
from ...reading.options import quoted
from ..contents import Boxes, Rows
from ..options import MAX_ROWS
from .columns import find_columns

MARK = b"ITEM:"
_UNITS = {
    "real": ("Å", "fs"), "metal": ("Å", "ps"), "si": ("m", "s"), "cgs": ("cm", "s"),
    "micro": ("µm", "µs"), "nano": ("nm", "ns"),
}  # fmt: skip
_FORMS = ("u", "su", "", "s")  # of a coordinate: s is scaled by the box, and u unwrapped
_TYPES = ("typelabel", "type", "element")


class _Frame(NamedTuple):
    items: dict[str, list[str]]  # the words of each item
    edges: Floats
    corner: Floats
    periodic: tuple[bool, ...]
    headings: list[str]
    lines: list[bytes]


def read_dump(stream: BinaryIO, chosen: Mapping[str, str]) -> Rows:
    lines = 1
    while chunk := stream.read(2**24):
        lines += chunk.count(b"\n") - 9 * chunk.count(b"ITEM: ATOMS")
        check_rows(lines - 100, MAX_ROWS)
    stream.seek(0)
    rows = Rows("A LAMMPS dump", {}, simulated=True)
    try:
        _fill(rows, _frames(stream, rows), chosen, lines + 100)
    except InputError:
        raise
    except (ValueError, LookupError) as error:
        raise InputError(f"it is not as LAMMPS writes a dump ({str(error)[:120]})") from None
    return rows


def _frames(stream: BinaryIO, rows: Rows) -> Iterator[_Frame]:
    items: dict[str, list[str]] = {}
    words: list[str] = []
    for raw in stream:
        line = raw.decode(errors="replace").strip("\ufeff \t\r\n")
        if not line.startswith("ITEM: ATOMS"):
            if item := re.match(r"ITEM: ([A-Z ]*[A-Z])(.*)", line):
                words = items[item[1]] = item[2].split()
            else:
                words += line.split()
            continue
        if lacking := {"TIMESTEP", "NUMBER OF ATOMS", "BOX BOUNDS"} - items.keys():
            raise InputError(f"a frame has no line 'ITEM: {min(lacking)}'")
        count = int(items["NUMBER OF ATOMS"][0])
        lines = list(islice(stream, count))
        headings = line.split()[2:]
        if len(lines) < count or (lines and len(lines[-1].split()) < len(headings)):
            break
        yield _Frame(items, *_box(items["BOX BOUNDS"]), headings, lines)
        items = {}
    if items:
        rows.warnings.add(Code.ROWS_LEFT_OUT, "Its last frame is cut short, and was left out.")


def _box(words: list[str]) -> tuple[Floats, Floats, tuple[bool, ...]]:
    periodic = tuple(word == "pp" for word in words if re.fullmatch("[pfsm]{2}", word))
    numbers = np.array([word for word in words if not word.isalpha()], float).reshape(3, -1)
    if "abc" in words:
        return numbers[:, :3], numbers[:, 3], periodic or (True,) * 3
    xy, xz, yz = numbers[:, 2] if "xy" in words else (0, 0, 0)
    # A tilted box is given by the bounds of the upright one around it.
    low = numbers[:, 0] - [min(0, xy, xz, xy + xz), min(0, yz), 0]
    x, y, z = numbers[:, 1] - [max(0, xy, xz, xy + xz), max(0, yz), 0] - low
    return np.array([[x, 0, 0], [xy, y, 0], [xz, yz, z]]), low, periodic or (True,) * 3


def _fill(rows: Rows, frames: Iterator[_Frame], chosen: Mapping[str, str], room: int) -> None:
    edges: list[Floats] = []
    centres: list[Floats] = []
    layout, end = None, 0
    for frame in frames:
        if not frame.lines:
            continue
        layout = layout or _Layout(frame, chosen, rows)
        values = layout.read(frame) | {"box": len(edges)}
        start, end = end, end + len(frame.lines)
        for role, value in values.items():
            if role not in rows.columns:
                rows.columns[role] = np.empty(room)
            rows.columns[role][start:end] = value
        edges.append(frame.edges)
        centres.append(frame.corner + frame.edges.sum(axis=0) / 2)
    if layout is None:
        raise InputError("it has no whole frame of atoms")
    rows.columns = {role: values[:end] for role, values in rows.columns.items()}
    rows.boxes = Boxes(np.array(edges), np.array(centres), layout.periodic, layout.wrapped)
    rows.words["type"] = {code: word for word, code in layout.types.items()}


class _Layout:
    """The columns of the first frame, which all others must share."""

    def __init__(self, first: _Frame, chosen: Mapping[str, str], rows: Rows) -> None:
        self._headings = names = first.headings
        self._timed = "TIME" in first.items
        self.types: dict[str, float] = {}
        self._converters: dict[int | str, Callable[[str], float]] = {}
        self._places = self._find(first, chosen)
        rows.headings = {role: names[place] for role, place in self._places.items()}
        if (place := self._places.get("type")) is not None and not first.lines[0].split()[
            place
        ].isdigit():
            self._converters[place] = lambda word: self.types.setdefault(word, len(self.types))

        # Each coordinate has a form of its own, and may have an image flag.
        self._axes = [x for x in "xyz" if x in self._places]
        forms = {
            x: rows.headings[x][1:] if rows.headings[x][1:] in _FORMS else "" for x in self._axes
        }
        self._scaled = np.array(["s" in form for form in forms.values()])
        self._flagged = [x for x, form in forms.items() if "u" not in form and f"i{x}" in names]
        self._places |= {f"i{x}": names.index(f"i{x}") for x in self._flagged}
        self._alike = len({(form, x in self._flagged) for x, form in forms.items()}) == 1
        self._plain = set(forms.values()) == {"u"}
        self.periodic = np.array(first.periodic)
        self.wrapped = np.array(
            ["u" not in forms.get(x, "u") and x not in self._flagged for x in "xyz"]
        )
        if self._flagged:
            rows.understood.append("The periodic box was unwrapped by its image flags.")

        length, time = _UNITS.get(first.items.get("UNITS", [""])[0], ("", ""))
        rows.units = {**dict.fromkeys("xyz", length), "time": time}
        shapes = [
            n for n, name in enumerate(names) if re.fullmatch(r"\w*shape([xyz]|\[\d\])", name)
        ]
        if len(shapes) == 3:
            shape = self._columns(first, sorted(shapes, key=names.__getitem__)).mean(axis=1)
            rows.body_axis = "xyz"[shape.argmax()] if shape.max() > np.median(shape) else None
        if "mol" in names:
            molecules = self._columns(first, [names.index("mol")])
            if 1 < np.unique(molecules).size < molecules.size:
                rows.warnings.add(
                    Code.ATOMS, "Each atom is taken as a particle, and not each molecule."
                )

    def _find(self, first: _Frame, chosen: Mapping[str, str]) -> dict[str, int]:
        names = self._headings
        usual = {
            "track": ["id"],
            "type": _TYPES,
            **{x: [x + form for form in _FORMS] for x in "xyz"},
        }
        known = {
            role: next((name for name in choices if name in names), "none")
            for role, choices in usual.items()
        }
        places = find_columns(names, known | dict(chosen))
        if not {"track", "x", "y"} <= places.keys():
            raise InputError("a dump needs the columns id, x and y (or xu, xs or xsu, and so on)")
        if places.keys() & {"ux", "qw", "angle"} or chosen.keys() & {"ux", "q1", "orientation"}:
            return places
        return find_columns(names, known | self._computed(first) | dict(chosen))

    def _computed(self, first: _Frame) -> dict[str, str]:
        """A compute's name means nothing, but three or four of its columns of length 1 do."""
        arrays: dict[str, list[int]] = {}
        for place, heading in enumerate(self._headings):
            if found := re.fullmatch(r"([cfd]2?_\w+)\[\d+\]", heading):
                arrays.setdefault(found[1], []).append(place)
        fitting = []
        for places, roles in product(
            arrays.values(), (("q1", "q2", "q3", "q4"), ("ux", "uy", "uz"))
        ):
            values, size = self._columns(first, places), len(roles)
            for start in range(len(places) - size + 1):
                parts = values[start : start + size]
                if (error := np.median(abs((parts**2).sum(axis=0) - 1))) < 0.01:
                    # A thin shape has nearly length 1 too, but is the same for all.
                    rank = round(error / 0.004), -size, not np.ptp(parts, axis=1).any(), error
                    headings = (self._headings[place] for place in places[start:])
                    fitting.append((rank, dict(zip(roles, headings, strict=False))))
        return min(fitting, key=lambda one: one[0])[1] if fitting else {}

    def _columns(self, frame: _Frame, places: list[int]) -> Floats:
        converters = self._converters or None
        return np.loadtxt(
            frame.lines, usecols=places, converters=converters, ndmin=2, comments=None
        ).T

    def read(self, frame: _Frame) -> dict[str, Floats | float]:
        step = frame.items["TIMESTEP"][0]
        if frame.headings != self._headings:
            raise InputError(f"its columns change at step {quoted(step)}")
        try:
            table = self._columns(frame, list(self._places.values()))
        except ValueError as error:
            raise InputError(f"at step {quoted(step)}: {str(error)[:120]}") from None
        values = dict(zip(self._places, table, strict=True))
        size = len(self._axes)
        edges = frame.edges[:size, :size]
        if (not self._alike and np.tril(edges, -1).any()) or (
            not self._plain and frame.edges[size:, :size].any()
        ):
            raise InputError(
                "in a tilted box, a dump needs x, y and z in one form, such as xu yu zu"
            )
        positions = np.column_stack([values[x] for x in self._axes])
        if self._scaled.any():
            positions = np.where(self._scaled, frame.corner[:size] + positions @ edges, positions)
        for x in self._flagged:
            positions += np.outer(values.pop(f"i{x}"), edges["xyz".index(x)])
        values |= dict(zip(self._axes, positions.T, strict=True))
        when = {"time": float(frame.items["TIME"][0])} if self._timed else {}
        return {**values, **when, "step": int(step)}
