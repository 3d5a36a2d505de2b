"""Answers a step from the visitor's run, or from the atlas until that run can."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from needles.atlas import other_crowds, shipped
from needles.measure.results import Estimate, Method
from needles.parameters import PHYSICS, describe, differing_physics
from needles.runs.snapshot import Snapshot

from ...session.lessons.model import Step
from ...session.lessons.prose import filled
from ...session.lessons.quantities import MEASURES, STILL_MEASURING, WITHOUT_CURVES, Quantity, Term
from ...ui.symbols import D_EFF, TAU, number, with_error

_LIVE = "<b>Live:</b> measured in the run on this page, at its finite time step."
_LIVE_AT_ZERO = "<b>Live:</b> measured in the run on this page."
_ATLAS = "<b>Precomputed:</b> from the atlas of finished runs."
_MIXED = "<b>Live and precomputed:</b> from the run on this page, and from the atlas."
_ASTRAY = " So far, this run’s own value fits another option, or none."
_TOO_CLOSE = " No option is marked until the run’s noise can no longer change which."
_CLEAR_BY = 3  # standard errors
_INFERRED = f" Some values, such as {D_EFF}, follow by the theory from the measured {TAU}."


class Answer(NamedTuple):
    html: str  # empty until there are data
    source: str  # markup: where the numbers come from, or what they wait for
    right: int | None = None  # the index of the option that the data bear out


def _measured(term: Term, run: Snapshot | None) -> Estimate:
    if run is None or differing_physics(run.parameters, term.system):
        return Estimate(missing=f"it needs a run at {describe(term.system, PHYSICS)}")
    if run.settling:
        return Estimate(missing="the rods are still settling")
    if term.name != "order":
        if run.outside_theory:
            return Estimate(missing=run.outside_theory.clause)
        # A provisional value leans on the expected bias, and is too rough to settle a question.
        if run.motility is None or run.estimates.provisional:
            return Estimate(missing=STILL_MEASURING)
    return MEASURES[term.name](run, term)


def _stored(term: Term) -> Estimate:
    point: Any = other_crowds.point_of(term.system)  # like a snapshot, but without curves
    if point and term.name in WITHOUT_CURVES:
        return MEASURES[term.name](point, term)
    return _measured(term, shipped.point_of(term.system))


def _combined(quantity: Quantity, values: Mapping[Term, Estimate]) -> tuple[float, float]:
    """The value and its error, which is 0 where it is not known."""
    pairs = [(values[term].value or 0, values[term].error or 0) for term in quantity]
    if len(pairs) == 1:
        return pairs[0]
    (top, top_error), (bottom, bottom_error) = pairs
    if not bottom:
        return math.nan, 0
    return top / bottom, math.hypot(top_error, top / bottom * bottom_error) / abs(bottom)


def _markup(value: float, error: float) -> str:
    if math.isnan(value):
        return "undefined"
    text = with_error(value, error) if error else f"<b>{number(value, 2 + (abs(value) >= 1))}</b>"
    return text.replace("<b>-", "<b>−")


def _option(step: Step, values: Mapping[Term, Estimate], errors: float = 0) -> int | None:
    """The one whose range holds the deciding value, and as many of its errors to either side."""
    if not step.measure or any(values[term].value is None for term in step.measure):
        return None
    value, error = _combined(step.measure, values)
    low, high = value - errors * error, value + errors * error
    return next((i for i, o in enumerate(step.options) if o.low <= low and high < o.high), None)


def answer(step: Step, live: Snapshot | None) -> Answer:
    """Takes milliseconds: call it off the event loop.

    Where the atlas can, it marks the option, so that a whole class gets the same.
    """
    terms = {term for quantity in (*step.quantities, step.measure or ()) for term in quantity}
    values, stored = {t: _measured(t, live) for t in terms}, {t: _stored(t) for t in terms}
    right, own = _option(step, stored), _option(step, values)
    source = (
        _LIVE_AT_ZERO if live and live.estimates.tau_rot.method == Method.EXTRAPOLATED else _LIVE
    )
    complete = all(found.value is not None for found in values.values())
    if not complete or right not in (None, own):
        # The atlas for all that it has: a ratio of two kinds of run would mix their biases.
        known = {term: found for term, found in stored.items() if found.value is not None}
        values, source = values | known, _ATLAS if len(known) == len(terms) else _MIXED
        source += _ASTRAY if complete else ""
    if reasons := sorted(found.missing or "" for found in values.values() if found.value is None):
        return Answer("", f"Waiting for data: {reasons[0]}.")

    if any(found.method == Method.INFERRED for found in values.values()):
        source += _INFERRED
    if right is None and step.measure:
        # A value without an error has settled only at the end of its run.
        settled = _combined(step.measure, values)[1] or (live and live.finished)
        right = _option(step, values, _CLEAR_BY) if settled else None
        source += _TOO_CLOSE if right is None and _option(step, values) is not None else ""
    html = filled(step.answer, [_markup(*_combined(q, values)) for q in step.quantities])
    return Answer(html, source if terms else "", right)
