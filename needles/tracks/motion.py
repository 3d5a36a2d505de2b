"""The motility of tracks: from the MSD alone, or along and across each rod."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..cautions import Cautions, Code
from ..measure.jackknife import standard_error
from ..notation import number
from .curves import Body, Measured, Moments, faster
from .directions import swum
from .slopes import Line, Window, early, final, reliable, significant
from .survey import Survey

TOO_SHORT = "the tracks are too short or too few"
# Of 1 − u·u′ in a step. Beyond these, the axis between two frames is too uncertain to follow.
_LARGEST_TURN = {"with a head": 0.3, "without": 0.12}


@dataclass
class Motion:
    """Resampled values, or why there are none."""

    window: Window
    values: dict[str, Floats] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)
    further_errors: dict[str, float] = field(default_factory=dict)  # which resampling cannot see
    # For each curve: the theory's offset, and the lag from which it was fitted.
    offsets: dict[str, float] = field(default_factory=dict)
    first_lags: dict[str, float] = field(default_factory=dict)
    # The factors of t and t² in MSD∥ and MSD⊥ as they are seen at this frame rate.
    seen: dict[str, tuple[float, float]] = field(default_factory=dict)
    warnings: Cautions = field(default_factory=Cautions)
    speed_is_mean: bool = False  # or else a root mean square
    speed_spread: float = 0.0  # along the axis, over the mean


def fit_motion(measured: Measured, survey: Survey) -> Motion:
    motion = Motion(survey.window)
    if (body := measured.body) is None:
        reason = "there is no orientation"
    else:
        turning = _fit_turning(motion, measured, body, survey)
        reason = _fit_body(motion, measured, body, survey, turning) if turning else TOO_SHORT
    if reason:
        if body and reason != TOO_SHORT:
            motion.warnings.add(
                Code.NO_BODY_FRAME, f"{reason.capitalize()}. So the speed and D are from the MSD."
            )
        motion.missing |= dict.fromkeys(("d_parallel", "d_perp", "tube_diameter"), reason)
        _fit_msd(motion, measured, survey)
    if survey.directions.circling:  # the axis circles too
        motion.values.pop("rate", None)
        motion.missing["tau_rot"] = "not determined: the circling hides it"
    if "rate" not in motion.values and survey.directions.rotation is not None:
        motion.values["rate"] = survey.directions.rotation
    return motion


def _usable(motion: Motion, moments: Moments, values: Floats) -> tuple[Moments, Floats]:
    inside = motion.window.holds(moments.t[0])
    moments, values = moments.at(inside), values[:, inside]
    lags = reliable(moments, values)
    return moments.at(lags), values[:, lags]


def _settled(survey: Survey, t: Floats, values: Floats, shapes: list[Floats]) -> Line | None:
    """The final slope, unless something other than a tube is known to bend the curve."""
    other_cause = survey.wall or survey.many_stuck or survey.turning_spread
    return (early if other_cause or survey.directions.circling else final)(t, values, shapes)


def _note_window(motion: Motion, curve: str, name: str, line: Line, t: Floats) -> None:
    motion.offsets[curve] = float(line.terms[0, 0])
    motion.first_lags[curve] = float(t[line.lags.start]) if line.lags.start else 0.0
    if not line.settled:
        motion.warnings.add(
            Code.NO_FINAL_SLOPE, f"{name} has not reached a final slope within these tracks."
        )


def _fit_turning(
    motion: Motion, measured: Measured, body: Body, survey: Survey
) -> tuple[float, float] | None:
    """Returns the offset and the slope of −ln⟨u·u′⟩ at the first lags."""
    order = 2 if measured.headless or survey.directions.reversals is not None else 1
    moments, ocf = _usable(motion, body.turning, measured.ocf(order))
    decayed = (ocf.min(axis=0) < 0.15) & (np.arange(ocf.shape[1]) > 1)
    alive = np.logical_and.accumulate((ocf.min(axis=0) > 3 * standard_error(ocf)) & ~decayed)
    t = moments.t[:, alive]
    decay = -np.log(ocf[:, alive]) / faster(order, measured.dimensions)
    start, line = early(t[0], decay, [t]), _settled(survey, t[0], decay, [t])
    if start is None or line is None:
        too_fast = "the orientation is lost within two frames"
        motion.missing["tau_rot"] = too_fast if len(alive) > 1 else TOO_SHORT
        return (math.inf, math.inf) if len(alive) > 1 else None
    _note_window(motion, "ocf", "The orientation's decay", line, t[0])
    motion.values["rate"] = line.terms[1]
    if survey.directions.circling:
        rotation = survey.directions.rotation
        return 0, 0 if rotation is None else max(float(rotation[0]), 0)
    return max(float(start.terms[0, 0]), 0), max(float(start.terms[1, 0]), 0)


def _fit_body(
    motion: Motion, measured: Measured, body: Body, survey: Survey, turning: tuple[float, float]
) -> str:
    """Returns why it cannot be done, or nothing."""
    largest = _LARGEST_TURN["without" if measured.headless else "with a head"]
    if body.turn > largest or math.inf in turning:
        return "the axis turns or jitters too much between frames to be followed"
    along, square = _usable(motion, body.along, body.along.square)
    across, sideways = _usable(motion, body.across, body.across.square)
    if min(len(along.pairs), len(across.pairs)) < 3:
        return TOO_SHORT

    # With a head, the mean advance gives the speed, and what is left of t² is a spread of speeds.
    advance = along.first / along.t * (not measured.headless)
    t, shapes = along.t[0], [along.t, along.t_squared]
    swimming, reversals = survey.squared_speed, survey.directions.reversals
    if reversals is not None and advance[0, 0] ** 2 < swimming / 2:
        advance, shapes[1] = 0 * advance, along.t_squared * swum(along.t, 2 * reversals)
    scatter = square - advance**2 * along.t_squared
    curved, straight = early(t, scatter, shapes, wanted=2), early(t, scatter, shapes[:1])
    if curved is None or straight is None:
        return TOO_SHORT
    # A few fast tracks give a large error, and yet no doubt that they swim.
    unexplained = swimming > 2 * advance[0, 0] ** 2 and curved.terms[2, 0] > 0
    spread = curved.terms[2] * (significant(curved.terms[2]) or unexplained)
    forward = (early(t, scatter, shapes) if spread[0] else None) or straight
    # Uneven times leave only some of the steps to the first lag.
    mean = np.average(advance, axis=1, weights=along.pairs * (t < 3.5 * t[0]))
    ballistic = mean**2 + spread

    t, shapes = across.t[0], [across.t, across.t_squared]
    curved = early(t, sideways, shapes, wanted=2)
    # Noise in the axis bends MSD⊥ a little, so that only a clear share of the swimming counts.
    slips = curved is not None and significant(curved.terms[2], 4)
    slip = curved.terms[2, 0] if curved and slips else 0.0
    if slip > ballistic[0] / 4 or ballistic[0] < swimming / 2:
        return "the particles do not swim along their axis"
    side = early(t, sideways, shapes) if slips else _settled(survey, t, sideways, shapes[:1])
    if side is None:
        return TOO_SHORT
    _note_window(motion, "msd_perp", "MSD_⊥", side, t)
    motion.offsets["msd_parallel"] = float(forward.terms[0, 0])
    motion.offsets["msd"] = motion.offsets["msd_parallel"] + motion.offsets["msd_perp"]
    motion.first_lags["msd"] = max(motion.first_lags.values())
    motion.seen = {
        "msd_parallel": (float(forward.terms[1, 0]), float(ballistic[0])),
        "msd_perp": (float(side.terms[1, 0]), 0),
    }

    shortening = (1 - body.turn) ** 0.25  # the mean cosine between the axis and the middle one
    if measured.headless or mean[0] ** 2 < spread[0] or survey.tail_first:
        _set_speed(motion, ballistic / shortening**2, None if ballistic[0] else (along, square))
    else:
        motion.values["speed"], motion.speed_is_mean = mean * np.sign(mean[0]) / shortening, True
        if mean[0] and not survey.wall:  # which slows a rod, and makes it slip
            motion.speed_spread = math.sqrt(max(spread[0], 0)) / abs(mean[0])
    if slip and not survey.wall:
        angle = math.degrees(math.atan(math.sqrt(slip / ballistic[0])))
        motion.warnings.add(
            Code.OFF_AXIS, f"The rods swim {number(angle, 2)}° off their axis, or they drift."
        )
    motion.values["variance"] = forward.terms[0] / 2
    _diffusivities(motion, measured, body, forward, side, ballistic / shortening**2, turning)
    return ""


def _diffusivities(
    motion: Motion,
    measured: Measured,
    body: Body,
    forward: Line,
    side: Line,
    speed_squared: Floats,
    turning: tuple[float, float],
) -> None:
    """Between two frames the axis is not the middle one, which mixes the two directions.

    The corrections are exact to first order in the turn of a step: see docs/internals/methods.md.
    """
    (jitter, rate), across = turning, measured.dimensions - 1
    step, squared = body.step, body.step_squared
    noise = 2 * rate * max(motion.values["variance"][0], 0)
    swum_across = speed_squared * (jitter * step + rate * squared / 6)
    wobble = 3 * jitter**2 / 32 + jitter * rate * step / 24 + rate**2 * squared / 48
    swum_along = speed_squared * step * wobble / across
    parallel = (forward.terms[1] - noise / 2) / 2 - swum_along
    perp = (side.terms[1] - noise - swum_across) / (2 * across)
    mixed = (parallel - perp) / (2 / max(body.turn, 1e-12) - measured.dimensions / across)
    motion.values["d_parallel"] = parallel = parallel + mixed
    motion.values["d_perp"] = perp = perp - mixed / across
    motion.values["diffusivity"] = (parallel + across * perp) / measured.dimensions

    # In a tube, the axis rattles between frames in a way that they do not show.
    doubt = 0.5 if any(motion.first_lags.values()) else body.turn
    gaps = speed_squared[0] * abs(step - np.nanmin(body.along.t[0])) * body.turn / 2
    errors = doubt * swum_along[0] + gaps * measured.headless
    motion.further_errors["d_parallel"] = float(errors)
    motion.further_errors["d_perp"] = float(doubt * (swum_across[0] / 2 + abs(mixed[0])) / across)


def _set_speed(motion: Motion, squared: Floats, curved: tuple[Moments, Floats] | None) -> None:
    """Where no swimming is found, the speed is 0, and its error is what `curved` could hide."""
    motion.values["speed"] = np.sqrt(np.maximum(squared, 0))
    if curved is not None:
        moments, values = curved
        line = early(moments.t[0], values, [moments.t, moments.t_squared], wanted=2)
        error = float(standard_error(line.terms[2])) if line else math.nan
        seen = max(float(line.terms[2, 0]), 0) if line else 0
        motion.further_errors["speed"] = math.sqrt(max(error, (seen + 2 * error) / 4))


def _fit_msd(motion: Motion, measured: Measured, survey: Survey) -> None:
    """MSD = offset + 2 d D t + v² t² × what is left of the direction, if the tracks swim."""
    moments, msd = _usable(motion, measured.moving, measured.moving.square)
    t, d, exponent = moments.t[0], measured.dimensions, survey.directions.exponent
    if not survey.census.any_swim:
        line = early(t, msd, [moments.t])
        if len(t) > 2:
            _set_speed(motion, np.zeros(len(msd)), (moments, msd))
        motion.missing.setdefault("tau_rot", "no swimming is seen" if line else TOO_SHORT)
    else:
        left = 1 if exponent is None else swum(moments.t, exponent)
        shapes = [moments.t, moments.t_squared * left]
        line, swimming = early(t, msd, shapes), early(t, msd, shapes, wanted=2)
        if swimming and swimming.terms[2, 0] > 0:
            _set_speed(motion, swimming.terms[2], None)
    if line:
        motion.values["diffusivity"] = line.terms[1] / (2 * d)
        motion.values["variance"] = line.terms[0] / (2 * d)
        motion.offsets["msd"] = float(line.terms[0, 0])
