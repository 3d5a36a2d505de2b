"""The one way that a file moves between a browser and the server: over HTTP, piece by piece.

A page arranges a transfer over its websocket, and is told an address that nobody can guess.
"""

import asyncio
import re
import secrets
import shutil
import tempfile
import weakref
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from bokeh.server.views.auth_request_handler import AuthRequestHandler
from tornado.web import HTTPError, authenticated

from needles.errors import InputError

from . import resources, startup, visits
from .addresses import RelativeRedirects
from .hosts import KnownHostsOnly
from .identity import identify

PIECE_BYTES = 10**6  # nginx refuses a request of more than 1 MiB unless it is told otherwise
_COPIES = 3  # of an upload in memory, as it is read
_MOST_AT_ONCE = 4  # downloads, for each visitor
_SECONDS_OF_SILENCE = 120  # a hidden tab's timers may fire only once a minute


class File(NamedTuple):
    name: str
    contents: bytes


class Transfer:
    """Reserves `size` bytes while it exists. Its address lasts until it is over, or lies unused."""

    def __init__(self, size: int) -> None:
        resources.memory().reserve(self, size)
        self.visit, self._secret = visits.current(), secrets.token_hex(16)
        self.address = f"files/{self._secret}"
        self._timer: asyncio.TimerHandle | None = None
        _open[self._secret] = self
        self.prolong()

    def prolong(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = visits.lobby().loop.call_later(_SECONDS_OF_SILENCE, self.end)

    def end(self) -> None:
        if self._timer:
            self._timer.cancel()
        _open.pop(self._secret, None)


_open: dict[str, Transfer] = {}


class Outgoing(Transfer):
    def __init__(self, file: File) -> None:
        super().__init__(len(file.contents))
        self.file = file


class Upload(NamedTuple):
    """A temporary file, which lasts while this is referred to and its page is open."""

    name: str  # as the visitor calls it: plain text, and never part of a path
    path: Path
    transfer: Transfer


class Incoming(Transfer):
    """Files of known names and sizes, whose bytes arrive end to end."""

    def __init__(
        self, files: Sequence[tuple[str, int]], on_files: Callable[[list[Upload]], object]
    ) -> None:
        self._files, self._on_files = files, on_files
        self._size, self._received = sum(size for _, size in files), 0
        try:
            self._folder = Path(tempfile.mkdtemp(prefix="needles-"))
        except OSError as error:
            raise InputError(f"The server cannot store the upload: {error.strerror}.") from error
        remove = weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        super().__init__(_COPIES * self._size)
        self.visit.on_close.append(remove)

    def take(self, position: str, piece: bytes) -> None:
        if position != str(self._received) or self._received + len(piece) > self._size:
            raise InputError("The upload was damaged on its way.")
        uploads, start = [], -self._received  # of each file, counted from that of the piece
        for number, (name, size) in enumerate(self._files):
            uploads.append(Upload(name, self._folder / str(number), self))
            if start + size >= 0 and start <= len(piece):
                _append(uploads[-1].path, piece[max(start, 0) : start + size])
            start += size
        self._received += len(piece)
        if self._received == self._size:
            self.end()
            self.visit.call(self._on_files, uploads)


def _append(path: Path, data: bytes) -> None:
    try:
        with path.open("ab") as file:
            file.write(data)
    except OSError as error:
        raise InputError(f"The server cannot store the upload: {error.strerror}.") from error


class _Sender(KnownHostsOnly, RelativeRedirects, AuthRequestHandler):
    _going: Counter[str] = Counter()  # noqa: RUF012

    async def find(self, *address: str) -> tuple[str, Iterator[bytes]]:
        """The file's name and its pieces, which are made in a thread as fast as they are taken."""
        raise NotImplementedError

    @authenticated
    def head(self, *address: str) -> None:
        """A page asks this first, since a browser would save the login page as the file."""
        self.set_header("Cache-Control", "no-store")

    @authenticated
    async def get(self, *address: str) -> None:
        owner = identify(self).key
        self._going[owner] += 1
        try:
            if self._going[owner] > _MOST_AT_ONCE:
                raise HTTPError(429)
            await self._send(*await self.find(*address))
        except InputError as error:
            reason = re.sub(r"\S*[/\\]", "", str(error))  # the server's folders are its own affair
            self.refuse(404, "Nothing to download", reason)
        except OSError:  # the browser has gone or stalled, or the run was deleted meanwhile
            connection: Any = self.request.connection
            connection.close()
        finally:
            self._going -= Counter([owner])

    async def _send(self, name: str, pieces: Iterator[bytes]) -> None:
        thread = ThreadPoolExecutor(1, "download")  # slow ones would use up a shared pool
        next_piece = partial(asyncio.get_running_loop().run_in_executor, thread, next, pieces, None)
        try:
            piece = await next_piece()
            self.set_header("Content-Disposition", f"attachment; filename*=UTF-8''{quote(name)}")
            self.set_header("Content-Type", "application/octet-stream")
            self.set_header("Cache-Control", "no-store")
            while piece is not None:
                self.write(piece)
                await asyncio.wait_for(self.flush(), _SECONDS_OF_SILENCE)
                piece = await next_piece()
        finally:
            thread.shutdown(wait=False)


class PageFiles(_Sender):
    ROUTE = "/files/([0-9a-f]{32})"

    def check_xsrf_cookie(self) -> None:
        """The address is such a secret already."""

    def _transfer(self, secret: str, kind: type) -> Any:
        found = _open.get(secret)
        if found and isinstance(found, kind) and found.visit.is_open_to(identify(self)):
            found.prolong()
            return found
        raise InputError("This transfer has expired: start it again on the page.")

    async def find(self, *address: str) -> tuple[str, Iterator[bytes]]:
        outgoing = self._transfer(address[0], Outgoing)
        outgoing.end()
        starts = range(0, len(outgoing.file.contents), PIECE_BYTES)
        return outgoing.file.name, (outgoing.file.contents[at : at + PIECE_BYTES] for at in starts)

    @authenticated
    def put(self, secret: str) -> None:
        try:
            self._transfer(secret, Incoming).take(self.get_argument("at", ""), self.request.body)
        except InputError as error:
            self.set_status(409)
            self.write({"error": str(error)})


class KeptFiles(_Sender):
    ROUTE = r"/runs/([0-9a-f]{16})\.(h5|zip|csv)"

    async def find(self, *address: str) -> tuple[str, Iterator[bytes]]:
        await asyncio.shield(asyncio.wrap_future(startup.pages))
        files = await asyncio.to_thread(import_module, ".kept.files", __package__)
        return files.kept_file(identify(self).key, *address)
