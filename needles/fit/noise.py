"""The noise of a measurement, as its residuals show it, including what lags and q share.

It is taken as a sum of four parts. Their forms follow from the fitted motion, and their sizes from
the restricted likelihood of the residuals:

- white noise;
- that of averaging one q over a finite time, which its lags share;
- that of the particles' own MSD over a finite time, which all q share;
- that of having a finite sample of velocities, which all lags and all q share.

To keep this quick, the lags of a curve are gathered in nodes, and the nodes of nearby q in cells.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.special import gammaincinv, j0

from ..arrays import Floats
from .curves import Curve
from .models import Model
from .search import Solution

_LAG_BINS, _BANDS, _PARTICLES = 20, 12, 144
_FEWEST_PARTICLES = 20  # beyond the noise of so few, what is left in the residuals is misfit


@dataclass(frozen=True)
class Noise:
    """In units of the curves' sigmas."""

    white: float
    to_nodes: sparse.csr_array | None = None  # [node, point], with the weight A/σ of each point
    own: sparse.csr_array | None = None  # the covariance of F between the nodes of each curve
    shared: Floats | None = None  # [node, mode]: the covariance of F is shared @ shared.T

    def along(self, directions: Floats) -> tuple[Floats, Floats]:
        """The covariance of directions.T @ noise: what each q has alone, and what all share."""
        white = self.white * directions.T @ directions
        if self.to_nodes is None or self.own is None or self.shared is None:
            return white, np.zeros_like(white)
        nodes = self.to_nodes @ directions
        modes = self.shared.T @ nodes
        return white + nodes.T @ (self.own @ nodes), modes.T @ modes


def estimate(model: Model, solution: Solution) -> Noise:
    """If the residuals show no correlation, it is white and has their variance."""
    curves, white = solution.curves, solution.reduced_chi_squared
    if not _is_correlated(solution):
        return Noise(white)
    lags = np.concatenate([curve.t for curve in curves])
    edges = np.geomspace(lags.min(), lags.max(), _LAG_BINS + 1)
    bins = np.searchsorted(edges[1:-1], lags)
    owner = np.repeat(np.arange(len(curves)), [curve.t.size for curve in curves])
    keys, node, sizes = np.unique(owner * _LAG_BINS + bins, return_inverse=True, return_counts=True)
    node_curve, node_bin = np.divmod(keys, _LAG_BINS)
    node_lags = np.split(np.bincount(node, lags) / sizes, np.flatnonzero(np.diff(node_curve)) + 1)

    def gather(weights: Floats) -> sparse.csr_array:
        return sparse.csr_array((weights, (node, np.arange(lags.size))))

    isfs = model.curves([curve.q for curve in curves], [c.t for c in curves], solution.values)
    pairs = list(zip(curves, isfs, strict=True))
    to_nodes = gather(np.concatenate([_gain(curve, isf) for curve, isf in pairs]))
    averaging = gather(1 / np.sqrt(sizes[node]))  # it keeps white noise at variance 1
    weights = to_nodes.sum(axis=1) / np.sqrt(sizes)

    own = sparse.csr_array(sparse.block_diag(list(map(_own_covariance, curves, node_lags))))
    q = np.array([curve.q for curve in curves])[node_curve]
    t, isf = np.concatenate(node_lags), np.bincount(node, np.concatenate(isfs)) / sizes
    # Each is scaled to the most that it can be. A measurement lasts at least its longest lag.
    values, bin_lags = solution.values, np.sqrt(edges[1:] * edges[:-1])
    diffusivity = (
        values.get("diffusivity") or (values.get("d_parallel", 0) + values.get("d_perp", 0)) / 2
    )
    modes = [_msd_modes(q * q * diffusivity * t * isf, bin_lags / lags.max(), node_bin)]
    if values.get("speed"):
        # They oscillate within a node, so take the mean over up to four of its lags.
        picks = [
            np.cumsum(sizes) - 1 - (sizes * share).astype(int)
            for share in (1 / 8, 3 / 8, 5 / 8, 7 / 8)
        ]
        samples = (
            _velocity_modes(q, lags[x], values, diffusivity, model.dimensions) for x in picks
        )
        modes.append(np.mean(list(samples), axis=0))
    # Light and X-rays see too many particles for them to matter.
    modes = [x / np.sqrt(_FEWEST_PARTICLES) * (curves[0].kind != "g2") for x in modes]

    cell = np.unique(
        node_curve * _BANDS // len(curves) * _LAG_BINS + node_bin, return_inverse=True
    )[1]
    fitted = sparse.csr_array(sparse.block_diag([_linear_directions(*pair) for pair in pairs]))
    seen = _contrasts(cell, averaging @ fitted, averaging @ solution.jacobian)
    gains = seen * weights
    parts = [gains @ (own @ gains.T), *((gains @ x) @ (gains @ x).T for x in modes)]
    found = _sizes(seen @ (averaging @ solution.residuals), parts, white)
    shared = np.hstack([np.sqrt(size) * x for size, x in zip(found[2:], modes, strict=True)])
    return Noise(float(found[0]), to_nodes, found[1] * own, shared)


def _is_correlated(solution: Solution) -> bool:
    """Whether neighbouring lags or q have residuals more alike than white noise gives."""
    curves = solution.curves
    parts = np.split(solution.residuals, np.cumsum([curve.t.size for curve in curves])[:-1])
    lags = [part[1:] * part[:-1] for part in parts]
    pairs = zip(pairwise(curves), pairwise(parts), strict=True)
    rings = [x * y for (one, other), (x, y) in pairs if np.array_equal(one.t, other.t)]
    products = (np.concatenate([*found, [0]]) for found in (lags, rings))
    return any(x.sum() > 2.5 * np.linalg.norm(x) for x in products)


