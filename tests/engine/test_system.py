import numpy as np
import pytest

from needles.engine.state import FORWARD, RELINKS
from needles.engine.system import NeedleSystem
from needles.engine.tables import CapsuleShape


def make(seed=3, **options):
    settings = {"needles": 432, "box": 1.5, "speed": 10, "dt": 1e-3} | options
    return NeedleSystem(seed=np.random.SeedSequence(seed), **settings)


def after(steps, **options):
    system = make(**options)
    system.advance(steps)
    return system


def same_bits(a, b):
    lasting = ("pose", "comoving", "random")
    return all(np.array_equal(getattr(a.state, name), getattr(b.state, name)) for name in lasting)


def test_slices_leave_no_trace_and_the_seed_does():
    sliced = make()
    for steps in (1, 0, 17, 2, 80):
        sliced.advance(steps)
    assert same_bits(sliced, after(100))
    assert not same_bits(sliced, after(100, seed=4))


@pytest.mark.parametrize(
    "shape",
    [CapsuleShape(0.01, 0.51, 0.005, 0.002), CapsuleShape(0.3, 0.8, 0.0, 1.0)],
    ids=["left within a flight", "nearly the whole box"],
)
def test_capsules_leave_no_trace(shape):
    usual, other = after(40), after(40, shape=shape)
    assert same_bits(usual, other)
    assert usual.state.tally[RELINKS] != other.state.tally[RELINKS]


def test_tables_that_fill_up_within_a_step_are_enlarged():
    def aligned(**options):  # has few neighbours at first, and more as it turns isotropic
        system = make(needles=1400, shape=CapsuleShape(0.03, 0.55, 0.0, 0.03), **options)
        system.axes[:] = np.add(system.axes, (0, 0, 10))
        system.axes[:] /= np.linalg.norm(system.axes, axis=1, keepdims=True)
        system.advance(0)
        return system

    tight, roomy = aligned(headroom=0.1), aligned(headroom=2)
    capacity = tight.state.neighbours.links.shape[1]
    tight.advance(200)
    roomy.advance(200)
    assert tight.state.neighbours.links.shape[1] > capacity
    assert same_bits(tight, roomy)


def test_a_restored_system_goes_on_bit_for_bit():
    restored = make(seed=99)
    restored.restore_state(after(30).export_state())
    restored.advance(30)
    assert same_bits(restored, after(60))


def test_only_the_swimmers_of_a_mixed_crowd_swim():
    speeds = after(200, swimmers=100).state.comoving[:, FORWARD] / 0.2
    assert speeds[:100].mean() == pytest.approx(10, abs=0.4)
    assert speeds[100:].mean() == pytest.approx(0, abs=0.2)


def test_a_frozen_crowd_stays_put_whatever_the_capsules():
    start, usual = (after(steps, swimmers=100, frozen=True) for steps in (0, 40))
    moved = (usual.state.pose != start.state.pose).any(axis=1)
    assert np.array_equal(moved, np.arange(432) < 100)
    tight = CapsuleShape(0.01, 0.51, 0.005, 0.002)
    assert same_bits(usual, after(40, swimmers=100, frozen=True, shape=tight, headroom=0.1))


def test_passive_collision_rate_is_the_exact_one():
    n_star, box, dt, steps = 32, 5, 2.5e-4, 1200
    system = after(steps, needles=n_star * box**3, box=box, speed=0, dt=dt)
    exact = 0.864895 * n_star * np.sqrt(2 * dt / 24)
    assert system.collisions / (steps * len(system.centres)) == pytest.approx(exact, rel=0.01)
