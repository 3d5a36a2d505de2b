"""The motility of tracks: from the MSD alone, or along and across each rod."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..cautions import Cautions, Code
from ..measure.jackknife import standard_error
from ..notation import number
from ..theory import moments as theory
from .curves import Body, Measured, Moments
from .slopes import Line, early, final, reliable, significant, solve

TOO_SHORT = "the tracks are too short or too few"
# Of 1 − u·u′ in a step. Beyond these, the axis between two frames is too uncertain to follow.
_LARGEST_TURN = {"with a head": 0.3, "without": 0.12}


@dataclass
class Motion:
    """Resampled values, or why there are none."""

    values: dict[str, Floats] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)
    further_errors: dict[str, float] = field(default_factory=dict)  # which resampling cannot see
    # For each curve: the theory's offset, and the lag from which it was fitted.
    offsets: dict[str, float] = field(default_factory=dict)
    first_lags: dict[str, float] = field(default_factory=dict)
    # The factors of t and t² in MSD∥ and MSD⊥ as they are seen at this frame rate.
    seen: dict[str, tuple[float, float]] = field(default_factory=dict)
    warnings: Cautions = field(default_factory=Cautions)


def fit_motion(measured: Measured) -> Motion:
    motion = Motion()
    if (body := measured.body) is None:
        reason = "there is no orientation"
    else:
        turning = _fit_turning(motion, measured, body)
        reason = _fit_body(motion, measured, body, turning) if turning else TOO_SHORT
    if reason:
        if body and reason != TOO_SHORT:
            motion.warnings.add(
                Code.NO_BODY_FRAME, f"{reason.capitalize()}. So the speed and D are from the MSD."
            )
        motion.missing |= dict.fromkeys(("d_parallel", "d_perp", "tube_diameter"), reason)
        _fit_msd(motion, measured)
    return motion


def _usable(moments: Moments, values: Floats) -> tuple[Moments, Floats]:
    lags = reliable(moments, values)
    return moments.at(lags), values[:, lags]


def _note_window(motion: Motion, curve: str, name: str, line: Line, t: Floats) -> None:
    motion.offsets[curve] = float(line.terms[0, 0])
    motion.first_lags[curve] = float(t[line.lags.start]) if line.lags.start else 0.0
    if not line.settled:
        motion.warnings.add(
            Code.NO_FINAL_SLOPE, f"{name} has not reached a final slope within these tracks."
        )


def _fit_turning(motion: Motion, measured: Measured, body: Body) -> tuple[float, float] | None:
    """Returns the offset and the slope of −ln⟨u·u′⟩ at the first lags."""
    order = 2 if measured.headless else 1
    moments, ocf = _usable(body.turning, measured.ocf(order))
    decayed = (ocf.min(axis=0) < 0.15) & (np.arange(ocf.shape[1]) > 1)
    alive = np.logical_and.accumulate((ocf.min(axis=0) > 3 * standard_error(ocf)) & ~decayed)
    t = moments.t[:, alive]
    decay = -np.log(ocf[:, alive]) / faster(order, measured.dimensions)
    start, line = early(t[0], decay, [t]), final(t[0], decay, [t])
    if start is None or line is None:
        too_fast = "the orientation is lost within two frames"
        motion.missing["tau_rot"] = too_fast if len(alive) > 1 else TOO_SHORT
        return (math.inf, math.inf) if len(alive) > 1 else None
    _note_window(motion, "ocf", "The orientation's decay", line, t[0])
    motion.values["rate"] = line.terms[1]
    return max(float(start.terms[0, 0]), 0), max(float(start.terms[1, 0]), 0)


def faster(order: int, dimensions: int) -> float:
    """The decay rate of this order of the OCF, over that of the first."""
    return order * (order + dimensions - 2) / (dimensions - 1)


def _fit_body(motion: Motion, measured: Measured, body: Body, turning: tuple[float, float]) -> str:
    """Returns why it cannot be done, or nothing."""
    largest = _LARGEST_TURN["without" if measured.headless else "with a head"]
    if body.turn > largest or math.inf in turning:
        return "the axis turns or jitters too much between frames to be followed"
    along, square = _usable(body.along, body.along.square)
    across, sideways = _usable(body.across, body.across.square)
    if min(len(along.pairs), len(across.pairs)) < 3:
        return TOO_SHORT

    # With a head, the mean advance gives the speed, and what is left of t² is a spread of speeds.
    advance = along.first / along.t * (not measured.headless)
    t, shapes = along.t[0], [along.t, along.t_squared]
    scatter = square - advance**2 * along.t_squared
    curved, straight = early(t, scatter, shapes, wanted=2), early(t, scatter, shapes[:1])
    if curved is None or straight is None:
        return TOO_SHORT
    spread = curved.terms[2] * significant(curved.terms[2])
    forward = (early(t, scatter, shapes) if spread[0] else None) or straight
    # Uneven times leave only some of the steps to the first lag.
    mean = np.average(advance, axis=1, weights=along.pairs * (t < 3.5 * t[0]))
    ballistic = mean**2 + spread

    t, shapes = across.t[0], [across.t, across.t_squared]
    curved = early(t, sideways, shapes, wanted=2)
    # Noise in the axis bends MSD⊥ a little, so that only a clear share of the swimming counts.
    slips = curved is not None and significant(curved.terms[2], 4)
    slip = curved.terms[2, 0] if curved and slips else 0.0
    if slip > ballistic[0] / 4:
        return "the particles do not swim along their axis"
    side = early(t, sideways, shapes) if slips else final(t, sideways, shapes[:1])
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
    if measured.headless or mean[0] ** 2 < spread[0]:
        _set_speed(motion, ballistic / shortening**2, curved=None if spread[0] else (along, square))
        if not measured.headless:
            motion.warnings.add(
                Code.TAIL_FIRST, "Many rods move tail first, so the speed is a root mean square."
            )
    else:
        motion.values["speed"] = mean * np.sign(mean[0]) / shortening
        if spread[0] > 0.01 * mean[0] ** 2:
            share = math.sqrt(spread[0]) / abs(mean[0])
            motion.warnings.add(
                Code.SPEEDS_DIFFER, f"Speeds differ by {share:.0%}, and the theory has one speed."
            )
    if slip:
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
        hidden = standard_error(line.terms[2]) if line else math.nan
        motion.further_errors["speed"] = math.sqrt(hidden)


def _fit_msd(motion: Motion, measured: Measured) -> None:
    """MSD = offset + 2 d D t + v² × swimming(t, τ), or without the last if that does as well."""
    moments, msd = _usable(measured.moving, measured.moving.square)
    t, d = moments.t[0], measured.dimensions
    line = early(t, msd, [moments.t])
    if line is None:
        motion.missing |= dict.fromkeys(("speed", "diffusivity"), TOO_SHORT)
        motion.missing.setdefault("tau_rot", TOO_SHORT)
        return

    def shapes(tau: Floats) -> list[Floats]:
        scaled = moments.t / tau[:, None]
        unit = theory.msd(scaled, speed=1, d_parallel=0, d_perp=0, tau_rot=1) / scaled**2
        return [moments.t, unit * moments.t_squared]

    tau = _persistence(msd, t, shapes)
    swimming = early(t, msd, shapes(tau), wanted=2)
    steady = early(t, msd, shapes(np.full(len(msd), tau[0])), wanted=2)
    if swimming and steady and significant(steady.terms[2], 4) and tau[0] > 0.6 * t[0]:
        line = early(t, msd, shapes(tau)) or swimming
        _set_speed(motion, swimming.terms[2], None)
        if "rate" not in motion.values:
            motion.missing.pop("tau_rot", None)
            motion.values["rate"] = 1 / tau
        motion.values["persistence"] = tau
    else:
        if len(t) > 2:
            _set_speed(motion, np.zeros(len(msd)), (moments, msd))
        motion.missing.setdefault("speed", TOO_SHORT)
        motion.missing.setdefault("tau_rot", "the MSD shows no swimming")
    motion.values["diffusivity"] = line.terms[1] / (2 * d)
    motion.values["variance"] = line.terms[0] / (2 * d)
    motion.offsets["msd"] = float(line.terms[0, 0])


def _persistence(msd: Floats, t: Floats, shapes: Callable[[Floats], list[Floats]]) -> Floats:
    """For each resample, the τ that fits all lags best."""
    logs = np.linspace(math.log(t[0] / 2), math.log(1000 * t[-1]), 160)
    costs = np.array(
        [solve(msd, shapes(np.full(len(msd), math.exp(x))), slice(None))[1] for x in logs]
    )
    best = costs.argmin(axis=0).clip(1, len(logs) - 2)
    left, middle, right = (costs[best + shift, np.arange(len(msd))] for shift in (-1, 0, 1))
    vertex = (left - right) / (2 * np.maximum(left - 2 * middle + right, 1e-300))
    return np.exp(logs[best] + (logs[1] - logs[0]) * vertex.clip(-1, 1))
