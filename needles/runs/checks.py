"""Whether stored values could have come from a run. The kernels check no bounds themselves."""

import math

import numpy as np

from ..arrays import Floats
from ..engine.state import AXIS, CENTRE, NEXT_NEEDLE, STEPS
from ..measure.accumulators import ADVANCE, BINS, SAMPLES
from ..measure.results import Curves, Estimates, Series
from ..measure.transport import close_spacing
from ..parameters import RANGES, Parameters
from ..storage.hdf import require
from ..units import swim_speed
from .plan import AUTO_STEPS, FEWEST_NEEDLES, MOST_NEEDLES, Plan, StagePlan
from .snapshot import ESTIMATE_NAMES, Snapshot
from .stage import StageState

MOST_STEPS = 10**15
MOST_LAGS = 1000
STREAMS = 16
FURTHEST = 1e9  # the fastest needle gets less far in the longest run
PHASES = ("starting", "burn-in", "measuring", "finished")
METHODS = ("measured", "extrapolated", "provisional", "inferred")


def _within(name: str, value: float) -> bool:
    return RANGES[name].low <= value <= RANGES[name].high


def check_plan(plan: Plan, parameters: Parameters) -> None:
    for name in ("box", "dt", "burn_in", "time"):
        require(_within(name, getattr(plan, name)), f"plan/{name} is out of range")
        asked = getattr(parameters, name)
        outgrown = name == "time" and parameters.converges and plan.time > (asked or 0)
        fits = outgrown or asked in (None, getattr(plan, name))
        require(fits, f"plan/{name} is not that of the parameters")
    require(FEWEST_NEEDLES <= plan.needles <= MOST_NEEDLES, "plan/needles is out of range")
    crowd = parameters.n_star * plan.box**3
    fits = abs(plan.needles - crowd) <= 1 if plan.interacting else parameters.n_star < 1e-3
    require(fits, "the plan does not have the density n_star")
    require(
        math.isclose(plan.speed, swim_speed(parameters.pe)), "the plan's speed is not that of pe"
    )
    require(plan.stages and plan.stages[0].dt == plan.dt, "the plan has no main stage")
    require(not plan.stages[0].rung, "the plan's main stage is a rung")
    streams = {(stage.replica, stage.stream) for stage in plan.stages}
    require(len(streams) == len(plan.stages), "two stages have the same random numbers")
    longest = RANGES["time"].high if parameters.converges else plan.time
    for stage in plan.stages:
        require(
            _within("dt", stage.dt)
            and 0 <= stage.replica < parameters.replicas
            and 0 <= stage.stream < STREAMS
            and 0 <= stage.burn_in_steps <= min(MOST_STEPS, plan.burn_in / stage.dt + 2)
            and 1 <= stage.steps <= MOST_STEPS
            and stage.steps <= (10**5 if stage.rung else longest / stage.dt + 2)
            and stage.close_spacing in (0, (not stage.rung) * close_spacing(plan.speed, stage.dt)),
            "a stage of the plan is out of range",
        )
    kinds = {(stage.dt, stage.rung, stage.steps, stage.close_spacing) for stage in plan.stages}
    require(len(kinds) == len({kind[:2] for kind in kinds}), "the replicas differ in length")
    require(len(plan.stages) == len(kinds) * parameters.replicas, "a replica is missing")
    if parameters.converges:
        chosen = {(ratio * plan.dt, stream) for stream, ratio in enumerate(AUTO_STEPS)}
        known = all(s.rung or (s.dt, s.stream) in chosen for s in plan.stages)
        require(known, "a stage has a step that an auto run does not take")


def check_results(snapshot: Snapshot) -> None:
    progress = snapshot.progress
    require(progress.phase in PHASES and 0 <= progress.fraction <= 1, "progress is wrong")
    check_curves(snapshot.curves)
    check_estimates(snapshot.estimates)


def check_curves(curves: Curves) -> None:
    lags, edges = curves.t.size, curves.distance_edges
    require(lags <= MOST_LAGS and 1 <= edges.size <= BINS + 1, "the curves are too long")
    shapes = {"distance_edges": (edges.size,), "distance_share": (lags, edges.size - 1)}
    for name, stored in vars(curves).items():
        for array in stored if isinstance(stored, Series) else [stored]:
            require(array.shape == shapes.get(name, (lags,)), f"curves/{name} has the wrong shape")
            known = array[~np.isnan(array)] if name.startswith("exponent") else array
            require((np.abs(known) < 1e30).all(), f"curves/{name} is not finite")
    for name, values in (("t", curves.t), ("distance_edges", edges)):
        require((np.diff(values, prepend=0) > 0).all(), f"curves/{name} does not increase")
    for name in ("dt", "independent_samples"):
        require((getattr(curves, name) > 0).all(), f"curves/{name} is not positive")
    for name in ("msd", "msd_perp", "msd_parallel"):
        require((getattr(curves, name).value >= 0).all(), f"curves/{name} is negative")
    share = curves.distance_share
    whole = (share >= 0).all() and np.allclose(share.sum(axis=1), 1)
    require(whole, "curves/distance_share is not a distribution")


def check_estimates(estimates: Estimates) -> None:
    for name in ESTIMATE_NAMES:
        found = getattr(estimates, name)
        absent = found.value is None and found.error is None
        given = found.value is not None and found.error is not None
        sound = absent or (given and abs(found.value) < 1e30 and 0 <= found.error < 1e30)
        positive = absent or name == "d_eff" or (given and found.value > 1e-30)
        require(sound and positive and found.method in METHODS, f"estimates/{name} is out of range")


def check_state(state: StageState, plan: Plan, stage: StagePlan) -> None:
    """For arrays whose shapes and types are known to be right."""
    for name, array in state.items():
        if array.dtype.kind == "f":
            limit = 1e40 if name.endswith("sums") else FURTHEST
            require((np.abs(array) < limit).all(), f"the state's {name} is not finite or too large")
    steps, sums, histogram = state["steps"], state["sums"], state["histogram"]
    require(0 <= steps <= stage.burn_in_steps + stage.steps, "a stage is past its end")
    require(min(state["collisions"], state["cpu_seconds"]) >= 0, "a stage's work is negative")
    require(
        histogram.min() >= 0
        and np.delete(sums, ADVANCE, axis=2).min() >= 0
        and np.allclose(histogram.sum(axis=1, dtype=float), sums[:, :, SAMPLES].sum(axis=1)),
        "the correlators contradict each other",
    )
    require(state.get("close_sums", steps).min() >= 0, "the state's close_sums are negative")
    if "pose" in state:
        tally, pose = state["tally"], state["pose"]
        counts = np.delete(tally, NEXT_NEEDLE)
        between_steps = tally[STEPS] == steps and tally[NEXT_NEEDLE] == -1
        require(between_steps and 0 <= counts.min() <= counts.max() < 2**62, "a tally is wrong")
        lengths = np.linalg.norm(pose[:, AXIS : AXIS + 3], axis=1)
        require(np.abs(lengths - 1).max() < 1e-9, "a needle's axis is not a unit vector")
        if plan.interacting:
            require(_spread_out(pose[:, CENTRE : CENTRE + 3], plan.box), "the needles are piled up")


def _spread_out(centres: Floats, box: float) -> bool:
    """A pile would make the neighbour tables grow as the square of the number of needles."""
    wrapped = centres / box % 1
    side = math.ceil((len(centres) / 8) ** (1 / 3))
    crowding = np.unique((wrapped * side).astype(int) @ [side * side, side, 1], return_counts=True)
    return crowding[1].max() <= 100 and len(np.unique(wrapped, axis=0)) == len(centres)
