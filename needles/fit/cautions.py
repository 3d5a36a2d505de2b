"""The warnings of a fit."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..cautions import Caution, Code
from ..notation import number
from .comparison import AS_GOOD, BETTER, WORSE, Comparison
from .curves import FittedCurve
from .models import SPREAD, Model
from .uncertainty import Fitted

SIMULATED = Caution(
    Code.SIMULATED,
    "Taken as a simulation's ISF: it has no A and B, and since all its points come from the same "
    "trajectories, the errors are upper limits.",
)
MOTION = {2: "in a plane", 3: "in three dimensions"}


def of_residuals(
    curves: Sequence[FittedCurve], kind: str, converged: bool, chi_squared: float | None
) -> Iterator[Caution]:
    if not converged:
        yield Caution(
            Code.NOT_CONVERGED,
            "The search stopped before it had settled. Fix a parameter and fit again.",
        )
    if chi_squared is not None and chi_squared > 2:
        yield Caution(
            Code.MISFIT,
            f"χ² per degree of freedom is {number(chi_squared)}: the model misses the data by more "
            "than their errors. The errors of the fit are widened to match.",
        )
    misfit = np.median([np.std(c.values - c.fit) / np.ptp(c.values) for c in curves])
    runs = sum(c.residuals[1:] @ c.residuals[:-1] for c in curves)
    if misfit > 0.01 and runs > 0.6 * sum(c.residuals @ c.residuals for c in curves):
        yield Caution(
            Code.MISFIT,
            f"The residuals are systematic, about {misfit:.0%} of the signal. Unless that is the "
            "noise of a short measurement, which the errors include, another model or a narrower "
            "range may move the values by more than their errors.",
        )
    if silent := sum(not curve.amplitude for curve in curves):
        yield Caution(
            Code.WEAK_SIGNAL, f"At {silent} of {len(curves)} wave numbers the data show no signal."
        )
    if kind == "isf" and abs(np.median([curve.background for curve in curves]) - 1) < 0.05:
        yield Caution(
            Code.DOUBTFUL_KIND,
            "The data decay to 1, as g2 does, but were fitted as F(q,t). If they are g2, the rates "
            "are twice too high: set the kind to g2.",
        )


def of_comparisons(
    model: Model, comparisons: Sequence[Comparison], length: str, time: str
) -> Iterator[Caution]:
    def diffusion(other: Comparison) -> str:
        values = f"D = {number(other.values['diffusivity'])} {length}²/{time}"
        if other.spread:
            return f"Diffusion with a spread of sizes ({values}, spread {other.values[SPREAD]:.0%})"
        return f"Plain diffusion ({values})"

    rivals = [other for other in comparisons if other.verdict != WORSE]
    for other in rivals:
        if other.dimensions != model.dimensions and other.verdict == BETTER:
            yield Caution(
                Code.BETTER_MODEL,
                f"Motion {MOTION[other.dimensions]} fits clearly better, with v = "
                f"{number(other.values['speed'])} {length}/{time}. If that is the geometry, set "
                f"the dimensions to {other.dimensions}.",
            )
    simpler = [other for other in rivals if other.model == "diffusion"]
    swimmers = [x for x in rivals if x.model == "swimmers" != model.name and x.verdict == BETTER]
    if swimmers and swimmers[0].significance > 2 * max(
        (x.significance for x in simpler), default=0
    ):
        yield Caution(
            Code.BETTER_MODEL,
            "The swimmers model, with its spread of speeds, fits clearly better, with v = "
            f"{number(swimmers[0].values['speed'])} {length}/{time}.",
        )
    elif model.name != "diffusion" and simpler:
        other = next((x for x in simpler if x.verdict == BETTER), simpler[0])
        how = "as well" if other.verdict == AS_GOOD else "clearly better"
        what = "swimming or for D∥ ≠ D⊥" if model.name == "needle" else "swimming"
        yield Caution(
            Code.SIMPLER_MODEL,
            f"{diffusion(other)} is a simpler model and fits {how}: these data are no evidence "
            f"for {what}.",
        )
    elif simpler and not simpler[0].spread:
        yield Caution(
            Code.SIMPLER_MODEL,
            f"{diffusion(simpler[0])} is a simpler model and fits as well: no spread is needed.",
        )
    elif simpler and simpler[0].verdict == BETTER:
        advice = "allow the spread, or try another model"
        yield Caution(Code.BETTER_MODEL, f"{diffusion(simpler[0])} fits clearly better: {advice}.")


def of_anisotropy(
    estimates: Mapping[str, Fitted], correlations: Mapping[str, Mapping[str, float]]
) -> Iterator[Caution]:
    if not {"d_parallel", "d_perp"} <= correlations.keys():
        return
    (along, first), (across, second) = (estimates[name][:2] for name in ("d_parallel", "d_perp"))
    if along and across and first and second:
        shared = 2 * correlations["d_parallel"]["d_perp"] * first * second
        if abs(along - across) < 2 * math.sqrt(max(first**2 + second**2 - shared, 0)):
            yield Caution(
                Code.SIMPLER_MODEL,
                "D∥ and D⊥ do not differ within their errors: a swimming sphere fits as well.",
            )
