"""From tracks to their curves, estimates and warnings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..cautions import Caution
from ..fit.crowding import Crowding, implied_crowding
from ..fit.uncertainty import Fitted
from ..reading.options import number_list, positive
from ..results.base import ByName
from ..units import D_MEAN, D_PARALLEL
from . import cautions
from .contents import Tracks
from .curves import Measured, Progress, TrackCurves, measure
from .estimates import estimates
from .motion import fit_motion
from .slopes import reliable
from .theory import Theory

Wavenumbers = str | float | Sequence[float] | None


@dataclass(frozen=True, repr=False)
class Analysis:
    tracks: int
    points: int
    dimensions: int
    length_unit: str
    time_unit: str
    k: tuple[float, ...]  # where the ISF is shown and exported
    curves: TrackCurves
    estimates: ByName[Fitted]
    theory: Theory
    understood: tuple[str, ...]
    warnings: tuple[Caution, ...]

    def crowding(self, length: object) -> Crowding:
        """The Pe and n* that simulate needles like these, which have this `length`."""
        found, mean, remarks = dict(self.estimates), self.estimates.diffusivity, []
        if found["d_parallel"].value is None and mean.value is not None:
            found["d_parallel"] = mean._replace(value=mean.value * D_PARALLEL / D_MEAN)
            remarks.append("D_∥ is inferred from D, as for a free slender rod.")
        if self.dimensions == 2:
            remarks.append("The simulation is in three dimensions, and these tracks in a plane.")
        crowding = implied_crowding(found, length)
        return crowding._replace(remarks=(*crowding.remarks, *remarks))


def wavenumbers(k: Wavenumbers) -> tuple[float, ...]:
    return () if k is None else tuple(positive("k", value) for value in number_list("k", k))


def analyse_tracks(
    tracks: Tracks, k: Sequence[float] = (), progress: Progress = lambda _: None
) -> Analysis:
    measured = measure(tracks, progress)
    motion, curves = fit_motion(measured), TrackCurves.of(measured)
    theory, k = Theory(motion, tracks.dimensions), tuple(k) or _decaying_wavenumbers(measured)
    warnings = (
        *tracks.remarks.warnings,
        *cautions.about_tracks(tracks, measured),
        *motion.warnings,
        *cautions.about_theory(theory, curves, measured, k, tracks.time_unit),
    )
    return Analysis(
        tracks.count,
        len(tracks.ticks),
        tracks.dimensions,
        tracks.length_unit,
        tracks.time_unit,
        k,
        curves,
        ByName(estimates(motion, measured, tracks)),
        theory,
        tuple(tracks.remarks.understood),
        warnings,
    )


def _decaying_wavenumbers(measured: Measured) -> tuple[float, ...]:
    """Three at which the ISF decays within the lags."""
    msd = measured.moving.square
    last = max(reliable(measured.moving, msd), default=0)
    longest, shortest = (np.sqrt(max(msd[0, lag], msd[0].max() * 1e-12)) for lag in (last, 0))
    spread = np.geomspace(3 / longest, max(0.7 / shortest, 6 / longest), 3)
    return tuple(dict.fromkeys(float(f"{k:.1g}") for k in spread))
