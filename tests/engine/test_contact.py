"""Seeded property tests. Each builds a contact at a known time, and runs the flight backwards."""

import numpy as np
import pytest

from needles.engine.contact import bounce, first_contact
from needles.engine.flight import Flight, fly

HORIZON = 1e-3


def contact_time(flight, offset, partner_axis, just_hit, horizon):
    touching, found = first_contact(flight, offset, partner_axis, just_hit, horizon)
    return found.time if touching else horizon


def bounced(flight, offset, partner_axis, when):
    """The flight after the contact at `when`, and that contact. None if another comes before."""
    _, found = first_contact(flight, offset, partner_axis, False, HORIZON)
    if found.time < when * (1 - 1e-6):
        return None
    return bounce(fly(flight, found.time), found), found


def unit(a):
    return a / np.linalg.norm(a)


def flight_of(*vectors):
    return Flight(*(tuple(map(float, vector)) for vector in vectors))


def encounters(seed, *, angle=None, arm=None, partner_arm=None, count=300):
    """Yields a flight from the origin, a partner's offset and axis, and when and where they hit."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        axis = unit(random.normal(size=3))
        turning = 30 * np.cross(random.normal(size=3), axis)
        flight = flight_of(np.zeros(3), axis, 10 * random.normal(size=3), turning)
        when = random.uniform(0.05, 0.95) * HORIZON
        then = unit(axis + turning * when)
        tilt = random.uniform(0.1, 3) if angle is None else angle
        sideways = unit(np.cross(then, random.normal(size=3)))
        partner_axis = np.cos(tilt) * then + np.sin(tilt) * sideways
        own, other = (
            random.uniform(-0.49, 0.49) if given is None else given * random.choice([-1, 1])
            for given in (arm, partner_arm)
        )
        offset = np.multiply(flight.velocity, when) + own * then - other * partner_axis
        yield flight, tuple(offset), tuple(partner_axis), when, own


def meets_at(flight, offset, partner_axis, when, just_hit=False):
    """Whether the contact at `when` is found, unless a real earlier one is."""
    found = contact_time(flight, offset, partner_axis, just_hit, HORIZON)
    if found < when * (1 - 1e-6):
        then = fly(flight, found)
        normal = unit(np.cross(then.axis, partner_axis))
        assert abs(np.subtract(offset, then.centre) @ normal) < 1e-10
    return found < when * (1 + 1e-6)


@pytest.mark.parametrize(
    "geometry",
    [
        {},
        {"angle": 1e-3},
        {"angle": np.pi - 1e-3},
        {"arm": 0.5 - 1e-7},
        {"partner_arm": 0.5 - 1e-7},
    ],
    ids=["any", "nearly parallel", "nearly antiparallel", "own tip", "partner's tip"],
)
def test_a_contact_is_found(geometry):
    assert all(meets_at(*encounter[:4]) for encounter in encounters(1, **geometry))


@pytest.mark.parametrize("tip", ["arm", "partner_arm"])
def test_passing_just_beyond_a_tip_is_no_contact(tip):
    for flight, offset, partner_axis, when, _ in encounters(2, **{tip: 0.5 + 1e-7}):
        assert contact_time(flight, offset, partner_axis, False, HORIZON) != pytest.approx(when)


def test_needles_that_stay_parallel_never_touch():
    flight = flight_of((0, 0, 0), (0, 0, 1), (10, 0, 0), (0, 0, 0))
    assert contact_time(flight, (0.005, 0.0, 0.0), (0.0, 0.0, 1.0), False, HORIZON) == HORIZON


@pytest.mark.parametrize("angle", [None, 1e-3])
def test_a_bounce_keeps_energy_and_reverses_the_contact_velocity(angle):
    checked = 0
    for flight, offset, partner_axis, when, arm in encounters(3, angle=angle):
        if not (outcome := bounced(flight, offset, partner_axis, when)):
            continue
        after, found = outcome
        before, checked = fly(flight, found.time), checked + 1
        normal = unit(np.cross(before.axis, partner_axis))
        (v, w), (v2, w2) = (np.array(state[2:]) for state in (before, after))
        assert found.lever_arm == pytest.approx(arm, abs=1e-9)
        assert v2 @ v2 + w2 @ w2 / 12 == pytest.approx(v @ v + w @ w / 12, rel=1e-12)
        assert (v2 + arm * w2) @ normal == pytest.approx(-(v + arm * w) @ normal, abs=1e-7)
        # Smooth needles: the impulse is along the normal, and has no torque about the contact.
        assert np.cross(v2 - v, normal) == pytest.approx(0, abs=1e-9)
        assert (w2 - w) / 12 == pytest.approx(arm * (v2 - v), abs=1e-7)
    assert checked > 200


def test_turning_is_the_derivative_of_the_axis():
    for flight, _, _, when, _ in encounters(4, count=20):
        change = np.subtract(fly(flight, when + 1e-8).axis, fly(flight, when - 1e-8).axis) / 2e-8
        assert fly(flight, when).turning == pytest.approx(change, abs=1e-6)


def test_the_same_partner_can_be_hit_again_but_not_at_once():
    again = 0
    times = np.linspace(0, HORIZON, 2001)[1:]
    for flight, offset, partner_axis, when, _ in encounters(5, angle=0.02, count=1000):
        if not (outcome := bounced(flight, offset, partner_axis, when)):
            continue
        leaving, _ = outcome
        offset = np.subtract(offset, leaving.centre)
        found = contact_time(leaving, tuple(offset), partner_axis, True, HORIZON)

        axes = leaving.axis + np.outer(times, leaving.turning)
        offsets = offset - np.outer(times, leaving.velocity)
        side = np.sign(np.sum(offsets * np.cross(axes, partner_axis), axis=1))
        expected = HORIZON
        for n in np.flatnonzero(side[1:] != side[:-1]):
            columns = np.column_stack([unit(axes[n]), np.negative(partner_axis)])
            if np.abs(np.linalg.lstsq(columns, offsets[n])[0]).max() < 0.5:
                expected = times[n]
        assert found == pytest.approx(expected, abs=HORIZON / 1000)
        again += found < HORIZON
    assert again > 20
