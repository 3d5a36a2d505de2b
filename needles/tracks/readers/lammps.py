"""Rows from a LAMMPS text dump, of style `atom` or `custom`."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain, islice
from typing import BinaryIO

import numpy as np

from ...arrays import Floats
from ...cautions import Code
from ...errors import InputError
from ...reading.limits import check_rows
from ...reading.options import quoted
from ..contents import Boxes, Rows
from ..options import MAX_ROWS
from .lammps_columns import DumpFrame, Layout, longest_axis

MARK = b"ITEM:"
_UNITS = {
    "real": ("Å", "fs"), "metal": ("Å", "ps"), "si": ("m", "s"), "cgs": ("cm", "s"),
    "micro": ("µm", "µs"), "nano": ("nm", "ns"),
}  # fmt: skip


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


def _frames(stream: BinaryIO, rows: Rows) -> Iterator[DumpFrame]:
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
        yield DumpFrame(items, *_box(items["BOX BOUNDS"]), headings, lines)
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


def _fill(rows: Rows, frames: Iterator[DumpFrame], chosen: Mapping[str, str], room: int) -> None:
    frames = (frame for frame in frames if frame.lines)
    if not (first := next(frames, None)):
        raise InputError("it has no whole frame of atoms")
    layout, end = Layout(first, chosen), 0
    edges: list[Floats] = []
    centres: list[Floats] = []
    for frame in chain([first], frames):
        step = frame.items["TIMESTEP"][0]
        if frame.headings != first.headings:
            raise InputError(f"its columns change at step {quoted(step)}")
        when = {"time": float(frame.items["TIME"][0])} if "TIME" in first.items else {}
        values: dict[str, Floats | float]
        try:
            values = {**layout.read(frame), **when, "step": int(step), "box": len(edges)}
        except ValueError as error:
            raise InputError(f"at step {quoted(step)}: {str(error)[:120]}") from None
        start, end = end, end + len(frame.lines)
        for role, value in values.items():
            if role not in rows.columns:
                rows.columns[role] = np.empty(room)
            rows.columns[role][start:end] = value
        edges.append(frame.edges)
        centres.append(frame.corner + frame.edges.sum(axis=0) / 2)
    rows.columns = {role: values[:end] for role, values in rows.columns.items()}
    rows.boxes = Boxes(np.array(edges), np.array(centres), np.array(first.periodic), layout.wrapped)
    _describe(rows, first, layout)


def _describe(rows: Rows, first: DumpFrame, layout: Layout) -> None:
    length, time = _UNITS.get(first.items.get("UNITS", [""])[0], ("", ""))
    rows.units = {**dict.fromkeys("xyz", length), "time": time}
    rows.headings, rows.body_axis = layout.headings, longest_axis(first)
    rows.words["type"] = {code: word for word, code in layout.types.items()}
    if layout.flagged:
        rows.understood.append("The periodic box was unwrapped by its image flags.")
    if "mol" in first.headings and 1 < np.unique(first.numbers(["mol"])).size < len(first.lines):
        rows.warnings.add(Code.ATOMS, "Each atom is taken as a particle, and not each molecule.")
