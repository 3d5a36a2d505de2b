"""From tracks to their curves, estimates and warnings."""

import os
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..cautions import Caution, Code
from ..docstrings import with_arguments
from ..errors import CallError, InputError, refuse_unknown
from ..locations import checked_path
from ..notation import number
from ..reading.options import described, taken_from
from ..results.base import ByName
from . import cautions, observed
from .causes import named_causes
from .census import take_census
from .choices import Choices
from .contents import Tracks
from .curves import FEWEST_TRACKS, Measured, Progress, TrackCurves, measure
from .estimates import checked, reported
from .motion import fit_motion
from .options import TrackOptions, Wavenumbers, wavenumbers
from .population import Population
from .readers.files import read_dataframe, read_files, read_frames
from .result import TrackResult
from .slopes import reliable
from .smoothing import smoothed_over
from .survey import Survey, swimmers_of
from .theory import Theory

if TYPE_CHECKING:
    from pandas import DataFrame

_OPTIONS = described(Choices, TrackOptions)


@with_arguments(
    tracks="A table, TrackMate's XML, GSD or a LAMMPS dump, or a list of such files; or a"
    " DataFrame, a point in each row; or the frames of a Simulation.",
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
    asked, choices, shown = (
        taken_from(options, TrackOptions),
        taken_from(options, Choices),
        wavenumbers(k),
    )
    return analyse_tracks(_read(tracks, asked), shown, choices)


def _read(given: Any, options: TrackOptions) -> Tracks:
    if hasattr(given, "columns") and hasattr(given, "iloc"):
        return read_dataframe(given, options)
    if isinstance(given, str | os.PathLike):
        given = [given]
    if not isinstance(given, Iterable) or isinstance(given, np.ndarray):
        kind = type(given).__name__
        raise CallError(f"tracks must be a path or a DataFrame, or else frames, not {kind}")
    rest = iter(given)
    first = list(islice(rest, 1))  # frames may be too many to hold
    if not (first and isinstance(first[0], str | os.PathLike)):
        return read_frames(chain(first, rest), options)
    paths = [checked_path("tracks", path) for path in chain(first, rest)]
    return read_paths(paths, options)


def read_paths(paths: Sequence[Path], options: TrackOptions) -> Tracks:
    """Files of one name are told apart by their folders."""
    alike = len({path.name for path in paths}) < len(paths)
    return read_files([(str(path) if alike else path.name, path) for path in paths], options)


def analyse_tracks(
    everything: Tracks, k: Sequence[float], choices: Choices, progress: Progress = lambda _: None
) -> TrackResult:
    tracks = everything
    census = whole_census = take_census(tracks, smoothed_over(tracks))
    if choices.swimmers_only:
        tracks = swimmers_of(everything, whole_census)
        census = take_census(tracks, census.gap)
    measured = measure(tracks, progress)
    understood = [*tracks.understood, *_limits(choices, measured, tracks.time_unit)]
    survey = Survey.of(tracks, census, choices.window)
    motion, curves = fit_motion(measured, survey), TrackCurves.of(measured)
    theory, k = Theory(motion, tracks.dimensions), tuple(k) or _decaying_wavenumbers(measured)

    first = observed.first_lags(tracks, measured)
    speeds = observed.speeds_of_swimmers(whole_census, survey.left(whole_census, tracks.step))
    fitted, doubts = checked(motion, measured, survey, first, tracks)
    findings = {
        **fitted,
        **observed.of_turning(survey),
        **observed.of_steps(first, survey),
        "motile_fraction": observed.share_that_swims(whole_census),
        "mean_speed": speeds.mean,
        "speed_spread": speeds.spread,
    }

    causes = list(named_causes(tracks, survey, motion, speeds))
    found = [*cautions.about_tracks(tracks, measured), *causes]
    warnings = [
        *found,
        *motion.warnings,
        *doubts,
        *cautions.about_theory(theory, curves, measured, k, tracks.time_unit, bool(found)),
    ]
    # Three or four tracks that agree with the theory, and so with each other, are no doubt.
    if tracks.count < 3 or (tracks.count < FEWEST_TRACKS and warnings):
        warnings.insert(0, Caution(Code.FEW_TRACKS, cautions.few_tracks(tracks.count)))
    elif tracks.count < FEWEST_TRACKS:
        understood.append(cautions.few_tracks(tracks.count))
    return TrackResult(
        tracks.count,
        len(tracks.ticks),
        tracks.dimensions,
        tracks.length_unit,
        tracks.time_unit,
        k,
        curves,
        ByName(reported(findings, tracks)),
        theory,
        tuple(understood),
        (*tracks.warnings, *warnings),
        Population.of(everything.names, whole_census, speeds.each),
        choices,
    )


def _limits(choices: Choices, measured: Measured, unit: str) -> list[str]:
    """In words, if the user has set any."""
    if choices.t_min is None and choices.t_max is None:
        return []
    t = measured.moving.t[0]
    if len(inside := t[choices.window.holds(t)]) < 3:
        raise InputError(
            f"a fit needs 3 lags, and t_min and t_max leave {len(inside)}: the lags run from "
            f"{number(t[0])} to {number(t[-1])} {unit}"
        )
    return [f"Fits keep to the lags from {number(inside[0])} to {number(inside[-1])} {unit}."]


def _decaying_wavenumbers(measured: Measured) -> tuple[float, ...]:
    """Three at which the ISF decays within the lags."""
    msd = measured.moving.square
    last = max(reliable(measured.moving, msd), default=0)
    longest, shortest = (np.sqrt(max(msd[0, lag], msd[0].max() * 1e-12)) for lag in (last, 0))
    spread = np.geomspace(3 / longest, max(0.7 / shortest, 6 / longest), 3)
    return tuple(dict.fromkeys(float(f"{k:.1g}") for k in spread))
