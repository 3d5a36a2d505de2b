"""Dicts as HDF5 groups, read back by a layout and without trusting the file.

Numbers and text are attributes, arrays are datasets, a list is a group of members named 0, 1, …
and None is left out. Text has a fixed length, since only then does HDF5 put a checksum on it.
"""

import math
import zlib
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..arrays import Floats

LONGEST_LIST = 4096
MOST_CHUNKS = 100_000
_CHUNK_BYTES = 2**22
_FILTERS = [h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_FLETCHER32]
_KINDS = {float: "fiu", int: "iu", bool: "iu", str: "S"}


# The kind of each member of a group: a key of `_KINDS`, `Floats`, `Maybe`, `ListOf` or a layout.
Layout = dict[str, Any]


class Maybe(NamedTuple):
    """A member that may be absent."""

    kind: Any
    default: Any = None


class ListOf(NamedTuple):
    kind: Any
    length: int | None = None


class DamagedError(Exception):
    """The message says which part of the file is wrong."""


class TooLargeError(Exception):
    """The file would unpack to more than the reader allows."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise DamagedError(complaint)


def write_array(group: h5py.Group, name: str, array: NDArray[Any], *, compress: bool) -> None:
    if not array.size:
        group[name] = array
        return
    rows = min(len(array), max(1, _CHUNK_BYTES // array[0].nbytes))
    packing = {"compression": "gzip", "shuffle": True} if compress else {}
    chunks = rows, *array.shape[1:]
    group.create_dataset(name, data=array, chunks=chunks, fletcher32=True, **packing)


def write(group: h5py.Group, name: str, value: Any) -> None:
    if isinstance(value, str):
        text = value.encode()
        group.attrs.create(name, text, dtype=h5py.string_dtype("utf-8", max(len(text), 1)))
    elif isinstance(value, int | float | np.number):
        group.attrs[name] = int(value) if isinstance(value, bool) else value
    elif isinstance(value, np.ndarray):
        write_array(group, name, value, compress=True)
    elif value is not None:
        record = group.create_group(name)
        for member, item in value.items() if isinstance(value, dict) else enumerate(value):
            write(record, str(member), item)


def has(group: h5py.Group, name: str) -> bool:
    return name in group.attrs or group.id.links.exists(name.encode())


def _path(group: h5py.Group, name: str) -> str:
    return f"{group.name}/{name}".lstrip("/")


def child(group: h5py.Group, name: str, kind: type = h5py.Group) -> Any:
    """The member `name`, but never through a link to somewhere else."""
    path, links = _path(group, name), group.id.links
    require(links.exists(name.encode()), f"{path} is missing")
    require(links.get_info(name.encode()).type == h5py.h5l.TYPE_HARD, f"{path} is a link")
    member = group[name]
    require(isinstance(member, kind), f"{path} is not a {kind.__name__.lower()}")
    return member


def scalar(group: h5py.Group, name: str, kind: type) -> Any:
    path = _path(group, name)
    require(name in group.attrs, f"{path} is missing")
    stored = group.attrs.get_id(name)
    fits = stored.shape == () and stored.dtype.kind in _KINDS[kind] and stored.dtype.itemsize < 1000
    require(fits, f"{path} is not a single {kind.__name__}")
    value = group.attrs[name]
    if kind is str:
        return bytes(value).decode(errors="replace")
    require(math.isfinite(value), f"{path} is not finite")
    return kind(value)


class Reader:
    """Reads from one file, and counts the unpacked bytes against a limit."""

    def __init__(self, max_bytes: int) -> None:
        self.bytes_left = max_bytes

    def members(self, group: h5py.Group, layout: Layout) -> dict[str, Any]:
        return {name: self.read(group, name, kind) for name, kind in layout.items()}

    def read(self, group: h5py.Group, name: str, kind: Any) -> Any:
        """The inverse of `write`."""
        if isinstance(kind, Maybe):
            return self.read(group, name, kind.kind) if has(group, name) else kind.default
        if isinstance(kind, dict):
            return self.members(child(group, name), kind)
        if isinstance(kind, ListOf):
            record = child(group, name)
            length = kind.length or len(record) + len(record.attrs)
            require(length <= LONGEST_LIST, f"{_path(group, name)} is too long")
            return [self.read(record, str(index), kind.kind) for index in range(length)]
        return self.array(group, name, np.float64) if kind == Floats else scalar(group, name, kind)

    def array(
        self, group: h5py.Group, name: str, dtype: DTypeLike, shape: tuple[int, ...] | None = None
    ) -> NDArray[Any]:
        path, dataset = _path(group, name), child(group, name, h5py.Dataset)
        layout = dataset.id.get_create_plist()
        inside = layout.get_layout() != h5py.h5d.VIRTUAL and not layout.get_external_count()
        require(inside, f"{path} is stored in another file")
        require(dataset.dtype == dtype, f"{path} is not of type {np.dtype(dtype)}")
        fits = bool(dataset.shape) if shape is None else dataset.shape == shape
        require(fits, f"{path} has the shape {dataset.shape}" + (f", not {shape}" if shape else ""))
        filters = [layout.get_filter(index)[0] for index in range(layout.get_nfilters())]
        require(filters == [f for f in _FILTERS if f in filters], f"{path} has unknown filters")

        chunk = dataset.chunks or (1,) * dataset.ndim
        chunk_bytes = math.prod(chunk) * dataset.dtype.itemsize
        chunks = math.prod(
            -(-size // part) for size, part in zip(dataset.shape, chunk, strict=True)
        )
        self.bytes_left -= chunks * chunk_bytes
        if self.bytes_left < 0:
            raise TooLargeError
        require(not dataset.chunks or chunks <= MOST_CHUNKS, f"{path} has too many chunks")
        if filters:
            _check_chunks(dataset, filters, chunk_bytes)
        try:
            return np.asarray(dataset[()])
        except OSError as error:
            raise DamagedError(f"{path} fails its checksum") from error


def _check_chunks(dataset: h5py.Dataset, filters: list[int], chunk_bytes: int) -> None:
    """HDF5 itself believes a packed chunk, however much or little comes out of it."""
    complaint = f"{dataset.name.lstrip('/')} does not unpack to its stated size"
    checksum_bytes = 4 * (h5py.h5z.FILTER_FLETCHER32 in filters)

    def check(chunk: Any) -> None:
        require(not chunk.filter_mask and chunk.size <= 2 * chunk_bytes + 1000, complaint)
        size = chunk.size - checksum_bytes
        if h5py.h5z.FILTER_DEFLATE in filters:
            packed = dataset.id.read_direct_chunk(chunk.chunk_offset)[1]
            try:
                size = len(zlib.decompressobj().decompress(packed, chunk_bytes + 1))
            except zlib.error as error:
                raise DamagedError(complaint) from error
        require(size == chunk_bytes, complaint)

    dataset.id.chunk_iter(check)
