"""A kept run's files, piece by piece."""

import io
import re
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from needles.cautions import Caution, Code
from needles.errors import InputError
from needles.export.table import COLUMNS, Row, csv_text, run_rows, summary
from needles.runs.grid import label
from needles.runs.runfile import read_results

from ..transfers import PIECE_BYTES
from .keeper import keeper
from .record import RECORD_FILE, Record

# Elsewhere a checkpoint replaces the path, and leaves the file that is being sent as it is.
OPEN_FILES_STAY_PUT = sys.platform == "win32"


def kept_file(owner: str, record_id: str, kind: str) -> tuple[str, Iterator[bytes]]:
    record = keeper().find(owner, record_id)
    return f"{file_stem(record.name)}.{kind}", _pieces(record, kind)


def file_stem(name: str) -> str:
    """Safe on any system: no folder, no leading dot or dash, and no device of Windows."""
    stem = re.sub(r"[^\w+=,-]+", "_", name).encode()[:120].decode(errors="ignore").strip("_-")
    return f"run_{stem}" if re.fullmatch(r"(?i)|con|prn|aux|nul|(com|lpt)\d", stem) else stem


def named_table(name: str, columns: Sequence[str], rows: Iterable[Row]) -> str:
    """With the name as a last column. A spreadsheet takes a leading apostrophe to mean text."""
    cell = f"'{name}" if name[0] in "=+-@" else name
    cell = re.sub(r';(?=[\s"]*[=+@-])', ";'", cell)  # some split at semicolons
    return csv_text([*columns, "name"], (row | {"name": cell} for row in rows))


def _pieces(record: Record, kind: str) -> Iterator[bytes]:
    paths = [path for point in record.points if (path := record.path_of(point)).exists()]
    if not paths or (kind == "h5" and record.is_sweep):
        raise InputError("There is no such file yet.")
    if kind == "csv":
        snapshots = [read_results(path).snapshot for path in paths]
        if record.is_sweep:
            gaps = _gaps(record, paths)
            table = named_table(record.name, *summary(snapshots, record.points, gaps))
        else:
            table = named_table(record.name, COLUMNS, run_rows(snapshots[0]))
        yield table.encode()
    elif kind == "h5":
        yield from _read(paths[0])
    else:
        yield from _archive(record)


def _gaps(record: Record, saved: Sequence[Path]) -> list[Caution]:
    """The points that failed, and those that have no row. An unfinished one's own rows say so."""
    names = record.identifying_names
    return [one for one in record.warnings if one.code == Code.FAILED] + [
        Caution(
            Code.UNFINISHED,
            f"{label(point, names)}: unfinished, with no values yet",
        )
        for point, outcome in zip(record.points, record.outcomes, strict=True)
        if record.path_of(point) not in saved and not outcome.error
    ]


def _read(path: Path) -> Iterator[bytes]:
    with ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(path.open("rb"))
        if OPEN_FILES_STAY_PUT:  # a slow download must not hold up a checkpoint
            with file as original:
                file = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(original, file)
            file.seek(0)
        yield from iter(lambda: file.read(PIECE_BYTES), b"")


class _Pipe(io.RawIOBase):
    """Takes what `zipfile` writes, until it is fetched."""

    def __init__(self) -> None:
        self._written = bytearray()

    def write(self, data: Any) -> int:
        self._written += data
        return len(data)

    def fetch(self) -> bytes:
        written, self._written = self._written, bytearray()
        return bytes(written)


def _archive(record: Record) -> Iterator[bytes]:
    pipe = _Pipe()
    paths = [path for path in sorted(record.folder.glob("[!.]*")) if path.name != RECORD_FILE]
    with zipfile.ZipFile(pipe, "w") as archive:
        for path in paths:
            member = zipfile.ZipInfo.from_file(path, f"{file_stem(record.name)}/{path.name}")
            with archive.open(member, "w") as packed:
                for piece in _read(path):
                    packed.write(piece)
                    yield pipe.fetch()
    yield pipe.fetch()
