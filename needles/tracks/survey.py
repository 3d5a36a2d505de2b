"""All that is found out about tracks before the model is fitted."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from .census import Census, spread
from .contents import Tracks
from .directions import Directions, follow_directions
from .slopes import Window
from .walls import Wall, find_wall

_MINORITY = 0.1  # of the tracks; fewer that differ from the rest may do so by chance


@dataclass(frozen=True)
class Survey:
    census: Census
    window: Window
    wall: Wall | None
    directions: Directions

    @classmethod
    def of(cls, tracks: Tracks, census: Census, window: Window) -> "Survey":
        if census.gap > 1:  # shorter lags show the smoothing
            window = window._replace(first=max(window.first, census.gap * tracks.step))
        wall = find_wall(tracks, max(census.stride, census.gap))
        return cls(census, window, wall, follow_directions(tracks, census, window, bool(wall)))

    @property
    def squared_speed(self) -> float:
        """The least that v² can be, as a mean over all tracks; 0 unless they clearly swim."""
        own = self.census.swimming
        clear = self.census.evidence > 6 and own.weight.any()
        return float(np.average(own.product, weights=own.weight)) if clear else 0.0

    @property
    def many_stuck(self) -> bool:
        return bool(self.census.stuck.mean() >= _MINORITY)

    @property
    def mixed(self) -> bool:
        """Whether, beside swimmers and stuck cells, some only diffuse."""
        census = self.census
        return bool(
            census.swims.any() and census.diffusing.sum() >= _MINORITY * max(census.judged.sum(), 1)
        )

    @property
    def tail_first(self) -> float:
        """The share of the advancing tracks that go the other way than most."""
        advance = self.census.paths.advance
        fewer, more = sorted([np.count_nonzero(advance > 4.5), np.count_nonzero(advance < -4.5)])
        return fewer / (fewer + more) if fewer > 0.02 * more else 0.0

    @property
    def turning_spread(self) -> float:
        """Of the rate at which each rod's axis turns, or 0 if they are alike."""
        paths = self.census.paths
        kept = paths.turn > 0
        size, clear = spread(paths.turn[kept], paths.turn_error[kept], paths.points[kept])
        return size if clear and size > 0.3 else 0.0

    def left(self, census: Census, step: float) -> float:
        """The share of v² that the product of two legs shows, since the track turns."""
        exponent = self.directions.exponent
        z = (0 if exponent is None else exponent[0]) * step + 1e-9
        return float(
            (np.exp(-z * census.gap) * (np.expm1(-z * census.stride) / z / census.stride) ** 2).real
        )


def swimmers_of(tracks: Tracks, census: Census) -> Tracks:
    if not census.swims.any():
        raise InputError("no track is seen to swim by itself, so there are no swimmers to analyse")
    sizes = np.diff(tracks.starts)
    rows = np.repeat(census.swims, sizes)
    note = f"Only the swimmers are analysed: {census.swims.sum():,} of {tracks.count:,} tracks."
    return replace(
        tracks,
        starts=np.concatenate([[0], np.cumsum(sizes[census.swims])]),
        ticks=tracks.ticks[rows],
        positions=tracks.positions[rows],
        axes=None if tracks.axes is None else tracks.axes[rows],
        names=[name for name, swims in zip(tracks.names, census.swims, strict=True) if swims],
        understood=[*tracks.understood, note],
    )
