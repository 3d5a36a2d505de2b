"""Brings the axes of a file to 1/µm and s, from what it says and what the options say."""

import math

import numpy as np

from ...arrays import Floats
from ...cautions import Code
from ...errors import InputError
from ...reading.options import Question, quoted
from ...reading.units import Q_UNITS, T_UNITS, Scale, scale_named
from .contents import Points
from .options import ReadOptions

_ANGLES = ("degrees", "radians", "angle")
_NAMES = {"q": "q", "t": "the lags"}
_CHOICES = {"q": list(Q_UNITS), "t": list(T_UNITS)}
_EXAMPLES = {
    "q": ["1/µm", "1/nm", "1e-3 1/nm", "cycles/µm", "1/µm^2"],
    "t": ["s", "ms", "0.1 s", "log10 s", "frames"],
}
_LARGEST_PER_PIXEL = math.pi * math.sqrt(2) * 1.01  # in the corner of a Fourier transform
# This many whole numbers in a row are too many for wave numbers that happen to be round.
_SURELY_RINGS = 12


def convert(points: Points, options: ReadOptions) -> tuple[str, str, str]:
    """Changes `points`. Returns the units of length and time, and how the axes were read."""
    points.q, q_unit, q_read = _wave_numbers(points, options)
    points.t, t_unit, t_read = _lags(points, options, q_unit)
    length, time = "L" if q_unit == "1/L" else "µm", "τ_rot⁰" if t_unit == "τ_rot⁰" else "s"
    return length, time, f"q read {q_read}, lags in {t_read}"


def from_angles(radians: Floats, wavelength: float, refractive_index: float) -> Floats:
    """q in 1/µm, for a wavelength in nm in vacuum."""
    if np.any(radians < 0) or np.any(radians > math.pi * 1.0001):
        raise InputError("a scattering angle is not between 0 and 180°")
    return 4e3 * math.pi * refractive_index * np.sin(radians / 2) / wavelength


def _wave_numbers(points: Points, options: ReadOptions) -> tuple[Floats, str, str]:
    q, stated = points.q, points.q_scale
    if options.q_values is not None:
        q, stated = _listed(points, options), Scale()
        if points.q_scale == Scale(points.q_scale.unit):
            stated = points.q_scale
    elif stated.form in _ANGLES or (options.wavelength and not (stated.unit or options.q_unit)):
        return _from_angles(points, options), "1/µm", "from angles θ as 4π n sin(θ/2)/λ"
    elif options.image_width is not None or _are_rings(points, options):
        return _from_rings(points, options), "1/µm", "from ring numbers"

    scale = _scale("q", options.q_unit, stated._replace(form=stated.function), points)
    if scale.unit is None:
        raise Question("the unit of q is not stated", "q_unit", _CHOICES["q"])
    if stated == Scale() and options.q_values is None and _look_like_angles(q):
        points.warnings.add(
            Code.DOUBTFUL_AXIS,
            f"q runs in round steps from {np.nanmin(q):g} to {np.nanmax(q):g}. If these are "
            "scattering angles, the result is wrong: give the wavelength and the refractive index.",
        )
    q = _unscaled(q, scale, Q_UNITS[scale.unit])
    if scale.unit == "1/pixel":
        if options.pixel_size is None:
            raise Question("q is in 1/pixel, and the pixel size is not known", "pixel_size")
        if np.any(q > _LARGEST_PER_PIXEL):
            cause = f"q reaches {np.nanmax(q):.3g}, and no image gives more than 4.4 per pixel"
            raise Question(f"{cause}: these may be ring numbers", "image_width")
        q = q / options.pixel_size
    elif options.pixel_size is not None:
        points.notices.append(f"Did not use the pixel size, since q is in {scale.unit}.")
    return q, scale.unit, f"in {scale}"


def _look_like_angles(q: Floats) -> bool:
    own = np.unique(q[np.isfinite(q)])
    return own.size > 1 and bool(np.all(own % 5 == 0) and own[0] >= 10 and 45 <= own[-1] < 180)


