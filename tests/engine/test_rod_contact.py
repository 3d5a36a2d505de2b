"""Seeded property tests. Each builds a contact at a known time, and runs the flight backwards."""

import numpy as np
import pytest

from needles.engine.flight import fly
from needles.engine.rods import first_rod_contact, rod_bounce
from tests.engine.brute_force_rods import distance, overlaps
from tests.engine.test_contact import flight_of, unit

HORIZON = 1e-3
# Whether the contact is on the flying rod's cap, whether on the partner's, and the rods' angle.
GEOMETRIES = {
    "side on side": (False, False, None),
    "cap on side": (True, False, None),
    "side on cap": (False, True, None),
    "cap on cap": (True, True, None),
    "nearly parallel": (False, False, 1e-4),
    "parallel": (False, False, 0.0),
}


def encounters(seed, geometry, thickness, *, grazing=False, clear=0.0, count=150):
    """Yields a flight from the origin, a partner's offset and axis, and when they touch."""
    own_cap, other_cap, angle = GEOMETRIES[geometry]
    random = np.random.default_rng(seed)
    while count:
        axis, when = unit(random.normal(size=3)), random.uniform(0.05, 0.95) * HORIZON
        # Rods that are to stay parallel must not turn.
        turning = 30 * np.cross(random.normal(size=3), axis) * (angle != 0)
        then = fly(flight_of(np.zeros(3), axis, np.zeros(3), turning), when)
        normal = unit(
            random.normal(size=3) if own_cap else np.cross(then.axis, random.normal(size=3))
        )
        other = unit(
            random.normal(size=3) if other_cap else np.cross(normal, random.normal(size=3))
        )
        if angle is not None:
            other = np.cos(angle) * np.array(then.axis) + np.sin(angle) * np.cross(
                normal, then.axis
            )
        arm = -0.5 * np.sign(normal @ then.axis) if own_cap else random.uniform(-0.49, 0.49)
        its_arm = 0.5 * np.sign(normal @ other) if other_cap else random.uniform(-0.49, 0.49)
        velocity = 10 * random.normal(size=3)
        approach = 0 if clear else 1e-3 if grazing else random.uniform(1, 30)
        velocity -= (approach + (velocity + np.multiply(arm, then.turning)) @ normal) * normal
        offset = velocity * when + np.multiply(arm, then.axis) - its_arm * other
        offset, other = tuple(offset - (thickness + clear) * normal), tuple(other)
        flight = flight_of(np.zeros(3), axis, velocity, turning)
        if distance(flight.centre, flight.axis, offset, other) > thickness:
            count -= 1
            yield flight, offset, other, when


def gap_at(flight, time, offset, other, thickness):
    return distance(*fly(flight, time)[:2], offset, other) - thickness


@pytest.mark.parametrize("grazing", [False, True], ids=["head on", "grazing"])
@pytest.mark.parametrize("thickness", [1e-3, 0.2])
@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_the_first_contact_is_found(geometry, thickness, grazing):
    as_built = 0
    for flight, offset, other, when in encounters(1, geometry, thickness, grazing=grazing):
        touching, contact = first_rod_contact(flight, offset, other, thickness, HORIZON)
        assert touching
        assert contact.time < when + 1e-8
        assert abs(gap_at(flight, contact.time, offset, other, thickness)) < 1e-9
        assert not overlaps(np.ravel(flight), contact.time, offset, other, thickness)
        as_built += contact.time > when - 1e-6
    # Rods that are nearly parallel and turn meet earlier, and elsewhere.
    assert as_built > 30 or geometry == "nearly parallel"


@pytest.mark.parametrize("angle", [0, 1e-17, 1e-12, 1e-8, 1e-5])
def test_a_rod_that_begins_parallel_and_turns(angle):
    """As in an aligned start, where the sides are nearest but a tip swings in."""
    random, hits = np.random.default_rng(4), 0
    for _ in range(300):
        turning = (*150 * random.normal(size=2), 0)
        flight = flight_of(np.zeros(3), np.array([0, 0, 1.0]), 10 * random.normal(size=3), turning)
        offset = (*random.uniform(0.2, 0.25) * unit(random.normal(size=2)), random.uniform(-1, 1))
        other = (*angle * unit(random.normal(size=2)), np.sqrt(1 - angle**2))
        touching, contact = first_rod_contact(flight, offset, other, 0.2, HORIZON)
        assert not overlaps(np.ravel(flight), contact.time, offset, other, 0.2)
        hits += touching
    assert hits > 100


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_near_miss_is_no_contact(geometry):
    for flight, offset, other, _ in encounters(2, geometry, 0.05, clear=1e-8):
        touching, contact = first_rod_contact(flight, offset, other, 0.05, HORIZON)
        assert not overlaps(np.ravel(flight), contact.time, offset, other, 0.05)
        assert not touching or abs(gap_at(flight, contact.time, offset, other, 0.05)) < 1e-9


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_bounce_keeps_energy_and_reverses_the_contact_velocity(geometry):
    def momenta(flight):  # the masses go as 1/D: 24 across the axis, 12 along it, 2 for turning
        u, v, w = np.array(flight[1:])
        return 24 * v - 12 * (v @ u) * u, 2 * w

    for flight, offset, other, _ in encounters(3, geometry, 0.1):
        _, contact = first_rod_contact(flight, offset, other, 0.1, HORIZON)
        before, (_, normal, arm) = fly(flight, contact.time), contact
        after, virial = rod_bounce(before, contact, other, 0.1)
        (u, v, w), (_, v2, w2) = np.array(before[1:]), np.array(after[1:])
        (p, spin), (p2, spin2) = momenta(before), momenta(after)
        assert p2 @ v2 + spin2 @ w2 == pytest.approx(p @ v + spin @ w, rel=1e-12)
        assert (v2 + arm * w2) @ normal == pytest.approx(-(v + arm * w) @ normal, abs=1e-9)
        # Smooth rods: the impulse is along the normal, and has no torque about the contact.
        assert np.cross(p2 - p, normal) == pytest.approx(0, abs=1e-9)
        assert np.cross(u, spin2 - spin) == pytest.approx(arm * np.cross(u, p2 - p), abs=1e-9)
        assert virial == pytest.approx(np.subtract(before.centre, offset) @ (p2 - p) / 12)
        # And the rods part, unless they are parallel and the other end swings in.
        offset = tuple(np.subtract(offset, before.centre))
        _, again = first_rod_contact(after, offset, other, 0.1, HORIZON)
        assert again.time > 0 or (geometry == "parallel" and again.lever_arm != arm)
        leaving = np.ravel(after._replace(centre=(0, 0, 0)))
        assert not overlaps(leaving, again.time, offset, other, 0.1)
