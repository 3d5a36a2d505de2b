"""The studies of `validate` on the limit dt → 0: its curvature, and whether errors cover it."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from needles.measure.jackknife import close_turns, standard_error
from needles.measure.step_laws import laws_for
from needles.measure.transport import fit_window, turning_time
from needles.notation import with_error
from needles.parameters import Parameters
from needles.runs.gathering import pooled
from needles.runs.plan import default_step, make_plan
from needles.runs.run import Run
from needles.runs.simulate import complete
from needles.units import D_PERP, swim_speed

from .drift import split_d_perp
from .results import Result, kept, point, print_header, print_row, reference_rows, result

PASSIVE, ACTIVE = Parameters(256, 0, box=1.5), Parameters(256, 125, box=1.5)
FRESH_SEEDS = range(101, 141)
DRIFTING = Parameters(1024, 0, quality="precise")  # where the reference's D⊥ at dt = 0 is wrong


def scan(system: Parameters, error: float) -> tuple[list[str], np.ndarray, np.ndarray]:
    """Long runs at four steps, and the free parabola in √dt through their τ_rot.

    Returns the runs' values as text, the coefficients of 1, √dt and dt, and their errors.
    """
    speed, needles = swim_speed(system.pe), system.replicas * make_plan(system).swimmers
    time = round(fit_window(speed)[0] * max(2 + 3.5 / error**2 / needles, 7), 1)
    steps = default_step(speed) * np.array([16, 4, 1, 1 / 4])
    runs = [
        result(replace(system, quality="auto", dt=dt, time=time, seed=seed))
        for seed, dt in enumerate(steps, start=1)
    ]
    values, errors = (
        np.array([run["estimates"]["tau_rot"][part] for run in runs]) for part in ("value", "error")
    )
    terms, covariance = np.polyfit(np.sqrt(steps), values, 2, w=1 / errors, cov="unscaled")
    return list(map(with_error, values, errors)), terms[::-1], np.sqrt(covariance.diagonal())[::-1]


def curvature() -> bool:
    """The q of τ_rot(0) (1 + c √dt + q dt) is within three errors of what the fit expects."""
    print_header("n*", "Pe", "τ_rot at 16 dt", "4 dt", "dt", "dt/4", "0", "q", "expected")
    passed = True
    for system in (
        Parameters(64, 0, box=2),
        PASSIVE,
        Parameters(64, 312, box=2),
        ACTIVE,
        Parameters(1024, 125, box=1.25),
    ):
        cells, terms, errors = scan(system, 0.004)
        bend, error = terms[2] / terms[0], errors[2] / terms[0]
        expected = laws_for(system, swim_speed(system.pe)).bend
        passed &= abs(bend - expected.mean) < 3 * math.hypot(error, expected.spread)
        limit = with_error(terms[0], errors[0])
        print_row([*point(system), *cells, limit, with_error(bend, error), with_error(*expected)])
    return passed


def _over_the_whole_window(asked: Parameters) -> Result:
    """τ_rot from shorter windows of the same trajectories, over that from the whole."""
    complete(run := Run(asked))
    (stage,) = pooled(asked, run.plan, run.stages)
    whole = replace(stage, replicas=[totals._replace(close_spacing=0) for totals in stage.replicas])
    turns = close_turns(stage, (2, 4))
    assert turns is not None
    earlier = 2 * stage.close_spacing * stage.dt / np.diff(-np.log(1 - turns))[:, 0]
    times = np.array([earlier, turning_time(stage, run.plan.speed)])
    ratios = (times / turning_time(whole, run.plan.speed)).T
    return {"values": list(ratios[0]), "errors": list(standard_error(ratios))}


def window() -> bool:
    """An auto run's short window gives the τ_rot of the whole one within 1%."""
    print_header("n*", "Pe", "dt", "t₁/2 to t₁", "t₁ to 2 t₁")
    passed = True
    for n_star, pe, dt, time in (
        (64, 0, 4e-3, 120),
        (256, 0, 4e-3, 120),
        (1024, 0, 8e-3, 50),
        (256, 31, 4e-3, 60),
        (256, 125, 1.6e-3, 15),
    ):
        asked = Parameters(n_star, pe, quality="auto", dt=dt, time=time)
        name = f"window {n_star} {pe} {dt} {time}"
        found = kept(name, asked, partial(_over_the_whole_window, asked))
        passed &= abs(found["values"][1] - 1) < 0.01
        print_row([*point(asked), dt, *map(with_error, found["values"], found["errors"])])
    return passed


