"""The time of each point: its unit, and whether the frames are evenly spaced."""

import numpy as np

from ...arrays import Floats, Integers
from ...cautions import Code
from ...errors import InputError
from ...notation import number
from ...reading.options import Question, quoted
from ...reading.units import T_UNITS, scale_named
from ..contents import CLOCKS, Rows, joined
from ..options import TrackOptions

_EVEN = 0.01  # of a frame


def clock(rows: Rows, starts: Integers, options: TrackOptions) -> tuple[Floats, float, str]:
    """The times in units of the usual step, that step, and its unit."""
    same = joined(starts)
    role, factor, unit = _source(rows, same, options)
    stamps = rows.columns[role]
    steps = np.diff(stamps)[same]
    counter = rows.columns.get("frame", rows.columns.get("step", stamps))
    ticks, step = _on_a_grid(stamps, counter, starts, same)
    even = ticks is not None
    if ticks is None:
        if steps.min() <= 0:
            raise Question(f"{rows.named(role)} does not rise with the frame", "frame_rate")
        step = float(np.median(steps))
        ticks = (stamps - stamps.min()) / step
    if options.frame_rate and rows.simulated:  # which counts its steps, and not its frames
        factor /= step
    elif unit == "s" and options.frame_rate and factor == 1 / options.frame_rate and step != 1:
        rows.warnings.add(
            Code.DOUBTFUL_AXIS,
            f"{rows.named(role)} rises by {number(step)} from point to point. The frame rate was "
            f"taken to count each 1 of it, so points are {number(step * factor)} s apart.",
        )

    apart = f"{number(step * factor, 4)} {unit}"
    if even:
        gaps = int((np.diff(ticks)[same] > 1).sum())
        spacing = f"frames are {apart} apart" + (f", with {gaps:,} gaps" if gaps else "")
    else:
        low, high = (number(extreme * factor) for extreme in (steps.min(), steps.max()))
        spacing = f"uneven, with steps from {low} to {high} {unit}. Pairs keep their own lags"
    rows.understood.append(f"Time is from {rows.named(role)}: {spacing}.")
    if "movie" in rows.columns:  # one after the other, so that they share no frame
        ticks += rows.columns.pop("movie") * (np.ceil(ticks.max()) + 2)
    for role in CLOCKS:
        rows.columns.pop(role, None)
    return ticks, step * factor, unit


def _source(rows: Rows, same: np.ndarray, options: TrackOptions) -> tuple[str, float, str]:
    """The column to use, and the factor that takes it to the unit."""
    columns, warn = rows.columns, rows.warnings.add
    counter = next((role for role in ("frame", "step") if role in columns), None)
    # Some programs head seconds with "frame".
    spelled = options.time_unit or rows.units.get("time" if "time" in columns else counter or "")
    scale = scale_named("t", spelled) if spelled else None
    if (options.time_unit and not scale) or (scale and scale.form):
        raise InputError(f"the unit of time must be one of {', '.join(T_UNITS)}: {quoted(spelled)}")
    seconds = scale and T_UNITS[scale.unit or ""]
    factor = scale.factor * (seconds or 1) if scale else 1.0
    unit = "s" if seconds else scale.unit if scale and scale.unit else "time unit"
    timed = "time" in columns and unit != "frames"

    if options.time_step:
        size = (factor, unit) if unit != "frames" else (1, "time unit")
        return counter or "time", options.time_step * size[0], size[1]
    if rate := options.frame_rate:
        role = counter or "time"
        if timed:
            per_frame = np.diff(columns["time"])[same] * factor
            per_frame /= np.diff(columns[role])[same] if counter and not rows.simulated else 1
            usual = float(per_frame[per_frame < 1.5 * np.median(per_frame)].mean())
            if abs(usual * rate - 1) < 0.02:
                return "time", factor, "s"
            if seconds and not counter and (columns["time"] % 1).any():
                raise InputError(f"{rows.named('time')} has its own unit: give no frame rate")
            if seconds:
                warn(
                    Code.OVERRIDDEN,
                    f"The frame rate replaces the file's own {number(usual)} s between frames.",
                )
            if counter and np.ptp(per_frame) > 0.5 * usual:
                warn(
                    Code.OVERRIDDEN,
                    f"{rows.named('time')} is uneven, but the frame rate makes the frames even.",
                )
        if unit != "frames" and (columns[role] % 1).any():
            raise Question(
                f"{rows.named(role)} does not count frames: give no frame rate", "time_unit"
            )
        return role, 1 / rate, "s"

    if timed and not scale:
        stated = (
            f"The unit {quoted(spelled)} is not known" if spelled else "No unit of time is given"
        )
        if not rows.simulated:
            consequence = f"times are in that of {rows.named('time')}"
            warn(Code.UNCALIBRATED, f"{stated}, so {consequence}. Give it, or a frame rate.")
    elif not timed and (unit in ("frames", "time unit") or rows.simulated):
        unit, factor = "step" if counter == "step" else "frame", 1.0
        wanted = "the time step" if unit == "step" else "the frame rate"
        warn(
            Code.UNCALIBRATED,
            f"Times are in {unit}s, since the file does not say how long they are. Give {wanted}.",
        )
    elif seconds == 1 and counter and np.array_equal(columns.get("time", []), columns[counter]):
        warn(
            Code.UNCALIBRATED,
            "Frames are exactly 1 s apart, as in a film without calibration. Check the frame rate.",
        )
    return "time" if timed else counter or "time", factor, unit


def _on_a_grid(
    stamps: Floats, counter: Floats, starts: Integers, same: np.ndarray
) -> tuple[Floats | None, float]:
    """Whole numbers of frames and the step, if only their printed digits make the times uneven."""
    counts = np.diff(counter)
    counts[~same] = 0
    rises = counts[same]
    shortest = np.quantile(rises, 0.1)
    counts = np.rint(counts / rises[rises < 1.5 * shortest].mean())
    if counts[same].min() < 1:
        return None, 0
    lengths, first = np.diff(starts), stamps[starts[:-1]]
    ticks = np.concatenate([[0], np.cumsum(counts)])
    ticks -= np.repeat(ticks[starts[:-1]], lengths)
    elapsed = stamps - np.repeat(first, lengths)
    step = float(np.einsum("i,i", elapsed, ticks) / np.einsum("i,i", ticks, ticks))
    if not step > 0:
        return None, 0
    digit = _last_digit(stamps[:: len(stamps) // 5000 + 1])
    rounding = 1.2 * digit if digit <= step / 4 or (counter is not stamps and digit % 1) else 0
    if np.abs(elapsed - step * ticks).max() > max(_EVEN * step, rounding):
        return None, 0
    return ticks + np.repeat(np.rint((first - first.min()) / step), lengths), step


def _last_digit(values: Floats) -> float:
    """The place of the last printed digit, which is coarsest for the largest numbers."""
    largest = values[np.abs(values) >= np.abs(values).max() / 2]
    for places in range(10):
        if np.allclose(largest, largest.round(places), rtol=1e-13, atol=0):
            return 10.0**-places
    return 0
