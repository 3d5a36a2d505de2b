"""Measured data on a sorted grid, in known units, with a record of what was done to them."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..cautions import Caution, Cautions
from ..errors import InputError
from ..reading.limits import check_points
from .kinds import guessed_kind
from .readers.contents import Points

MIN_LAGS = 4


@dataclass(frozen=True)
class Measurement:
    """`values[i, j]` belongs to `q[i]` and `t[j]`, and is NaN where there is none."""

    q: Floats
    t: Floats
    values: Floats
    errors: Floats | None
    kind: str
    length_unit: str = "µm"
    time_unit: str = "s"
    understood: tuple[str, ...] = ()  # where each part came from
    notices: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()  # what makes the result wrong if it was not meant

    @property
    def simulated(self) -> bool:
        """An ISF in the simulation's units. It starts at 1, and its points share their noise."""
        return (self.kind, self.length_unit, self.time_unit) == ("isf", "L", "τ_rot⁰")


def on_grid(points: Points, kind: str | None, length_unit: str, time_unit: str) -> Measurement:
    """Sorts the points, drops those that cannot be fitted, and averages repeats."""
    notices = list(points.notices)
    keep = _usable(points, notices)
    q, t = _distinct(points.q[keep]), _distinct(points.t[keep])
    check_points(q.size, t.size)
    cell = np.searchsorted(q, points.q[keep]) * t.size + np.searchsorted(t, points.t[keep])
    counts = np.bincount(cell, minlength=q.size * t.size)
    if repeats := int(np.sum(counts > 1)):
        notices.append(f"Averaged the repeated values at {repeats} pairs of q and lag.")

    def mean(values: Floats) -> Floats:
        sums = np.bincount(cell, values, minlength=counts.size)
        return (sums / np.where(counts, counts, np.nan)).reshape(q.size, t.size)

    values = mean(points.values[keep])
    errors = None
    if points.errors is not None:
        repeated = np.maximum(counts, 1).reshape(values.shape)
        errors = np.sqrt(mean(points.errors[keep] ** 2) / repeated)
    if (lags := int(np.isfinite(values).sum(axis=1).max())) < MIN_LAGS:
        raise InputError(f"a fit needs {MIN_LAGS} or more lags at one q, and there are {lags}")

    warnings = Cautions(points.warnings)
    kind = kind or guessed_kind(t, values, points.hint, notices, warnings)
    said = tuple(notices), tuple(warnings)
    return Measurement(q, t, values, errors, kind, length_unit, time_unit, (), *said)


def _distinct(axis: Floats) -> Floats:
    """Sorted. Of values that differ only by the rounding of a parser or a unit, the largest."""
    values = np.unique(axis)
    return values[np.append(np.diff(values) > 1e-12 * values[1:], True)]


def _usable(points: Points, notices: list[str]) -> np.ndarray:
    for name, axis in (("q", points.q), ("lag", points.t)):
        if np.any(axis < 0):
            raise InputError(f"a {name} is negative ({axis[axis < 0][0]:g}): is that axis right?")
    reasons = {
        "at lag 0": points.t == 0,
        "at q = 0": points.q == 0,
        "without a q or a lag": ~(np.isfinite(points.q) & np.isfinite(points.t)),
        "that are empty or NaN": ~np.isfinite(points.values),
    }
    if points.errors is not None:
        bad_errors = ~(np.isfinite(points.errors) & (points.errors > 0))
        if bad_errors.all():
            points.errors = None
            notices.append("Left out the errors, since none is above 0.")
        else:
            reasons["without an error above 0"] = bad_errors

    keep = np.ones(points.values.size, dtype=bool)
    for reason, dropped in reasons.items():
        # A blank column has no axis value either, and is no loss.
        lost = keep & dropped & (np.isfinite(points.values) | (reason != "without a q or a lag"))
        if count := int(lost.sum()):
            notices.append(f"Dropped {count:,} {'value' if count == 1 else 'values'} {reason}.")
        keep &= ~dropped
    if not keep.any():
        raise InputError("no value is left once lag 0, q = 0 and NaN are dropped")

    columns = (points.q, points.t, points.values, points.errors)
    if any(c is not None and np.abs(c[keep]).max() > 1e50 for c in columns):
        raise InputError("a number is above 1e50, which no measurement gives")
    if min(points.q[keep].min(), points.t[keep].min()) < 1e-30:
        raise InputError("a q or a lag is below 1e-30, which no measurement gives")
    return keep
