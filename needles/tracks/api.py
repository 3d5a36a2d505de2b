"""From tracks to their curves, estimates and warnings."""

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..docstrings import with_arguments
from ..errors import CallError, refuse_unknown
from ..locations import checked_path
from ..reading.options import described
from ..results.base import ByName
from . import cautions
from .contents import Tracks
from .curves import Measured, Progress, TrackCurves, measure
from .estimates import estimates
from .motion import fit_motion
from .options import TrackOptions, Wavenumbers, wavenumbers
from .readers.files import read_dataframe, read_file, read_frames
from .result import TrackResult
from .slopes import reliable
from .theory import Theory

if TYPE_CHECKING:
    from pandas import DataFrame

_OPTIONS = described(TrackOptions)


@with_arguments(
    tracks="A table, TrackMate's XML, GSD or a LAMMPS dump; or a DataFrame, a point in each row;"
    " or the frames of a Simulation.",
    k="The wavenumbers of the ISF, in 1/µm or as the lengths are. Default: three that decay.",
    **_OPTIONS,
)
def analyse(
    tracks: "str | os.PathLike[str] | DataFrame | Iterable[Any]",
    *,
    k: Wavenumbers = None,
    **options: Any,
) -> TrackResult:
    """The curves and the motility of tracks. What is None is taken from the file.

    >>> x, y = np.random.default_rng(1).normal(size=(2, 50, 200)).cumsum(axis=2).reshape(2, -1)
    >>> track, frame = np.indices((50, 200)).reshape(2, -1)
    >>> walks = pd.DataFrame({"track": track, "frame": frame, "x": x, "y": y})
    >>> round(needles.analyse(walks, frame_rate=2, pixel_size=1).estimates.diffusivity.value, 1)
    1.0
    """
    refuse_unknown(options, ["k", *_OPTIONS])
    asked, shown = TrackOptions(**options), wavenumbers(k)
    if hasattr(tracks, "columns") and hasattr(tracks, "iloc"):
        return analyse_tracks(read_dataframe(tracks, asked), shown)
    if isinstance(tracks, Iterable) and not isinstance(tracks, str | np.ndarray):
        return analyse_tracks(read_frames(tracks, asked), shown)
    if not isinstance(tracks, str | os.PathLike):
        kind = type(tracks).__name__
        raise CallError(f"tracks must be a path or a DataFrame, or else frames, not {kind}")
    path = checked_path("tracks", tracks)
    return analyse_tracks(read_file(path.name, path, asked), shown)


def analyse_tracks(
    tracks: Tracks, k: Sequence[float], progress: Progress = lambda _: None
) -> TrackResult:
    measured = measure(tracks, progress)
    motion, curves = fit_motion(measured), TrackCurves.of(measured)
    theory, k = Theory(motion, tracks.dimensions), tuple(k) or _decaying_wavenumbers(measured)
    warnings = (
        *tracks.warnings,
        *cautions.about_tracks(tracks, measured),
        *motion.warnings,
        *cautions.about_theory(theory, curves, measured, k, tracks.time_unit),
    )
    return TrackResult(
        tracks.count,
        len(tracks.ticks),
        tracks.dimensions,
        tracks.length_unit,
        tracks.time_unit,
        k,
        curves,
        ByName(estimates(motion, measured, tracks)),
        theory,
        tuple(tracks.understood),
        warnings,
    )


def _decaying_wavenumbers(measured: Measured) -> tuple[float, ...]:
    """Three at which the ISF decays within the lags."""
    msd = measured.moving.square
    last = max(reliable(measured.moving, msd), default=0)
    longest, shortest = (np.sqrt(max(msd[0, lag], msd[0].max() * 1e-12)) for lag in (last, 0))
    spread = np.geomspace(3 / longest, max(0.7 / shortest, 6 / longest), 3)
    return tuple(dict.fromkeys(float(f"{k:.1g}") for k in spread))
