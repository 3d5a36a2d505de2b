"""The public functions for fitting."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..docstrings import with_arguments
from ..errors import InputError, refuse_unknown
from ..reading.options import described, taken_from
from .fitting import FitOptions, fit
from .measurement import on_grid
from .readers.contents import matrix_points
from .readers.files import load, read
from .readers.options import ReadOptions
from .result import FitResult

_OPTIONS = described(FitOptions, ReadOptions)


@with_arguments(
    q="The wave numbers, in 1/µm.",
    t="The lags, in s.",
    values="One row for each q, and one column for each lag.",
    errors="Their standard errors. Default: None, and each q is weighted by its scatter.",
    kind="isf for F(q,t), ddm for D(q,t), or g2 for g2 and g2 − 1. Default: isf.",
    **{n: _OPTIONS[n] for n in ("model", "fixed", "normalised", "dimensions", "spread", "all_q")},
)
def fit_isf(
    q: ArrayLike,
    t: ArrayLike,
    values: ArrayLike,
    errors: ArrayLike | None = None,
    *,
    kind: str = "isf",
    model: str = "needle",
    fixed: Mapping[str, float] | None = None,
    normalised: bool = False,
    dimensions: int = 3,
    spread: bool = False,
    all_q: bool = False,
) -> FitResult:
    """Fits a model to arrays. Results are labelled in µm and s, and hold in any consistent units.

    >>> q, t = np.array([1, 2]), np.geomspace(0.01, 5, 30)
    >>> fit = needles.fit_isf(q, t, np.exp(-0.5 * np.outer(q**2, t)), model="diffusion")
    >>> round(fit.estimates.diffusivity.value, 3)
    0.5
    """
    ReadOptions(kind=kind)
    try:
        wave_numbers, lags = (np.asarray(axis, dtype=float).ravel() for axis in (q, t))
        data = np.atleast_2d(np.asarray(values, dtype=float))
        sigmas = None if errors is None else np.broadcast_to(np.asarray(errors, float), data.shape)
    except (TypeError, ValueError):
        raise InputError(
            "q, t and values must hold numbers, and errors one for each value"
        ) from None
    if data.shape != (shape := (wave_numbers.size, lags.size)):
        raise InputError(f"values must have one row for each q: shape {shape}, not {data.shape}")
    measurement = on_grid(matrix_points("", "q", wave_numbers, lags, data, sigmas), kind, "µm", "s")
    options = FitOptions(model, dimensions, spread, all_q=all_q, fixed=fixed, normalised=normalised)
    return fit(measurement, options)


@with_arguments(paths="Text, xlsx, arrays, .ASC, .ddm or run files.", **_OPTIONS)
def fit_files(*paths: str | PathLike[str], **options: Any) -> FitResult:
    """Reads the files and fits them, as `needles fit` does. What is None is taken from them.

    >>> t = np.geomspace(0.01, 5, 30)
    >>> table = np.column_stack([t, np.exp(-0.5 * t), np.exp(-2 * t)])
    >>> np.savetxt("isf.csv", table, delimiter=",", header="t (s),q=1,q=2")
    >>> fit = needles.fit_files("isf.csv", model="diffusion", q_unit="1/um")
    >>> round(fit.estimates.diffusivity.value, 3)
    0.5
    """
    refuse_unknown(options, _OPTIONS)
    measurement = read(load(paths), taken_from(options, ReadOptions))
    return fit(measurement, taken_from(options, FitOptions))
