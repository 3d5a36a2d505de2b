"""From a file or a DataFrame to tracks, with a record of how it was understood."""

import re
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...reading.bulk import opened
from ...reading.columns import open_columns
from ...reading.formats import START_BYTES, Format, OtherFormat, format_of
from ...reading.limits import check_rows
from ...reading.options import Question, about, quoted
from ...reading.text import whole_text
from ..contents import Rows, Tracks, counted
from ..options import MAX_ROWS, TrackOptions
from . import hoomd, lammps
from .columns import left_out
from .drift import remove_drift
from .frames import from_frames
from .labels import told_apart
from .linking import link
from .orientation import orient
from .positions import locate
from .sets import combine
from .tables import READABLE, from_dataframe, from_table, heading_row
from .times import clock
from .trackmate import read_trackmate

_HEAD_BYTES = 100_000
_BLANK = b" \t\r\n\xef\xbb\xbf\xff\xfe"


def read_files(sources: Sequence[tuple[str, bytes | Path]], options: TrackOptions) -> Tracks:
    """One set of tracks from files, each given with its name."""
    if not sources:
        raise InputError("no file of tracks was given")
    files, count = {}, 0
    for name, (_, data) in zip(told_apart(name for name, _ in sources), sources, strict=True):
        with about(name):
            try:
                files[name] = _rows(data, options)
            except OtherFormat as error:  # its own advice is for measurements of the ISF
                raise InputError(f"{re.split('[:.] ', str(error))[0]}. {READABLE}") from None
        count += len(next(iter(files[name].columns.values())))
        if len(sources) > 1:
            with about("the set of files"):
                check_rows(count, MAX_ROWS)
    with about(name) if len(sources) == 1 else nullcontext():
        return _assembled(files, options)


def read_file(name: str, data: bytes | Path, options: TrackOptions) -> Tracks:
    return read_files([(name, data)], options)


def read_dataframe(frame: Any, options: TrackOptions) -> Tracks:
    return _assembled({"": from_dataframe(frame, options.chosen_columns)}, options)


def read_frames(frames: Iterable[Any], options: TrackOptions) -> Tracks:
    return _assembled({"": from_frames(frames)}, options)


def holds_tracks(data: bytes | Path) -> bool:
    """Whether a file is of tracks and not of an ISF, by its format or its headings."""
    try:
        with opened(data) as stream:
            head = stream.read(_HEAD_BYTES)
        start = head[:START_BYTES].replace(b"\x00", b"").lstrip(_BLANK)
        if start.startswith((hoomd.MARK, lammps.MARK)) or b"<Track" in start:
            return True
        if not head.startswith(b"PK"):
            if format_of(head[:START_BYTES]) is not Format.TEXT:
                return False
            data = whole_text(head).rpartition("\n")[0].encode()
        tables = open_columns("", data, MAX_ROWS)
    except InputError:
        return False
    return any(heading_row(table, {}) is not None for table in tables)


def _rows(data: bytes | Path, options: TrackOptions) -> Rows:
    chosen = options.chosen_columns
    with opened(data) as stream:
        start = stream.read(START_BYTES)
        stream.seek(0)
        if start.startswith(hoomd.MARK):
            return hoomd.read_gsd(data)
        if start.lstrip(_BLANK).startswith(lammps.MARK):
            return lammps.read_dump(stream, chosen)
        if start.replace(b"\x00", b"").lstrip(_BLANK).startswith((b"<?xml", b"<Track")):
            return read_trackmate(stream)
    tables = open_columns("", data, MAX_ROWS)
    if format_of(start) is Format.TEXT:
        tables[0].check_widths()
        return from_table(tables[0], chosen)

    sheets = [sheet for sheet in tables if heading_row(sheet, chosen) is not None] or tables
    named = [sheet for sheet in sheets if sheet.name.lower() == (options.sheet or "").lower()]
    if not named and (len(sheets) > 1 or (options.sheet and sheets[0].name)):
        raise Question("it has several sheets", "sheet", [sheet.name for sheet in sheets])
    sheet = (named or sheets)[0]
    rows = from_table(sheet, chosen)
    rows.format = f"The sheet {quoted(sheet.name)}" if sheet.name else "A workbook"
    return rows


def _drop_unused_columns(rows: Rows, unwanted: set[str]) -> None:
    for role, values in list(rows.columns.items()):
        values[np.abs(values) > 1e100] = np.nan
        if (role in unwanted or np.isnan(values).all()) and role not in ("x", "y", "track", "box"):
            del rows.columns[role]


def _assembled(files: dict[str, Rows], options: TrackOptions) -> Tracks:
    for rows in files.values():
        _drop_unused_columns(rows, left_out(options.chosen_columns) - {"frame"})
    rows = combine(files)
    starts = link(rows, options)
    ticks, step, time_unit = clock(rows, starts, options)
    positions, length_unit = locate(rows, starts, options)
    notes = rows.understood, rows.warnings
    tracks = Tracks(starts, ticks, step, positions, length_unit, time_unit, *notes, rows.names)
    orient(tracks, rows, options)
    if options.remove_drift:
        remove_drift(tracks, steady=options.remove_drift == "steady")
    where = "in a plane" if tracks.dimensions == 2 else "in three dimensions"
    rows.understood.insert(
        0,
        f"{rows.format}: {counted(tracks.count, 'track')} {where}, "
        f"with {counted(len(ticks), 'point')}",
    )
    return tracks
