"""The tube of a frame's tagged needle: where it lies, and which needles make it."""

from itertools import product
from typing import NamedTuple

import numpy as np

from needles.arrays import Floats
from needles.runs.playback import Frame

_IMAGES = np.array(list(product((-1, 0, 1), repeat=3)))
_SPINE_POINTS = 9
_NEAR_A_TIP = 0.02  # further beyond it, a shape says little about the tube


class Cage(NamedTuple):
    """Positions are relative to the centre of the tagged needle."""

    origin: Floats  # the point of the tube's axis that is level with that centre
    axis: Floats
    partners: Floats  # the indices of the confining needles
    offsets: Floats  # [partner, 3]: the centre of the periodic image that confines


def cage_of(frame: Frame) -> Cage:
    """The tube lies along the needle's mean pose of late, the newest steps counting most."""
    weights = np.arange(1, len(frame.recent) + 1)
    centre, axis = np.split(np.average(frame.recent, axis=0, weights=weights), 2)
    axis = axis / np.linalg.norm(axis)
    origin = centre - frame.centres[frame.tagged]
    return Cage(origin - (origin @ axis) * axis, axis, *_confining(frame))


def spine_of(frame: Frame, cage: Cage) -> Floats:
    """The middle of a curved tube, at even steps along its axis. A straight one has no points.

    It is where the filament has lately been at each level, whichever part of it was there.
    """
    if frame.recent_nodes is None:
        return np.zeros((0, 3))
    shapes = frame.recent_nodes - frame.centres[frame.tagged]
    heights, levels = shapes @ cage.axis, np.linspace(-0.5, 0.5, _SPINE_POINTS)
    sideways = shapes - heights[..., None] * cage.axis
    places = [
        np.column_stack([np.interp(levels, height, column) for column in shape.T])
        for height, shape in zip(heights, sideways, strict=True)
    ]
    beyond = np.maximum(np.maximum(heights[:, :1] - levels, levels - heights[:, -1:]), 0)
    weights = np.arange(1, len(shapes) + 1)[:, None] / (1 + (beyond / _NEAR_A_TIP) ** 2)
    middle = np.einsum("sl,slx->lx", weights / weights.sum(axis=0), places)
    return np.asarray(middle + levels[:, None] * cage.axis)


def _confining(frame: Frame) -> tuple[Floats, Floats]:
    """The needles that it has lately hit, and that still cross it between the tips of both."""
    partners = np.unique(frame.contacts.partner).astype(int)
    nearest = frame.centres[partners] - frame.centres[frame.tagged]
    nearest -= frame.box * np.round(nearest / frame.box)
    offsets = nearest[:, None] + frame.box * _IMAGES
    own, other = frame.axes[frame.tagged], frame.axes[partners, None]
    normal = np.cross(own, other)
    normal2 = np.sum(normal**2, axis=-1)
    # Each is a distance from a needle's centre to the point of closest approach, times normal².
    levers = [np.abs(np.sum(np.cross(offsets, axis) * normal, axis=-1)) for axis in (own, other)]
    crosses = np.maximum(*levers) < normal2 / 2
    gaps = np.where(crosses, np.abs(np.sum(offsets * normal, axis=-1)), np.inf)
    closest = offsets[np.arange(len(partners)), np.argmin(gaps, axis=1)]
    kept = crosses.any(axis=1)
    return partners[kept], closest[kept]
