"""The position of each point: its unit and its dimensions."""

import numpy as np

from ...arrays import Floats, Integers
from ...cautions import Code
from ...errors import InputError
from ...notation import number
from ...reading.options import Question, quoted
from ...reading.units import LENGTH_UNITS, scale_named
from ..contents import Rows, joined
from ..options import TrackOptions
from .boxes import boxes_of, check_not_wrapped, shortest, unwrap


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
    boxes = boxes_of(rows, len(names), options)

    if len(ends) > 1 and (from_ends or "ux" not in columns):
        rods = np.column_stack([columns.pop(f"{x}2") - columns[f"{x}1"] for x in ends])
        if boxes is not None and len(ends) >= len(names):
            rods[:, : len(names)] = shortest(rods[:, : len(names)], boxes, rows)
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
        unwrap(positions, boxes, rows, same)
    elif not rows.simulated and options.box is None:
        check_not_wrapped(positions, starts, names)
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
