"""Where the tracks, or the theory for them, should not be trusted."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Floats
from ..cautions import Caution, Code
from ..measure.jackknife import standard_error
from ..measure.results import Series
from ..notation import number
from ..quantities import CURVES
from .contents import Tracks, counted, joined, some_steps
from .curves import FEWEST_TRACKS, Measured, TrackCurves
from .legs import square_steps
from .slopes import reliable, significant
from .theory import Theory

# A curve departs from the theory if it does so by this many errors and also by this much.
_ERRORS, _RELATIVE, _ABSOLUTE = 4, 0.1, 0.05
_INDEPENDENT_PAIRS = 40  # at a lag; with fewer, its error is too uncertain to judge by
_LEAP = 10  # times the step that one in ten exceeds


def few_tracks(count: int) -> str:
    return (
        f"With {counted(count, 'track')}, errors come from leaving out stretches of time. They "
        "are too small at long lags, and say nothing of other particles."
    )


def about_tracks(tracks: Tracks, measured: Measured) -> Iterator[Caution]:
    squares = square_steps(tracks)
    usual = np.quantile(squares[some_steps(tracks.starts)], 0.9)
    squares *= joined(tracks.starts)
    leaps = squares[squares > usual * (_LEAP * np.maximum(np.diff(tracks.ticks), 1)) ** 2]
    if usual and (share := leaps.sum() / np.sum(squares)) > 0.02:
        yield Caution(
            Code.LEAPS,
            f"{share:.0%} of the MSD of one step comes from {counted(len(leaps), 'leap')} of over "
            f"{_LEAP} times a long step. Wrong links or a periodic box would do that.",
        )

    moving, velocity = measured.moving, measured.velocity
    last = reliable(moving, moving.square)[-1:]
    speed = float(np.linalg.norm(velocity[0]))
    clear = np.abs(velocity[0]) > 4 * standard_error(velocity)
    matters = (speed * moving.t[0, last]) ** 2 > 0.05 * moving.square[0, last]
    if tracks.count >= FEWEST_TRACKS and clear.any() and matters.any():
        yield Caution(
            Code.DRIFT,
            f"All tracks drift together at {number(speed)} {tracks.length_unit}/"
            f"{tracks.time_unit}, which can pass for swimming. Consider removing the drift.",
        )
    squares = measured.square_velocity
    most, least = squares[0].argmax(), squares[0].argmin()
    if significant(squares[:, most] - 1.5 * squares[:, least]):
        yield Caution(
            Code.ANISOTROPIC,
            f"Steps along {'xyz'[most]} are clearly longer than along {'xyz'[least]}, and the "
            "theory has no preferred direction. Check the scale of each coordinate.",
        )


def about_theory(
    theory: Theory,
    curves: TrackCurves,
    measured: Measured,
    k: Sequence[float],
    time_unit: str,
    explained: bool,
) -> Iterator[Caution]:
    """`explained` says that a cause of a misfit has been named."""
    motion, body = theory.motion, measured.body

    def departure(name: str, data: Series, exact: Floats | None, first: float) -> Iterator[str]:
        if exact is None:
            return
        # A missing axis ends a stretch of the rod's own frame, which leaves it fewer pairs.
        moments = body.across if body and name.startswith("MSD_") else measured.moving
        lags = reliable(moments, moments.square)
        lags = lags[(moments.pairs * curves.t[0] / curves.t)[lags] >= _INDEPENDENT_PAIRS]
        lags = lags[motion.window.holds(curves.t[lags])]
        t, value, error = (array[lags] for array in (curves.t, *data))
        gap, relative = np.abs(value - exact[lags]), name.startswith("MSD")
        least = _RELATIVE * np.abs(value) if relative else _ABSOLUTE
        if (off := (gap > np.maximum(_ERRORS * error, least)) & (t >= first)).any():
            worst = np.argmax(np.where(off, gap / least, 0))
            size = f"{gap[worst] / value[worst]:.0%}" if relative else number(gap[worst], 2)
            yield f"the {name} (by {size} at t = {number(t[worst])} {time_unit})"

    found: list[str] = []
    for key, quantity in CURVES.items():
        if (data := getattr(curves, key)) is not None:
            first = motion.first_lags.get(key.removesuffix("2"), 0)
            found += departure(quantity.symbol, data, theory.curve(key, curves.t), first)
    first = motion.first_lags.get("msd", 0)
    for wavenumber in k:
        exact = theory.isf(wavenumber, curves.t)
        found += departure(f"ISF at k = {wavenumber:g}", curves.isf(wavenumber), exact, first)
    if found and explained:
        missed = dict.fromkeys(re.split(r" \(| at k", one)[0] for one in found)
        yield Caution(
            Code.MISFIT,
            f"The theory leaves out what the other warnings name, and misses {', '.join(missed)}.",
        )
    elif found:
        yield Caution(
            Code.MISFIT,
            f"The theory does not describe these tracks. It misses {', '.join(found)}. "
            "No usual cause was found. Take the estimates as effective values, or fit fewer lags.",
        )

    across = "msd_perp" in motion.first_lags
    for key, name in (("ocf", "The OCF"), ("msd_perp", "MSD_⊥")):
        if not (first := motion.first_lags.get(key, 0)):
            continue
        fitted = f"so it was fitted from t = {number(first)} {time_unit} on."
        if across and motion.first_lags["msd_perp"]:
            yield Caution(Code.TUBE, f"{name} slows down, as it does in a tube, {fitted}")
        else:
            yield Caution(
                Code.PERSISTENCE,
                f"{name} slows down, {fitted} The axis may wobble about a steadier direction: "
                "nothing shows that the rods are held sideways.",
            )
    if "variance" in motion.values and not (
        "d_perp" in motion.values or motion.window.first or explained
    ):
        # An open shutter can lower the offset by 2 d D Δt/3, and no more.
        blur = motion.values["diffusivity"] * curves.t[0] / 2
        if significant(-motion.values["variance"] - np.abs(blur)):
            yield Caution(
                Code.PERSISTENCE,
                "The motion is persistent within a frame, so D is an effective, long-time value.",
            )
