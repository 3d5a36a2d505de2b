"""What tracks show without any model. Fitted values are checked against it."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..measure.jackknife import standard_error
from .census import Census, spread
from .contents import Tracks, joined
from .curves import Measured, groups_of, ratio
from .legs import square_steps
from .motion import TOO_SHORT
from .survey import Survey

Finding = tuple[float, float] | str  # a value with its error, or why there is none
NOT_SEEN = "not seen"
_SINGLY_TOO_SHORT = "single tracks are too short to tell"


class FirstLags(NamedTuple):
    """Resampled."""

    speed: Floats
    rms_speed: Floats
    exponent: Floats | None  # of the MSD, from one frame to four


def first_lags(tracks: Tracks, measured: Measured) -> FirstLags:
    groups, same = groups_of(tracks.starts)[:-1], joined(tracks.starts)
    squares, durations = square_steps(tracks), np.diff(tracks.ticks)
    usual = same & (durations < 1.5)  # across a gap, the path is longer than the step
    same, size = usual if usual.any() else same, len(measured.velocity) - 1
    lengths, times = (
        np.bincount(groups, values * same, size)
        for values in (np.sqrt(squares, out=squares), durations)
    )
    t, msd = measured.moving.t, measured.moving.square
    later = int(np.searchsorted(t[0], 4.2 * t[0, 0])) - 1
    exponent = None
    if later and np.all(msd[:, [0, later]] > 0):
        exponent = np.log(msd[:, later] / msd[:, 0]) / np.log(t[:, later] / t[:, 0])
    rms = np.sqrt(msd[:, 0] / measured.moving.t_squared[:, 0])
    return FirstLags(ratio(lengths / tracks.step, times), rms, exponent)


def finding(resampled: Floats | None, otherwise: str = TOO_SHORT) -> Finding:
    if resampled is None:
        return otherwise
    return float(resampled[0]), float(standard_error(resampled))


def of_steps(first: FirstLags, survey: Survey) -> dict[str, Finding]:
    aimless = "steps two frames apart have no common direction"
    told = survey.census.judged.any() and not survey.census.any_swim
    return {
        "frame_speed": finding(first.speed),
        "frame_speed_rms": finding(first.rms_speed),
        "short_time_exponent": finding(first.exponent),
        "direction_loss": finding(survey.directions.loss, aimless if told else TOO_SHORT),
    }


def of_turning(survey: Survey) -> dict[str, Finding]:
    circling = survey.directions.circling
    return {
        "circling_rate": circling[:2] if circling else NOT_SEEN,
        "reversal_rate": finding(survey.directions.reversals, NOT_SEEN),
    }


def share_that_swims(census: Census) -> Finding:
    """Of the tracks that are long enough to tell. The error is that of a sample of so many."""
    count = np.count_nonzero(census.judged & (census.swims | census.idle))
    if not count:
        return _SINGLY_TOO_SHORT
    swimmers = np.count_nonzero(census.judged & census.swims)
    middle = (swimmers + 1) / (count + 2)
    return swimmers / count, math.sqrt(middle * (1 - middle) / (count + 2))


class Speeds(NamedTuple):
    """Of the swimmers, each counted by the time for which it was seen."""

    each: Floats  # NaN for a track that does not swim
    mean: Finding
    spread: Finding
    differ: bool


def speeds_of_swimmers(census: Census, left: float) -> Speeds:
    """`left` is as in `Survey`. A spread within that correction may be one of turning."""
    own, least = census.swimming, max(0.1, 1 - left)
    each = np.sqrt(
        np.where(census.swims & (own.product > 0) & (left > 0.2), own.product / left, np.nan)
    )
    # Where single tracks are too noisy to be sorted, all of them together may still show a spread.
    kept = ~census.idle & np.isfinite(own.product_error)
    size, clear = spread(own.product[kept], own.product_error[kept], own.weight[kept])
    differ = census.any_swim and not census.idle.any() and clear and size > 3 * least

    kept &= np.isfinite(each) & census.judged
    if not kept.any():
        reason = _SINGLY_TOO_SHORT if census.any_swim else "no track is seen to swim"
        return Speeds(each, reason, reason, differ)
    speeds, weights = each[kept], census.paths.duration[kept] / census.paths.duration[kept].sum()
    errors = own.product_error[kept] / left / (2 * speeds)
    mean, count = float(weights @ speeds), 1 / float(weights @ weights)
    size, clear = spread(speeds, errors, weights)
    noise, differ = float(weights @ errors**2) / mean**2, differ or (clear and size > least)
    found = mean, mean * math.sqrt((size**2 + noise) / count)
    if len(speeds) < 3:
        return Speeds(each, found, "it takes three swimmers", differ)
    # Two errors of the variance, turned into one of its root in a way that stays finite at 0.
    doubt = 2 * (size**2 + noise) * math.sqrt(2 / max(count - 1, 0.1)) + noise / 2
    error = max(math.sqrt(size**2 + doubt) - size, size - math.sqrt(max(size**2 - doubt, 0))) / 2
    return Speeds(each, found, (size, error), differ)
