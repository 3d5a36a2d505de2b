"""A file, and the table of cells that it may hold."""

from typing import NamedTuple

from .bulk import Bulk
from .cells import Cell


class Source(NamedTuple):
    """A file, an upload or pasted text."""

    name: str
    data: bytes


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    comment: bool = False


class Table(NamedTuple):
    """A text file or a sheet, cell by cell."""

    name: str
    rows: list[Row]
    unterminated: bool = False  # the last line has no line break
    bulk: Bulk | None = None  # the middle of a long text, which `rows` leave out
