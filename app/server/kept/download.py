"""A kept run's files, for its owner. They go out piece by piece, as fast as they are taken."""

import asyncio
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from typing import Any
from urllib.parse import quote

from bokeh.server.views.auth_request_handler import AuthRequestHandler
from tornado.web import HTTPError, authenticated

from needles.errors import InputError
from needles.export.table import run_csv, summary_csv
from needles.runs.runfile import read_results

from ..identity import identify
from ..pages import message_page
from .keeper import keeper
from .record import ID_PATTERN, RECORD_FILE, Record

DOWNLOAD_ROUTE = rf"/runs/({ID_PATTERN})\.(h5|zip|csv)"
_PIECE_BYTES = 2**18
_MOST_AT_ONCE = 4  # for each visitor
_SECONDS_FOR_A_PIECE = 120


class DownloadHandler(AuthRequestHandler):
    _going: Counter[str] = Counter()  # noqa: RUF012

    def initialize(self, **_: object) -> None:
        pass

    @authenticated
    async def get(self, record_id: str, kind: str) -> None:
        owner = identify(self).key
        self._going[owner] += 1
        try:
            if self._going[owner] > _MOST_AT_ONCE:
                raise HTTPError(429)
            record = keeper().find(owner, record_id)
            await self._send(record, kind)
        except InputError as error:
            self.set_status(404)
            reason = re.sub(r"\S*/", "", str(error))  # the server's folders are its own business
            self.write(message_page("Nothing to download", reason))
        except OSError:  # the browser has gone or stalled, or the run was deleted meanwhile
            connection: Any = self.request.connection
            connection.close()
        finally:
            self._going -= Counter([owner])

    async def _send(self, record: Record, kind: str) -> None:
        with closing(_pieces(record, kind)) as pieces:
            piece = await asyncio.to_thread(next, pieces, None)
            name = f"{file_stem(record.name)}.{kind}"
            self.set_header("Content-Disposition", f"attachment; filename*=UTF-8''{quote(name)}")
            self.set_header("Content-Type", "application/octet-stream")
            self.set_header("Cache-Control", "no-store")
            while piece is not None:
                self.write(piece)
                await asyncio.wait_for(self.flush(), _SECONDS_FOR_A_PIECE)
                piece = await asyncio.to_thread(next, pieces, None)


def file_stem(name: str) -> str:
    """Safe on any system: no folder, no leading dot or dash, and no device of Windows."""
    stem = re.sub(r"[^\w+=,-]+", "_", name).encode()[:120].decode(errors="ignore").strip("_-")
    return f"run_{stem}" if re.fullmatch(r"(?i)|con|prn|aux|nul|(com|lpt)\d", stem) else stem


def named_table(name: str, table: str) -> str:
    """With the name as a last column. A spreadsheet takes a leading apostrophe to mean text."""
    cell = f"'{name}" if name[0] in "=+-@" else name
    cell = re.sub(r';(?=[\s"]*[=+@-])', ";'", cell)  # some split at semicolons
    header, *rows = csv.reader(io.StringIO(table))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([[*header, "name"], *([*row, cell] for row in rows)])
    return text.getvalue()


def _pieces(record: Record, kind: str) -> Any:
    paths = [path for point in record.points if (path := record.path_of(point)).exists()]
    if not paths or (kind == "h5" and record.is_sweep):
        raise InputError("There is no such file yet.")
    if kind == "csv":
        snapshots = [read_results(path).snapshot for path in paths]
        table = summary_csv(snapshots) if record.is_sweep else run_csv(snapshots[0])
        yield named_table(record.name, table).encode()
    elif kind == "h5":
        with paths[0].open("rb") as file:  # a checkpoint replaces the path, not this file
            yield from iter(lambda: file.read(_PIECE_BYTES), b"")
    else:
        yield from _archive(record)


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
            with path.open("rb") as file, archive.open(member, "w") as packed:
                while piece := file.read(_PIECE_BYTES):
                    packed.write(piece)
                    yield pipe.fetch()
    yield pipe.fetch()
