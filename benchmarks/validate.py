"""Prints the long checks behind docs/internals/accuracy.md, and fails if a target is missed."""

import argparse
import sys
from dataclasses import replace

import numpy as np

from needles.measure.transport import fit_window
from needles.parameters import Parameters
from needles.runs.boxes import default_box
from needles.theory.finite_tube import finite_tube_isf
from needles.theory.isf import isf
from needles.units import swim_speed

from .convergence import DRIFTING, coverage, curvature, drift, sideways_bands, window
from .crowds import crowds, onsager, pressure, step_bias, thick_dynamics
from .results import Result, estimate, point, print_header, print_row, reference_rows, result


def _value(found: Result, name: str) -> float:
    return found["estimates"][name]["value"]


def box_size() -> bool:
    """τ_rot in the default box is within 5% of the largest box, at one coarse step."""
    print_header("n*", "Pe", "dt", "box", "needles", "τ_rot", "1000 D⊥", "τ_rot against largest")
    passed = True
    for n_star, pe, dt, boxes in (
        (64, 125, 1.6e-3, (5, 2.5, 1.5)),
        (256, 125, 1.6e-3, (3, 2, 1.5, 1.25)),
        (1024, 125, 2e-3, (2.5, 2, 1.5, 1.25)),
        (256, 0, 8e-3, (3, 2, 1.5, 1.25)),
        (1024, 0, 2e-2, (2.5, 2, 1.5, 1.25)),
    ):
        largest = None
        for box in boxes:
            replicas = max(1, round(14_000 / (n_star * box**3)))
            time = 2 * fit_window(swim_speed(pe))[1]
            asked = Parameters(n_star, pe, box=box, dt=dt, time=time, replicas=replicas)
            found = result(asked)
            largest = largest or _value(found, "tau_rot")
            shift, is_default = _value(found, "tau_rot") / largest - 1, box == default_box(n_star)
            passed &= abs(shift) < 0.05 or not is_default
            size = f"**{box}**" if is_default else box, f"{replicas} × {found['needles']}"
            values = estimate(found, "tau_rot"), estimate(found, "d_perp", 1e3)
            print_row([*point(asked), dt, *size, *values, f"{shift:+.1%}"])
    return passed


def error_bars() -> bool:
    """Over 40 seeds, 34 or more 95% intervals cover the mean, and errors match the scatter."""
    print_header("n*", "Pe", "box", "dt", "estimate", "covered, of 40", "quoted error / scatter")
    passed = True
    for asked in (
        Parameters(256, 125, dt=4e-4),
        Parameters(256, 0, box=1.5, dt=4e-3),
    ):
        runs = [result(replace(asked, seed=seed)) for seed in range(1, 41)]
        for name in runs[0]["estimates"]:
            values, errors = (
                np.array([run["estimates"][name][part] for run in runs], float)
                for part in ("value", "error")
            )
            if np.isnan(values).all():
                continue
            covered = np.sum(np.abs(values - np.nanmean(values)) <= 1.96 * errors)
            ratio = np.nanmean(errors) / np.nanstd(values, ddof=1)
            passed &= bool(covered >= 34 and 1 / 1.5 <= ratio <= 1.5)
            box = runs[0]["parameters"]["box"]
            print_row([*point(asked), box, asked.dt, name, covered, f"{ratio:.2f}"])
    return passed


def burn_in() -> bool:
    """Starting from random needles, the first half disengagement time is as a later one."""
    print_header("n*", "Pe", "dt", "collisions per move, first / later", "MSD⊥, first / later")
    passed = True
    for n_star, pe, dt in ((256, 125, 1.6e-3), (256, 125, 4e-4), (256, 125, 1e-4)):
        asked = Parameters(n_star, pe, dt=dt, time=0.07, burn_in=0, replicas=8)
        first, later = result(asked), result(replace(asked, burn_in=0.35))
        collisions = first["collisions_per_move"] / later["collisions_per_move"]
        sideways = first["curves"]["msd_perp"][-5] / later["curves"]["msd_perp"][-5]
        passed &= abs(collisions - 1) < 0.02 and abs(sideways - 1) < 0.03
        print_row([*point(asked), dt, f"{collisions:.3f}", f"{sideways:.3f}"])
    return passed


def precise() -> bool:
    """`--quality precise` is within 10% of the C baseline's extrapolation to dt = 0."""
    print_header("n*", "Pe", "τ_rot", "against baseline", "1000 D⊥", "against baseline")
    passed = True
    for row in reference_rows():
        if row["dt"] > 0:
            continue
        asked = Parameters(row["n_star"], row["pe"], quality="precise")
        found, cells = result(asked), list(point(asked))
        for name, scale in (("tau_rot", 1), ("d_perp", 1e3)):
            shift = _value(found, name) / row[name] - 1
            passed &= abs(shift) < 0.1 or (asked, name) == (DRIFTING, "d_perp")  # see `drift`
            cells += [estimate(found, name, scale), f"{shift:+.1%}"]
        print_row(cells)
    return passed


def finite_tube() -> bool:
    """At kL = 50 the finite-tube ISF stays within 0.01 of the simulation."""
    print_header("n*", "Pe", "largest gap, the paper's ISF", "largest gap, finite tube")
    passed = True
    for asked in (Parameters(256, 0), Parameters(512, 125)):
        found = result(asked)
        t, msd_perp = (np.array(found["curves"][name]) for name in ("t", "msd_perp"))
        simulated = np.array(found["curves"]["isf"]["50"])
        motility = {name: _value(found, name) for name in ("d_parallel", "tau_rot")}
        motility["speed"] = swim_speed(asked.pe)
        paper = np.abs(isf(50, t, d_perp=_value(found, "d_perp"), **motility) - simulated).max()
        ours = np.abs(finite_tube_isf(50, t, msd_perp, **motility) - simulated).max()
        passed &= ours < 0.01
        print_row([*point(asked), f"{paper:.3f}", f"{ours:.4f}"])
    return passed


STUDIES = {
    study.__name__: study
    for study in (
        *(curvature, window, coverage, precise, drift),
        *(error_bars, sideways_bands, box_size, burn_in, finite_tube),
        *(crowds, pressure, onsager, thick_dynamics, step_bias),
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"some of {', '.join(STUDIES)} (default all)")
    names = parser.parse_args().studies or list(STUDIES)
    if unknown := set(names) - set(STUDIES):
        parser.error(f"no study is called {unknown.pop()}")
    missed = []
    for name in names:
        print(f"\n## {name}\n\n{STUDIES[name].__doc__}")
        if not STUDIES[name]():
            missed.append(name)
    print(f"\nMissed: {', '.join(missed)}" if missed else "\nAll targets are met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
