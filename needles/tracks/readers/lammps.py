"""Rows from a LAMMPS text dump, of style `atom` or `custom`."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import BinaryIO, NamedTuple

import numpy as np

from ...arrays import Floats
from ...cautions import Code
from ...errors import InputError
from ...reading.limits import check_rows
from ...reading.options import quoted
from ..contents import Rows
from ..options import MAX_ROWS
from .columns import find_columns

MARK = b"ITEM:"
_UNITS = {
    "real": ("Å", "fs"), "metal": ("Å", "ps"), "si": ("m", "s"), "cgs": ("cm", "s"),
    "micro": ("µm", "µs"), "nano": ("nm", "ns"),
}  # fmt: skip
_FORMS = ("u", "su", "", "s")  # of a coordinate: s is scaled by the box, and u unwrapped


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
        return numbers[:, :3], numbers[:, 3], periodic
    xy, xz, yz = numbers[:, 2] if "xy" in words else (0, 0, 0)
    # A tilted box is given by the bounds of the upright one around it.
    low = numbers[:, 0] - [min(0, xy, xz, xy + xz), min(0, yz), 0]
    x, y, z = numbers[:, 1] - [max(0, xy, xz, xy + xz), max(0, yz), 0] - low
    return np.array([[x, 0, 0], [xy, y, 0], [xz, yz, z]]), low, periodic or (True,) * 3


def _fill(rows: Rows, frames: Iterator[_Frame], chosen: Mapping[str, str], room: int) -> None:
    boxes: list[Floats] = []
    layout, end = None, 0
    for frame in frames:
        if not frame.lines:
            continue
        layout = layout or _Layout(frame, chosen, rows)
        values = layout.read(frame) | ({"box": len(boxes)} if layout.wrapped else {})
        start, end = end, end + len(frame.lines)
        for role, value in values.items():
            if role not in rows.columns:
                rows.columns[role] = np.empty(room)
            rows.columns[role][start:end] = value
        boxes.append(frame.edges)
    if layout is None:
        raise InputError("it has no whole frame of atoms")
    rows.columns = {role: values[:end] for role, values in rows.columns.items()}
    rows.boxes = np.array(boxes) if layout.wrapped else None


class _Layout:
    """The columns of the first frame, which all others must share."""

    def __init__(self, first: _Frame, chosen: Mapping[str, str], rows: Rows) -> None:
        self._headings = names = first.headings
        self._timed = "TIME" in first.items
        form = next((form for form in _FORMS if {f"x{form}", f"y{form}"} <= set(names)), None)
        if form is None or "id" not in names:
            raise InputError("a dump needs the columns id, x and y (or xu, xs or xsu, and so on)")
        self._axes = [x for x in "xyz" if x + form in names]
        self._scaled = "s" in form
        self._images = "u" not in form and all(f"i{x}" in names for x in self._axes)
        self.wrapped = "u" not in form and not self._images

        known = {"track": "id", **{x: x + form for x in self._axes}, **self._computed(first)}
        self._places = find_columns(names, known | dict(chosen))
        rows.headings = {role: names[place] for role, place in self._places.items()}
        if self._images:
            self._places |= {f"i{x}": names.index(f"i{x}") for x in self._axes}
            rows.understood.append("The periodic box was unwrapped by its image flags.")
        length, time = _UNITS.get(first.items.get("UNITS", [""])[0], ("", ""))
        rows.units = {**dict.fromkeys("xyz", length), "time": time}
        rows.periodic = first.periodic
        if {"shapex", "shapey", "shapez"} <= set(names):
            shape = self._columns(first, [names.index(f"shape{x}") for x in "xyz"]).mean(axis=1)
            rows.body_axis = "xyz"[shape.argmax()] if shape.max() > np.median(shape) else None
        if "mol" in names and np.unique(self._columns(first, [names.index("mol")])).size > 1:
            rows.warnings.add(
                Code.ATOMS, "Each atom is taken as a particle, and not each molecule."
            )

    def _computed(self, first: _Frame) -> dict[str, str]:
        """A compute's name means nothing, but three or four columns of length 1 do."""
        arrays: dict[str, list[int]] = {}
        for place, heading in enumerate(self._headings):
            if found := re.fullmatch(r"([cfd]2?_\w+)\[\d+\]", heading):
                arrays.setdefault(found[1], []).append(place)
        for places in arrays.values():
            squares = self._columns(first, places) ** 2
            for names in (("q1", "q2", "q3", "q4"), ("ux", "uy", "uz")):
                size = len(names)
                if len(places) >= size and np.median(abs(squares[:size].sum(axis=0) - 1)) < 0.01:
                    return dict(zip(names, (self._headings[p] for p in places), strict=False))
        return {}

    def _columns(self, frame: _Frame, places: list[int]) -> Floats:
        return np.loadtxt(frame.lines, usecols=places, ndmin=2, comments=None).T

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
        positions = np.column_stack([values[x] for x in self._axes])
        if self._scaled:
            positions = frame.corner[:size] + positions @ edges
        if self._images:
            positions += np.column_stack([values.pop(f"i{x}") for x in self._axes]) @ edges
        values |= dict(zip(self._axes, positions.T, strict=True))
        when = {"time": float(frame.items["TIME"][0])} if self._timed else {}
        return {**values, **when, "step": int(step)}
