"""A table of named columns, of any length, from text or from a workbook."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .bulk import TextReaders, opened
from .cells import Cell, cell_at
from .contents import Row, Table
from .formats import START_BYTES, Format, OtherFormat, format_of, refusing_damage
from .limits import MAX_BYTES, check_bytes, check_rows
from .options import not_a_number
from .text import read_text
from .workbook import is_workbook, read_workbook


@dataclass(frozen=True)
class Columns:
    name: str
    headings: list[str]  # one for each column; all empty if the table has none
    subheadings: list[list[str]]  # the rows between the headings and the numbers, such as units
    _table: Table
    _body: list[Row]
    _repeats: list[list[Cell]]

    def read(
        self, columns: Sequence[int], readers: TextReaders, *, with_lines: bool = False
    ) -> list[Floats]:
        """One array for each of `columns`, with NaN for blanks. Rows of only blanks are dropped.

        Text is refused with its line, except in those of the columns that have `readers`.
        `with_lines` adds the number of each row's line as a last array.
        """
        bulk = self._table.bulk
        place = sum(row.line < bulk.first_line for row in self._body) if bulk else len(self._body)
        head = _numbers(self._body[:place], columns, readers, with_lines)
        if not bulk:
            return list(head)
        found = bulk.read(
            columns, len(self.headings), readers, self._repeats, with_lines=with_lines
        )
        for index, tail in enumerate(_numbers(self._body[place:], columns, readers, with_lines)):
            found[index] = np.concatenate([head[index], found[index], tail])
        return found

    def check_widths(self) -> None:
        """In a text, one cell too many or too few would put the rest under other headings."""
        named = max((place + 1 for place, word in enumerate(self.headings) if word), default=0)
        usual = int(np.median([len(row.cells) for row in self._body]))
        for row in self._body:
            beyond = named and any(cell is not None for cell in row.cells[named:])
            if beyond or len(row.cells) < max(named, usual):
                raise InputError(
                    f"line {row.line} has {len(row.cells)} cells, for {named or usual} columns"
                )


def open_columns(name: str, data: bytes | Path, max_rows: int) -> list[Columns]:
    """The table in a text, or those in a workbook's sheets. A path is never read all at once."""
    with opened(data) as stream:
        start, contents = stream.read(START_BYTES), []
        if (found := format_of(start)) is Format.TEXT:
            contents = [read_text(name, data, max_rows)]
        elif found is Format.ZIP:
            check_bytes(len(whole := start + stream.read(MAX_BYTES)), "it")
            with refusing_damage(found):
                contents = read_workbook(name, whole) if is_workbook(whole) else []
    tables = [_columns(table, max_rows) for table in contents]
    if not any(tables):
        raise OtherFormat(
            "it holds no table of numbers"
            if found is Format.TEXT or contents
            else f"it is {found} file, and holds no table of numbers"
        )
    return [table for table in tables if table]


def _columns(table: Table, max_rows: int) -> Columns | None:
    rows = [row for row in table.rows if any(cell is not None for cell in row.cells)]
    data = [index for index, row in enumerate(rows) if _is_data(row)]
    if not data:
        return None
    # A setting above the table, such as "pixel size, 0.1, 0.1", is narrower than the table.
    typical = np.median([_filled(rows[index]) for index in data])
    named = [i for i, row in enumerate(rows[: data[-1]]) if _is_heading(row, typical)]
    first = next(i for i in data if i > named[0]) if named and named[0] < data[0] + 50 else data[0]
    named = [index for index in named if index < first]
    while named and _is_gappy(rows[first - 1]):
        first -= 1
    plain = [index for index in named if not rows[index].comment]
    top = plain[-1] if plain else named[-1] if named else first
    while top - 1 in plain:
        top -= 1

    repeats = [row.cells for row in rows[top:first]]
    body = [r for r in rows[first : data[-1] + 1] if not r.comment and r.cells not in repeats]
    check_rows(len(body) + (table.bulk.lines if table.bulk else 0), max_rows)
    widths = {len(row.cells) for row in body[:-1]}
    if table.unterminated and len(widths) == 1 and len(body[-1].cells) < max(widths):
        raise InputError(f"line {body[-1].line} stops short: the file is truncated")
    width = max(len(row.cells) for row in [*body, *rows[top:first]])
    words = [_words(row, width) for row in rows[top:first]] or [[""] * width]
    if top < first and widths == {len(rows[top].cells) - 1} and words[0][0].endswith(":"):
        words[0] = [*words[0][1:], ""]  # as in "# columns: id t x y"
    ends_filled = any(row.cells[-1] is not None for row in body)
    if top < first and widths == {width} and len(rows[top].cells) == width - 1 and ends_filled:
        words[0] = ["", *words[0][:-1]]  # R writes no heading over its row names
    return Columns(table.name, words[0], words[1:], table, body, repeats)


def _filled(row: Row) -> int:
    return sum(cell is not None for cell in row.cells)


def _is_data(row: Row) -> bool:
    return not row.comment and sum(_is_number(cell) for cell in row.cells) >= 2


def _is_gappy(row: Row) -> bool:
    """A row of data that has lost all numbers but one, as against a row of units."""
    texts = sum(isinstance(cell, str) for cell in row.cells)
    return not row.comment and any(map(_is_number, row.cells)) and texts <= 1


def _is_heading(row: Row, typical: float) -> bool:
    return not any(map(_is_number, row.cells)) and _filled(row) >= max(2, 0.6 * typical)


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) and not math.isnan(cell)


def _words(row: Row, width: int) -> list[str]:
    words = [c if isinstance(c, str) else f"{c:.12g}" if _is_number(c) else "" for c in row.cells]
    return words + [""] * (width - len(words))


def _numbers(
    rows: list[Row], columns: Sequence[int], readers: TextReaders, with_lines: bool
) -> Floats:
    def number(row: Row, index: int) -> float | None:
        cell = cell_at(row.cells, index)
        if isinstance(cell, str) and index not in readers:
            raise not_a_number(row.line, cell)
        return readers[index](cell) if isinstance(cell, str) else cell

    numbers = np.array([[number(row, index) for index in columns] for row in rows], dtype=float)
    numbers = numbers.reshape(len(rows), len(columns))
    filled = ~np.isnan(numbers).all(axis=1)
    if with_lines:
        numbers = np.column_stack([numbers, [row.line for row in rows]])
    return numbers[filled].T
