"""The numbers that are reported, each with its error or with the reason why there is none."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from ..arrays import Floats
from ..cautions import Cautions, Code
from ..fit.uncertainty import Fitted
from ..measure.jackknife import standard_error
from ..measure.transport import NotYetError, plateau_width
from ..notation import number
from ..quantities import QUANTITIES
from .contents import Tracks
from .curves import Measured
from .directions import swum
from .motion import TOO_SHORT, Motion
from .observed import Finding, FirstLags, finding
from .slopes import reliable, significant
from .survey import Survey

FITTED = (
    "speed", "tau_rot", "d_parallel", "d_perp", "diffusivity", "tube_diameter", "localisation_error"
)  # fmt: skip
_BLURRED_DIFFUSION = 1.25  # the steepest that its MSD grows from one frame to four


def reported(findings: Mapping[str, Finding], tracks: Tracks) -> dict[str, Fitted]:
    def one(name: str, found: Finding) -> Fitted:
        unit = QUANTITIES[name].unit(tracks.length_unit, tracks.time_unit)
        if isinstance(found, str) or not math.isfinite(sum(found)):
            return Fitted(None, None, unit, note=found if isinstance(found, str) else TOO_SHORT)
        passive = name == "speed" and not found[0]
        return Fitted(*found, unit, note="no swimming is seen" if passive else None)

    return {name: one(name, found) for name, found in findings.items()}


def checked(
    motion: Motion, measured: Measured, survey: Survey, first: FirstLags, tracks: Tracks
) -> tuple[dict[str, Finding], Cautions]:
    """The fitted values, as far as the first lags bear them out."""
    values, missing, doubts = dict(motion.values), dict(motion.missing), Cautions()
    variance = values.get("variance")
    if motion.window.first > 1.001 * measured.moving.t[0, 0]:
        missing["localisation_error"] = "the first lags are not fitted"
    elif variance is not None and significant(variance):
        values["localisation_error"] = np.sqrt(np.maximum(variance, 0))
    elif variance is not None:
        missing["localisation_error"] = "none is seen"
    if "d_perp" in values:
        missing["tube_diameter"] = "MSD_⊥ shows no whole plateau"
        if not (survey.wall or survey.many_stuck):
            with suppress(NotYetError):
                values["tube_diameter"] = _tube_diameter(measured, values.get("localisation_error"))

    found = {name: finding(values.get(name), missing.get(name, TOO_SHORT)) for name in FITTED}
    for name, further in motion.further_errors.items():
        if not isinstance(one := found[name], str):
            found[name] = one[0], math.hypot(one[1], further)
    if not isinstance(speed := found["speed"], str):
        found["speed"] = _speed(speed, values["speed"], survey, first, tracks, doubts)
    if "rate" in values:
        found["tau_rot"] = _rotation_time(values["rate"], survey, motion, tracks, doubts)
    unit = QUANTITIES["diffusivity"].unit(tracks.length_unit, tracks.time_unit)
    for name in ("d_parallel", "d_perp", "diffusivity"):
        if not isinstance(one := found[name], str) and one[0] < 2 * one[1]:
            least = 0 if name == "d_perp" else _first_diffusivity(measured, motion, survey)
            bound = number(max(one[0] + 2 * one[1], 2 * one[1], least), 2)
            found[name] = f"not resolved: below about {bound} {unit}"
            if one[0] < -3 * one[1]:
                found[name] = "not determined: the MSD starts more smoothly than the theory can"
    return found, doubts


def _speed(
    fitted: tuple[float, float],
    resampled: Floats,
    survey: Survey,
    first: FirstLags,
    tracks: Tracks,
    doubts: Cautions,
) -> Finding:
    (speed, error), most = fitted, float(first.rms_speed[0])
    steep = first.exponent is not None and significant(first.exponent - _BLURRED_DIFFUSION, 2)
    if speed <= 2 * error and not survey.census.any_swim:
        if steep and survey.census.gap == 1:
            return "not determined: the MSD starts steeply, but the direction is lost in two frames"
        if survey.census.steady:
            return "not determined: steps are too even for diffusion, but keep no direction"
        if survey.wall and survey.wall.gathers:
            return "not determined: the tracks gather at the walls, as swimmers do"
        if not (survey.census.judged.any() or 2 * error < most / 2):
            return TOO_SHORT
    if not speed and survey.census.any_swim:
        return "not determined: some tracks swim, but too few to show in the mean"

    # A step is a chord of the path, so that a curved one is a little longer.
    exponent = survey.directions.exponent
    chord = 1 if exponent is None else math.sqrt(swum(np.array(tracks.step), exponent[:1])[0, 0])
    if speed * min(chord, 1) <= most:
        return fitted
    if speed > 1.5 * most:
        return "not determined: the fit gives far more than the steps between frames allow"
    if significant(resampled * chord - 1.05 * first.rms_speed, 2):
        doubts.add(
            Code.PERSISTENCE,
            f"The fit gives a speed of {number(speed)} {tracks.length_unit}/{tracks.time_unit}, "
            "more than the steps between frames allow, so v is their root mean square.",
        )
    return most, max(error, speed - most)


def _rotation_time(
    rate: Floats, survey: Survey, motion: Motion, tracks: Tracks, doubts: Cautions
) -> Finding:
    directions, unit, error = survey.directions, tracks.time_unit, float(standard_error(rate))
    explained = directions.circling or directions.reversals is not None or survey.wall
    contradicted = False
    if (loss := directions.loss) is not None and not motion.first_lags.get("ocf"):
        contradicted = not explained and significant(loss - 2 * rate) and significant(loss)
        contradicted |= significant(rate - 2 * loss) and significant(rate)
        if contradicted:
            doubts.add(
                Code.PERSISTENCE,
                f"The direction of motion is lost at {number(loss[0])}/{unit}, but the fit has "
                f"1/τ_rot = {number(rate[0])}/{unit}. So it is not lost at one steady rate, or "
                "not with the axis: take τ_rot as an effective value.",
            )
    if rate[0] > 2 * error and rate.min() > 0 and rate[0] * tracks.step > 1e-12:
        return finding(1 / rate)
    bound = max(rate[0], 0) + 2 * error
    if contradicted or not bound > 0:
        return "not determined by these tracks"
    return f"not determined by these tracks: above about {number(1 / bound, 2)} {unit}"


def _first_diffusivity(measured: Measured, motion: Motion, survey: Survey) -> float:
    """From the first two lags alone, for tracks that do not swim."""
    t, msd = measured.moving.t[0], measured.moving.square[0]
    lags = np.flatnonzero(motion.window.holds(t))[:2]
    if survey.census.any_swim or len(lags) < 2:
        return 0
    return float(np.diff(msd[lags])[0] / np.diff(t[lags])[0]) / (2 * measured.dimensions)


def _tube_diameter(measured: Measured, noise: np.ndarray | None) -> np.ndarray:
    """As a run defines it, without the localisation noise."""
    assert measured.body is not None
    across = measured.body.across
    across = across.at(reliable(across, across.square))
    t, square = across.t[0], across.square
    if noise is not None:
        square = square - 2 * (measured.dimensions - 1) * noise[:, None] ** 2
    if not (square.min() > 0 and significant(square[:, 0])):
        raise NotYetError
    return plateau_width(t, square, np.gradient(np.log(square), np.log(t), axis=1), t[-1])
