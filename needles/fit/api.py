"""The public functions for fitting."""

from collections.abc import Mapping
from dataclasses import fields
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .fitting import FitOptions, fit
from .measurement import on_grid
from .readers.contents import matrix_points
from .readers.files import load, read
from .readers.options import ReadOptions
from .result import FitResult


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
    """Fits a model to `values[i, j]`, measured at `q[i]` and lag `t[j]`.

    `kind` is "isf" for F(q,t), "ddm" for D(q,t), or "g2" for g2 or g2 − 1. Results are labelled in
    µm and s, and hold in any consistent units. With `normalised`, an ISF is fitted without an
    amplitude or a background. `dimensions=2` is for motion in a plane, `spread` gives diffusion a
    spread of sizes, and `all_q` also fits the q that show no decay within the lags.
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
    return fit(
        measurement,
        FitOptions(
            model,
            fixed=fixed or {},
            normalised=normalised,
            dimensions=dimensions,
            spread=spread,
            all_q=all_q,
        ),
    )


def fit_files(*paths: str | PathLike[str], **options: Any) -> FitResult:
    """Reads the files and fits them, as `needles fit` does and with its options.

    Those are `model`, `dimensions`, `spread`, `q_min`, `q_max`, `all_q`, `t_min`, `t_max`, `fixed`
    and `normalised` for the fit, and `kind`, `rows`, `q_unit`, `t_unit`, `frame_rate`,
    `pixel_size`, `image_width`, `q_values`, `wavelength`, `refractive_index`, `values_from`,
    `errors_from`, `q_from` and `t_from` for reading.
    """
    reading = {f.name: options.pop(f.name) for f in fields(ReadOptions) if f.name in options}
    if unknown := options.keys() - {f.name for f in fields(FitOptions)}:
        raise TypeError(f"fit_files() has no option {min(unknown)!r}")
    return fit(read(load(paths), ReadOptions(**reading)), FitOptions(**options))
