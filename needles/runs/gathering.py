"""From a run's stages to its snapshot."""

from collections.abc import Sequence
from dataclasses import replace

from ..measure import ladder
from ..measure.estimates import estimate, transports
from ..measure.jackknife import Pooled, pool
from ..measure.results import Curves, Estimate, Estimates, Others, Structure
from ..measure.step_laws import laws_for
from ..measure.transport import fit_window
from ..parameters import Parameters
from ..units import D_PARALLEL
from .plan import Plan, kinds_of, moving_needles
from .settling import structure_of
from .snapshot import ORDERED, STUCK, Progress, Snapshot
from .stage import Stage

SWIMMERS, OTHERS = range(2)
# Swimmers of which some have stopped spread along their paths far faster than they diffuse.
STUCK_ABOVE = 3 * D_PARALLEL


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


def _without_tubes(found: Estimates, reason: str) -> Estimates:
    """The OCF does not decay, so all that rests on τ_rot or on a tube is void."""
    void = Estimate(missing=reason)
    d_parallel, d_perp = (replace(one, step_bias=None) for one in (found.d_parallel, found.d_perp))
    speed = found.speed and replace(found.speed, step_bias=None)
    return Estimates(void, d_parallel, d_perp, void, void, speed=speed)


def structure(parameters: Parameters, plan: Plan, stages: Sequence[Stage]) -> Structure | None:
    if not (parameters.thickness and plan.interacting):
        return None
    boxes = [stage for stage in stages if stage.plan.settling]
    return structure_of(plan, parameters, boxes, at_main_step(plan, stages))


def can_get_stuck(parameters: Parameters) -> bool:
    rods = parameters.thickness * parameters.n_star > 0
    return rods and parameters.crowd == "frozen" and parameters.pe > 0


def why_no_tubes(
    parameters: Parameters, plan: Plan, stages: Sequence[Stage], found: Structure | None
) -> str | None:
    if found and found.ordered:
        return ORDERED
    if not can_get_stuck(parameters):
        return None
    steps = transports(pooled(parameters, plan, [s for s in stages if s.plan.long]), plan.speed)[0]
    return STUCK if steps and steps[min(steps)].d_parallel.min() > STUCK_ABOVE else None


def gathered(
    parameters: Parameters, plan: Plan, stages: Sequence[Stage], progress: Progress
) -> Snapshot:
    found = structure(parameters, plan, stages)
    reason, kinds = why_no_tubes(parameters, plan, stages, found), []
    for kind in range(len(kinds_of(plan, parameters))):
        if reason:  # the laws of the step bias are void too
            shown = [stage for stage in stages if stage.plan.rung or stage.plan.dt == plan.dt]
            asked = replace(parameters, quality="quick", error=None)
            curves, estimates = _of_kind(asked, plan, shown, kind, final=False)
            kinds.append(Others(curves, _without_tubes(estimates, reason)))
        else:
            final = progress.phase == "finished"
            kinds.append(Others(*_of_kind(parameters, plan, stages, kind, final)))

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
