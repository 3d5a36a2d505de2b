"""From a run's stages to its snapshot."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..measure import ladder
from ..measure.estimates import estimate, transports
from ..measure.jackknife import Pooled, pool
from ..measure.results import Curves, Estimate, Estimates, Method, Others, Structure
from ..measure.step_laws import laws_for
from ..measure.transport import fit_window
from ..parameters import Parameters
from ..theory.motility import Reason, can_get_stuck, outside_theory
from .plan import Plan, kinds_of, moving_needles
from .progress import Phase, Progress
from .settling import structure_of
from .snapshot import Snapshot
from .stage import Stage

SWIMMERS, OTHERS = range(2)


def at_main_step(plan: Plan, stages: Sequence[Stage]) -> list[Stage]:
    return [stage for stage in stages if stage.plan.long and stage.plan.dt == plan.dt]


def through_window(stages: Sequence[Stage], speed: float) -> bool:
    needed = fit_window(speed)[1]
    return any(s.plan.long and s.totals.steps * s.plan.dt >= needed for s in stages)


def pooled(
    parameters: Parameters, plan: Plan, stages: Sequence[Stage], kind: int = SWIMMERS
) -> list[Pooled]:
    """By step, in the order of the plan."""
    needles, frozen = kinds_of(plan, parameters)[kind], parameters.crowd == "frozen"
    return [
        pool(
            [stage.totals.of_kind(kind) for stage in stages if stage.plan.dt == dt],
            needles,
            drifting=0 if frozen else plan.needles,
            frozen=plan.others if frozen else 0,
            thick=parameters.thickness > 0,
            bends=parameters.bends,
        )
        for dt in dict.fromkeys(stage.plan.dt for stage in stages)
    ]


def _of_kind(
    parameters: Parameters, plan: Plan, stages: Sequence[Stage], kind: int, final: bool
) -> tuple[Curves, Estimates]:
    speed, auto = plan.speed if kind == SWIMMERS else 0.0, parameters.converges
    main, *others = pooled(parameters, plan, [s for s in stages if s.plan.long], kind)
    rungs = pooled(parameters, plan, [s for s in stages if s.plan.rung], kind)
    # A coarse step has the largest bias, so its curves only stand in for the main step's.
    opening = auto and not (final or through_window(at_main_step(plan, stages), speed))
    joined = ladder.join([*rungs, main, *(s for s in others if s.dt < plan.dt or opening)])
    laws = laws_for(parameters, speed)
    found = estimate(main, others, joined, laws=laws, speed=speed, auto=auto, final=final)
    return ladder.curves(joined), found


def structure(parameters: Parameters, plan: Plan, stages: Sequence[Stage]) -> Structure | None:
    if not (parameters.thickness and plan.interacting):
        return None
    boxes = [stage for stage in stages if stage.plan.settling]
    return structure_of(plan, parameters, boxes, at_main_step(plan, stages))


def why_outside_theory(
    parameters: Parameters, plan: Plan, stages: Sequence[Stage], found: Structure | None
) -> Reason | None:
    long = [stage for stage in stages if stage.plan.long and can_get_stuck(parameters)]
    steps = transports(pooled(parameters, plan, long), plan.speed)[0]
    d_parallel = steps[min(steps)].d_parallel.min() if steps else 0
    return outside_theory(parameters, bool(found and found.ordered), d_parallel)


def _without_theory(found: Estimates, reason: Reason) -> Estimates:
    """All that rests on the theory is void, and so is τ_rot if the OCF does not decay."""
    void = Estimate(missing=reason.clause)
    if not reason.stops_turning:
        d_eff = void if found.d_eff.method == Method.INFERRED else found.d_eff
        return replace(found, d_eff=d_eff, outside_theory=reason)
    kept: dict[str, Any] = {name: replace(one, step_bias=None) for name, one in found.items()}
    kept |= dict.fromkeys(("tau_rot", "d_eff", "tube_diameter"), void)
    return Estimates(**kept, outside_theory=reason)


def gathered(
    parameters: Parameters, plan: Plan, stages: Sequence[Stage], progress: Progress
) -> Snapshot:
    found = structure(parameters, plan, stages)
    reason, kinds = why_outside_theory(parameters, plan, stages, found), []
    for kind in range(len(kinds_of(plan, parameters))):
        if reason and reason.stops_turning:  # the laws of the step bias are void too
            shown = [stage for stage in stages if stage.plan.rung or stage.plan.dt == plan.dt]
            asked = replace(parameters, quality="quick", error=None)
            curves, estimates = _of_kind(asked, plan, shown, kind, final=False)
        else:
            final = progress.phase == Phase.FINISHED
            curves, estimates = _of_kind(parameters, plan, stages, kind, final)
        kinds.append(Others(curves, _without_theory(estimates, reason) if reason else estimates))

    main = at_main_step(plan, stages)
    moves = moving_needles(plan, parameters) * sum(stage.totals.steps for stage in main)
    collisions = sum(stage.work.collisions for stage in main)
    seconds = sum(stage.work.cpu_seconds for stage in main)
    return Snapshot(
        parameters=parameters,
        plan=plan,
        progress=progress,
        curves=kinds[SWIMMERS].curves,
        estimates=kinds[SWIMMERS].estimates,
        collisions_per_move=collisions / moves if moves else None,
        moves_per_cpu_second=moves / seconds if seconds else None,
        others=kinds[OTHERS] if len(kinds) > 1 else None,
        structure=found,
    )