def _gain(curve: Curve, isf: Floats) -> Floats:
    """How much a residual changes with F."""
    return curve.amplitudes(isf)[0] / curve.sigmas


def _linear_directions(curve: Curve, isf: Floats) -> Floats:
    """An orthonormal basis of what A and B absorb."""
    if curve.normalised:
        return np.zeros((isf.size, 2))
    return np.linalg.qr(
        np.column_stack([np.ones_like(isf), curve.shape(isf)]) / curve.sigmas[:, None]
    )[0]


def _own_covariance(curve: Curve, t: Floats) -> Floats:
    """Of a time average of |ρ(s + t) − ρ(s)|², where ρ is Gaussian and decays exponentially."""
    time = curve.half_time / np.log(2)
    x, y = np.minimum.outer(t, t) / time, np.maximum.outer(t, t) / time

    def overlap(shift: Floats) -> Floats:
        return (1 + shift) * np.exp(-shift)

    covariance = 4 - 4 * overlap(x) - 4 * overlap(y) + 2 * overlap(y - x) + 2 * overlap(y + x)
    # That cancels at short lags, where it tends to this.
    covariance = np.where(x < 1e-3, 4 * x * x * (y - x / 3) * np.exp(-y), covariance)
    return covariance * time / (curve.q if curve.kind == "ddm" else 1)  # a ring's size grows with q


def _msd_modes(slope: Floats, bin_lags: Floats, bins: np.ndarray) -> Floats:
    """The relative error of a time-averaged MSD has the covariance t₁ (1 − t₁/3t₂), for t₁ ≤ t₂."""
    short, long = np.minimum.outer(bin_lags, bin_lags), np.maximum.outer(bin_lags, bin_lags)
    variances, vectors = eigh(short * (1 - short / (3 * long)))
    return slope[:, None] * (vectors * np.sqrt(variances.clip(0)))[bins]


def _velocity_modes(
    q: Floats, t: Floats, values: Mapping[str, float], diffusivity: float, dimensions: int
) -> Floats:
    """How the F of a single particle differs from the mean, for speeds across the line of sight."""
    variance = max(values.get("speed_spread", 0), 0.05) ** 2
    index = np.arange(_PARTICLES) + 0.5
    speeds = gammaincinv(1 / variance, index / _PARTICLES) * variance
    if dimensions == 3:  # steps of the golden ratio spread the headings evenly over the speeds
        speeds *= np.sqrt(1 - (index * 0.618034 % 1) ** 2)
    motile = values.get("motile_fraction", 1)
    shares = np.append(np.full(speeds.size, motile / speeds.size), 1 - motile)
    single = j0(np.outer(q * t * values["speed"], np.append(speeds, 0)))
    envelope = np.exp(-(q * q * diffusivity + 1 / values.get("tau_rot", np.inf)) * t)
    return envelope[:, None] * (single - (single @ shares)[:, None]) * np.sqrt(shares)


def _contrasts(cell: np.ndarray, linear: sparse.csr_array, jacobian: Floats) -> Floats:
    """Orthonormal combinations of nodes, one for each cell, that no fitted value can change."""
    rows = (cell == np.arange(cell.max() + 1)[:, None]).astype(float)
    gram = sparse.csc_array(linear.T @ linear + 1e-12 * sparse.eye_array(linear.shape[1]))
    solver = sparse.linalg.splu(gram)

    def free(columns: Floats) -> Floats:
        return columns - linear @ solver.solve(np.ascontiguousarray(linear.T @ columns))

    rows = free(rows.T).T
    if jacobian.size:
        basis = np.linalg.qr(free(jacobian))[0]
        rows -= rows @ basis @ basis.T
    lengths, vectors = eigh(rows @ rows.T)
    kept = lengths > 1e-6
    return (vectors[:, kept] / np.sqrt(lengths[kept])).T @ rows


def _sizes(y: Floats, parts: list[Floats], white: float) -> Floats:
    """Of white noise and of each part, for y ~ N(0, Σ size × part). Shared parts stay below 1."""
    kernels = np.array([np.eye(y.size), *parts])
    traces = np.maximum(np.trace(kernels, axis1=1, axis2=2), 1e-200)
    typical = (y @ y + white) / traces
    upper = np.array([np.inf, np.inf, *np.ones(len(parts) - 1)])
    sizes = np.minimum(typical / len(kernels), upper)
    for _ in range(30):
        inverse = np.linalg.inv(np.tensordot(sizes, kernels, 1))
        z = inverse @ y
        ratios = (kernels @ z @ z) / np.maximum(np.tensordot(kernels, inverse), 1e-300)
        sizes = np.minimum(np.maximum(sizes * ratios.clip(0.1, 10), 1e-7 * typical), upper)
    total = np.tensordot(sizes, kernels, 1)
    others = [total - size * kernel for size, kernel in zip(sizes, kernels, strict=True)]
    return np.array([*sizes[:2], *map(_expected_size, [y] * len(parts), others[2:], kernels[2:])])


def _expected_size(y: Floats, others: Floats, kernel: Floats) -> float:
    """Few residuals tell the size of a shared part, so its likeliest value is often far too small.

    This is its mean, for a prior that is flat in its square root.
    """
    gains, vectors = eigh(kernel, others)
    sizes = np.geomspace(1e-9, 1, 150)
    variances = 1 + np.outer(sizes, gains.clip(0))
    cost = np.sum(np.log(variances) + (vectors.T @ y) ** 2 / variances, axis=1) / 2
    weights = np.exp(cost.min() - cost) * np.sqrt(sizes)
    return float(weights @ sizes / weights.sum())
