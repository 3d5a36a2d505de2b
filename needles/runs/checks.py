"""Whether stored values could have come from a run. The kernels check no bounds themselves."""

import math

import numpy as np

from ..arrays import Floats
from ..engine.state import AXIS, CENTRE, NEXT_NEEDLE, STEPS
from ..measure.accumulators import ADVANCE, BINS, SAMPLES
from ..measure.results import Curves, Estimate, Estimates, Method, Series
from ..measure.transport import close_spacing, fit_window
from ..parameters import RANGES, Parameters
from ..quantities import OF_A_THICK_CROWD
from ..storage.hdf import require
from ..units import swim_speed
from .boxes import FEWEST_NEEDLES, MOST_NEEDLES
from .plan import AUTO_STEPS, Plan, StagePlan
from .snapshot import Snapshot
from .stage import StageState

MOST_STEPS = 10**15
MOST_LAGS = 1000
STREAMS = 16
FURTHEST = 1e9  # the fastest needle gets less far in the longest run
_POSITIVE = ("tau_rot", "d_parallel", "d_perp", "tube_diameter")


def _within(name: str, value: float) -> bool:
    return RANGES[name].low <= value <= RANGES[name].high


def _check_crowd(plan: Plan, parameters: Parameters) -> None:
    frozen, mixed = parameters.crowd == "frozen" and plan.interacting, parameters.crowd == "mixed"
    crowd = plan.others if frozen else plan.needles
    counts = crowd, plan.swimmers
    require(
        FEWEST_NEEDLES <= min(counts) <= max(counts) <= MOST_NEEDLES, "plan/needles is out of range"
    )
    wanted = parameters.n_star * plan.box**3
    fits = abs(crowd - wanted) <= 1 if plan.interacting else parameters.n_star < 1e-3
    require(fits, "the plan does not have the density n_star")
    swimmers = round(parameters.swimmer_share * plan.needles) if mixed else plan.needles
    require(frozen or plan.swimmers == swimmers, "the plan does not have the swimmers' share")
    segments = plan.segments
    sound = _within("segments", segments) and plan.needles * segments <= MOST_NEEDLES
    asked = parameters.segments in (None, segments)
    require(sound and asked if parameters.bends else not segments, "plan/segments is wrong")
    settles = parameters.thickness > 0 and plan.interacting and not frozen
    boxes = sum(stage.settling for stage in plan.stages)
    require(boxes == settles * parameters.replicas, "the plan does not settle as it must")


def check_plan(plan: Plan, parameters: Parameters) -> None:
    for name in ("box", "dt", "burn_in", "time"):
        require(_within(name, getattr(plan, name)), f"plan/{name} is out of range")
        asked = getattr(parameters, name)
        outgrown = name == "time" and parameters.converges and plan.time > (asked or 0)
        fits = outgrown or asked in (None, getattr(plan, name))
        require(fits, f"plan/{name} is not that of the parameters")
    _check_crowd(plan, parameters)
    require(
        math.isclose(plan.speed, swim_speed(parameters.pe)), "the plan's speed is not that of pe"
    )
    require(plan.stages and plan.stages[0].dt == plan.dt, "the plan has no main stage")
    require(plan.stages[0].long, "the plan's main stage is a rung")
    streams = {(stage.replica, stage.stream) for stage in plan.stages}
    require(len(streams) == len(plan.stages), "two stages have the same random numbers")
    longest = RANGES["time"].high if parameters.converges else plan.time
    discarded = max(plan.burn_in, fit_window(plan.speed)[0] * (parameters.thickness > 0)) + plan.dt
    for stage in plan.stages:
        duration = plan.burn_in if stage.settling else longest
        require(
            _within("dt", stage.dt)
            and stage.dt <= parameters.longest_step
            and 0 <= stage.replica < parameters.replicas
            and 0 <= stage.stream < STREAMS
            and 0 <= stage.burn_in_steps <= min(MOST_STEPS, discarded / stage.dt + 2)
            and 1 <= stage.steps <= MOST_STEPS
            and stage.steps <= (10**5 if stage.rung else duration / stage.dt + 2)
            and stage.close_spacing in (0, stage.long * close_spacing(plan.speed, stage.dt)),
            "a stage of the plan is out of range",
        )
    kinds = {(s.dt, s.rung, s.settling, s.steps, s.close_spacing) for s in plan.stages}
    require(len(kinds) == len({kind[:3] for kind in kinds}), "the replicas differ in length")
    require(len(plan.stages) == len(kinds) * parameters.replicas, "a replica is missing")
    if parameters.converges:
        chosen = {(ratio * plan.dt, stream) for stream, ratio in enumerate(AUTO_STEPS)}
        known = all((s.dt, s.stream) in chosen for s in plan.stages if s.long)
        require(known, "a stage has a step that an auto run does not take")


def check_results(snapshot: Snapshot) -> None:
    progress = snapshot.progress
    require(0 <= progress.fraction <= 1, "progress is wrong")
    for kind in (snapshot, snapshot.others):
        if kind is not None:
            check_curves(kind.curves)
            check_estimates(kind.estimates)
    if structure := snapshot.structure:
        for name in OF_A_THICK_CROWD:
            require(_sound(getattr(structure, name)), f"structure/{name} is out of range")
        require(0 <= structure.volume_fraction < 1, "structure/volume_fraction is out of range")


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


def _sound(found: Estimate) -> bool:
    if found.value is None or found.error is None:
        return found.value is found.error
    return abs(found.value) < 1e30 and 0 <= found.error < 1e30 and found.method != Method.PREDICTED


def check_estimates(estimates: Estimates) -> None:
    for name, found in estimates.items():
        positive = name not in _POSITIVE or found.value is None or found.value > 1e-30
        require(_sound(found) and positive, f"estimates/{name} is out of range")


def check_state(state: StageState, plan: Plan, stage: StagePlan) -> None:
    """For arrays whose shapes and types are known to be right."""
    for name, array in state.items():
        if array.dtype.kind == "f":
            limit = 1e40 if name.endswith(("sums", "virial")) else FURTHEST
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
        if plan.segments:
            require(_on_their_axes(state["nodes"], pose), "a filament's nodes do not fit its pose")


def _on_their_axes(nodes: Floats, pose: Floats) -> bool:
    """A segment that was very long would make the neighbour tables grow, as a pile does."""
    centres = np.trapezoid(nodes, axis=1) / (nodes.shape[1] - 1)
    steps = np.diff(nodes, axis=1) * (nodes.shape[1] - 1)
    ahead = np.vecdot(steps, pose[:, None, AXIS : AXIS + 3])
    centred = np.allclose(centres, pose[:, CENTRE : CENTRE + 3], rtol=1e-9, atol=1e-9)
    return bool(centred and ahead.mean(axis=1).min() > 0.5 and np.abs(steps).max() < 10)


def _spread_out(centres: Floats, box: float) -> bool:
    """A pile would make the neighbour tables grow as the square of the number of needles."""
    wrapped = centres / box % 1
    side = math.ceil((len(centres) / 8) ** (1 / 3))
    crowding = np.unique((wrapped * side).astype(int) @ [side * side, side, 1], return_counts=True)
    return crowding[1].max() <= 100 and len(np.unique(wrapped, axis=0)) == len(centres)
