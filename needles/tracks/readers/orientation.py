"""The axis of each rod, from a vector, an angle or a quaternion.

Files seldom say how their angles or quaternions are meant. Of the possible readings, the usual one
is kept unless the rods clearly move more along the axis of another.
"""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from ...cautions import Code
from ...reading.options import Question, quoted
from ..contents import Rows, Tracks, counted, joined, some_steps
from ..options import ANGLE_ORIGINS, TrackOptions

_CHUNK = 500_000
_TURN = 2 * math.pi + 0.01
_QUATERNIONS = (("qw", "qx", "qy", "qz"), ("q0", "q1", "q2", "q3"), ("q1", "q2", "q3", "q4"))
_ORIGIN_DOUBT = (
    "Programs count the angle of an ellipse from different axes, and the motion does not show "
    "which. D_∥ and D_⊥ depend on it, so say where the angle counts from."
)


class _Reading(NamedTuple):
    words: str
    roles: Sequence[str]
    axes: Callable[..., Floats]  # from these columns, [row, 2 or 3], of any length
    half_turn: bool = False  # the angles cover no more than that


class _Readings(NamedTuple):
    possible: list[_Reading]  # the usual one first
    doubt: Question | str | None = None  # if the motion prefers none of them


def orient(tracks: Tracks, rows: Rows, options: TrackOptions) -> None:
    said, warn = tracks.understood.append, tracks.warnings.add
    readings = _readings(rows, tracks, options)
    if readings is None:
        if unused := [role for role in rows.columns if role[0] in "uqa"]:
            warn(
                Code.DOUBTFUL_ORIENTATION,
                f"{rows.named(*unused)} cannot give an axis in {tracks.dimensions} dimensions.",
            )
        said("There is no orientation.")
        return
    stored = [rows.columns[role] for role in readings.possible[0].roles]
    if all(np.nanmin(values) == np.nanmax(values) for values in stored):
        said("The orientation is the same in every row, and is not used.")
        return

    reading = _best(readings, rows, tracks)
    axes, tilt = np.empty_like(tracks.positions), 0.0
    for start in range(0, len(axes), _CHUNK):
        part = slice(start, start + _CHUNK)
        whole = _axes(reading, rows, part)
        axes[part] = _normalised(whole[:, : tracks.dimensions])
        tilt += float(np.nansum(whole[:, tracks.dimensions :] ** 2))
    del stored
    rows.columns.clear()
    if tilt > 0.01 * len(axes):
        warn(
            Code.DOUBTFUL_ORIENTATION,
            "The axes leave the plane of the motion. Only their direction within it is used.",
        )
    if (missing := int(np.isnan(axes[:, 0]).sum())) > len(axes) - 2:
        warn(Code.DOUBTFUL_ORIENTATION, f"The orientation, {reading.words}, gives no axis.")
        return

    tracks.axes = axes
    flips = _flips(axes, tracks.starts)
    tracks.headless = options.head == "no" or (not options.head and (reading.half_turn or flips))
    if tracks.headless:
        _follow_signs(axes)
    elif flips:
        warn(
            Code.DOUBTFUL_ORIENTATION,
            "The axes flip by half a turn between frames, as those of rods without a head do.",
        )
    head = "without a head" if tracks.headless else "with a head"
    said(
        f"Orientation is {reading.words}, {head}."
        + (f" It is missing in {counted(missing, 'row')}." if missing else "")
    )


def _readings(rows: Rows, tracks: Tracks, options: TrackOptions) -> _Readings | None:
    columns = rows.columns
    quaternion = next((roles for roles in _QUATERNIONS if set(roles) <= columns.keys()), None)
    vector = [role for role in ("ux", "uy", "uz") if role in columns]
    angles = [role for role in ("angle", "azimuth") if role in columns]
    has_angles = len(angles) >= tracks.dimensions - 1
    asks_for_angle = has_angles and "angle" in options.chosen_columns
    if quaternion and options.body_axis:
        return _quaternions(quaternion, rows, options)
    if vector[:2] == ["ux", "uy"] and len(vector) >= tracks.dimensions and not asks_for_angle:
        return _vectors(vector, rows)
    if quaternion and not asks_for_angle:
        return _quaternions(quaternion, rows, options)
    return _angles(angles[: tracks.dimensions - 1], rows, tracks, options) if has_angles else None


