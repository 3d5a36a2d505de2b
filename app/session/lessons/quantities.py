"""What a lesson may ask of a run, and how it writes that: `tau_rot / tau_rot n_star=0`."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from needles.arrays import Floats
from needles.atlas import other_crowds, shipped
from needles.errors import InputError
from needles.figures.laws import enhancement
from needles.measure.results import Estimate, Method, Series
from needles.parameters import ON_PAGE, PHYSICS, Parameters, changed, checked
from needles.quantities import OF_EVERY_RUN
from needles.runs.snapshot import Snapshot
from needles.theory.finite_tube import finite_tube_isf
from needles.theory.isf import isf
from needles.theory.motility import Motility
from needles.theory.spectrum import merging_wavenumber

from ..state import allowed
from .assignments import assignments, known

_DECAYED = 0.05
_PHYSICS = [name for name in PHYSICS if name in ON_PAGE]
STILL_MEASURING = "the run is still measuring"
_TOO_SHORT = Estimate(missing="the run has not reached that time")


class Term(NamedTuple):
    name: str
    system: Parameters  # only its physics counts
    kl: float
    t: float = math.nan


Quantity = tuple[Term, ...]  # one term, or a numerator and a denominator


def _times(estimate: Estimate, factor: float) -> Estimate:
    if estimate.value is None:
        return estimate
    return Estimate(factor * estimate.value, factor * (estimate.error or 0), None, estimate.method)


def _at(t: float, lags: Floats, curve: Series) -> Estimate:
    if not lags[0] <= t <= lags[-1]:
        return _TOO_SHORT
    value, error = (float(np.interp(math.log(t), np.log(lags), part)) for part in curve)
    return Estimate(value, error)


def _log_msd(run: Snapshot, t: float) -> Estimate:
    value, error = run.curves.msd
    return _at(t, run.curves.t, Series(np.log(value), error / value))


def _msd(run: Snapshot, t: float) -> Estimate:
    log = _log_msd(run, t)
    return log if log.value is None else _times(Estimate(1, log.error), math.exp(log.value))


def _msd_slope(run: Snapshot, term: Term) -> Estimate:
    early, late = _log_msd(run, term.t / 1.5), _log_msd(run, term.t * 1.5)
    if early.value is None or late.value is None:
        return _TOO_SHORT
    rise = Estimate(late.value - early.value, math.hypot(early.error or 0, late.error or 0))
    return _times(rise, 1 / math.log(1.5**2))


def _isf_minimum(run: Snapshot, term: Term) -> Estimate:
    simulated, errors = run.curves.isf(term.kl)
    # The first swing is the deepest.
    swung_back = simulated.min() < -_DECAYED and simulated[-1] > simulated.min() / 2
    if not swung_back and np.abs(simulated[-3:]).max() > _DECAYED:
        return Estimate(missing="the run has not seen the ISF decay")
    # The noise allows no more digits.
    lowest, error = round(1000 * float(simulated.min())) / 1000, errors[simulated.argmin()]
    return Estimate(lowest, max(float(error), 0.001))


def _motility(run: Snapshot) -> Motility:
    assert run.motility is not None
    return run.motility


def _gap(run: Snapshot, term: Term) -> Estimate:
    curves, motility = run.curves, _motility(run)
    if term.name == "isf_gap":
        theory = isf(term.kl, curves.t, **motility)
    else:
        theory = finite_tube_isf(
            term.kl, curves.t, curves.msd_perp.value, **motility.without_d_perp()
        )
    return Estimate(float(np.abs(curves.isf(term.kl).value - theory).max()))


def _merger(run: Snapshot, _: Term) -> Estimate:
    if not (merger := merging_wavenumber(**(motility := _motility(run)))):
        return Estimate(missing="no rates merge")
    error = merger * (run.estimates.tau_rot.error or 0) / motility.tau_rot  # k goes as 1/τ_rot
    return Estimate(merger, error, method=Method.INFERRED)


def _of_others(run: Snapshot, _: Term) -> Estimate:
    if run.others is None:
        return Estimate(missing="only a mixed crowd has passive needles")
    found = run.others.estimates.tau_rot
    return Estimate(missing=STILL_MEASURING) if found.method == Method.PROVISIONAL else found


def _order(run: Snapshot, _: Term) -> Estimate:
    return run.structure.order if run.structure else Estimate(missing="thin needles have no order")


# Each but `order` takes a run whose motility is measured.
MEASURES: dict[str, Callable[[Snapshot, Term], Estimate]] = {
    **dict.fromkeys(OF_EVERY_RUN, lambda run, term: run.estimates[term.name]),
    "enhancement": lambda run, term: enhancement(term.system, run.estimates.d_eff),
    "persistence_length": lambda r, _: _times(r.estimates.tau_rot, _motility(r).speed),
    "msd": lambda run, term: _msd(run, term.t),
    "msd_slope": _msd_slope,
    "ocf": lambda run, term: _at(term.t, run.curves.t, run.curves.ocf),
    "isf": lambda run, term: _at(term.t, run.curves.t, run.curves.isf(term.kl)),
    "isf_minimum": _isf_minimum,
    "isf_gap": _gap,
    "finite_tube_gap": _gap,
    "plateau_slope": lambda run, _: Estimate(float(np.nanmin(run.curves.exponent_perp))),
    "merger_kl": _merger,
    "passive_tau_rot": _of_others,
    "order": _order,
}
WITHOUT_CURVES = (*OF_EVERY_RUN, "enhancement", "passive_tau_rot", "order")
_AT_A_TIME = ("msd", "msd_slope", "ocf", "isf")


def read_quantity(text: str, settings: Mapping[str, Any]) -> Quantity:
    """What `text` leaves out is taken from `settings`."""
    if text.count("/") > 1:
        raise InputError("a quantity can hold only one /")
    return tuple(_read_term(part, settings) for part in text.split("/"))


def _read_term(text: str, settings: Mapping[str, Any]) -> Term:
    name, rest = [*text.split(maxsplit=1), "", ""][:2]
    name = known(name, MEASURES, "a quantity")
    timed = name in _AT_A_TIME
    given = assignments(rest, [*_PHYSICS, "kl", "t"] if timed else [*_PHYSICS, "kl"])
    if timed and "t" not in given:
        raise InputError(f"{name} needs a time, as in {name} t=0.5")
    numbers = {key: checked("time" if key == "t" else key, value) for key, value in given.items()}
    running = Parameters(**{key: settings[key] for key in _PHYSICS})
    physics = {key: numbers.pop(key) for key in _PHYSICS if key in numbers}
    system = replace(running, **allowed(settings, physics))
    term = Term(name, system, settings["kl"])._replace(**numbers)
    stored = shipped.point_of(system) or (name in WITHOUT_CURVES and other_crowds.point_of(system))
    if system != running and not stored:
        named = dict.fromkeys((*shipped.AXES, *changed(system)))
        where = " ".join(f"{key}={getattr(system, key)}".removesuffix(".0") for key in named)
        raise InputError(
            f"{where} is neither this step's run nor in the atlas,"
            f" which has every n_star in {shipped.PAPER_DENSITIES} at pe in {shipped.PECLETS}"
        )
    return term
