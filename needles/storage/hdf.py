"""Dataclasses as HDF5 groups, read back without trusting the file.

Numbers and text are attributes, arrays are datasets, a tuple is a group of members named 0, 1, …
and None is left out. Text has a fixed length, since only then does HDF5 put a checksum on it.
"""

import math
import zlib
from dataclasses import is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

import h5py
import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..arrays import Floats

LONGEST_TUPLE = 4096
MOST_CHUNKS = 100_000
_CHUNK_BYTES = 2**22
_FILTERS = [h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_FLETCHER32]
_KINDS = {float: "fiu", int: "iu", bool: "iu", str: "S"}


class DamagedError(Exception):
    """The message says which part of the file is wrong."""


class TooLargeError(Exception):
    """The file would unpack to more than the reader allows."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise DamagedError(complaint)


@cache
def _members(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind)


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
        if is_dataclass(value) or hasattr(value, "_fields"):
            for member in get_type_hints(type(value)):
                write(record, member, getattr(value, member))
        else:
            for index, item in enumerate(value):
                write(record, str(index), item)


def _has(group: h5py.Group, name: str) -> bool:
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

    def read(self, group: h5py.Group, name: str, kind: Any) -> Any:
        """The inverse of `write`, for a value with the type annotation `kind`."""
        if isinstance(kind, UnionType):
            (present,) = set(get_args(kind)) - {NoneType}
            return self.read(group, name, present) if _has(group, name) else None
        if kind == Floats:
            return self.array(group, name, np.float64)
        if kind in _KINDS:
            return scalar(group, name, kind)
        record = child(group, name)
        if get_origin(kind) is tuple:
            kinds, length = get_args(kind), len(record) + len(record.attrs)
            require(length <= LONGEST_TUPLE, f"{_path(group, name)} is too long")
            kinds = kinds[:1] * length if kinds[-1] is ... else kinds
            return tuple(self.read(record, str(index), item) for index, item in enumerate(kinds))
        return kind(**{m: self.read(record, m, hint) for m, hint in _members(kind).items()})

    def array(
        self, group: h5py.Group, name: str, dtype: DTypeLike, shape: tuple[int, ...] | None = None
    ) -> NDArray[Any]:
        path, dataset = _path(group, name), child(group, name, h5py.Dataset)
        layout = dataset.id.get_create_plist()
        inside = layout.get_layout() != h5py.h5d.VIRTUAL and not layout.get_external_count()
        require(inside, f"{path} is stored in another file")
        require(dataset.dtype == dtype, f"{path} is not of type {np.dtype(dtype)}")
        fits = bool(dataset.shape) if shape is None else dataset.shape == shape
        require(fits, f"{path} has the shape {dataset.shape}" + f", not {shape}" * bool(shape))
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