def _vectors(roles: Sequence[str], rows: Rows) -> _Readings:
    some = np.column_stack([rows.columns[role][:_CHUNK] for role in roles])
    lengths = np.linalg.norm(some, axis=1)
    lengths = lengths[lengths > 0]
    if lengths.size and np.median(np.abs(np.diff(np.log(lengths), prepend=0))) > 0.25:
        rows.warnings.add(
            Code.DOUBTFUL_ORIENTATION,
            f"The vector {rows.named(*roles)} keeps changing its length. Is it a rod's axis?",
        )
    return _Readings([_Reading(rows.named(*roles), roles, lambda *parts: np.column_stack(parts))])


def _quaternions(roles: Sequence[str], rows: Rows, options: TrackOptions) -> _Readings:
    usual = options.body_axis or rows.body_axis or "x"
    bodies = [usual] if options.body_axis else list(dict.fromkeys(usual + "xyz"))
    orders = [roles] if "qw" in roles else [roles, (roles[3], *roles[:3])]
    possible = [
        _Reading(
            f"the body's {body} axis, turned by the quaternion w, x, y, z = {rows.named(*order)}",
            order,
            partial(_turned, "xyz".index(body)),
        )
        for order, body in product(orders, bodies)
    ]
    doubts = [] if options.body_axis or rows.body_axis else ["which axis of the body is the rod's"]
    doubts += ["whether the quaternion's w comes first"] if len(orders) > 1 else []
    doubt = f"Neither the file nor the motion shows {', or '.join(doubts)}. Check the orientation."
    return _Readings(possible, doubt if doubts else None)


def _turned(body: int, w: Floats, *vector: Floats) -> Floats:
    a, b, c = (vector[(body + shift) % 3] for shift in range(3))
    column = w * w + a * a - b * b - c * c, 2 * (a * b + w * c), 2 * (a * c - w * b)
    return np.column_stack([column[(index - body) % 3] for index in range(3)])


def _angles(roles: Sequence[str], rows: Rows, tracks: Tracks, options: TrackOptions) -> _Readings:
    values = rows.columns[roles[-1]]
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    largest, stated = max(-low, high), rows.units.get(roles[0], "")
    units = ["radians", "degrees"]
    doubt: Question | str | None = None
    unsure = Question(f"{rows.named(*roles)} could be in either unit", "angle_unit", units)
    if options.angle_unit:
        units = [options.angle_unit]
    elif found := re.fullmatch(r"(rad|radians?)|deg|degs|degrees?|°|º", stated.lower()):
        units = ["radians" if found[1] else "degrees"]
    elif stated:
        raise Question(f"the unit {quoted(stated)} is not known", "angle_unit", units)
    elif largest > _TURN:  # degrees, or radians that count whole turns
        firsts = np.nan_to_num(values[tracks.starts[:-1]])
        if tracks.count < 5 or np.abs(firsts).max() > _TURN:
            units.reverse()
            doubt = None if 80 < largest <= 360 else unsure
    else:
        units = ["radians"]

    possible, origins = [], dict.fromkeys([rows.angle_from or "x+y", *ANGLE_ORIGINS])
    for unit in units:
        half = 180.0 if unit == "degrees" else math.pi
        if len(roles) == 2:
            for order in (roles, roles[::-1]):
                words = f"{rows.named(order[0])} from z and {rows.named(order[1])} about it"
                possible.append(_Reading(f"{words}, in {unit}", order, partial(_spherical, half)))
            continue
        half_turn = largest <= 0.501 * half or (low >= 0 and high <= 1.002 * half)
        if half_turn and not (options.angle_from or rows.angle_from):
            doubt = doubt or _ORIGIN_DOUBT
        for origin in [options.angle_from] if options.angle_from else origins:
            words = f"{rows.named(*roles)} in {unit}, from {origin[0]} towards {origin[1:]}"
            possible.append(_Reading(words, roles, partial(_planar, half, origin), half_turn))
    return _Readings(possible, doubt)


