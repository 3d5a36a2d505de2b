"""From files to one measurement: open each, find the axes, convert the units, merge."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from ..errors import InputError
from .block import find_block, only
from .contents import Array, Points, Source, Table
from .formats import open_source
from .labels import Q_UNITS, T_UNITS, UNKNOWN_UNIT, read_name, unit_named
from .limits import MAX_BYTES, check_bytes
from .matrices import assemble
from .measurement import Measurement, on_grid
from .options import KINDS, Question, ReadOptions, quoted
from .runs import isf_rows
from .tables import interpret


def load(paths: Sequence[str | PathLike[str]]) -> list[Source]:
    sources, total = [], 0
    for path in map(Path, paths):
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
    units = {_convert(part, options, understood) for part in parts}
    if len(units) > 1:
        raise InputError("some files are in the simulation's units and some in the laboratory's")
    kinds = {part.kind for part in parts} - {None}
    if len(kinds) > 1 and not options.kind:
        raise Question("some files say that they hold F(q,t) and some D(q,t)", "kind", KINDS)
    measurement = on_grid(_merged(parts), options.kind or only(kinds), *units.pop())
    return replace(measurement, understood=tuple(dict.fromkeys(understood)))


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except Question as question:
        raise Question(f"{name}: {question.cause}", question.option, question.choices) from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _parts(sources: Sequence[Source], options: ReadOptions) -> list[Points]:
    complete: list[Points] = []
    arrays: list[Array] = []
    names: list[str] = []
    for source in sources:
        with _about(source.name):
            found = _contents(source, options, names)
            complete += _chosen_sheet([x for x in found if isinstance(x, Points)], options)
            arrays += [x for x in found if isinstance(x, Array)]
    for option in ("values_from", "errors_from", "q_from", "t_from"):
        known = {name.casefold() for name in names}
        if (name := getattr(options, option)) and not known & {
            name.casefold(),
            Path(name).name.casefold(),
        }:
            raise Question(f"there is no {quoted(name)}", option, names)
    if not complete:
        with _about(", ".join(source.name for source in sources)):
            complete = [assemble(arrays, options)]
        if len(sources) == 1:
            complete[0].name = sources[0].name
    elif arrays:
        unused = ", ".join(quoted(array.name) for array in arrays[:4])
        complete[0].notices.append(f"Left out {unused}.")
    return _with_errors_joined(complete, options)


def _contents(source: Source, options: ReadOptions, names: list[str]) -> list[Points | Array]:
    """Also adds to `names` whatever an option could refer to."""
    found: list[Points | Array] = []
    for content in open_source(source):
        names.append(content.name)
        if not isinstance(content, Table):
            found.append(content)
        elif block := find_block(isf_rows(content)):
            names += filter(None, block.headings)
            found.append(interpret(block, options))
    if not found:
        raise InputError("it holds no table of numbers")
    return found


def _holds_errors(points: Points, options: ReadOptions) -> bool:
    if options.errors_from:
        return Path(options.errors_from).name == points.name
    return points.errors is None and read_name(points.name).quantity == "error"


def _chosen_sheet(sheets: list[Points], options: ReadOptions) -> list[Points]:
    errors = [sheet for sheet in sheets if _holds_errors(sheet, options)]
    data = [sheet for sheet in sheets if not _holds_errors(sheet, options)]
    data = [sheet for sheet in data if sheet.name == options.values_from] or data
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


def _convert(points: Points, options: ReadOptions, understood: list[str]) -> tuple[str, str]:
    """Brings the axes to 1/µm and s, unless they are a simulation's. Returns their units."""
    in_pixels = "1/pixel" if options.image_width and options.q_values is None else None
    q_unit = in_pixels or _unit("q", options.q_unit, points.q_unit, points.notices)
    if q_unit is None:
        raise Question(f"{points.name}: the unit of q is not stated", "q_unit", list(Q_UNITS))
    t_unit = _unit("t", options.t_unit, points.t_unit, points.notices)
    if t_unit == UNKNOWN_UNIT:
        raise Question(f"{points.name}: the unit of the lags is not known", "t_unit", list(T_UNITS))
    if t_unit is None:
        t_unit = "τ_rot⁰" if q_unit == "1/L" else "frames" if options.frame_rate else "s"
        if t_unit == "s" and _look_like_frames(points):
            cause = f"{points.name}: the lags are whole numbers without a unit, perhaps frames"
            raise Question(cause, "t_unit", list(T_UNITS))
        points.notices.append(f"The unit of the lags is not stated: took {t_unit}.")
    understood.append(f"q read in {q_unit}, lags in {t_unit}")

    if q_unit == "1/pixel":
        if options.pixel_size is None:
            raise Question("q is in 1/pixel, and the pixel size is not known", "pixel_size")
        points.q = points.q / options.pixel_size
    if t_unit == "frames":
        if options.frame_rate is None:
            raise Question("the lags are in frames, and the frame rate is not known", "frame_rate")
        points.t = points.t / options.frame_rate
    with np.errstate(over="ignore"):
        points.q = points.q * (Q_UNITS[q_unit] or 1)
        points.t = points.t * (T_UNITS[t_unit] or 1)
    return "L" if q_unit == "1/L" else "µm", "τ_rot⁰" if t_unit == "τ_rot⁰" else "s"


def _look_like_frames(points: Points) -> bool:
    lags = points.t[np.isfinite(points.t)]
    return bool(lags.size and np.all(lags == np.round(lags)))


def _unit(axis: str, given: str | None, stated: str | None, notices: list[str]) -> str | None:
    if given is None:
        return stated
    unit = unit_named(axis, given)
    if unit is None:
        choices = list(Q_UNITS if axis == "q" else T_UNITS)
        raise Question(f"{quoted(given)} is not a unit of {axis}", f"{axis}_unit", choices)
    if stated not in (None, UNKNOWN_UNIT, unit):
        notices.append(f"Took {axis} in {unit} as told, although the file says {stated}.")
    return unit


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
        notices=notices,
    )
