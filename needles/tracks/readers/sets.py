"""Several files as one: the pieces of one run, or a film in each."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...reading.options import Question, quoted
from ...reading.units import scale_named
from ..contents import CLOCKS, Boxes, Rows
from .labels import label, part_at_resets


def combine(files: Mapping[str, Rows]) -> Rows:
    """The rows of all files, labelled. It empties those that it is given."""
    parts = list(files.values())
    for part in parts:
        part_at_resets(part)
    if len(parts) == 1:
        label(parts[0])
        return parts[0]
    is_one_run = _is_one_run(parts)
    if is_one_run and parts[0].simulated:  # LAMMPS names its units only in the first file
        stated = next((part.units for part in parts if part.units.get("x")), {})
        for part in parts:
            part.units = part.units if part.units.get("x") else stated
    _check_alike(files)
    if is_one_run:
        _share_words(parts, "track")
        rows = _joined(parts)
        rows.understood.append(f"The {len(parts):,} files are pieces of one run.")
        label(rows)
        return rows

    _check_distinct(files)
    names: list[str] = []
    films = 0.0
    for name, part in files.items():
        label(part)
        part.columns["track"] += len(names)
        movie = part.columns.setdefault("movie", np.zeros(len(part.columns["track"])))
        movie += films
        films = movie.max(initial=films) + 1
        names += [f"{name}: {track}" for track in part.names]
    rows = _joined(parts)
    rows.names = names
    rows.understood.append(f"Each of the {len(parts):,} files has its own tracks.")
    return rows


def _check_alike(files: Mapping[str, Rows]) -> None:
    (first_name, first), *others = files.items()
    for name, rows in others:
        both = f"{quoted(first_name)} and {quoted(name)}"
        if _kind(rows) != _kind(first):
            raise InputError(f"{both} differ in their format or their box: analyse each alone")
        if lone := sorted((rows.columns.keys() ^ first.columns.keys()) - {"movie"}):
            cause = f"only one of {both} has a column for {', '.join(lone)}"
            raise Question(cause, "columns", [f"{role}=none" for role in lone])
        for role in rows.columns:
            units = [part.units.get(role, "") for part in (first, rows)]
            axis = "t" if role in CLOCKS else "length"
            if units[0] == units[1]:
                continue
            if len({scale_named(axis, unit) or unit.lower() for unit in units}) > 1:
                raise InputError(
                    f"{both} give {first.named(role)} in different units, "
                    f"{' and '.join(quoted(unit) if unit else 'none' for unit in units)}"
                )


def _kind(rows: Rows) -> tuple[object, ...]:
    return rows.simulated, rows.angle_from, rows.boxes and rows.boxes.periodic.tolist()


def _check_distinct(files: Mapping[str, Rows]) -> None:
    """A film that counts twice would make the errors too small."""
    seen: dict[int, str] = {}
    for name, rows in files.items():
        content = hash(tuple(hash(values.tobytes()) for values in rows.columns.values()))
        if (other := seen.setdefault(content, name)) != name:
            raise InputError(f"{quoted(other)} and {quoted(name)} hold the same points")


def _is_one_run(parts: list[Rows]) -> bool:
    """Each file is one moment, or a stretch of a simulation, or one processor's share of it."""
    clock = next((role for role in CLOCKS if role in parts[0].columns), "")
    if any("movie" in part.columns or not len(part.columns.get(clock, ())) for part in parts):
        return False
    spans = sorted((part.columns[clock].min(), part.columns[clock].max()) for part in parts)
    if all(start == end for start, end in spans):
        return True
    if not all(part.simulated for part in parts):
        return False
    if all(one[1] <= other[0] for one, other in pairwise(spans)):
        return True
    if spans[0][0] != spans[-1][0]:
        return False
    ids = np.concatenate([p.columns["track"][p.columns[clock] == spans[0][0]] for p in parts])
    return np.unique(ids).size == ids.size


def _share_words(parts: list[Rows], role: str) -> None:
    """Each file has its own numbers for the words in a column."""
    codes: dict[str, float] = {}
    for part in parts:
        if role in part.columns and (words := part.words.get(role)):
            distinct, places = np.unique(part.columns[role], return_inverse=True)
            shared = [
                codes.setdefault(words[code], -1e15 + len(codes)) if code in words else code
                for code in distinct.tolist()
            ]
            part.columns[role] = np.array(shared)[places]
    parts[0].words[role] = {code: word for word, code in codes.items()}


def _joined(parts: list[Rows]) -> Rows:
    _share_words(parts, "type")
    rows = replace(parts[0], columns={})
    rows.understood = list(dict.fromkeys(line for part in parts for line in part.understood))
    rows.warnings[:] = dict.fromkeys(line for part in parts for line in part.warnings)
    if boxes := [part.boxes for part in parts if part.boxes is not None]:
        edges, centres, periodic, wrapped = zip(*boxes, strict=True)
        rows.boxes = Boxes(
            np.vstack(edges), np.vstack(centres), periodic[0], np.any(wrapped, axis=0)
        )
        for part, before in zip(parts[1:], np.cumsum([len(one) for one in edges]), strict=False):
            part.columns["box"] += before
    for role in list(parts[0].columns):
        rows.columns[role] = np.concatenate([part.columns.pop(role) for part in parts])
    return rows
