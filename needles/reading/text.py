"""Text as people save it, split into rows of cells: encoding, separator and decimal mark."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from .bulk import Bulk, opened
from .cells import COMMENT, decimal_mark, decoded, find_separator, read_cell, split, whole_records
from .contents import Row, Table
from .formats import OtherFormat
from .limits import MAX_POINTS, check_cells, check_rows

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Titles, headings and notes are at the ends, which are read cell by cell: this much of each.
_HEAD_BYTES, _HEAD_LINES, _TAIL_BYTES = 200_000, 40, 20_000
_LINE_BYTES = 5_000_000
_ROW = re.compile(rb"^[^\S\n]*[^\s#%/!]", re.MULTILINE)  # neither blank nor a comment

_Words = tuple[int, list[str], bool]  # a line's number, its cells, and whether it is a comment


def read_text(name: str, data: bytes | Path, max_rows: int | None = None) -> Table:
    """Of a long text, only the ends are parsed here. `max_rows` replaces the limit on cells."""
    with opened(data) as stream:
        data = _as_plain_bytes(stream) or data
    with opened(data) as stream:
        start, end = _middle(stream)
        stream.seek(0)
        head = decoded(stream.read(start))
        if re.search(r"[\x00-\x08\x0e-\x19]", head[:100_000]):
            raise OtherFormat("it is binary data: not text, xlsx, .npy, .mat, NetCDF or a run file")
        skipped, blank = _checked_line_count(stream, end - start, max_rows)
        tail = decoded(stream.read())

    lines = head.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), flags=re.IGNORECASE):
        separator, head = declared[1], head[len(lines[0]) :]
    else:
        separator = find_separator(lines, may_be_one_column=max_rows is None)
    words = [*_words(head, 1, separator), *_words(tail, len(lines) + skipped, separator)]
    decimal = decimal_mark(word for _, cells, comment in words if not comment for word in cells)
    rows = [Row(n, [read_cell(word, decimal) for word in cells], c) for n, cells, c in words]
    if max_rows is None:  # each row of a measurement holds a point or more
        numeric = sum(isinstance(row.cells[-1], float) for row in rows if not row.comment)
        check_rows(skipped - blank + numeric, MAX_POINTS)
    bulk = Bulk(data, start, end, len(lines), skipped, separator, decimal) if skipped else None
    return Table(name, rows, bool((tail or head).rpartition("\n")[2].strip()), bulk)


def whole_text(data: bytes) -> str:
    return decoded(_as_plain_bytes(io.BytesIO(data)) or data)


def all_rows(table: Table) -> list[Row]:
    """With the middle of a long text, cell by cell. That is slow."""
    if not (bulk := table.bulk):
        return table.rows
    middle = [
        Row(number, [read_cell(word, bulk.decimal) for word in cells], comment)
        for line, text in bulk.chunks()
        for number, cells, comment in _words(text, line, bulk.separator)
    ]
    return sorted([*table.rows, *middle], key=lambda row: row.line)


def _as_plain_bytes(stream: BinaryIO) -> bytes | None:
    """The text in UTF-8, unless it can be cut into lines at each byte 10 as it is."""
    head = stream.read(2000)
    encoding = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if not encoding and high_bytes.count(0) > 0.4 * len(head):
            encoding = name
    if not encoding and b"\n" in head + stream.read(_HEAD_BYTES):
        return None
    stream.seek(0)
    data = stream.read()
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            if error.end >= len(data):
                raise InputError("it ends in the middle of a character: it is truncated") from None
            data = data.decode(encoding, errors="replace").encode()
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _middle(stream: BinaryIO) -> tuple[int, int]:
    """Where the lines between the two ends start and stop."""
    head = bytearray(stream.read(_HEAD_BYTES) + stream.readline())
    rows = len(_ROW.findall(head))
    while rows < _HEAD_LINES and len(head) < _LINE_BYTES and (line := stream.readline()):
        head += line
        rows += bool(_ROW.match(line))
    if head.count(b'"') % 2:
        head += stream.readline()
    start, size = stream.tell(), stream.seek(0, io.SEEK_END)
    width = max(map(len, head.split(b"\n")))
    if width > _LINE_BYTES:
        raise InputError(f"a line is longer than the limit of {_LINE_BYTES:,} characters")
    if (end := size - _TAIL_BYTES - 3 * width) <= start:
        return size, size
    stream.seek(end)
    end += len(stream.readline())
    if stream.read().count(b'"') % 2:  # the cut fell into a cell with a line break
        stream.seek(end)
        end += len(stream.readline())
    return start, end


def _checked_line_count(stream: BinaryIO, size: int, max_rows: int | None) -> tuple[int, int]:
    """The lines in the next `size` bytes, and the blank ones. Too many are refused unparsed."""
    lines, blank, marks = 0, 0, dict.fromkeys(b"\t;,|.\n", 0)
    for start in range(0, size, _LINE_BYTES):
        chunk = stream.read(min(_LINE_BYTES, size - start))
        lines += chunk.count(b"\n")
        if max_rows is None:
            blank += chunk.count(b"\n\n") + chunk.count(b"\n\r\n")
            marks = {mark: count + chunk.count(mark) for mark, count in marks.items()}
            check_cells(max(marks.values()))
        else:
            check_rows(lines, max_rows)
    return lines, blank


def _words(text: str, first_line: int, separator: str) -> Iterator[_Words]:
    for number, line in enumerate(whole_records(text, separator).split("\n"), start=first_line):
        if line.strip():
            comment = COMMENT.match(line)
            words = split(line[comment.end() :] if comment else line, separator)
            yield number, words, bool(comment)
