"""Which track and which film each row belongs to, and what the file calls them."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...arrays import Floats
from ...cautions import Code
from ..contents import Rows, starts_of


def label(rows: Rows) -> None:
    """Leaves in "track" a place in `rows.names`, or NaN for untracked spots."""
    columns, said = rows.columns, rows.understood
    if "track" not in columns:
        columns["track"] = np.ones(len(next(iter(columns.values()))))
        said.append("No column names the tracks, so all rows are one track.")
    elif "track" in rows.headings:
        said.append(f"Tracks are named in {rows.named('track')}.")
    track = columns["track"]
    known = ~np.isnan(track)
    if known[:1].all() and not known.all() and np.unique(track[known]).size == known.sum():
        track[:] = track[known][np.cumsum(known) - 1]
        said.append("A track's name holds for the rows below it.")
    track[track == -1] = np.nan
    names = _numbered(rows, "track")
    if "movie" in columns:
        np.nan_to_num(columns["movie"], copy=False, nan=np.inf)
        films = _numbered(rows, "movie")
        if len(films) > 1:
            track += columns["movie"] * len(names)
            pairs = (divmod(int(code), len(names)) for code in _renumber(track))
            names = [f"{films[film]}: {names[one]}" for film, one in pairs]
            if "movie" in rows.headings:
                said.append(f"Each of the {len(films)} in {rows.named('movie')} has its own.")
    rows.names = names


def part_at_resets(rows: Rows) -> None:
    """Where a simulation's step falls, its particles need not go on from where they were."""
    if not (rows.simulated and "step" in rows.columns):
        return
    starts = starts_of(rows.columns["box"])
    steps = rows.columns["step"][starts[:-1]]
    falls = np.diff(steps, prepend=steps[:1]) < 0
    # Files that were joined in the order of their names fill one even range of steps.
    rises = np.diff(np.sort(steps))
    if not falls.any() or not np.ptp(rises):
        return
    rows.columns["movie"] = np.repeat(np.cumsum(falls, dtype=float), np.diff(starts))
    rows.words["movie"] = {number: f"run {number + 1}" for number in range(falls.sum() + 1)}
    first = falls.argmax()
    rows.warnings.add(
        Code.DOUBTFUL_AXIS,
        f"The timestep was reset, from "
        f"{steps[first - 1]:,.0f} to {steps[first]:,.0f}. All rows are kept, and tracks are cut "
        "at each reset. If the runs differ, as a warm-up does, analyse each alone.",
    )


def _numbered(rows: Rows, role: str) -> list[str]:
    return [rows.word(role, code) for code in _renumber(rows.columns[role]).tolist()]


def _renumber(values: Floats) -> Floats:
    """Replaces each value by its place among the distinct ones, and returns those."""
    known = ~np.isnan(values)
    distinct = np.unique(values[known])
    np.copyto(values, np.searchsorted(distinct, values), where=known)
    return distinct


def told_apart(names: Iterable[str]) -> list[str]:
    """A name that comes again gets a number, as in "7 (2)"."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct
