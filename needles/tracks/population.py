"""The table with a row for each track, and the distribution of their speeds."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Integers, json_numbers
from .census import Census

KINDS = ("swimming", "not swimming", "stuck", "too short to tell")
COLUMNS = ("points", "duration", "path_length", "frame_speed", "speed", "straightness")


@dataclass(frozen=True)
class Population:
    names: list[str]
    kinds: Integers  # as indices of KINDS
    columns: dict[str, Floats]

    @classmethod
    def of(cls, names: list[str], census: Census, speeds: Floats) -> "Population":
        paths = census.paths
        duration = np.where(paths.duration > 0, paths.duration, np.nan)
        between = paths.length / duration
        values = paths.points, paths.duration, paths.length, between, speeds, paths.straightness
        kinds = np.select([census.swims, census.stuck, census.idle], [0, 2, 1], 3)
        return cls(names, kinds, dict(zip(COLUMNS, values, strict=True)))

    def counts(self) -> dict[str, int]:
        return dict(zip(KINDS, np.bincount(self.kinds, minlength=4).tolist(), strict=True))

    def distribution(self) -> tuple[Floats, dict[str, Integers]]:
        """Of the speeds between frames: the edges of the bins, and the tracks of each kind."""
        speeds = np.nan_to_num(self.columns["frame_speed"])
        bins = int(np.clip(2 * np.sqrt(len(speeds)), 10, 40))
        edges = np.linspace(0, 1.1 * speeds.max(), bins + 1)
        return edges, {
            kind: np.histogram(speeds[self.kinds == index], edges)[0]
            for index, kind in enumerate(KINDS)
        }

    def table(self, rows: slice = slice(None)) -> dict[str, list[Any]]:
        numbers = {name: json_numbers(values[rows]) for name, values in self.columns.items()}
        return {
            "track": list(self.names[rows]),
            **numbers,
            "points": self.columns["points"][rows].astype(int).tolist(),
            "state": [KINDS[kind] for kind in self.kinds[rows]],
        }
