"""`make filaments` audits these cases for fifty times as long, which is a million moves."""

import numpy as np
import pytest

from needles.engine.state import LOG_NEEDLE, LOG_PARTNER
from needles.engine.tables import CapsuleShape
from tests.engine.filaments.brute_force_chains import audited, box_of

# n*, Pe, L_p, segments, box, dt; steps
CASES = {
    "smallest box": (32, 125, 10, 4, 1.25, 4e-4, 120),
    "floppiest and fastest, at the largest step": (32, 400, 3, 6, 1.25, 1.1e-3, 60),
    "passive, at the largest step": (24, 0, 3, 4, 1.5, 5e-3, 50),
    "two long segments": (32, 125, 3, 2, 1.25, 3.6e-3, 30),
    "all but rigid": (32, 125, 1e6, 4, 1.25, 1.6e-3, 40),
    "tiny step": (64, 125, 10, 8, 1.25, 1e-6, 20),
    "crowded": (256, 312, 10, 6, 1.25, 6e-4, 1),
}


def check_case(case, longer=1):
    *parameters, steps = CASES[case]
    system = box_of(*parameters)
    system.advance(20)  # so that the neighbour lists have been through many updates
    collisions = system.collisions
    assert audited(system, steps * longer) == (0, 0, 0)
    assert system.collisions - collisions > 20
    return steps * longer * len(system.centres)


@pytest.mark.parametrize("case", CASES)
def test_filaments_never_cross(case):
    check_case(case)


@pytest.mark.parametrize("frozen", [False, True], ids=["mixed", "frozen"])
def test_no_crossing_among_filaments_that_do_not_swim(frozen):
    system = box_of(64, 400, 5, 4, 1.25, 1e-3, swimmers=32, frozen=frozen)
    still = system.nodes[32:].copy()
    system.advance(20)
    assert audited(system, 50, ghosts=32 * frozen) == (0, 0, 0)
    assert system.collisions > 1000
    assert np.array_equal(still, system.nodes[32:]) == frozen


def test_filaments_that_have_gone_through_the_box_many_times():
    system = box_of(64, 125, 10, 4, 1.25, 1.6e-3)
    away = 1.25 * np.random.default_rng(1).integers(-300, 300, system.centres.shape)
    system.centres[:] += away
    system.nodes[:] += away[:, None]
    assert audited(system, 10) == (0, 0, 0)
    assert system.collisions > 500


def test_the_check_notices_a_withheld_contact():
    # Capsules that outlast the step, so that the engine never finds the hidden links again.
    settings = 64, 0, 10, 4, 1.5, 4e-4
    system, twin = box_of(*settings, shape=CapsuleShape(0.2, 0.25, 0.0, 1.0)), box_of(*settings)
    twin.log_flights(range(len(twin.centres)), 10_000)
    twin.advance(1)
    flights = twin.take_flights()
    blind = int(flights[flights[:, LOG_PARTNER] >= 0][0, LOG_NEEDLE])
    system.advance(0)
    system.state.neighbours.size[4 * blind : 4 * blind + 4] = 0
    assert audited(system, 1)[0] >= 1


def test_the_tables_leave_no_trace_in_a_trajectory():
    settings = 128, 312, 3, 5, 1.25, 1e-3
    usual = box_of(*settings)
    others = [
        box_of(*settings, headroom=0.05),
        box_of(*settings, shape=CapsuleShape(0.02, 0.4, 0.0, 0.0)),
    ]
    resumed = box_of(*settings, seed=3)
    usual.advance(7)
    resumed.restore_state(usual.export_state())
    for system in (usual, resumed, *others):
        system.advance(20 - system.steps)
        assert np.array_equal(system.nodes, usual.nodes)
