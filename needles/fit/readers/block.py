"""Finds the block of numbers in a table, with its headings, among titles, comments and gaps."""

import math
import re
from collections import Counter
from collections.abc import Set
from typing import NamedTuple, TypeVar

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...reading.cells import Cell, cell_at
from ...reading.contents import Row, Table
from ...reading.limits import check_cells
from ...reading.options import not_a_number
from ...reading.units import Scale, scale_named
from .labels import Label, read_label
from .titles import read_titles

_T = TypeVar("_T")
_SUMMARY = re.compile(
    r"(?:grand )?(?:totals?|sum|mean|average|median|std|min|max)\W*", re.IGNORECASE
)


class Block(NamedTuple):
    name: str
    numbers: Floats
    headings: list[str]  # one for each column, or none
    labels: list[Label]
    title: Label  # the units that the rows above the headings state
    notices: list[str]


def find_block(table: Table) -> Block | None:
    """None if the table holds no numbers."""
    rows = [row for row in table.rows if any(cell is not None for cell in row.cells)]
    filled = [row for row in rows if not row.comment and _count(row, float)]
    if not filled:
        return None
    if len(filled) == 1 and isinstance(name := filled[0].cells[0], str):
        if _count(filled[0], str) > 1:
            return None
        vector = _numbers([Row(0, filled[0].cells[1:])], len(filled[0].cells) - 1)
        return Block(table.name, vector.T, [name], [read_label(name)], Label(), [])

    text_columns = _text_columns(filled)
    least = 2 if sum(_count(row, float) > 1 for row in filled) > len(filled) / 2 else 1
    data = [row for row in filled if _is_data(row, text_columns, least)]
    # "t, 0.5, 1.0" heads a column of "t = …" labels, and is not one of its rows.
    if 0 in text_columns and data and (last := _label(data[-1].cells[0])).axes and last.number:
        data = [row for row in data if not _label(row.cells[0]).axis]
    if not data:
        return None
    start = rows.index(data[0])
    above = rows[:start]
    body, notices = _body(rows[start:], above, text_columns)
    width = max(len(row.cells) for row in body)
    check_cells(width * (len(body) + (table.bulk.lines if table.bulk else 0)))
    if table.unterminated and body[-1] is rows[-1]:
        _check_last_row(body)

    numbers = _numbers(body, width)
    used = np.flatnonzero(
        [any(cell_at(row.cells, i) is not None for row in body) for i in range(width)]
    )
    cells, titles = _headings(above, used, text_columns)
    if not cells and len(body) > 2 and len(body[0].cells) + 1 == len(body[1].cells) == width:
        numbers[0] = np.roll(numbers[0], 1)  # a first row of axis values, without a corner cell
    columns = range(used[0], used[-1] + 1)
    headings = [_text(cell_at(cells, i)) for i in columns] if cells else []
    labels = [_label(cell_at(cells, i)) for i in columns] if cells else []
    headed = {label.axis for i, label in enumerate(labels, used[0]) if i not in text_columns}
    labelled = _read_text_columns(body, text_columns, numbers, headed)
    if labels:
        for index, label in labelled.items():
            column = index - used[0]
            labels[column] = _under(labels[column], label, headings[column])
    if table.bulk:
        readers = {i: _label_number if i in labelled else _no_number for i in text_columns}
        middle = table.bulk.read(range(width), width, readers, [row.cells for row in above[-3:]])
        place = sum(row.line < table.bulk.first_line for row in body)
        numbers = np.concatenate([numbers[:place], np.column_stack(middle), numbers[place:]])
    numbers = numbers[:, used[0] : used[-1] + 1]
    lines = [" ".join(map(_text, row.cells))[:300] for row in titles[-200:]]
    return Block(table.name, numbers, headings, labels, read_titles(lines), notices)


def _count(row: Row, kind: type) -> int:
    return sum(isinstance(cell, kind) for cell in row.cells)


def _text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else cell or ""


def _label(cell: Cell) -> Label:
    return Label(number=cell) if isinstance(cell, float) else read_label(cell or "")


def _label_number(cell: str) -> float:
    return math.nan if (number := read_label(cell).number) is None else number


def _no_number(_: str) -> float:
    return math.nan


def _text_columns(rows: list[Row]) -> set[int]:
    """Columns of words, such as a sample's name or remarks, or of labels such as "q = 0.5"."""
    sample = rows[-200:]
    counts = Counter(i for row in sample for i, c in enumerate(row.cells) if isinstance(c, str))
    numeric = {i for row in rows for i, cell in enumerate(row.cells) if isinstance(cell, float)}
    remarks = set(range(min(numeric), max(len(row.cells) for row in rows))) - numeric
    return remarks | {i for i, count in counts.items() if count > max(2, 0.7 * len(sample))}


def _stray_text(row: Row, text_columns: set[int]) -> str | None:
    for index, cell in enumerate(row.cells):
        if isinstance(cell, str) and index not in text_columns:
            return cell
    return None


def _is_data(row: Row, text_columns: set[int], least: int) -> bool:
    return _stray_text(row, text_columns) is None and _count(row, float) >= least


def _body(rows: list[Row], above: list[Row], text_columns: set[int]) -> tuple[list[Row], list[str]]:
    """The rows of numbers, without comments, repeated headings and notes at the end."""
    rows = [row for row in rows if not row.comment]
    summaries = {row.line for row in rows[-6:] if _is_summary(row, rows[:-6] or rows[:1])}
    filled = (i for i, row in enumerate(rows) if _is_data(row, text_columns, 1))
    end = max(i for i in filled if rows[i].line not in summaries) + 1
    # Just after the data, a row with one bad cell is more likely a slip than a note.
    if end < len(rows) and _count(rows[end], float) > 1 and isinstance(rows[end].cells[0], float):
        end += 1
    repeats = [row.cells for row in above[-3:]]
    body = [row for row in rows[:end] if row.cells not in repeats]
    for row in body:
        if (word := _stray_text(row, text_columns)) is not None:
            raise not_a_number(row.line, word)
    notes = rows[end:]
    return body, [f"Skipped the text from line {notes[0].line} on."] if notes else []


