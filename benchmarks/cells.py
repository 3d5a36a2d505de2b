"""Films of cells whose motion is known. They share no code with the analysis."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from needles.arrays import Floats

FRAME_RATE = 20
UNITS = {"frame_rate": FRAME_RATE, "length_unit": "um"}
_MOVES = 4  # within a frame


@dataclass(frozen=True)
class Film:
    """In µm and s. What may differ between cells is a number, or an array with one for each."""

    tracks: int = 40
    frames: int = 120
    dimensions: int = 2
    speed: float | np.ndarray = 3.0
    tau_rot: float | Floats = 2.0
    diffusivity: float | Floats = 0.02
    spin: float | Floats = 0.0  # rad/s, in a plane
    reversals: float = 0.0  # per second; the axis stays as it is
    noise: float = 0.0  # of localisation
    wall: float = math.inf  # the radius of a round chamber
    field: float = math.inf  # the side of the picture; a cell that leaves it is lost
    smoothing: int = 1  # frames of a running mean
    bell: bool = False  # smooths with a Gaussian of that variance instead
    ragged: bool = False  # tracks end at random
    axis: str = ""  # "head", "headless" or none
    seed: int = 1

    def table(self) -> pd.DataFrame:
        random = np.random.default_rng(self.seed)
        positions, axes = self._move(random)
        positions += self.noise * random.normal(size=positions.shape)
        if (width := self.smoothing) > 1:
            if self.bell:
                positions = gaussian_filter1d(positions, width / math.sqrt(12), axis=1)
            else:
                positions = uniform_filter1d(positions, width, axis=1)
            positions, axes = positions[:, width:-width], axes[:, width:-width]
        seen = np.logical_and.accumulate((np.abs(positions) < self.field / 2).all(axis=2), axis=1)
        track, frame = np.mgrid[: len(seen), : seen.shape[1]]
        if self.ragged:
            seen &= frame < random.uniform(0.2, 1, (self.tracks, 1)) * self.frames
        if self.axis == "headless":
            axes *= random.choice([-1, 1], (*seen.shape, 1))
        columns = {"particle": track[seen], "frame": frame[seen]}
        columns |= dict(zip("xyz", positions[seen].T, strict=False))
        if self.axis:
            columns |= dict(zip(("ux", "uy", "uz"), axes[seen].T, strict=False))
        return pd.DataFrame(columns)

    def _move(self, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Positions and axes, [track, frame, coordinate]."""
        d, dt, shape = self.dimensions, 1 / FRAME_RATE / _MOVES, (self.tracks, self.dimensions)
        speed, tau_rot, diffusivity, spin = (
            np.broadcast_to(x, self.tracks)[:, None] * 1.0
            for x in (self.speed, self.tau_rot, self.diffusivity, self.spin)
        )
        side = min(self.field, self.wall, 300)
        position, axis = random.uniform(-side / 2, side / 2, shape), random.normal(size=shape)
        axis /= np.linalg.norm(axis, axis=1, keepdims=True)
        if self.reversals:
            speed *= random.choice([-1, 1], speed.shape)
        stored = np.empty((2, self.tracks, self.frames, d))
        for move in range(self.frames * _MOVES):
            if move % _MOVES == 0:
                stored[:, :, move // _MOVES] = position, axis
            kick, turn = random.normal(0, math.sqrt(2 * dt), (2, *shape))
            turn = (turn - axis * (turn * axis).sum(axis=1, keepdims=True)) / np.sqrt(
                (d - 1) * tau_rot
            )
            if d == 2:
                turn += spin * dt * axis[:, ::-1] * [-1, 1]
            angle = np.sqrt((turn**2).sum(axis=1, keepdims=True))
            turned = np.cos(angle) * axis + np.sin(angle) / angle * turn
            position += speed * dt * (axis + turned) / 2 + np.sqrt(diffusivity) * kick
            axis = turned
            if self.wall < math.inf:
                position *= np.minimum(self.wall / np.linalg.norm(position, axis=1), 1)[:, None]
            if self.reversals:
                speed[random.random(self.tracks) < self.reversals * dt] *= -1
        return stored[0], stored[1]
