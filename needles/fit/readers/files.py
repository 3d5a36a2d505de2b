"""From files to one measurement: open each, find the axes, convert the units, merge."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from ...cautions import Cautions, Code
from ...errors import InputError
from ...locations import checked_path
from ...reading.contents import Source, Table
from ...reading.formats import START_BYTES, Format, format_of, refusing_damage
from ...reading.limits import MAX_BYTES, check_bytes
from ...reading.options import Question, about, quoted
from ...reading.text import read_text, whole_text
from ..kinds import KIND_NAMES
from ..measurement import Measurement, on_grid
from . import alv, binary, fastddm, runs
from .axes import convert
from .block import find_block, only
from .contents import Array, Points
from .labels import HINTS, read_name
from .matrices import assemble
from .options import KINDS, ReadOptions
from .sheets import read_sheets
from .tables import hint, interpret

_Content = Table | Array | Points
_READERS: dict[Format, Callable[[str, bytes], Sequence[_Content]]] = {
    Format.ZIP: binary.read_zip,
    Format.NUMPY: binary.read_npy,
    Format.MATLAB: binary.read_mat,
    Format.CLASSIC_NETCDF: binary.read_classic_netcdf,
    Format.HDF5: binary.read_hdf5,
    Format.JSON: runs.read_run_json,
    Format.FASTDDM: fastddm.read_fastddm,
}


def load(paths: Sequence[str | PathLike[str]]) -> list[Source]:
    sources, total = [], 0
    for path in (checked_path("a file", given) for given in paths):
        try:
            check_bytes(total + path.stat().st_size, path.name)
            with path.open("rb") as file:
                sources.append(Source(path.name, file.read(MAX_BYTES + 1)))
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        total += len(sources[-1].data)
    return sources


def read(sources: Sequence[Source], options: ReadOptions) -> Measurement:
    """Raises a `Question` wherever the files and the options together leave a doubt."""
    if not sources:
        raise InputError("no file was given")
    check_bytes(sum(len(source.data) for source in sources))
    parts = _parts(sources, options)
    understood = [f"{part.name}: {part.layout}" for part in parts]
    units = set()
    for part in parts:
        with about(part.name):
            length, time, how = convert(part, options)
        units.add((length, time))
        understood.append(how)
    if len(units) > 1:
        raise InputError("some files are in the simulation's units and some in the laboratory's")
    kinds = {part.kind for part in parts} - {None}
    if len(kinds) > 1 and not options.kind:
        names = " and some the ".join(sorted(KIND_NAMES[kind] for kind in kinds if kind))
        raise Question(f"some files hold the {names}", "kind", KINDS)
    merged = _merged(parts)
    if options.kind and (others := [KIND_NAMES[k] for k in kinds if k and k != options.kind]):
        told = KIND_NAMES[options.kind]
        merged.warnings.add(
            Code.OVERRIDDEN, f"Took the data as the {told} as told; the file says {others[0]}."
        )
    measurement = on_grid(merged, options.kind or only(kinds), *units.pop())
    return replace(measurement, understood=tuple(dict.fromkeys(understood)))


def _parts(sources: Sequence[Source], options: ReadOptions) -> list[Points]:
    complete: list[Points] = []
    arrays: list[Array] = []
    names: list[str] = []
    for source in sources:
        with about(source.name):
            found = _contents(source, options, names)
            complete += _chosen_sheet([x for x in found if isinstance(x, Points)], options)
            arrays += [x for x in found if isinstance(x, Array)]
    known = {name.casefold() for name in names}
    for option in ("values_from", "errors_from", "q_from", "t_from"):
        name = getattr(options, option)
        if name and not known & {name.casefold(), Path(name).name.casefold()}:
            raise Question(f"there is no {quoted(name)}", option, names)
    if not complete:
        with about(", ".join(source.name for source in sources)):
            complete = [assemble(arrays, options)]
        if len(sources) == 1:
            complete[0].name = sources[0].name
        complete[0].hint = complete[0].hint or hint([read_name(x.name) for x in sources])
    elif arrays:
        unused = ", ".join(quoted(array.name) for array in arrays[:4])
        complete[0].notices.append(f"Left out {unused}.")
    return _with_errors_joined(complete, options)


def _contents(source: Source, options: ReadOptions, names: list[str]) -> list[Points | Array]:
    """Also adds to `names` whatever an option could refer to."""

    def read_table(table: Table) -> Points | Array | None:
        if block := find_block(runs.isf_rows(table)):
            names.extend(filter(None, block.headings))
        return interpret(block, options) if block else None

    contents = _opened(source)
    names += [content.name for content in contents]
    tables = [content for content in contents if isinstance(content, Table)]
    found = [content for content in contents if not isinstance(content, Table)]
    if len(tables) > 1:
        found += read_sheets(tables, read_table, options)
    elif tables and (content := read_table(tables[0])) is not None:
        found.append(content)
    if not found:
        raise InputError("it holds no table of numbers")
    return found


def _opened(source: Source) -> Sequence[_Content]:
    if (found := format_of(source.data[:START_BYTES])) is Format.TEXT:
        table = read_text(*source)
        if not table.bulk and alv.is_alv(text := whole_text(source.data)):
            return [alv.read_alv(source.name, text)]
        return [table]
    with refusing_damage(found):
        if found is Format.HDF5 and runs.is_run_file(source.data):
            return runs.read_run_file(*source)
        contents = _READERS[found](*source)
    if not contents:
        raise InputError("it holds no vector or matrix of real numbers (images are not read)")
    return contents


def _holds_errors(points: Points, options: ReadOptions) -> bool:
    if options.errors_from:
        return Path(options.errors_from).name == points.name
    return points.errors is None and read_name(points.name).quantity == "error"


def _chosen_sheet(sheets: list[Points], options: ReadOptions) -> list[Points]:
    errors = [sheet for sheet in sheets if _holds_errors(sheet, options)]
    data = [sheet for sheet in sheets if not _holds_errors(sheet, options)]
    wanted = (options.values_from or "").casefold()
    data = [sheet for sheet in data if sheet.name.casefold() == wanted] or data
    if len(data) > 1:
        raise Question("several sheets hold data", "values_from", [sheet.name for sheet in data])
    return data + errors


def _with_errors_joined(parts: list[Points], options: ReadOptions) -> list[Points]:
    """A second table or sheet may hold the errors of the first."""
    errors = [part for part in parts if _holds_errors(part, options)]
    data = [part for part in parts if not _holds_errors(part, options)]
    if not errors or not data:
        return parts
    for table in errors:
        for part in data:
            if np.array_equal([part.q, part.t], [table.q, table.t], equal_nan=True):
                part.errors = table.values
                part.layout += f"; errors from {quoted(table.name)}"
                break
        else:
            raise InputError(f"{table.name}: these errors have other q or lags than the data")
    return data


def _merged(parts: list[Points]) -> Points:
    notices = list(dict.fromkeys(notice for part in parts for notice in part.notices))
    errors = [part.errors for part in parts if part.errors is not None]
    if 0 < len(errors) < len(parts):
        notices.append("Left out the errors, since only some files have them.")
    return Points(
        "",
        np.concatenate([part.q for part in parts]),
        np.concatenate([part.t for part in parts]),
        np.concatenate([part.values for part in parts]),
        np.concatenate(errors) if len(errors) == len(parts) else None,
        hint=min({part.hint for part in parts if part.hint}, key=HINTS.index, default=None),
        notices=notices,
        warnings=Cautions(dict.fromkeys(warning for part in parts for warning in part.warnings)),
    )