def _planar(half_turn: float, origin: str, angles: Floats) -> Floats:
    radians = angles * (math.pi / half_turn) * (-1 if origin[1] == "-" else 1)
    return np.column_stack([np.cos(radians), np.sin(radians)])[:, :: 1 if origin[0] == "x" else -1]


def _spherical(half_turn: float, polar: Floats, azimuth: Floats) -> Floats:
    along, across = _planar(half_turn, "x+y", polar).T
    return np.column_stack([across[:, None] * _planar(half_turn, "x+y", azimuth), along])


def _normalised(vectors: Floats) -> Floats:
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    return vectors / np.where(lengths > 0, lengths, np.nan)


def _axes(reading: _Reading, rows: Rows, part: slice | Integers) -> Floats:
    return _normalised(reading.axes(*(rows.columns[role][part] for role in reading.roles)))


def _best(readings: _Readings, rows: Rows, tracks: Tracks) -> _Reading:
    steps = some_steps(tracks.starts)
    directions = _normalised(tracks.positions[steps + 1] - tracks.positions[steps])

    def alignment(reading: _Reading) -> Floats:
        """cos² between each step and the axis, at the step's start and at its end."""
        ends = (_axes(reading, rows, steps + end)[:, : tracks.dimensions] for end in (0, 1))
        return np.nan_to_num([np.einsum("ij,ij->i", axes, directions) ** 2 for axes in ends])

    at_ends = [alignment(reading) for reading in readings.possible]
    scores = [both.mean(axis=0) for both in at_ends]

    def beats(one: int, other: int) -> bool:
        gain = scores[one] - scores[other]
        return bool(gain.mean() > max(0.015, 5 * gain.std() / math.sqrt(gain.size)))

    everyone = range(len(scores))
    top = int(np.argmax([score.mean() for score in scores]))
    best = next(index for index in everyone if not beats(top, index))
    if best:
        tracks.warnings.add(
            Code.DOUBTFUL_ORIENTATION,
            f"The rods move along their axis best if that is {readings.possible[best].words}, "
            "so it was read that way.",
        )
    elif readings.doubt and not any(beats(best, other) for other in everyone):
        if isinstance(readings.doubt, Question):
            raise readings.doubt
        tracks.warnings.add(Code.DOUBTFUL_ORIENTATION, readings.doubt)
    if np.median(at_ends[best], axis=1).max() > 1 - 1e-6:
        tracks.warnings.add(
            Code.DOUBTFUL_ORIENTATION,
            "The steps lie exactly along the axes. If the axes were computed from the steps, "
            "τ_rot, D_∥ and D_⊥ say nothing about the rods.",
        )
    return readings.possible[best]


def _flips(axes: Floats, starts: Integers) -> bool:
    """A rod with a head is turned by 90° between frames more often than it is reversed."""
    cosines = np.einsum("ij,ij->i", axes[1:], axes[:-1])[joined(starts)]
    reversed_, sideways = int((cosines < -0.7).sum()), int((np.abs(cosines) < 0.39).sum())
    return reversed_ > sideways + 4 * math.sqrt(sideways)


def _follow_signs(axes: Floats) -> None:
    """Takes the end that is nearer to the last one as the head."""
    known = ~np.isnan(axes[:, 0])
    present = axes if known.all() else axes[known]
    turns = np.einsum("ij,ij->i", present[1:], present[:-1]) < 0
    signs = np.ones(len(axes))
    signs[np.flatnonzero(known)[1:][np.logical_xor.accumulate(turns)]] = -1
    axes *= signs[:, None]