def coverage() -> bool:
    """Of 40 runs that stop at an error, 34 or more have the long runs' limit in their interval."""
    print_header("n*", "Pe", "error", "long runs", "mean", "covered, of 40", "error / scatter")
    passed = True
    for system, error in ((PASSIVE, 0.03), (ACTIVE, 0.025)):
        _, terms, errors = scan(system, 0.004)
        runs = [result(replace(system, error=error, seed=seed)) for seed in FRESH_SEEDS]
        values, quoted = (
            np.array([run["estimates"]["tau_rot"][part] for run in runs])
            for part in ("value", "error")
        )
        covered = np.sum(np.abs(values - terms[0]) <= 1.96 * quoted)
        passed &= bool(covered >= 34 and (quoted <= error * values).all())
        scatter = values.std(ddof=1)
        means = (
            with_error(terms[0], errors[0]),
            with_error(values.mean(), scatter / len(runs) ** 0.5),
        )
        print_row([*point(system), error, *means, covered, f"{quoted.mean() / scatter:.2f}"])
    return passed


def drift() -> bool:
    """D⊥ at (1024, 0) is the baseline's at its steps, and `precise` covers the limit dt → 0."""
    print_header("dt", "10⁵ D⊥", "the box's drift", "the rest", "the baseline")
    n_star, box = DRIFTING.n_star, 1.5
    rows = (row for row in reference_rows() if (row["n_star"], row["pe"]) == (n_star, 0))
    baseline, passed, rests = {row["dt"]: row["d_perp"] for row in rows}, True, {}

    def print_split(dt: float, drift: list[float], rest: list[float]) -> tuple[float, float]:
        whole = drift[0] + rest[0], math.hypot(drift[1], rest[1])
        cells = (with_error(1e5 * value, 1e5 * error) for value, error in (whole, drift, rest))
        print_row([f"{dt:.3g}", *cells, f"{1e5 * baseline[dt]:.3g}" if dt in baseline else ""])
        return whole

    for dt in (1e-2 / 4**power for power in range(5)):
        split = kept(
            f"drift {n_star} {box} {dt}", DRIFTING, partial(split_d_perp, n_star, box, dt, 1)
        )
        rests[dt], (finest, finest_error) = split["rest"], print_split(dt, **split)
        passed &= dt not in baseline or abs(finest / baseline[dt] - 1) < 0.06
    passed &= finest - 3 * finest_error > baseline[0]  # D⊥ only rises as the step gets finer

    values, errors = np.array(list(rests.values())).T
    x = np.sqrt(list(rests))
    (_, inverse), covariance = np.polyfit(x, 1 / values, 1, w=values**2 / errors, cov="unscaled")
    rest = [1 / inverse, math.sqrt(covariance[1, 1]) / inverse**2]
    limit, _ = print_split(0, [1.5 * D_PERP / round(n_star * box**3), 0], rest)
    found = result(DRIFTING)["estimates"]["d_perp"]
    print(f"\nPrecise: {with_error(1e5 * found['value'], 1e5 * found['error'])}")
    return passed and abs(found["value"] - limit) < 1.96 * found["error"]


def sideways_bands() -> bool:
    """Where the drift of the box matters, the 95% band of MSD⊥ covers the mean of 40 seeds."""
    print_header("n*", "Pe", "box", "dt", "lag", "covered, of 40", "quoted error / scatter")
    asked, passed = Parameters(512, 0, box=1.25, dt=2.5e-4, time=0.4, replicas=1), True
    runs = [result(replace(asked, seed=seed)) for seed in FRESH_SEEDS]
    for index in (-17, -9, -1):
        values, errors = (
            np.array([run[part]["msd_perp"][index] for run in runs])
            for part in ("curves", "curve_errors")
        )
        covered = np.sum(np.abs(values - values.mean()) <= 1.96 * errors)
        passed &= bool(covered >= 34)
        lag, ratio = runs[0]["curves"]["t"][index], errors.mean() / values.std(ddof=1)
        print_row([*point(asked), asked.box, asked.dt, f"{lag:.3g}", covered, f"{ratio:.2f}"])
    return passed
