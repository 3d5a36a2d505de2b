"""All that the search and the step need to know of the difference between needles and rods.

`rods` is None for needles. numba compiles each kernel for either case when it is first used, and
drops the other case's branch.
"""

from typing import Any

from . import lanes
from .compile import inlined
from .contact import Contact, bounce, first_contact
from .flight import Flight
from .rods import first_rod_contact, rod_bounce
from .state import Rods
from .vector import Vector, dot


@inlined
def thickness_of(rods: Rods | None) -> float:
    if rods is None:
        return 0.0
    return rods.thickness


@inlined
def with_thickness(
    rods: Rods | None, tolerance: Any, flight: Flight, axes: Vector, horizon: float
) -> Any:
    """Adds how far from coplanar the axes of touching rods can be: b |(u + w t) × q|."""
    if rods is None:
        return tolerance
    cosine = dot(axes, flight.axis)
    turned = horizon * lanes.root(dot(flight.turning, flight.turning))
    return tolerance + (lanes.root(1.00001 - cosine * cosine) + turned) * rods.thickness


@inlined
def contact_with(
    rods: Rods | None,
    flight: Flight,
    offset: Vector,
    partner_axis: Vector,
    just_hit: bool,
    horizon: float,
) -> tuple[bool, Contact]:
    if rods is None:
        return first_contact(flight, offset, partner_axis, just_hit, horizon)
    return first_rod_contact(flight, offset, partner_axis, rods.thickness, horizon)


@inlined
def rebound(
    rods: Rods | None, flight: Flight, contact: Contact, partner_axis: Vector
) -> tuple[Flight, float]:
    """The flight after a contact, and what that adds to the virial."""
    if rods is None:
        return bounce(flight, contact), 0.0
    return rod_bounce(flight, contact, partner_axis, rods.thickness)


@inlined
def add_virial(rods: Rods | None, virial: float) -> None:
    if rods is not None:
        rods.virial[0] += virial