def _listed(points: Points, options: ReadOptions) -> Floats:
    """The wave numbers of the option, in the order in which the file has its own."""
    given, known = np.array(options.q_values, dtype=float), np.isfinite(points.q)
    own, first, places = np.unique(points.q[known], return_index=True, return_inverse=True)
    if own.size != given.size:
        raise InputError(f"it has {own.size} wave numbers, and the list given has {given.size}")
    q = points.q.copy()
    q[known] = given[np.argsort(np.argsort(first))][places]
    if points.q_scale.form is None and not np.allclose(q[known], points.q[known], rtol=1e-3):
        points.warnings.add(
            Code.OVERRIDDEN,
            f"The list given replaces the file's own q, from {own[0]:.3g} to {own[-1]:.3g}.",
        )
    return q


def _from_angles(points: Points, options: ReadOptions) -> Floats:
    cause = "it has scattering angles, not wave numbers. List those, or give the wavelength in nm"
    if options.wavelength is None:
        raise Question(f"{cause} and the refractive index", "wavelength")
    if options.refractive_index is None:
        raise Question("q follows from angles only with the refractive index", "refractive_index")
    form = points.q_scale.form
    if form not in (*_ANGLES, None):
        raise Question("its q are no angles: leave out the wavelength, or list them", "q_values")
    if points.q_scale.doubt or (form in ("angle", None) and not np.any(points.q > math.pi)):
        raise Question("the angles' heading does not say plainly (deg) or (rad)", "q_values")
    radians = points.q if form == "radians" else np.radians(points.q)
    return from_angles(radians, options.wavelength, options.refractive_index)


def _are_rings(points: Points, options: ReadOptions) -> bool:
    """Whether q only counts the rings of a Fourier transform."""
    stated, own = points.q_scale, np.unique(points.q[np.isfinite(points.q)])
    whole = bool(np.all(own == own.round()))
    if stated.form == "ring":
        return whole or options.q_unit is None or points.surely_rings
    if stated != Scale() or not whole or own.size < 3 or np.any(np.diff(own) != 1):
        return False
    if options.pixel_size is not None or own.size >= _SURELY_RINGS:
        return True
    if own[0] <= 1:
        points.warnings.add(
            Code.DOUBTFUL_AXIS,
            f"q runs through the whole numbers from {own[0]:g} to {own[-1]:g}. If these count "
            "rings or columns, the result is wrong: give the image width and the pixel size.",
        )
    return False


def _from_rings(points: Points, options: ReadOptions) -> Floats:
    if options.image_width is None:
        raise Question(
            "its q look like ring numbers, not wave numbers. List the wave numbers, or give the "
            "pixel size and the image width",
            "image_width",
        )
    if options.pixel_size is None:
        raise Question("q follows from the image width only with the pixel size", "pixel_size")
    rings, own = points.q, np.unique(points.q[np.isfinite(points.q)])
    if points.q_scale.form != "ring" and (points.q_scale.unit or np.any(own != own.round())):
        rings = points.q / (np.ptp(own) / (own.size - 1) if own.size > 1 else math.nan)
        if not np.nanmax(np.abs(rings - rings.round()), initial=0) < 0.3 or own.size < 2:
            raise InputError(
                "it has its own q, which do not count rings: leave out the image width"
            )
        rings = rings.round()
        points.warnings.add(
            Code.OVERRIDDEN,
            "The image width and the pixel size replace the file's own q, "
            f"from {own[0]:.3g} to {own[-1]:.3g}.",
        )
    first = np.nanmin(rings, initial=math.inf)
    points.notices.append(f"Took q = 2π j / (image width × pixel size), from j = {first:.3g}.")
    return 2 * math.pi * rings / (options.image_width * options.pixel_size)


