"""Tells a file's format from its first bytes, whatever it is called."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum

from ..errors import InputError

START_BYTES = 4096
FILM = (
    "an image or a film. Films are the job of a DDM program, such as fastddm, PyDDM or cddm: "
    "fit what that saves"
)


class OtherFormat(InputError):
    """A file that is of no kind that can be read. Its first clause says what it is."""


class Format(StrEnum):
    """Each as a message names it."""

    TEXT = "a text"
    ZIP = "an xlsx or zip"
    NUMPY = "a NumPy"
    MATLAB = "a MATLAB"
    CLASSIC_NETCDF = "a NetCDF"
    HDF5 = "a NetCDF, HDF5 or run"
    JSON = "a JSON"
    FASTDDM = "a fastddm"


_MARKS = {
    (b"PK",): Format.ZIP,
    (b"\x93NUMPY",): Format.NUMPY,
    (b"MATLAB 7.3", b"MATLAB 5"): Format.MATLAB,
    (b"CDF\x01", b"CDF\x02"): Format.CLASSIC_NETCDF,
    (b"\x89HDF",): Format.HDF5,
    (b"{",): Format.JSON,
    (b"LL\x16\0", b"LL+\0", b"LLI\0", b"BB\0\x16", b"BB\0+", b"BB\0I"): Format.FASTDDM,
}
_REFUSED = {
    (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+"): f"a TIFF, {FILM}",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"RIFF", b"\x1aE\xdf\xa3"): FILM,
    (b"\xda\xce\xbe\x0a", b"ZISRAWFILE", b"\x70\x00\x00\x00", b"CI,\x00"): FILM,  # microscopes
    (b"{\\rtf", b"<"): "formatted text, HTML or XML: save it as plain text or CSV",
    (b"%PDF",): "a PDF document, not a table of numbers",
    (b"\xd0\xcf\x11\xe0",): "an old or encrypted Office file: save it as xlsx or CSV",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): (
        "a Python pickle, which is never loaded: save the arrays as .npy or CSV"
    ),
}
_COMPRESSED = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd")


def format_of(start: bytes) -> Format:
    """By the first `START_BYTES` of a file. It refuses what no reader takes."""
    if not start.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe") and len(start) < START_BYTES:
        raise InputError("it is empty")
    if start[4:8] == b"ftyp":  # MP4 and QuickTime
        raise OtherFormat(f"it is {FILM}")
    if start.startswith(_COMPRESSED):
        raise InputError("it is a compressed archive: unpack it first")
    for marks, what in _REFUSED.items():
        if start.startswith(marks):
            raise OtherFormat(f"it is {what}")
    return next((found for marks, found in _MARKS.items() if start.startswith(marks)), Format.TEXT)


@contextmanager
def refusing_damage(form: str) -> Iterator[None]:
    """`form` is a `Format`, or is worded like one."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each library has its own ways to fail on a damaged file
        raise InputError(f"it starts like {form} file, but is truncated or damaged") from error
