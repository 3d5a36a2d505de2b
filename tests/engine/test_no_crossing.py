import numpy as np
import pytest

from needles.engine.state import LOG_DURATION, LOG_NEEDLE, LOG_PARTNER
from needles.engine.system import NeedleSystem
from needles.engine.tables import CapsuleShape
from tests.engine.brute_force import audit

# n*, Pe, box, dt, steps
CASES = {
    "smallest box": (32, 125, 1.25, 4e-4, 8000),
    "largest step and fastest swimmer": (32, 400, 1.25, 0.02, 3000),
    "passive, large step": (24, 0, 1.5, 0.01, 3000),
    "tiny step": (64, 125, 1.25, 1e-7, 400),
    "dilute": (0.5, 400, 6, 0.01, 1000),
    "default": (256, 125, 2, 4e-4, 8),
    "crowded": (1024, 312, 1.25, 1e-3, 2),
}


def make(n_star, pe, box, dt, **options):
    needles, seed = round(n_star * box**3), np.random.SeedSequence(7)
    return NeedleSystem(needles=needles, box=box, speed=pe / 18, dt=dt, seed=seed, **options)


def audited(system, steps, before_step=lambda: None, ghosts=0):
    """Crossings and phantom hits, having checked that the log holds every move in full."""
    needles, found = len(system.centres), np.zeros(2, int)
    system.log_flights(range(needles), 60 * needles)
    for _ in range(steps):
        before_step()
        pose, collisions = system.state.pose.copy(), system.collisions
        system.advance(1)
        flights = system.take_flights()
        found += audit(pose, system.box, flights, ghosts)
        flown = np.bincount(flights[:, LOG_NEEDLE].astype(int), flights[:, LOG_DURATION])
        assert np.abs(flown / system.state.dt - 1).max() < 1e-9
        assert np.abs(pose - system.state.pose).max() < 1e-11
        assert np.sum(flights[:, LOG_PARTNER] >= 0) == system.collisions - collisions
    return tuple(found)


def test_the_cases_add_up_to_a_million_moves():
    assert sum(round(n * box**3) * steps for n, _, box, _, steps in CASES.values()) > 1e6


@pytest.mark.parametrize("case", CASES)
def test_needles_never_cross(case):
    *parameters, steps = CASES[case]
    system = make(*parameters)
    system.advance(60)  # so that the neighbour lists have been through many updates
    collisions = system.collisions
    assert audited(system, steps) == (0, 0)
    assert system.collisions - collisions > 100


@pytest.mark.parametrize(("n_star", "dt", "steps"), [(48, 0.02, 150), (256, 1e-3, 6)])
@pytest.mark.parametrize("frozen", [False, True], ids=["mixed", "frozen"])
def test_no_crossing_among_needles_that_do_not_swim(frozen, n_star, dt, steps):
    system = make(n_star, 400, 1.25, dt, swimmers=n_star // 2, frozen=frozen)
    system.advance(60)
    collisions = system.collisions
    assert audited(system, steps, ghosts=frozen * (n_star // 2)) == (0, 0)
    assert system.collisions - collisions > 1000


def test_a_clump_in_the_far_corner_of_the_largest_box():
    """There float32 is at its coarsest, and the clump lies across the box's faces."""
    system = NeedleSystem(needles=200, box=1000, speed=7, dt=1e-3, seed=np.random.SeedSequence(7))
    system.centres[:] = 999.5 + system.centres / 1000
    assert audited(system, 40) == (0, 0)
    assert system.collisions > 2000


def test_needles_that_have_gone_through_the_box_many_times():
    system = make(64, 125, 1.25, 4e-3)
    system.centres[:] += 1.25 * np.random.default_rng(1).integers(-300, 300, system.centres.shape)
    assert audited(system, 40) == (0, 0)
    assert system.collisions > 2000


def test_the_check_notices_a_withheld_collision():
    # Capsules that outlast the step, so that the engine never finds the hidden links again.
    system = make(128, 0, 1.5, 1e-3, shape=CapsuleShape(0.25, 0.75, 0.0, 1.0))
    system.advance(0)
    twin = make(128, 0, 1.5, 1e-3)
    twin.log_flights(range(len(twin.centres)), 10_000)
    twin.advance(1)
    flights = twin.take_flights()
    first_hit = flights[flights[:, LOG_PARTNER] >= 0][0]

    def blind_that_needle():
        system.state.neighbours.size[int(first_hit[LOG_NEEDLE])] = 0

    crossings, _ = audited(system, 1, blind_that_needle)
    assert crossings >= 1
