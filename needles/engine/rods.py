"""Contacts of rods with a thickness b: spherocylinders, which touch when their axes are b apart.

No formula gives the time at which a cap arrives, so the flight is followed in steps, each as long
as the rods are certain to stay apart. Near a contact these are Newton's steps from the safe side.
"""

import math
from typing import NamedTuple

from ..errors import OverlapError
from ..units import D_PARALLEL, D_PERP, MASS_OVER_INERTIA
from .compile import inlined
from .contact import Contact, no_contact
from .flight import Flight, fly
from .vector import Vector, across, add_scaled, cross, dot, scale, subtract

TOUCHING = 1e-10  # rods with a smaller gap are in contact
LEAST_GAP = 1e-12  # any step may close this much, so that none has the length zero
OVERLAPPING = 1e-7  # far more than rounding explains
PARALLEL = 1e-12  # the squared sine of an angle


class Nearest(NamedTuple):
    distance: float
    normal: Vector  # of unit length, away from the partner
    own: float  # where on each axis, from −1/2 to 1/2
    other: float


@inlined
def _between_tips(place: float) -> float:
    return min(max(place, -0.5), 0.5)


@inlined
def nearest(axis: Vector, offset: Vector, partner_axis: Vector) -> Nearest:
    """Where a segment at the origin and one at `offset` come nearest."""
    both, cosine = cross(axis, partner_axis), dot(axis, partner_axis)
    sine2 = dot(both, both)
    own = _between_tips(dot(cross(offset, partner_axis), both) / sine2) if sine2 > 0 else 0.0
    other = _between_tips(own * cosine - dot(offset, partner_axis))
    own = _between_tips(other * cosine + dot(offset, axis))
    apart = subtract(scale(axis, own), add_scaled(offset, partner_axis, other))
    distance = math.sqrt(dot(apart, apart))
    return Nearest(distance, scale(apart, 1 / distance), own, other)


@inlined
def _time_to_close(gap: float, rate: float, bend: float) -> float:
    """The positive root of gap + rate t − bend t²."""
    root = math.sqrt(rate * rate + 4 * bend * gap)
    return 2 * gap / (root - rate) if rate < 0 else (root + rate) / (2 * bend)


@inlined
def _time_apart(
    now: Flight, near: Nearest, partner_axis: Vector, thickness: float, turn2: float
) -> float:
    """A time for which a slab as thick as the rods is sure to fit between their axes.

    The slab begins across the normal, and tilts so as to stay parallel to each side that is
    nearest. It fits while all four tips are outside, and each one's distance is above a parabola.
    `turn2` bounds the acceleration of the axis.
    """
    gap = max(near.distance - thickness, LEAST_GAP)
    drift, swing = dot(now.velocity, near.normal), dot(now.turning, near.normal)
    rate, cosine = drift + near.own * swing, dot(now.axis, partner_axis)
    untilted = _time_to_close(gap, drift - 0.5 * abs(swing), 0.25 * turn2)
    # A cap leaves one tip further from the slab than the others, and with another rate.
    if abs(near.own) == 0.5:
        tilt, further = (0.0, 0.0, 0.0), abs(dot(now.axis, near.normal))
        its_rate = rate - 2 * near.own * swing
    elif abs(near.other) == 0.5:
        tilt, further = scale(now.axis, -swing), abs(dot(partner_axis, near.normal))
        its_rate = rate - 2 * near.other * swing * cosine
    else:
        sideways = add_scaled(now.axis, partner_axis, -cosine)
        if dot(sideways, sideways) < PARALLEL:  # no tilt keeps up with both sides
            return untilted
        tilt = scale(sideways, -swing / dot(sideways, sideways))
        further, its_rate = 0.0, rate
    tilt2 = dot(tilt, tilt)
    bend = abs(dot(tilt, now.velocity)) + 0.5 * abs(dot(tilt, now.turning))
    bend += 0.5 * (thickness * tilt2 + turn2)
    time = min(_time_to_close(gap, rate, bend), _time_to_close(gap + further, its_rate, bend))
    # The parabolas hold for a tilt up to 1. Between nearly parallel rods, no tilt does better.
    return max(untilted, min(time, 1 / math.sqrt(tilt2)))


@inlined
def first_rod_contact(
    flight: Flight, offset: Vector, partner_axis: Vector, thickness: float, horizon: float
) -> tuple[bool, Contact]:
    """Whether the flight touches this partner, and approaches it, at a time in [0, horizon)."""
    time, turn2 = 0.0, dot(flight.turning, flight.turning) + 1e-100
    while time < horizon:
        now = fly(flight, time)
        near = nearest(now.axis, add_scaled(offset, flight.velocity, -time), partner_axis)
        if near.distance < thickness - OVERLAPPING:
            raise OverlapError
        rate = dot(add_scaled(now.velocity, now.turning, near.own), near.normal)
        if near.distance < thickness + TOUCHING and rate < 0:
            return True, Contact(time, near.normal, near.own)
        time += _time_apart(now, near, partner_axis, thickness, turn2)
    return False, no_contact(horizon)


@inlined
def rod_bounce(
    flight: Flight, contact: Contact, partner_axis: Vector, thickness: float
) -> tuple[Flight, float]:
    """As `contact.bounce`, for a normal e that may have a part along the axis u. Also the virial.

    The velocities were drawn with the variances 2 D/dt, so each has a mass in proportion to 1/D.
    An impulse along e therefore changes v along e + (D∥/D⊥ − 1) (e·u) u, and keeps that energy.
    """
    _, normal, lever_arm = contact
    axial = dot(normal, flight.axis)
    pushed = add_scaled(normal, flight.axis, (D_PARALLEL / D_PERP - 1) * axial)
    turned = scale(across(normal, flight.axis), MASS_OVER_INERTIA * lever_arm)
    approach = dot(add_scaled(flight.velocity, flight.turning, lever_arm), normal)
    impulse = -2 * approach / dot(add_scaled(pushed, turned, lever_arm), normal)
    velocity = add_scaled(flight.velocity, pushed, impulse)
    turning = add_scaled(flight.turning, turned, impulse)
    # The force is impulse kT/(2 D⊥) for one step, and each rod of a pair counts half of r·F/3.
    centres_apart = thickness + 0.5 * (abs(axial) + abs(dot(normal, partner_axis)))
    virial = impulse * centres_apart / (12 * D_PERP)
    return Flight(flight.centre, flight.axis, velocity, turning), virial
