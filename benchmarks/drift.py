"""D⊥ in a tight passive crowd, split into the drift of the whole box and the rest.

Contact forces cancel in pairs, so as dt → 0 the mean sideways displacement m of N needles diffuses
freely, however tight their tubes. All the needles go along with it, which adds 3/2 m² to MSD⊥ and
3 D⊥⁰/(2N) to D⊥. Taken from short lags, that part has far less noise than it has in a run's window.
"""

from typing import Any

import numpy as np

from needles.engine.state import SIDEWAYS
from needles.engine.system import NeedleSystem
from needles.measure.accumulators import GROUPS
from needles.measure.jackknife import standard_error
from needles.measure.transport import fit_window

SPACING = 0.01  # between samples; a multiple of every step
DURATION = 6.0


def _squares(path: np.ndarray, lag: int) -> np.ndarray:
    """Of the displacements over `lag` samples, from every origin."""
    return np.asarray(np.sum((path[lag:] - path[:-lag]) ** 2, axis=-1))


def split_d_perp(n_star: float, box: float, dt: float, seed: int) -> dict[str, Any]:
    """The `drift` and the `rest`, each with its standard error."""
    needles, random = round(n_star * box**3), np.random.SeedSequence([seed, round(1 / dt)])
    system = NeedleSystem(needles=needles, box=box, speed=0, dt=dt, seed=random)
    paths = np.zeros((round(DURATION / SPACING) + 1, needles, 3))
    for sample in paths[1:]:
        system.advance(round(SPACING / dt))
        sample[:] = system.state.comoving[:, SIDEWAYS : SIDEWAYS + 3]
    mean = paths.mean(axis=1)

    # The difference of two lags drops the rattling, as the offset does in the window.
    drifts = 1.5 * (_squares(mean, 2) - _squares(mean, 1)[1:]) / (4 * SPACING)
    blocks = [block.mean() for block in np.array_split(drifts, 20)]
    drift = float(np.mean(blocks)), float(np.std(blocks, ddof=1) / np.sqrt(len(blocks)))

    lags = np.round(np.geomspace(*fit_window(0), 11) / SPACING).astype(int)
    rests = [_squares(paths, lag).mean(axis=0) - 1.5 * _squares(mean, lag).mean() for lag in lags]
    by_needle = np.polyfit(lags * SPACING, rests, 1)[0] / 4
    groups = np.array([group.mean() for group in np.array_split(by_needle, GROUPS)])
    resampled = np.append(groups.mean(), (groups.sum() - groups) / (GROUPS - 1))
    return {"drift": drift, "rest": (float(resampled[0]), float(standard_error(resampled)))}
