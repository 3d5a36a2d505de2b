"""The middle of a long text, parsed by pandas a few megabytes at a time."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .cells import COMMENT, Cell, decoded, read_cell, split, whole_records
from .options import not_a_number

# By column: the number that stands for a cell of text. In other columns, text is a mistake.
TextReaders = Mapping[int, Callable[[str], float]]

_CHUNK_BYTES = 4_000_000
_COMMENT_LINE = re.compile(rf"^{COMMENT.pattern}.*", re.MULTILINE)


def opened(data: bytes | Path) -> BinaryIO:
    try:
        return data.open("rb") if isinstance(data, Path) else io.BytesIO(data)
    except OSError as error:
        raise InputError(f"cannot read {data!s}: {error.strerror}") from None


@dataclass(frozen=True)
class Bulk:
    data: bytes | Path
    start: int  # in bytes
    end: int
    first_line: int
    lines: int
    separator: str
    decimal: str

    def chunks(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, each with the number of its first."""
        line = self.first_line
        with opened(self.data) as stream:
            stream.seek(self.start)
            while (left := self.end - stream.tell()) > 0:
                chunk = stream.read(min(_CHUNK_BYTES, left) - 1) + stream.readline()
                if chunk.count(b'"') % 2 and stream.tell() < self.end:
                    chunk += stream.readline()
                if not chunk:
                    raise InputError("it became shorter while it was being read")
                yield line, decoded(chunk)
                line += chunk.count(b"\n")

    def read(
        self,
        columns: Sequence[int],
        width: int,
        readers: TextReaders,
        headings: Sequence[list[Cell]] = (),
        *,
        with_lines: bool = False,
    ) -> list[Floats]:
        """The numbers of these columns, without comments, empty rows and repeated `headings`."""
        found, count = [np.empty(self.lines) for _ in range(len(columns) + with_lines)], 0
        for line, text in self.chunks():
            text = whole_records(text, self.separator)
            if any(mark in text for mark in "#%!/"):
                text = _COMMENT_LINE.sub("", text)
            numbers, strays = self._numbers(self._frame(text, line, width), columns, readers)
            lines = text.split("\n") if strays else []
            for row in sorted(strays):
                words = split(lines[row], self.separator)
                if [read_cell(word, self.decimal) for word in words] not in headings:
                    raise not_a_number(line + row, strays[row])
                numbers[:, row] = np.nan
            filled = ~np.isnan(numbers).all(axis=0)
            if with_lines:
                numbers = np.vstack([numbers, line + np.arange(numbers.shape[1], dtype=float)])
            numbers = numbers[:, filled]
            for target, column in zip(found, numbers, strict=True):
                target[count : count + column.size] = column
            count += numbers.shape[1]
        return [column[:count] for column in found]

    def _numbers(
        self, frame: Any, columns: Sequence[int], readers: TextReaders
    ) -> tuple[Floats, dict[int, str]]:
        """Also gives, by row, the first text that has no reader."""
        numbers = np.empty((len(columns), len(frame)))
        strays: dict[int, str] = {}
        for target, index in zip(numbers, columns, strict=True):
            if frame[index].dtype.kind in "fiu":
                target[:] = frame[index]
                continue
            codes, words = frame[index].factorize()
            cells = [read_cell(str(word), self.decimal) for word in words]
            reader = readers.get(index, lambda _: math.nan)
            values = [reader(cell) if isinstance(cell, str) else cell for cell in cells]
            target[:] = np.array([*values, None], dtype=float)[codes]
            if index not in readers:
                is_text = np.array([*(isinstance(cell, str) for cell in cells), False])
                rows = np.flatnonzero(is_text[codes]).tolist()
                strays = {row: str(cells[codes[row]]) for row in rows} | strays
        return numbers, strays

    def _frame(self, text: str, line: int, width: int) -> Any:
        import pandas as pd

        # A first row of the full width keeps pandas from taking extra cells as an index.
        padded = self.separator.join(["nan"] * width) + "\n" + text
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_NONE):  # a lone quote swallows lines
            try:
                frame = pd.read_csv(
                    io.BytesIO(padded.encode()),
                    sep=r"\s+" if self.separator == " " else self.separator,
                    decimal="." if self.decimal == self.separator else self.decimal,
                    header=None,
                    quoting=quoting,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    low_memory=False,
                )
            except pd.errors.ParserError as error:
                if long := re.search(r"in line (\d+), saw (\d+)", str(error)):
                    raise InputError(
                        f"line {line + int(long[1]) - 2} has {long[2]} cells, and the lines "
                        f"around it {width}"
                    ) from None
            else:
                if len(frame) == padded.count("\n"):
                    return frame.iloc[1:]
        raise InputError(f"the lines from {line} on cannot be split into cells")
