"""Rows from a table with one point in each: text, a sheet or a DataFrame."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np

from ...arrays import Floats
from ...cautions import Code
from ...errors import InputError
from ...reading.cells import read_cell
from ...reading.columns import Columns
from ...reading.limits import check_rows
from ...reading.options import Question, quoted
from ...reading.units import scale_named
from ..contents import CLOCKS, Rows, counted
from ..options import MAX_ROWS
from .columns import find_columns, has_positions, name_and_unit

READABLE = (
    "Tracks are read from TrackMate's XML, GSD, LAMMPS text dumps, and tables with one point in "
    "each row under headings such as track,frame,x,y"
)
_LABELS = ("track", "movie", "type", "unit")
_NO_LABEL = ("none", "nan", "untracked")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):(\d\d):(\d\d(?:[.,]\d+)?)")


class _Words:
    """Numbers for the cells that may hold text: names of tracks, and times of day."""

    def __init__(self) -> None:
        self.codes: dict[str, float] = {}
        self.saw_clock = False

    def label(self, word: str) -> float:
        if word.lower() in _NO_LABEL:
            return math.nan
        return self.codes.setdefault(" ".join(word.split()), -1e15 + len(self.codes))

    def seconds(self, word: str) -> float:
        if found := _CLOCK.fullmatch(word):
            parts = [float((part or "0").replace(",", ".")) for part in found.groups()]
            self.saw_clock = True
            return float(np.dot(parts, [86400, 3600, 60, 1]))
        try:
            moment = datetime.fromisoformat(word)
        except ValueError:
            if not re.search(r"\d", word):  # a heading, repeated where two files were joined
                return math.nan
            raise InputError(f"the time {quoted(word)} is not a number or h:mm:ss") from None
        self.saw_clock = True
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    def readers(self, places: Mapping[str, int]) -> dict[int, Callable[[str], float]]:
        readers = {places[role]: self.label for role in _LABELS if role in places}
        return readers | ({places["time"]: self.seconds} if "time" in places else {})

    def rows(
        self, form: str, columns: dict[str, Floats], texts: Sequence[str], places: Mapping[str, int]
    ) -> Rows:
        headings = {role: texts[place] or f"column {place + 1}" for role, place in places.items()}
        units = {role: name_and_unit(heading)[1] for role, heading in headings.items()}
        units |= {"time": "s"} if self.saw_clock else {}
        names = {code: word for word, code in self.codes.items()}
        rows = Rows(form, columns, headings, units, words=dict.fromkeys(_LABELS, names))
        if "unit" in columns:
            _take_unit(rows)
        # scikit-image counts from the axis of the rows.
        if (
            re.fullmatch(r"centroid\W?0", headings.get("y", ""))
            and headings.get("angle") == "orientation"
        ):
            rows.angle_from = "y+x"
        return rows


def _take_unit(rows: Rows) -> None:
    """Some programs, such as Imaris, repeat the unit of length in every row."""
    codes = np.unique(rows.columns.pop("unit")).tolist()
    words = [word for code in codes if (word := rows.words["unit"].get(code))]
    scales = {scale_named("length", word) for word in words}
    if not any(scales):
        return
    if len(scales) > 1:
        units = ", ".join(quoted(word) for word in words[:5])
        raise InputError(f"its rows have different units in {rows.named('unit')}: {units}")
    rows.units |= {x: rows.units[x] or words[0] for x in "xyz" if x in rows.units}


def _is_plain(
    headings: Sequence[str], places: Mapping[str, int], chosen: Mapping[str, str]
) -> bool:
    """One track, with a frame in each row. A column that is not understood might be its clock."""
    if places.keys() & {*CLOCKS, "track", "movie"}:
        return False
    others = [word for place, word in enumerate(headings) if word and place not in places.values()]
    return not others or chosen.get("frame", "").lower() == "none"


def _count_frames(rows: Rows, lines: Floats) -> None:
    """An empty row is a gap, unless there is one after every row."""
    rows.columns["frame"] = (lines - lines[:1]) / np.diff(lines).min(initial=np.inf).clip(1, 2)
    rows.headings["frame"] = "row"
    rows.understood.append("No column holds the time, so each row is the next frame.")
    if gaps := int((np.diff(rows.columns["frame"]) > 1).sum()):
        rows.warnings.add(
            Code.ROWS_LEFT_OUT,
            f"Rows without numbers, in {counted(gaps, 'place')}, count as frames where the "
            "particle was lost. If they part one track from the next, name the tracks in a column.",
        )
    x = rows.columns["x" if "x" in rows.columns else "x1"]
    x = x[np.isfinite(x)]
    if len(x) > 10 and np.median(np.abs(np.diff(x))) > 0.7 * np.median(
        np.abs(x - np.roll(x, len(x) // 2))
    ):
        rows.warnings.add(
            Code.DOUBTFUL_AXIS,
            "A row is hardly nearer to the next than to any other. Are they one track, in order?",
        )


def heading_row(table: Columns, chosen: Mapping[str, str]) -> int | None:
    """Of the rows above the numbers, the first that names the positions."""
    for index, headings in enumerate([table.headings, *table.subheadings]):
        try:
            if has_positions(find_columns(headings, chosen)):
                return index
        except InputError:
            if "x" in (name_and_unit(heading)[0][:1] for heading in headings):
                return index  # reading it will raise the same
    return None


def from_table(table: Columns, chosen: Mapping[str, str]) -> Rows:
    headings, *below = [table.headings, *table.subheadings][heading_row(table, chosen) or 0 :]
    places, words = _places(headings, chosen), _Words()
    plain = _is_plain(headings, places, chosen)
    found = table.read(list(places.values()), words.readers(places), with_lines=plain)
    rows = words.rows("A table", dict(zip(places, found, strict=False)), headings, places)
    if plain:
        _count_frames(rows, found[-1])
    # TrackMate repeats the headings twice in other words, and then gives the units.
    for texts in below:
        given = {role: texts[place].strip("()[] ") for role, place in places.items()}
        if not has_positions(find_columns(list(dict.fromkeys(given.values())), {})):
            rows.units = given | {role: unit for role, unit in rows.units.items() if unit}
    return rows


def _places(headings: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    places = find_columns(headings, chosen)
    if not has_positions(places):
        seen = ", ".join(quoted(heading) for heading in headings[:20] if heading) or "none"
        raise Question(
            f"no columns are headed x and y (its headings: {seen}). {READABLE}",
            "columns",
            ["such as track=1,frame=2,x=3,y=4"],
        )
    return places


def from_dataframe(frame: Any, chosen: Mapping[str, str]) -> Rows:
    check_rows(len(frame), MAX_ROWS)
    series = [frame.iloc[:, place] for place in range(frame.shape[1])]
    series += [  # trackpy leaves the frame in the index, and often in a column too
        frame.index.get_level_values(name)
        for name in frame.index.names
        if name is not None and name not in frame.columns
    ]
    headings = [values.name if isinstance(values.name, str) else "" for values in series]
    places, words = _places(headings, chosen), _Words()
    readers = words.readers(places)

    def numbers(place: int) -> Floats:
        values = series[place]
        if values.dtype.kind in "mM":
            words.saw_clock = True
            return np.array((values - values.min()) / np.timedelta64(1, "s"), float)
        if values.dtype.kind in "fiub":
            return values.to_numpy(float, copy=True, na_value=np.nan)
        codes, distinct = values.factorize()
        cells = [read_cell(str(word), ".") for word in distinct]
        if place not in readers and (text := [cell for cell in cells if isinstance(cell, str)]):
            raise InputError(f"in {quoted(headings[place])}, {quoted(text[0])} is not a number")
        read = [readers[place](cell) if isinstance(cell, str) else cell for cell in cells]
        return np.array([*read, None], float)[codes]

    columns = {role: numbers(place) for role, place in places.items()}
    rows = words.rows("A DataFrame", columns, headings, places)
    if _is_plain(headings, places, chosen):
        _count_frames(rows, np.arange(len(frame), dtype=float))
    return rows