def _is_summary(row: Row, earlier: list[Row]) -> bool:
    """Such as a row of totals, under a column of names."""
    words = (cell for cell in row.cells if isinstance(cell, str) and _SUMMARY.fullmatch(cell))
    return any(all(word not in other.cells for other in earlier) for word in words)


def _check_last_row(body: list[Row]) -> None:
    widths = {len(row.cells) for row in body[1:-1]}
    if len(widths) == 1 and len(body[-1].cells) < (width := widths.pop()):
        raise InputError(
            f"line {body[-1].line} stops after {len(body[-1].cells)} of {width} cells: "
            "the file is truncated"
        )


def _numbers(rows: list[Row], width: int) -> Floats:
    numbers = np.full((len(rows), width), np.nan)
    for target, row in zip(numbers, rows, strict=True):
        target[: len(row.cells)] = [c if isinstance(c, float) else math.nan for c in row.cells]
    return numbers


def _read_text_columns(
    body: list[Row], columns: set[int], numbers: Floats, headed: set[str | None]
) -> dict[int, Label]:
    """Fills `numbers` from columns of labels such as "q = 0.5" or "20 ms", and names those.

    Where an axis is `headed` in a column of numbers, "2 h" is only the name of a sample.
    """
    named = {}
    for index in columns:
        labels = [_label(cell_at(row.cells, index)) for row in body]
        names = {label._replace(number=None) for label in labels if label.number is not None}
        if len(names) == 1 and (name := names.pop()).axis not in {None, *headed}:
            numbers[:, index] = [np.nan if x.number is None else x.number for x in labels]
            named[index] = name
    return named


def _under(top: Label, cells: Label, heading: str) -> Label:
    """The label of a column whose cells and heading may each state a unit."""
    axis = cells.axes[0]
    own, stated = cells.scale(axis), top.scale(axis)
    if own == Scale():
        return cells.scaled(axis, stated)
    return cells if stated in (own, Scale()) else cells.scaled(axis, own._replace(doubt=heading))


def _headings(
    above: list[Row], used: np.ndarray, text_columns: set[int]
) -> tuple[list[Cell], list[Row]]:
    """The cells that head the used columns, joined with a row of units, and the other rows."""
    if stacked := _stacked(above[-2:]):
        return stacked, [row for row in above if row.cells[1:] != stacked[1:]]
    units: list[Cell] = []
    for position in range(len(above) - 1, max(len(above) - 30, -1), -1):
        row = above[position]
        words = [cell for cell in row.cells if isinstance(cell, str)]
        numeric = any(isinstance(cell, float) and math.isfinite(cell) for cell in row.cells)
        if not units and position and not numeric and _are_units(words):
            units = [cell if isinstance(cell, str) else None for cell in row.cells]
            continue
        cells = row.cells
        if len(cells) == used[-1] and _label(cells[0]).number is not None:
            cells = [None, *cells]  # no corner cell
        covered = sum(cell_at(cells, i) is not None for i in used)
        fits = covered >= max(min(2, used.size), used.size - 1, 1) or covered > max(
            2, used.size / 2
        )
        names = [_label(cell) for cell in cells]
        if fits and (not row.comment or len(cells) <= used[-1] + 1 or any(n.axis for n in names)):
            _check_not_data(row, above[position - 1] if position else None, text_columns)
            joined = [
                f"{_text(cell)} ({_text(unit).strip('()[]')})" if unit and cell else cell
                for cell, unit in ((c, cell_at(units, i)) for i, c in enumerate(cells))
            ]
            return joined, above[:position] + above[position + 1 :]
    return [], above


def _stacked(rows: list[Row]) -> list[Cell] | None:
    """One row of headings from two, such as "q, 0.5, 1" and "lag, g2, g2" in either order."""
    if len(rows) < 2 or {_label(row.cells[0]).axis for row in rows} != {"q", "t"}:
        return None
    names, values = sorted(rows, key=lambda row: _count(row, float))
    if _count(names, float) or _count(values, float) < 2 or _count(values, str) > 1:
        return None
    if names is rows[0] and _count(names, str) == 1:  # a title, such as "q in 1/µm"
        return None
    return [f"{names.cells[0]} \\ {values.cells[0]}", *values.cells[1:]]


def _check_not_data(row: Row, before: Row | None, text_columns: set[int]) -> None:
    """A slip in the first row of numbers must not turn that row into headings."""
    if _count(row, float) < 2 or row.comment:
        return
    headed = before is not None and sum(bool(_label(c).axes) for c in before.cells) > 1
    for index, word in enumerate(row.cells):
        if isinstance(word, str) and index not in text_columns and not _label(word).axes:
            digits = sum(character in "0123456789.,-" for character in word)
            if headed or digits > len(word) / 2:
                raise not_a_number(row.line, word)


def _are_units(words: list[str]) -> bool:
    names_axis = any(word.casefold() in ("q", "k", "t", "lag", "time", "tau") for word in words)
    return not names_axis and any(_is_unit(word) for word in words if word != "Fs")


def _is_unit(word: str) -> bool:
    angle = word.strip("()[]").casefold() in ("°", "deg", "degrees")
    return angle or bool(scale_named("q", word) or scale_named("t", word))


def only(values: Set[_T | None]) -> _T | None:
    """The one value that is not None, if there is exactly one."""
    known = [value for value in values if value is not None]
    return known[0] if len(known) == 1 else None
