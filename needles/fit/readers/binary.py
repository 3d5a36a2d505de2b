"""Array files, through their own libraries. Nothing here loads a pickle."""

import io
import math
import os
import re
import struct
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...reading.contents import Table
from ...reading.limits import MAX_BYTES, check_bytes, check_cells
from ...reading.units import T_UNITS, Scale, scale_named
from ...reading.workbook import is_workbook, read_workbook
from .contents import Array
from .labels import Label, read_label, read_name

_MAT_HEADER, _MAT_COMPRESSED = 128, 15


def read_zip(name: str, data: bytes) -> list[Table] | list[Array]:
    """An xlsx workbook or a NumPy .npz."""
    if is_workbook(data):
        return read_workbook(name, data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.namelist()
        if members and all(member.endswith(".npy") for member in members):
            return _read_npz(archive)
    raise InputError("it is a zip archive, but not an xlsx workbook or an .npz")


def _read_npz(archive: zipfile.ZipFile) -> list[Array]:
    arrays, count = [], 0
    for member in archive.namelist():
        for array in read_npy(member.removesuffix(".npy"), archive.read(member)):
            check_cells(count := count + array.values.size)
            arrays.append(array)
    return arrays


def read_npy(name: str, data: bytes) -> list[Array]:
    stream = io.BytesIO(data)
    old = np.lib.format.read_magic(stream) == (1, 0)
    read_header = (
        np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    )
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError("it holds pickled objects, which are never loaded: save plain numbers")
    check_cells(math.prod(shape))
    check_bytes(math.prod(shape) * dtype.itemsize, "unpacked, it")
    return _arrays(name, np.load(io.BytesIO(data), allow_pickle=False))


def read_mat(name: str, data: bytes) -> list[Array]:
    if data.startswith(b"MATLAB 7.3"):
        return read_hdf5(name, data)
    _check_unpacked_mat(data)
    converted = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("mat_to_npz.py")],
        input=data,
        capture_output=True,
        check=True,
        timeout=120,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
    )
    with zipfile.ZipFile(io.BytesIO(converted.stdout)) as archive:
        return _read_npz(archive)


def _check_unpacked_mat(data: bytes) -> None:
    """Inflates without keeping, since a struct's header does not tell its size."""
    order = "<" if data[126:128] == b"IM" else ">"
    position, total = _MAT_HEADER, 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        start, position = position + 8, position + 8 + size
        if position > len(data):
            raise EOFError
        if kind == _MAT_COMPRESSED:
            inflater, pending = zlib.decompressobj(), data[start:position]
            while pending and not inflater.eof:
                total += len(inflater.decompress(pending, MAX_BYTES // 20))
                check_bytes(total, "unpacked, it")
                pending = inflater.unconsumed_tail


def read_classic_netcdf(name: str, data: bytes) -> list[Array]:
    from scipy.io import netcdf_file

    with netcdf_file(io.BytesIO(data), mmap=False, maskandscale=True) as file:
        shared = file._attributes  # type: ignore[attr-defined]
        variables: dict[str, Any] = file.variables
        flat = {key: v for key, v in variables.items() if v.shape and _is_flat(v.shape)}
        check_cells(sum(math.prod(variable.shape) for variable in flat.values()))
        return [
            _described(array, variable.dimensions, variable._attributes, shared)
            for key, variable in flat.items()
            if variable.typecode() != "c"
            for array in _arrays(key, np.ma.filled(variable[:].astype(float), np.nan))
        ]


def read_hdf5(name: str, data: bytes) -> list[Array]:
    """NetCDF-4 as PyDDM writes it, MATLAB 7.3, or any HDF5 file with the arrays in it."""
    import h5py

    datasets = {}

    def collect(key: str, item: Any) -> None:
        numeric = isinstance(item, h5py.Dataset) and item.size and item.dtype.kind in "fiu"
        # Data that are stored elsewhere would let an upload read the server's files.
        if numeric and _is_flat(item.shape) and not (item.external or item.is_virtual):
            datasets[key] = item

    arrays = []
    with h5py.File(io.BytesIO(data)) as file:
        file.visititems(collect)
        check_cells(sum(max(d.size, math.prod(d.chunks or ())) for d in datasets.values()))
        for key, dataset in datasets.items():
            attributes = dataset.attrs
            if attributes.get("MATLAB_class") == b"char":
                continue
            values = np.array(dataset[()], dtype=float)
            if values.size == 1:
                arrays += _frame_rate(key, values.item(), attributes.get("units", "s"))
                continue
            if "_FillValue" in attributes:
                values[values == np.ravel(attributes["_FillValue"])[0]] = np.nan
            values = values * attributes.get("scale_factor", 1) + attributes.get("add_offset", 0)
            if "MATLAB_class" in attributes:
                values = values.T
            scales = tuple(axis[0].name[1:] if len(axis) else "" for axis in dataset.dims)
            arrays += [_described(x, scales, attributes, file.attrs) for x in _arrays(key, values)]
    return arrays


def _described(
    array: Array, dimensions: tuple[str, ...], own: Mapping[str, Any], shared: Mapping[str, Any]
) -> Array:
    """Adds the unit, which PyDDM stores as an attribute of the file, under the axis's name."""
    label = array.label
    stated = [own.get(key) for key in ("units", "unit", "Units")] + [shared.get(array.name)]
    texts = [np.ravel(x)[0] for x in stated if x is not None and np.size(x) == 1]
    if texts and array.values.ndim < 2:
        text = texts[0].decode(errors="replace") if isinstance(texts[0], bytes) else str(texts[0])
        label = _with_unit(label, array.name, text)
    return array._replace(label=label, dimensions=dimensions)


def _with_unit(label: Label, name: str, text: str) -> Label:
    if not label.axis:  # few lists other than q are in inverse lengths
        scale = scale_named("q", text)
        return label._replace(axes=("q",), q=scale) if scale and not label.quantity else label
    if scale := scale_named(label.axis, text):
        form = scale.form or label.scale(label.axis).function
        return label.scaled(label.axis, scale._replace(form=form))
    if text.strip() in ("", "1"):
        return label
    described = read_label(f"{label.axis} ({text})").scale(label.axis)
    return label.scaled(
        label.axis, described if described.form else Scale(doubt=f"{name} ({text})")
    )


def _frame_rate(name: str, value: float, unit: object = "s") -> list[Array]:
    """A number without dimensions, if the variable is the frame rate or its inverse."""
    key = re.sub(r"[^a-z]", "", name.rpartition("/")[2].lower())
    if re.fullmatch("frame(?:time|period|interval)s?", key):
        scale = scale_named("t", unit.decode() if isinstance(unit, bytes) else str(unit))
        size = scale and scale.factor * (T_UNITS[scale.unit or ""] or 0)
        value = 1 / (value * size) if value and size else math.nan
    elif key not in ("framerate", "fps"):
        return []
    return [Array(name, np.array(value), Label())] if 0 < value < math.inf else []


def _is_flat(shape: tuple[int, ...]) -> bool:
    return sum(size > 1 for size in shape) <= 2


def _arrays(name: str, values: np.ndarray) -> list[Array]:
    """The variable as an array, if it is real and has at most three dimensions."""
    values, label = np.squeeze(values), read_name(name.rpartition("/")[2])
    if values.dtype.kind not in "fiu" or values.ndim > 3 or not values.size:
        return []
    if values.ndim == 0:
        return _frame_rate(name, float(values))
    axes = label.axes if values.ndim == 1 else ()
    return [Array(name, values.astype(float), label._replace(axes=axes))]
