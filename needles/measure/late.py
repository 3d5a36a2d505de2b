"""What a long run sees at its late lags, over what the early window predicts for them."""

import numpy as np

from ..arrays import Floats
from .accumulators import TURN
from .jackknife import Pooled, standard_error
from .results import Estimate, LateRatios
from .transport import Transport, inferred_d_eff, measured_d_eff

DECAY_WINDOW = 0.5, 2  # in τ_rot: the OCF falls from 0.61 to 0.14


def _late_tau_rot(stage: Pooled, tau_rot: float) -> Floats | None:
    """From the slope of −ln OCF where it decays, or None if noise hides that."""
    start, end = (tau_rot * factor for factor in DECAY_WINDOW)
    inside = (stage.t >= start) & (stage.t <= end)
    t, ocf = stage.t[inside], 1 - stage.means[:, inside, TURN]
    if len(t) < 3 or ocf.min() <= 0:
        return None
    # The logarithm's noise grows as 1/OCF, and a longer lag fits fewer times into the run.
    return 1 / np.polyfit(t, -np.log(ocf).T, 1, w=ocf[0] / np.sqrt(t))[0]


def late_ratios(stage: Pooled, early: Transport, speed: float) -> LateRatios | None:
    """None until the MSD has its final slope. The errors allow for the shared trajectories."""
    d_eff = measured_d_eff(stage, early, speed)
    if d_eff is None or (tau_rot := _late_tau_rot(stage, early.tau_rot[0])) is None:
        return None
    ratios = tau_rot / early.tau_rot, d_eff / inferred_d_eff(early, speed)
    return LateRatios(*(Estimate(float(r[0]), float(standard_error(r))) for r in ratios))
