"""Rods with a thickness do not start in a steady state, so each replica settles first.

It does so in one box at a coarse step, for twice as long again while its order drifts. The
replica's other boxes then start from where that one has ended.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..measure import structure
from ..measure.results import Estimate, Structure
from ..measure.structure import ORDER, VIRIAL, chance_order, is_steady, level
from ..parameters import Parameters
from ..units import volume_fraction
from .plan import Plan
from .stage import Stage

LONGEST = 128.0
# Order that is more than noise changes slowly, so it must have been watched for this long.
SHORTEST_WITH_ORDER = 16.0
FLUCTUATION = 0.05  # well before a crowd orders, its patches already have more order than chance


def _has_settled(plan: Plan, boxes: Sequence[Stage]) -> bool:
    return all(_is_settled(plan, box.history[:, ORDER]) for box in boxes)


def _is_settled(plan: Plan, orders: Floats) -> bool:
    later = orders[len(orders) // 2 :]
    if not len(later) or later.mean() > 2 * chance_order(plan.needles) + FLUCTUATION:
        return is_steady(orders) and plan.burn_in >= SHORTEST_WITH_ORDER
    # Columns that have melted are over and done with, however late that was.
    return is_steady(later if orders[0] > structure.ORDERED_ABOVE else orders)


def settling_further(plan: Plan, parameters: Parameters, boxes: Sequence[Stage]) -> Plan | None:
    """The plan's next round, once `boxes` have ended, or None if it is time to measure."""
    if parameters.burn_in is not None or plan.burn_in >= LONGEST or _has_settled(plan, boxes):
        return None
    time = 2 * plan.burn_in
    stages = (replace(s, steps=round(time / s.dt)) if s.settling else s for s in plan.stages)
    return replace(plan, burn_in=time, stages=tuple(stages))


def structure_of(
    plan: Plan, parameters: Parameters, boxes: Sequence[Stage], main: Sequence[Stage]
) -> Structure:
    """From the main step, and until that has samples, from the later half of the settling."""
    histories = [stage.history for stage in main]
    measuring = min(map(len, histories)) >= 4
    settling = [box.history[len(box.history) // 2 :] for box in boxes]
    shown = histories if measuring or not boxes else settling
    order = level([one[:, ORDER] for one in shown])
    settled = not any(box.steps_left for box in boxes) and _has_settled(plan, boxes)
    if boxes and settled and measuring:  # a finer step may not agree with the coarse one
        settled = all(
            abs(now[:, ORDER].mean() - then[:, ORDER].mean())
            < 2 * structure.DRIFT_TOLERANCE + 3 * np.std(then[:, ORDER])
            for now, then in zip(histories, settling, strict=True)
        )
    filled = volume_fraction(parameters.n_star, parameters.thickness)
    frozen = parameters.crowd == "frozen"
    noise = chance_order(plan.others if frozen and plan.others else plan.needles)
    pressure = level([one[:, VIRIAL] for one in shown], factor=filled, offset=filled)
    return Structure(
        volume_fraction=filled,
        order=order,
        pressure=Estimate(missing="a frozen crowd has none") if frozen else pressure,
        settled=settled or not boxes,
        ordered=order.value is not None and order.value > structure.ORDERED_ABOVE + noise,
    )
