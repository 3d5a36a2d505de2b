"""The studies of `validate` on frozen and mixed crowds, and on rods with a thickness."""

import math
from dataclasses import replace

from needles.measure.step_laws import laws_for
from needles.notation import with_error
from needles.parameters import Parameters
from needles.units import swim_speed, volume_fraction

from .convergence import scan
from .results import Result, estimate, point, print_header, print_row, reference_rows, result


def _system(row: Result) -> Parameters:
    given = {name: row[name] for name in ("n_star", "pe", "crowd", "swimmer_share", "thickness")}
    return Parameters(box=row["box"], **{k: v for k, v in given.items() if v is not None})


def _structure(found: Result, name: str) -> tuple[float, str]:
    measured = found["structure"][name]
    return measured["value"], with_error(measured["value"], measured["error"])


def crowds() -> bool:
    """τ_rot in frozen and mixed crowds is within 8% of the reference, at the same step."""
    print_header("crowd", "kind", "n*", "Pe", "dt", "τ_rot", "against the reference")
    passed = True
    for row in (row for row in reference_rows("crowds") if row["dt"]):
        asked = replace(_system(row), dt=row["dt"])
        found = result(asked)
        found = found["others"] if row["kind"] == "others" else found
        shift = found["estimates"]["tau_rot"]["value"] / row["tau_rot"] - 1
        passed &= abs(shift) < 0.08
        measured = estimate(found, "tau_rot"), f"{shift:+.1%}"
        print_row([row["crowd"], row["kind"], *point(asked), asked.dt, *measured])
    return passed


def pressure() -> bool:
    """Passive rods with L/b = 5 against McGrother, Williamson and Jackson (1996)."""
    print_header("Volume fraction", "P v/kT", "order", "settled in", "published")
    passed = True
    for filled, name, published, allowed in (
        (0.310, "pressure", 2.53, 0.04 * 2.53),
        (0.352, "pressure", 3.63, 0.04 * 3.63),
        (0.448, "order", 0.75, 0.06),
    ):
        n_star = round(filled / volume_fraction(1, 0.2), 3)
        found = result(Parameters(n_star, 0, thickness=0.2, dt=1e-3))
        passed &= abs(_structure(found, name)[0] - published) < allowed
        measured = (_structure(found, shown)[1] for shown in ("pressure", "order"))
        print_row([filled, *measured, _settling(found), f"{name} {published}"])
    return passed


def _settling(found: Result) -> str:
    return f"{found['parameters']['burn_in']:g}" + ", not" * (not found["structure"]["settled"])


def onsager() -> bool:
    """At b/L = 0.02, isotropic well below n L² b = 4.19 and nematic well above 5.34."""
    print_header("n L² b", "order", "settled in")
    passed = True
    for concentration, nematic in ((3, False), (7, True)):
        asked = Parameters(concentration / 0.02, 0, thickness=0.02, dt=4e-3, time=3, replicas=1)
        found = result(asked)
        order, text = _structure(found, "order")
        passed &= order > 0.79 if nematic else order < 0.1
        passed &= found["structure"]["ordered"] == nematic
        print_row([concentration, text, _settling(found)])
    return passed


def thick_dynamics() -> bool:
    """At dt = 0, within 12% of an unrelated scheme; and as b → 0, the thin engine's value."""
    print_header("n*", "Pe", "b/L", "τ_rot", "against")
    rows = [row for row in reference_rows("crowds") if not row["dt"]]
    systems = [replace(_system(row), error=0.015) for row in rows]
    passed = True
    for row, asked in zip(rows, systems, strict=True):
        found = result(asked)
        shift = found["estimates"]["tau_rot"]["value"] / row["tau_rot"] - 1
        passed &= abs(shift) < 0.12
        against = f"the reference: {shift:+.1%}"
        print_row([*point(asked), asked.thickness, estimate(found, "tau_rot"), against])
    asked = replace(systems[0], thickness=1e-5)
    found = result(asked)
    thin, thick = (run["estimates"]["tau_rot"] for run in (result(systems[0]), found))
    passed &= abs(thick["value"] - thin["value"]) < 3 * math.hypot(thick["error"], thin["error"])
    against = f"b = 0: {thick['value'] / thin['value'] - 1:+.1%}"
    print_row([*point(asked), asked.thickness, estimate(found, "tau_rot"), against])
    return passed


def step_bias() -> bool:
    """In other crowds too, c and q of τ_rot(0) (1 + c √dt + q dt) are what is expected."""
    print_header("crowd", "b/L", "n*", "Pe", "c", "expected", "q", "expected")
    passed = True
    for system in SCANNED:
        _, terms, errors = scan(system, 0.007)
        laws, cells = laws_for(system, swim_speed(system.pe)), []
        for index, expected in ((1, (laws.slope, laws.doubt * laws.slope)), (2, laws.bend)):
            measured = terms[index] / terms[0], errors[index] / terms[0]
            passed &= abs(measured[0] - expected[0]) < 3 * math.hypot(measured[1], expected[1])
            cells += [with_error(*measured), with_error(*expected)]
        print_row([system.crowd, system.thickness, *point(system), *cells])
    return passed


SCANNED = (
    Parameters(64, 125, crowd="frozen"),
    Parameters(1024, 125, crowd="frozen"),
    Parameters(256, 0, crowd="frozen"),
    Parameters(128, 125, box=1.5, thickness=0.01),
    Parameters(32, 125, thickness=0.05),
    Parameters(6, 125, thickness=0.2),
)
