"""Each track by itself: how it moves, and whether it swims."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .contents import Tracks, joined
from .legs import dot, legs, pieces

_STRIDES = (1, 2, 4, 8, 16, 32)  # slow swimming only outruns diffusion over many frames
_BLOCKS = 8
# In standard deviations of what diffusion gives by chance.
_A_TRACK, _ALL_TRACKS, _ONE_OF_MANY, _UNMISTAKABLE = 3, 3.5, 5, 6
_FEWEST_PAIRS = 8
# The mean step squared over the mean square step, by dimensions: halfway from diffusion's to 1.
_STEADY = {2: 0.89, 3: 0.92}
_STUCK, _FREE = 1.5, 2.2  # the MSD of many steps, over that of one


class Paths(NamedTuple):
    """What needs only the steps. Each field has a value for each track."""

    points: Floats
    duration: Floats
    length: Floats
    straightness: Floats  # from the first point to the last, over the length
    square_step: Floats
    advance: Floats  # along the axis, in standard errors; 0 without a head
    turn: Floats  # 1 − u·u′ in a step
    turn_error: Floats


class Swimming(NamedTuple):
    """From pairs of legs, and from blocks of them where an error is needed."""

    weight: Floats
    product: Floats  # of the two velocities: v², but for the turn between the legs
    product_error: Floats
    spin: Floats  # rad per time; with its sign in a plane
    spin_squared: Floats  # without what random turns add to it
    handedness: Floats  # how alike distant blocks turn
    handedness_variance: Floats


@dataclass(frozen=True)
class Census:
    paths: Paths
    swimming: Swimming
    gap: int
    stride: int  # the steps in a leg that shows the direction of swimming best
    evidence: float  # for swimming in all tracks together, in standard deviations
    any_swim: bool
    steady: bool  # the steps are too alike in length for diffusion, whatever their directions
    swims: np.ndarray
    idle: np.ndarray  # a track that neither swims nor is idle is too short to tell
    judged: np.ndarray  # long enough to tell, whatever it does
    stuck: np.ndarray
    diffusing: np.ndarray  # idle, and clearly not stuck


def take_census(tracks: Tracks, gap: int) -> Census:
    sums = np.array([_each(tracks, _likeness, stride, gap) for stride in _STRIDES])
    pairs, cosines, variances, squares = sums.swapaxes(0, 1)
    deviations = np.sqrt(np.maximum(variances, 1e-300))
    score = (cosines / deviations).max(axis=0)
    evidence = float((cosines.sum(axis=1) / np.linalg.norm(deviations, axis=1)).max())
    any_swim = evidence > _ALL_TRACKS or score.max() > _ONE_OF_MANY
    swims = (score > _A_TRACK) & any_swim

    # A track is idle only if it would have shown swimming like that of the others.
    sample = swims if swims.any() else slice(None)
    usual = cosines[:, sample].sum(axis=1) / np.maximum(pairs[:, sample].sum(axis=1), 1)
    expected = (usual[:, None] * pairs / deviations).max(axis=0)
    judged = expected > _UNMISTAKABLE if any_swim else pairs[0] >= _FEWEST_PAIRS
    if swims.sum() >= 0.95 * np.count_nonzero(pairs[0] >= _FEWEST_PAIRS):
        judged |= swims  # hardly any are left that could be idle
    paths = Paths(*_each(tracks, _paths))
    evenness = _over(_over(paths.length**2, paths.points - 1), paths.square_step).sum()
    steady = evenness > _STEADY[tracks.dimensions] * (paths.points - 1).sum()
    judged &= any_swim or not steady
    idle = judged & ~swims & ((score < expected - 4) | (not any_swim))
    longest = np.select([pairs[4] >= 4, pairs[3] >= 4], [squares[4], squares[3]], squares[2])
    stuck = ~swims & (pairs[3] >= 6) & (longest <= _STUCK * squares[0])

    usual[1:][pairs[1:].sum(axis=1) * np.array(_STRIDES[1:]) < pairs[0].sum()] = -1
    stride = _STRIDES[int(np.argmax(usual >= 0.85 * usual.max()))]
    return Census(
        paths,
        Swimming(*_each(tracks, _swimming, stride, gap)),
        gap,
        stride,
        evidence,
        bool(any_swim),
        bool(steady),
        swims,
        idle | stuck,
        judged,
        stuck,
        idle & (longest > _FREE * squares[0]),
    )


def spread(values: Floats, errors: Floats, weights: Floats) -> tuple[float, bool]:
    """The standard deviation beyond the errors, over the mean; and whether it is beyond doubt."""
    if len(values) < 2 or not (mean := np.average(values, weights=weights)) > 0:
        return 0.0, False
    count = weights.sum() ** 2 / (weights**2).sum()
    seen = np.average((values - mean) ** 2, weights=weights) * count / max(count - 1, 1e-9)
    noise = np.average(errors**2, weights=weights)
    clear = seen > noise * (1.5 + 12 / max(count - 1, 1e-9) ** 0.75)
    return float(np.sqrt(max(seen - noise, 0)) / mean), bool(clear)


def _each(tracks: Tracks, measure: Callable[..., Sequence[Floats]], *more: int) -> Floats:
    """[quantity, track]"""
    return np.concatenate([measure(piece, *more) for piece in pieces(tracks)], axis=1)


def _over(above: Floats, below: np.ndarray) -> Floats:
    return above / np.where(below > 0, below, np.inf)


def _paths(tracks: Tracks) -> Paths:
    first, last, same = tracks.starts[:-1], tracks.starts[1:] - 1, joined(tracks.starts)
    track = np.repeat(np.arange(tracks.count), last - first)
    steps = np.diff(tracks.positions, axis=0)[same]

    def summed(values: np.ndarray) -> np.ndarray:
        return np.bincount(track, np.nan_to_num(values), tracks.count)

    def with_error(values: Floats) -> tuple[Floats, Floats]:
        count = summed(np.isfinite(values))
        mean = _over(summed(values), count)
        error = np.sqrt(_over(summed((values - mean[track]) ** 2), count * (count - 1)))
        return mean * (count >= _FEWEST_PAIRS), error

    advance = turn = turn_error = np.zeros(tracks.count)
    if tracks.axes is not None:
        before, after = tracks.axes[:-1][same], tracks.axes[1:][same]
        advance = _over(*with_error(dot(steps, before + after))) * (not tracks.headless)
        turn, turn_error = with_error((1 - dot(before, after)) / np.diff(tracks.ticks)[same])
    squares = dot(steps, steps)
    length = summed(np.sqrt(squares))
    reach = np.linalg.norm(tracks.positions[last] - tracks.positions[first], axis=1)
    return Paths(
        last - first + 1.0,
        (tracks.ticks[last] - tracks.ticks[first]) * tracks.step,
        length,
        _over(reach, length),
        _over(summed(squares), last - first),
        advance,
        turn,
        turn_error,
    )


def _likeness(tracks: Tracks, stride: int, gap: int) -> list[Floats]:
    """The pairs, the sum of their cosines, its variance without swimming, and the MSD of a leg."""
    found = legs(tracks, stride, gap)
    lengths = (dot(found.first, found.first) + dot(found.second, found.second)) / 2
    pairs, cosines, squares, lengths = (
        np.bincount(found.track, values, tracks.count).astype(float)
        for values in (None, found.cosine, found.cosine**2, lengths)
    )
    # A rod that diffuses mostly along its axis has more cosines near ±1 than a sphere.
    scatter = np.maximum(squares - _over(cosines**2, pairs), pairs / tracks.dimensions)
    overlap = max(1.5, 0.75 * (stride + gap - 1) / found.spacing)
    return [pairs, cosines, overlap * scatter, _over(lengths, pairs)]


def _swimming(tracks: Tracks, stride: int, gap: int) -> Swimming:
    found, reach = legs(tracks, stride, gap), 2 * stride + gap
    # Blocks are so long that only neighbours share a step.
    size = np.maximum((np.diff(tracks.starts) - reach) / _BLOCKS, reach)[found.track]
    block = ((found.rows - tracks.starts[found.track]) / size).astype(int)

    def summed(values: np.ndarray) -> np.ndarray:
        place = found.track * _BLOCKS + block
        return np.bincount(place, values, tracks.count * _BLOCKS).reshape(-1, _BLOCKS)

    weights, products = summed(found.weight), summed(found.product)
    weight, blocks = weights.sum(axis=1), np.count_nonzero(weights, axis=1)
    product = _over(products.sum(axis=1), weight)
    scatter = ((products - product[:, None] * weights) ** 2).sum(axis=1)
    error = _over(np.sqrt(_over(scatter * blocks, blocks - 1.0)), weight)

    crosses = np.stack([summed(component) for component in found.cross.T], axis=2)
    total = crosses.sum(axis=1)
    cross = total[:, 0] if tracks.dimensions == 2 else np.linalg.norm(total, axis=1)
    lag = _over(summed(found.lag * found.weight).sum(axis=1), weight)
    spin = _over(np.arctan2(cross, product * weight), lag)
    one, other = np.triu_indices(_BLOCKS, 2)
    alike = (crosses[:, one] * crosses[:, other]).sum(axis=2)
    both = (weights[:, one] * weights[:, other]).sum(axis=1)
    spin_squared = spin**2 * _over(_over(alike.sum(axis=1), both), _over(cross, weight) ** 2)
    # In units of each track's own step, so that the fastest do not decide alone.
    alike = _over(
        alike, _over(summed(dot(found.first, found.first)).sum(axis=1), weight)[:, None] ** 2
    )
    return Swimming(
        weight,
        product,
        np.where(blocks > 2, error, np.inf),
        spin,
        np.where(both > 0, spin_squared, np.nan),
        alike.sum(axis=1),
        (alike**2).sum(axis=1),
    )
