"""The position of each point: its unit, its dimensions, and the way out of a periodic box."""

import numpy as np

from ...arrays import Floats, Integers
from ...cautions import Code
from ...errors import InputError
from ...notation import number
from ...reading.options import Question, quoted
from ...reading.units import LENGTH_UNITS, scale_named
from ..contents import Rows, joined, some_steps
from ..options import TrackOptions

_CHUNK = 500_000


def locate(rows: Rows, starts: Integers, options: TrackOptions) -> tuple[Floats, str]:
    """Takes the positions out of `rows`, and turns two end points into "ux", "uy" and "uz"."""
    columns, same = rows.columns, joined(starts)
    ends = [x for x in "xyz" if {f"{x}1", f"{x}2"} <= columns.keys()]
    from_ends = "x" not in columns
    names = ends if from_ends else [x for x in "xyz" if x in columns]
    source = {x: f"{x}1" if from_ends else x for x in names}
    if len(names) == 3 and not np.diff(columns[source["z"]])[same].any():
        names.pop()
        rows.understood.append("z never changes, so the motion is taken to be in a plane.")
    factors, unit = _scales(rows, [source[x] for x in names], options)
    boxes = _boxes(rows, len(names), options)

    if len(ends) > 1 and (from_ends or "ux" not in columns):
        rods = np.column_stack([columns.pop(f"{x}2") - columns[f"{x}1"] for x in ends])
        if boxes is not None and len(ends) >= len(names):
            rods[:, : len(names)] -= _images(rods[:, : len(names)], boxes[0], rows) @ boxes[0]
        for index, x in enumerate(ends):
            if from_ends:
                columns[x] = columns[f"{x}1"] + rods[:, index] / 2
            columns[f"u{x}"] = rods[:, index] * factors[min(index, len(factors) - 1)]
            rows.headings[f"u{x}"] = f"{rows.headings[f'{x}2']} − {rows.headings[f'{x}1']}"

    positions = np.empty((starts[-1], len(names)))
    for index, x in enumerate(names):
        positions[:, index] = columns.pop(x)
    columns.pop("z", None)
    if boxes is not None:
        _unwrap(positions, boxes, rows, same)
    elif not rows.simulated and options.box is None:
        _check_not_wrapped(positions, starts, names)
    positions *= factors
    where = "midway between the end points" if from_ends else rows.named(*names)
    scaled = f", times {number(factors[0], 6)}" if factors[0] != 1 else ""
    rows.understood.append(f"Positions are {where}{scaled}, in {_plural(unit)}.")
    return positions, unit


def _plural(unit: str) -> str:
    return {"pixel": "pixels", "length unit": "the file's unit"}.get(unit, unit)


def _scales(rows: Rows, roles: list[str], options: TrackOptions) -> tuple[list[float], str]:
    warn = rows.warnings.add
    stated = [options.length_unit or rows.units.get(role, "") for role in roles]
    found = []
    for role, spelled in zip(roles, stated, strict=True):
        spelled = spelled or stated[0]
        scale = scale_named("length", spelled) if spelled else None
        if (options.length_unit and not scale) or (scale and scale.form):
            known = ", ".join(LENGTH_UNITS)
            raise InputError(f"the unit of length must be one of {known}: {quoted(spelled)}")
        factor, unit = (scale.factor, scale.unit or "") if scale else (1.0, spelled)
        size = (role[0] == "z" and options.z_size) or options.pixel_size
        if size and (not unit or unit == "pixel"):
            found.append((factor * size, "µm"))
        elif microns := LENGTH_UNITS.get(unit):
            found.append((factor * microns, "µm"))
        else:
            found.append((factor, unit))
        if options.pixel_size and role[0] == "x" and unit not in ("", "pixel"):
            cause = f"{rows.named(role)} is in {quoted(spelled)}, and yet a pixel size is given"
            raise Question(
                f"{cause}: leave that out, or correct the unit", "length_unit", ["pixel"]
            )

    factors, units = zip(*found, strict=True)
    if len(set(units)) > 1:
        raise Question(f"{rows.named(*roles)} have different units", "length_unit")
    if (
        len(roles) == 3
        and options.pixel_size
        and not options.z_size
        and stated[2] in ("", stated[0])
    ):
        warn(
            Code.UNCALIBRATED,
            "z was scaled like x and y. If it counts slices, give their distance as the z size.",
        )
    if units[0] in ("µm", "L"):
        return list(factors), units[0]
    if units[0] == "pixel":
        warn(Code.UNCALIBRATED, "Lengths are in pixels. Give the pixel size for µm.")
        return list(factors), "pixel"
    if not rows.simulated:
        cause = f"The unit {quoted(units[0])} is not known" if units[0] else "No unit is given"
        warn(
            Code.UNCALIBRATED,
            f"{cause}, so lengths are in that of {rows.named(roles[0])}. Give it, or a pixel size.",
        )
    return list(factors), "length unit"


