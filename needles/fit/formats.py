"""Tells a file's format from its first bytes, whatever it is called, and opens it."""

from collections.abc import Callable, Sequence

from ..errors import InputError
from . import alv, binary, fastddm, runs
from .contents import Array, Points, Source, Table
from .rings import FILM
from .text import read_text, whole_text

START_BYTES = 4096

Content = Table | Array | Points
_Reader = Callable[[str, bytes], Sequence[Content]]


def _read_hdf5(name: str, data: bytes) -> Sequence[Content]:
    return (runs.read_run_file if runs.is_run_file(data) else binary.read_hdf5)(name, data)


_READERS: dict[bytes, tuple[str, _Reader]] = {
    b"PK": ("an xlsx or zip", binary.read_zip),
    b"\x93NUMPY": ("a NumPy", binary.read_npy),
    b"MATLAB 7.3": ("a MATLAB", binary.read_hdf5),
    b"MATLAB 5": ("a MATLAB", binary.read_mat),
    b"CDF\x01": ("a NetCDF", binary.read_classic_netcdf),
    b"CDF\x02": ("a NetCDF", binary.read_classic_netcdf),
    b"\x89HDF": ("a NetCDF, HDF5 or run", _read_hdf5),
    b"{": ("a JSON", runs.read_run_json),
    **dict.fromkeys(fastddm.MARKS, ("a fastddm", fastddm.read_fastddm)),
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
    (b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"7z\xbc\xaf"): "a compressed archive: unpack it first",
}


def is_text(start: bytes) -> bool:
    """By the first `START_BYTES` of a file. It refuses what no reader takes."""
    if not start.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe") and len(start) < START_BYTES:
        raise InputError("it is empty")
    if start[4:8] == b"ftyp":  # MP4 and QuickTime
        raise InputError(f"it is {FILM}")
    for marks, what in _REFUSED.items():
        if start.startswith(marks):
            raise InputError(f"it is {what}")
    return not start.startswith(tuple(_READERS))


def open_source(source: Source) -> Sequence[Content]:
    if is_text(source.data[:START_BYTES]):
        table = read_text(*source)
        if not table.bulk and alv.is_alv(text := whole_text(source.data)):
            return [alv.read_alv(source.name, text)]
        return [table]
    mark = next(mark for mark in _READERS if source.data.startswith(mark))
    return _read_binary(source, *_READERS[mark])


def _read_binary(source: Source, what: str, reader: _Reader) -> Sequence[Content]:
    try:
        contents = reader(*source)
    except InputError:
        raise
    except Exception as error:  # each library has its own ways to fail on a damaged file
        raise InputError(f"it starts like {what} file, but is truncated or damaged") from error
    if not contents:
        raise InputError("it holds no vector or matrix of real numbers (images are not read)")
    return contents
