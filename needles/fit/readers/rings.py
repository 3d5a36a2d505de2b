"""Averages over rings of wave vectors, for programs that save the whole Fourier plane."""

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...reading.formats import FILM
from ...reading.limits import check_points
from ...reading.options import quoted
from ...reading.units import Scale
from .contents import Array, Points, matrix_points


def ring_average(radius: Floats, planes: np.ndarray) -> tuple[Floats, Floats]:
    """The radii of rings of width 1, and the means of `planes[lag]` over each, as [lag, ring]."""
    ring = radius.round().astype(int).ravel()
    check_points(int(ring.max()) + 1, len(planes))
    filled = np.bincount(ring) > 0

    def mean(plane: np.ndarray) -> Floats:
        known = np.isfinite(values := plane.ravel())
        counts = np.bincount(ring[known], minlength=filled.size)
        sums = np.bincount(ring[known], values[known], minlength=filled.size)
        return (sums / np.where(counts, counts, np.nan))[filled]

    return np.sqrt(mean(radius**2)), np.array([mean(plane) for plane in planes])


def cddm_points(cube: Array, lags: Array | None) -> Points:
    """cddm keeps [kᵢ, kⱼ, lag] in the order of a real FFT, perhaps cut to the smallest k."""
    rows, columns, count = cube.values.shape
    if lags is None:
        raise InputError(
            f"it has three dimensions. If cddm wrote it, add the file of its {count} lags. "
            f"Otherwise it may be {FILM}"
        )
    if rows % 2 == 0 and columns > rows // 2 + 1:
        raise InputError(
            f"{quoted(cube.name)} is not half the Fourier plane of a square image, as cddm saves "
            "it: average it over rings of q first"
        )
    radius = np.hypot(np.fft.fftfreq(rows, 1 / rows)[:, None], np.arange(columns))
    rings, values = ring_average(radius, np.moveaxis(cube.values, 2, 0))
    points = matrix_points(cube.name, "t", lags.values, rings, values)
    points.layout = (
        f"cddm's Fourier plane in {quoted(cube.name)}, averaged over rings for a square image; "
        f"lags from {quoted(lags.name)}"
    )
    points.q_scale, points.surely_rings = Scale(form="ring"), True
    points.t_scale = lags.label.t
    falls = np.nansum(np.sign(values[0] - values[len(values) // 2])) > 0
    points.kind = cube.label.kind or ("isf" if falls else "ddm")
    return points
