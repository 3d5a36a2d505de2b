"""Puts rows in the order of track and time, without those that belong to no one track."""

import numpy as np

from ...arrays import Floats, Integers
from ...cautions import Code
from ...errors import InputError
from ...reading.options import Question, quoted
from ..contents import CLOCKS, Rows, counted, joined, starts_of
from ..options import TrackOptions
from .labels import told_apart

_PLACEHOLDERS = (0, -1, -999, -9999)  # that programs write for a position that they did not find


def link(rows: Rows, options: TrackOptions) -> Integers:
    """Changes `rows`, and returns where each track starts."""
    columns = rows.columns
    order = next((role for role in CLOCKS if role in columns), None)
    if order is None:
        choices = ["frame=…", "time=…", "or frame=none if each row is the next frame of one track"]
        raise Question("no column holds the frame or the time", "columns", choices)
    place = [x for x in "xyz" if x in columns]
    place = place or [role for role in ("x1", "y1", "z1", "x2", "y2", "z2") if role in columns]

    _choose_type(rows, options.type)
    _drop(rows, np.isnan(columns["track"]), "of no track")
    if "visible" in columns:
        _drop(rows, columns.pop("visible") == 0, "of hidden tracks")
    needed = [*place, *(role for role in CLOCKS if role in columns)]
    missing = np.any([np.isnan(columns[role]) for role in needed], axis=0)
    _drop(rows, missing, "without a position or a time")
    rows.keep(np.lexsort((columns[order], columns["track"])))
    if not rows.simulated:
        _drop_placeholders(rows, place)
    _settle_repeats(rows, order, place)

    starts = starts_of(columns["track"])
    lengths = np.diff(starts)
    if lengths.max() < 2:
        name = rows.named("track")
        raise Question(f"no track in {name} has two points", "columns", ["track=…"])
    _drop(rows, np.repeat(lengths < 2, lengths), "alone in a track")
    starts = starts_of(track := columns.pop("track"))
    rows.names = told_apart(rows.names[int(number)] for number in track[starts[:-1]])
    return starts


def _drop(rows: Rows, unwanted: np.ndarray, why: str, *, warn: bool = False) -> None:
    if unwanted.all():
        raise InputError(f"it has only rows {why}")
    if count := int(unwanted.sum()):
        rows.keep(~unwanted)
        sentence = f"Left out: {counted(count, 'row')} {why}."
        if warn:
            rows.warnings.add(Code.ROWS_LEFT_OUT, sentence)
        else:
            rows.understood.append(sentence)


def _choose_type(rows: Rows, wanted: str | None) -> None:
    if (types := rows.columns.pop("type", None)) is None:
        if wanted not in (None, "all"):
            raise InputError("a type was chosen, but the file has no types")
        return
    codes = np.unique(types[~np.isnan(types)]).tolist()
    names = {rows.word("type", code): code for code in codes}
    if str(wanted) in names:
        _drop(rows, types != names[str(wanted)], f"of other types than {quoted(wanted)}")
    elif wanted == "all":
        rows.understood.append(f"{counted(len(names), 'type')} of particle are averaged.")
    elif wanted is not None or len(names) > 1:
        cause = f"it has {counted(len(names), 'type')} of particle"
        cause += "" if wanted is None else f", and none is {quoted(wanted)}"
        raise Question(cause, "type", [*list(names)[:100], "all"])


def _drop_placeholders(rows: Rows, place: list[str]) -> None:
    """A lost particle is often written as (0, 0). A real visit there takes no leap."""
    for mark in _PLACEHOLDERS:
        x, y = (rows.columns[role] for role in place[:2])
        if not (marked := (x == mark) & (y == mark)).any():
            continue
        same = joined(starts_of(rows.columns["track"]))
        length = np.hypot(np.diff(x), np.diff(y))
        leaps = length[same & (marked[1:] != marked[:-1])]
        others = length[same & ~marked[1:] & ~marked[:-1]]
        if others.size and (not leaps.size or np.median(leaps) > 3 * np.quantile(others, 0.75)):
            _drop(rows, marked, f"at ({mark}, {mark}), taken to mean a lost particle", warn=True)


def _repeats(track: Floats, when: Floats) -> np.ndarray:
    return np.concatenate([[False], (track[1:] == track[:-1]) & (when[1:] == when[:-1])])


def _settle_repeats(rows: Rows, order: str, place: list[str]) -> None:
    """Where a track is in two places at once, it has split, and nobody knows which part is it."""
    columns = rows.columns
    if not (repeated := _repeats(columns["track"], columns[order])).any():
        return
    for role in place:
        repeated[1:] &= columns[role][1:] == columns[role][:-1]
    _drop(rows, repeated, "that repeat the row before")
    if not (clash := _repeats(columns["track"], columns[order])).any():
        return

    clash[:-1] |= clash[1:]
    starts = starts_of(columns["track"])
    lengths, so_far = np.diff(starts), np.cumsum(clash)
    before = so_far - np.repeat((so_far - clash)[starts[:-1]], lengths)
    after = np.repeat(so_far[starts[1:] - 1], lengths) - so_far + clash
    between = (before > 0) & (after > 0)
    if between.mean() > 0.75:
        raise Question(
            f"most tracks have several rows for one {rows.named(order)}: a column that names "
            "the tracks or the movies is missing, or the clock was reset",
            "columns",
            ["track=…", "movie=…"],
        )
    split = int((so_far[starts[1:] - 1] > (so_far - clash)[starts[:-1]]).sum())
    columns["track"] += 0.5 * (before > 0)  # another track of the same name
    cause = "repeat a timestep" if rows.simulated else "split or merge"
    why = f"where {counted(split, 'track')} {cause}, with two positions at one time"
    _drop(rows, between, why, warn=True)