def _lags(points: Points, options: ReadOptions, q_unit: str) -> tuple[Floats, str, str]:
    scale = _scale("t", options.t_unit, points.t_scale, points)
    t, unit = _unscaled(points.t, scale, 1), scale.unit
    if unit is None:
        unit = _unstated_lag_unit(t, bool(options.frame_rate), bool(points.frame_rate), q_unit)
        points.notices.append(f"The unit of the lags is not stated: took {unit}.")
    if unit == "frames":
        t = t / _frame_rate(points, options)
    elif options.frame_rate is not None:
        points.notices.append(f"Did not use the frame rate, since the lags are in {unit}.")
    return _unscaled(t, Scale(), T_UNITS[unit]), unit, str(scale._replace(unit=unit))


def _unstated_lag_unit(t: Floats, rate_given: bool, rate_stored: bool, q_unit: str) -> str:
    if q_unit == "1/L":
        return "τ_rot⁰"
    lags = np.unique(t[np.isfinite(t) & (t > 0)])
    # Correlators that average neighbouring lags still start with 1, 2, 3.
    counted = bool(lags.size and np.all(lags == lags.round())) or list(lags[:3]) == [1, 2, 3]
    if rate_given and np.any(lags < 0.5):
        cause = "the lags have no unit, and some are too short to be frames"
        raise Question(cause, "t_unit", _CHOICES["t"])
    if rate_given or (counted and rate_stored):
        return "frames"
    if counted:
        cause = "the lags are whole numbers without a unit, perhaps frames"
        raise Question(cause, "t_unit", _CHOICES["t"])
    return "s"


def _frame_rate(points: Points, options: ReadOptions) -> float:
    given, stored = options.frame_rate, points.frame_rate
    if given and stored and not math.isclose(given, stored, rel_tol=1e-3):
        points.warnings.add(
            Code.OVERRIDDEN, f"Took {given:g} frames a second as told; the file says {stored:g}."
        )
    elif stored and not given:
        points.notices.append(f"Took the file's own rate of {stored:g} frames a second.")
    if not (rate := given or stored):
        raise Question("the lags are in frames, and the frame rate is not known", "frame_rate")
    return rate


def _scale(axis: str, given: str | None, stated: Scale, points: Points) -> Scale:
    option, name = f"{axis}_unit", _NAMES[axis]
    told = None if given is None else scale_named(axis, given)
    if given is not None and told is None:
        raise Question(f"{quoted(given)} is not a unit of {axis}", option, _EXAMPLES[axis])
    if stated.form == "log" and not (told and told.form):
        unit = stated.unit or _CHOICES[axis][0]
        cause = f"the base of the logarithm of {name} is not stated"
        raise Question(cause, option, [f"log10 {unit}", f"ln {unit}"])
    if told is None:
        if stated.doubt:
            cause = f"{quoted(stated.doubt)} is not wholly understood as a unit of {name}"
            raise Question(cause, option, _EXAMPLES[axis])
        return stated

    scale = told._replace(form=told.form or stated.form)
    if told.factor == 1 and stated.unit in (None, told.unit):
        scale = scale._replace(factor=stated.factor)
    if stated.doubt:
        points.warnings.add(
            Code.OVERRIDDEN, f"Took {name} in {scale} as told, for {quoted(stated.doubt)}."
        )
    elif stated.unit and stated.form != "log" and not _agree(axis, scale, stated):
        points.warnings.add(
            Code.OVERRIDDEN, f"Took {name} in {scale} as told, although the file says {stated}."
        )
    return scale


def _agree(axis: str, one: Scale, other: Scale) -> bool:
    sizes = Q_UNITS if axis == "q" else T_UNITS
    first, second = (x.factor * (sizes[x.unit or ""] or math.nan) for x in (one, other))
    return one == other or (one.form == other.form and math.isclose(first, second))


def _unscaled(numbers: Floats, scale: Scale, size: float | None) -> Floats:
    with np.errstate(over="ignore"):
        if scale.form == "squared":
            numbers = np.sign(numbers) * np.sqrt(np.abs(numbers))
        elif scale.form in ("log10", "ln"):
            numbers = np.exp(numbers.clip(max=200) * (math.log(10) if scale.form == "log10" else 1))
        return numbers * (scale.factor * (size or 1))
