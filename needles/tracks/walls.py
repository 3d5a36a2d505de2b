"""Whether tracks are held within a sharp edge: slowed down there, turned back or gathered."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ..arrays import Floats
from .contents import Tracks
from .legs import dot, legs

_RIMS = (0.03, 0.1, 0.2)  # of the region's radius; noise blurs the edge of a small one
_SAMPLE = 20_000
_FEWEST_ARRIVALS = 15
_FEWEST_GATHERED = {1: 6, 2: 6, 3: 9}  # by the edge's dimensions; fewer are near their own hull


class Wall(NamedTuple):
    across: str  # the coordinate of a slab or a channel; empty for a closed chamber
    width: float
    at_rim: float  # the share of all points
    evidence: str
    gathers: bool  # more points than in an evenly filled region, as passive particles would give


class _Edge(NamedTuple):
    axes: list[int]
    faces: Floats
    width: float
    share: float  # the rim's, of the radius

    @property
    def rim(self) -> float:
        return self.share * self.width / 2

    @property
    def even(self) -> float:
        """The share of an evenly filled region that lies in the rim."""
        return 1 - (1 - self.share) ** len(self.axes)

    def distances_outside(self, points: Floats) -> Floats:
        """[point, face]"""
        return points @ self.faces[:, :-1].T + self.faces[:, -1]

    def holds(self, tracks: Tracks, rows: np.ndarray) -> np.ndarray:
        return self.distances_outside(tracks.positions[rows][:, self.axes]).max(axis=1) > -self.rim


def find_wall(tracks: Tracks, stride: int) -> Wall | None:
    """`stride` is the number of steps over which swimming shows."""
    d = tracks.dimensions
    rows = np.arange(0, len(tracks.ticks), len(tracks.ticks) // _SAMPLE + 1)
    for across, axes in {"": list(range(d)), **{"xyz"[x]: [x] for x in range(d)}}.items():
        points = tracks.positions[rows][:, axes]
        width = float(np.ptp(points, axis=0).min())
        if not width or (faces := _faces(points)) is None:
            continue
        edges = [_Edge(axes, faces, width, share) for share in _RIMS]
        depths = -edges[0].distances_outside(points).max(axis=1)
        for edge in edges:
            at_rim = float(np.mean(depths < edge.rim))
            evidence, gathers = "", at_rim > 1.5 * edge.even
            # Many free tracks thin out towards their outermost points.
            if edge is edges[0] and at_rim > 0.6 * edge.even:
                evidence = _slowed(tracks, edge, stride) or _turned_back(tracks, edge)
            if gathers and not evidence:
                evidence = _gathered(tracks, edge, rows, depths < edge.rim)
            if evidence:
                return Wall(across, width, at_rim, evidence, gathers)
    return None


def _faces(points: Floats) -> Floats | None:
    """Of the convex hull: each outward normal, and last the offset."""
    if points.shape[1] == 1:
        return np.array([[1, -points.max()], [-1, points.min()]])
    try:
        faces = ConvexHull(points).equations
    except (QhullError, ValueError):  # the points lie on a line
        return None
    return faces[:: len(faces) // 100 + 1]


def _slowed(tracks: Tracks, edge: _Edge, stride: int) -> str:
    """Each leg is set against those of its own track, since slow cells linger anywhere."""
    found = legs(tracks, stride, 0)
    squares = dot(found.first, found.first)
    usual = np.bincount(found.track, squares) / np.maximum(np.bincount(found.track), 1)
    some = slice(None, None, max(stride // found.spacing, len(squares) // _SAMPLE + 1))
    shares = (squares / np.maximum(usual[found.track], 1e-300))[some]
    moves, at_rim = usual[found.track[some]] > 0, edge.holds(tracks, found.rows[some])
    there, inside = shares[at_rim & moves], shares[~at_rim & moves]
    if len(there) < max(30, 0.6 * edge.even * len(shares)) or len(inside) < 30:
        return ""
    share = there.mean() / inside.mean()
    error = np.sqrt(there.var() / len(there) + inside.var() / len(inside)) / inside.mean()
    if share > min(0.85, 1 - 5 * error):
        return ""
    return f"they move {1 - np.sqrt(share):.0%} slower there"


def _turned_back(tracks: Tracks, edge: _Edge) -> str:
    """Where would each leg have led, had it gone on? At the edge of a picture, such tracks end."""
    some, axes = slice(0, _SAMPLE), edge.axes
    for stride in (1, 2, 4, 8, 16, 32):
        found = legs(tracks, stride, 0)
        first, second = found.first[some], found.second[some]
        if len(first) < 30:
            return ""
        if np.mean(first[:, axes] ** 2) * len(axes) > (3 * edge.rim) ** 2:
            break
    beyond = edge.distances_outside((tracks.positions[found.rows[some]] + 2 * first)[:, axes])
    blocked, normals = beyond.max(axis=1) > edge.rim, edge.faces[beyond.argmax(axis=1), :-1]
    if (arrivals := np.count_nonzero(blocked[1:] & ~blocked[:-1])) < _FEWEST_ARRIVALS:
        return ""
    lost = edge.holds(tracks, tracks.starts[1 : found.track[some][-1] + 2] - 1).sum()
    # Cells that only curve are turned as much anywhere else.
    turn = first - second
    outwards = dot(turn[:, axes], normals)[blocked]
    if np.mean(outwards * np.abs(outwards)) < 1.5 * dot(turn, turn).mean() or lost > arrivals / 3:
        return ""
    return f"they are turned back there {arrivals} times"


def _gathered(tracks: Tracks, edge: _Edge, rows: np.ndarray, at_rim: np.ndarray) -> str:
    """Only tracks that roam count: of a few that stay apart, each is a corner of the hull."""
    track = np.searchsorted(tracks.starts, rows, "right") - 1
    firsts = np.flatnonzero(np.diff(track, prepend=-1))
    points = tracks.positions[rows][:, edge.axes]
    reach = np.maximum.reduceat(points, firsts) - np.minimum.reduceat(points, firsts)
    roams = np.linalg.norm(reach, axis=1) > edge.width / 3
    shares = np.add.reduceat(1.0 * at_rim, firsts) / np.diff(firsts, append=len(rows))
    lingering = np.count_nonzero(roams & (shares > max(1.5 * edge.even, 0.4)))
    if lingering < max(_FEWEST_GATHERED[len(edge.axes)], len(firsts) / 2):
        return ""
    return f"{lingering:,} tracks linger there"
