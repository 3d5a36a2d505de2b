"""Sets a fit beside simpler models, and beside the same model in the other number of dimensions."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from . import noise
from .models import Model, model_named
from .search import Progress, Solution, search, search_near

BETTER, AS_GOOD, WORSE = "clearly better", "as good", "worse"
_CLEAR = 4.0  # standard deviations
_PROJECTED_SPEED = math.sqrt(2 / 3)  # seen from above, a swimmer in space looks this much slower


class Comparison(NamedTuple):
    """Another model, fitted to the same points with the same weights."""

    model: str
    dimensions: int
    spread: bool
    verdict: str  # of this model against the chosen one
    significance: float  # in standard deviations, and above 0 where this one fits better
    values: dict[str, float]


def compare(
    model: Model, chosen: Solution, own: noise.Noise, fixed: Mapping[str, float], progress: Progress
) -> tuple[Comparison, ...]:
    found: list[Comparison] = []
    plain: Solution | None = None
    for other in _others(model):
        passive = any(x.model == "diffusion" and x.verdict != WORSE for x in found)
        if other.dimensions != model.dimensions and passive:
            break  # without swimming there is nothing to tell a plane from space by
        held = {p.name: fixed[p.name] for p in other.parameters if p.name in fixed}
        with suppress(InputError):
            if other.dimensions == model.dimensions:
                solution = search(other, chosen.curves, held, False, progress)
            else:
                speed = chosen.values["speed"] * _PROJECTED_SPEED ** (5 - 2 * other.dimensions)
                solution = search_near(other, chosen, {"speed": speed, **held}, progress)
            if not np.isfinite(solution.residuals).all():
                continue
            found.append(_judged(other, solution, chosen, own))
            if other.name == "diffusion" and not other.has_spread:
                plain = solution
            elif other.has_spread and plain and found[0].verdict == found[1].verdict == AS_GOOD:
                # Against a swimming model, the misfit of plain diffusion can pass for noise.
                gain = _judged(other, solution, plain, own)
                if gain.verdict == BETTER:
                    found[0] = found[0]._replace(verdict=WORSE, significance=-gain.significance)
    return tuple(found)


def _others(model: Model) -> Iterator[Model]:
    for spread in (False, True):
        if model.name != "diffusion" or spread != model.has_spread:
            yield model_named("diffusion", model.dimensions, spread)
    if model.name == "needle":
        yield model_named("swimmers", model.dimensions)
    if model.name != "diffusion":
        yield model_named(model.name, 5 - model.dimensions)


def _judged(other: Model, solution: Solution, chosen: Solution, own: noise.Noise) -> Comparison:
    """The gain in χ², over the variance of the noise in the direction in which the fits differ."""
    gain = float(chosen.residuals @ chosen.residuals - solution.residuals @ solution.residuals)
    difference = (chosen.residuals - solution.residuals)[:, None]

    def against(level: noise.Noise) -> float:
        variance = np.sum(level.along(difference)) / max(np.sum(difference**2), 1e-300)
        return math.copysign(math.sqrt(abs(gain) / max(variance, 1e-6)), gain)

    # The residuals of the worse fit hold its misfit, which is no noise. But a model that swims
    # can absorb some of the noise that lags share, so a small gain must stand out in both.
    small = (
        -gain < chosen.residuals @ chosen.residuals
        and "speed" in chosen.values.keys() - solution.values
    )
    levels = [own] if gain <= 0 else []
    if gain > 0 or small:
        levels.append(noise.estimate(other, solution))
    significance = min(map(against, levels), key=abs)
    verdict = AS_GOOD if abs(significance) < _CLEAR else BETTER if gain > 0 else WORSE
    values = {name: float(value) for name, value in solution.values.items()}
    return Comparison(
        other.name, other.dimensions, other.has_spread, verdict, round(significance, 2), values
    )
