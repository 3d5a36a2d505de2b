"""Files that are either whole or untouched, whenever the process dies or the disk fills up."""

import glob
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError

PATIENCE_SECONDS = 3.0  # with a file that is open elsewhere


class WriteError(InputError):
    """A file could not be written. What was at its path before is still there."""


class InUseError(WriteError):
    """The folder can be written to, but this file cannot be replaced."""


def refuse_overwrite(path: Path, advice: str = "add --force to replace it") -> None:
    if os.path.lexists(path):
        raise InputError(f"{path} already exists: {advice}")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"cannot make the folder {folder}: {error.strerror}") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a path to write to, which takes the place of `path` if the block succeeds."""
    target = Path(os.path.realpath(path))
    partial = target.parent / f"{_prefix(target)}{secrets.token_hex(4)}.partial"
    try:
        if target.exists() and not target.is_file():
            raise WriteError(f"cannot write {path}: it is a folder or a device, not a file")
        partial.touch(exist_ok=False)
        yield partial
        _flush(partial)
        if not _replaced(target, partial):
            raise InUseError(f"cannot write {path}: it is open in another program, or locked")
    except OSError as error:
        reason = error.strerror or error
        if isinstance(error, FileNotFoundError):
            reason = "its folder does not exist"
        raise WriteError(f"cannot write {path}: {reason}") from error
    finally:
        with suppress(OSError):
            partial.unlink()
    with suppress(OSError):  # not every system can flush a folder
        _flush(target.parent)


def write_atomically(path: Path, data: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(data)


def remove_partials(path: Path) -> None:
    """Clears away what a process left behind when it was killed while writing `path`."""
    target = Path(os.path.realpath(path))
    with suppress(OSError):
        for partial in target.parent.glob(f"{glob.escape(_prefix(target))}{'?' * 8}.partial"):
            partial.unlink()


def _replaced(target: Path, partial: Path) -> bool:
    """Windows refuses while anyone reads the target, as a download or a virus scanner does."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        with suppress(PermissionError):
            partial.replace(target)
            return True
        if time.monotonic() >= deadline:
            return False
        time.sleep(0.05)


def _prefix(target: Path) -> str:
    return f".{target.name}."


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
