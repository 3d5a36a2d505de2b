"""The public function for tracks."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..docstrings import with_arguments
from ..errors import CallError, refuse_unknown
from ..locations import checked_path
from ..reading.options import described
from .analysis import Wavenumbers, analyse_tracks, wavenumbers
from .contents import Tracks
from .curves import Progress
from .options import TrackOptions
from .readers.files import read_dataframe, read_file
from .result import TrackResult

if TYPE_CHECKING:
    from pandas import DataFrame

_OPTIONS = described(TrackOptions)


@with_arguments(
    tracks="A table, TrackMate's XML, GSD or a LAMMPS dump; or a DataFrame, a point in each row.",
    k="The wavenumbers of the ISF, in 1/µm or as the lengths are. Default: three that decay.",
    **_OPTIONS,
)
def analyse(
    tracks: "str | os.PathLike[str] | DataFrame", *, k: Wavenumbers = None, **options: Any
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
        return result_of(read_dataframe(tracks, asked), shown)
    if not isinstance(tracks, str | os.PathLike):
        raise CallError(f"tracks must be a path or a DataFrame, not {type(tracks).__name__}")
    path = checked_path("tracks", tracks)
    return result_of(read_file(path.name, path, asked), shown)


def result_of(
    tracks: Tracks, k: Sequence[float], progress: Progress = lambda _: None
) -> TrackResult:
    return TrackResult(**vars(analyse_tracks(tracks, k, progress)))
