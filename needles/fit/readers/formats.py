"""Opens a file of scattering data with the reader of its format."""

from collections.abc import Callable, Sequence

from ...errors import InputError
from ...reading.contents import Source, Table
from ...reading.formats import START_BYTES, Format, format_of, refusing_damage
from ...reading.text import read_text, whole_text
from . import alv, binary, fastddm, runs
from .contents import Array, Points

Content = Table | Array | Points


def _read_hdf5(name: str, data: bytes) -> Sequence[Content]:
    return (runs.read_run_file if runs.is_run_file(data) else binary.read_hdf5)(name, data)


def _read_matlab(name: str, data: bytes) -> Sequence[Content]:
    return (binary.read_hdf5 if data.startswith(b"MATLAB 7.3") else binary.read_mat)(name, data)


_READERS: dict[Format, Callable[[str, bytes], Sequence[Content]]] = {
    Format.ZIP: binary.read_zip,
    Format.NUMPY: binary.read_npy,
    Format.MATLAB: _read_matlab,
    Format.CLASSIC_NETCDF: binary.read_classic_netcdf,
    Format.HDF5: _read_hdf5,
    Format.JSON: runs.read_run_json,
    Format.FASTDDM: fastddm.read_fastddm,
}


def open_source(source: Source) -> Sequence[Content]:
    if (found := format_of(source.data[:START_BYTES])) is Format.TEXT:
        table = read_text(*source)
        if not table.bulk and alv.is_alv(text := whole_text(source.data)):
            return [alv.read_alv(source.name, text)]
        return [table]
    with refusing_damage(found):
        contents = _READERS[found](*source)
    if not contents:
        raise InputError("it holds no vector or matrix of real numbers (images are not read)")
    return contents
