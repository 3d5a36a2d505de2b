"""What a fit found."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..arrays import Floats
from ..cautions import Caution, as_json
from ..results.base import ByName
from .comparison import Comparison
from .measurement import Measurement
from .uncertainty import Fitted


class FittedCurve(NamedTuple):
    """The data and the fit at one q. D = A (1 − F) + B, an ISF is A F + B, and g2 = A F² + B."""

    q: float
    t: Floats
    values: Floats
    sigmas: Floats  # the given errors, or else the scatter at this q
    fit: Floats
    amplitude: float
    background: float

    @property
    def residuals(self) -> Floats:
        return (self.values - self.fit) / self.sigmas


@dataclass(frozen=True, repr=False)
class GlobalFit:
    model: str
    estimates: ByName[Fitted]
    correlations: dict[str, dict[str, float]]  # between the parameters that were not fixed
    curves: tuple[FittedCurve, ...]
    reduced_chi_squared: float | None  # only where the data came with errors
    warnings: tuple[Caution, ...]
    measurement: Measurement
    dimensions: int = 3  # as the model assumed
    left_out: tuple[tuple[float, str], ...] = ()  # each q that was not fitted, and why
    comparisons: tuple[Comparison, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The object that `needles fit --json` prints."""
        curves, measurement = self.curves, self.measurement
        return {
            "model": self.model,
            "dimensions": self.dimensions,
            "estimates": {name: fitted._asdict() for name, fitted in self.estimates.items()},
            "correlations": self.correlations,
            "reduced_chi_squared": self.reduced_chi_squared,
            **as_json(self.warnings),
            "comparisons": [comparison._asdict() for comparison in self.comparisons],
            "data": {
                "kind": measurement.kind,
                "units": {"length": measurement.length_unit, "time": measurement.time_unit},
                "points": sum(curve.t.size for curve in curves),
                "t_range": [
                    min(float(c.t[0]) for c in curves),
                    max(float(c.t[-1]) for c in curves),
                ],
                "q": [curve.q for curve in curves],
                "amplitude": [curve.amplitude for curve in curves],
                "background": [curve.background for curve in curves],
                "left_out": [{"q": q, "reason": reason} for q, reason in self.left_out],
                "notices": [
                    *measurement.understood,
                    *measurement.notices,
                    *map(str, measurement.warnings),
                ],
            },
        }