def _boxes(rows: Rows, dimensions: int, options: TrackOptions) -> Floats | None:
    if (sides := options.box_sides) is None:
        return None if rows.boxes is None else rows.boxes[:, :dimensions, :dimensions]
    rows.columns.pop("box", None)
    if not sides:
        return None
    if len(sides) != 1 and not dimensions <= len(sides) <= 3:
        raise InputError(f"the box needs one side or {dimensions}, and not {len(sides)}")
    sides = (sides * 3)[:dimensions]
    rows.periodic = tuple(side > 0 for side in sides)
    return np.diag([side or 1 for side in sides])[None]


def _in_edges(shifts: Floats, boxes: np.ndarray) -> Floats:
    """`boxes` are the inverse edges, one for all shifts or one for each."""
    return np.einsum("...i,...ij->...j", shifts, boxes)


def _images(shifts: Floats, box: Floats, rows: Rows) -> Floats:
    return np.rint(_in_edges(shifts, np.linalg.pinv(box))) * rows.periodic[: len(box)]


def _unwrap(positions: Floats, boxes: Floats, rows: Rows, same: np.ndarray) -> None:
    """Each step is taken to be the shortest that the box allows."""
    which, inverses = rows.columns.pop("box", None), np.linalg.pinv(boxes)
    periodic = np.array(rows.periodic[: positions.shape[1]])
    last, offset = positions[0].copy(), np.zeros(positions.shape[1])
    crossings = doubtful = 0
    for start in range(1, len(positions), _CHUNK):
        part = slice(start, start + _CHUNK)
        frames = 0 if which is None else which[part].astype(int)
        shares = _in_edges(np.diff(positions[part], axis=0, prepend=[last]), inverses[frames])
        shares *= periodic * same[start - 1 : start - 1 + _CHUNK, None]
        images = np.rint(shares)
        crossings += int(images.any(axis=1).sum())
        doubtful += int((np.abs(shares - images) > 0.4).any(axis=1).sum())
        offsets = offset + np.cumsum(_in_edges(images, boxes[frames]), axis=0)
        last, offset = positions[part][-1].copy(), offsets[-1]
        positions[part] -= offsets
    rows.understood.append(
        f"The periodic box was unwrapped by the shortest steps, at {crossings:,} crossings."
    )
    if doubtful:
        rows.warnings.add(
            Code.UNWRAPPING,
            f"{doubtful:,} steps span nearly half the box, so the unwrapping may be wrong and the "
            "MSD too small. Store frames more often, or store unwrapped positions.",
        )


def _check_not_wrapped(positions: Floats, starts: Integers, names: list[str]) -> None:
    """In a periodic box, a few steps span nearly all of it, and none spans half."""
    same, sample = joined(starts), some_steps(starts)
    spans = np.array([np.ptp(column) for column in positions.T])
    for column, span, name in zip(positions.T, spans, names, strict=True):
        if not np.median(np.abs(column[sample + 1] - column[sample])) < span / 10:
            continue
        steps = np.abs(np.diff(column))[same]
        if (across := int((steps > 0.8 * span).sum())) > ((steps > span / 3).sum() - across):
            raise Question(
                f"{across:,} steps leap across the whole range of {name}, as in a periodic box. "
                "Give its exact sides in the file's unit, or none",
                "box",
                [",".join(number(side, 3) for side in spans)],
            )
