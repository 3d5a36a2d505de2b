"""The data folder, which one server at a time may use, and its limit."""

import logging
import re
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from needles.errors import InputError
from needles.limits import MB
from needles.storage.atomic import make_folder

from .record import ID_PATTERN, RECORD_FILE, Record

log = logging.getLogger(__name__)


class Store:
    def __init__(self, data: Path, limit: int) -> None:
        self.root, self.limit = data / "runs", limit
        self._lock = FileLock(self.root / ".lock", thread_local=False)

    @property
    def is_open(self) -> bool:
        return self._lock.is_locked

    def open(self) -> list[Record]:
        """Takes the folder for this server, and returns what it holds, oldest first."""
        try:
            make_folder(self.root)
            self._lock.acquire(blocking=False)
        except Timeout as error:
            raise InputError("Another server is using this one's data folder.") from error
        except (OSError, InputError) as error:
            log.warning("NEEDLES_DATA cannot be used: %s", error)
            raise InputError("This server cannot write to its data folder.") from error
        records = []
        for folder in self.root.glob("*/*/"):
            if not re.fullmatch(ID_PATTERN, folder.name):
                continue
            if not (folder / RECORD_FILE).exists():  # killed while it was being made or deleted
                self.remove(folder)
                continue
            try:
                records.append(Record.load(folder))
            except InputError as error:
                log.warning("%s. Its files are left alone.", error)
        return sorted(records, key=lambda record: record.created)

    def close(self) -> None:
        self._lock.release()

    def new_folder(self, owner: str) -> Path:
        return self.root / owner / secrets.token_hex(8)

    def check_room(self, needed: int, promised: int) -> None:
        room = max(0, min(self.limit - promised, shutil.disk_usage(self.root).free))
        if needed > room:
            raise InputError(
                f"This needs up to {needed / MB:,.0f} MB of disk, and the server has"
                f" {room / MB:,.0f} MB left for kept runs. Deleting some makes room."
            )

    def remove(self, folder: Path) -> None:
        shutil.rmtree(folder, ignore_errors=True)


def size_of(folder: Path) -> int:
    size = 0
    for path in folder.glob("[!.]*"):
        with suppress(OSError):
            size += path.stat().st_size
    return size
