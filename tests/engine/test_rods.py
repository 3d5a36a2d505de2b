"""Boxes of rods. `test_rod_contact.py` has pairs."""

import math

import numpy as np
import pytest

from needles.engine.state import LOG_DURATION, LOG_NEEDLE, LOG_PARTNER
from needles.engine.system import NeedleSystem
from needles.engine.tables import CapsuleShape
from needles.errors import InputError, OverlapError
from tests.engine.brute_force_rods import audit, overlaps_at_rest

# Rods, thickness, Pe, box, dt, steps, and who swims among whom
CASES = {
    "smallest box": (16, 0.1, 125, 1.25, 4e-4, 52_000, {}),
    "largest step and fastest swimmer": (16, 0.05, 400, 1.25, 0.02, 3000, {}),
    "thickest and densest": (24, 0.2, 0, 1.25, 1e-3, 1500, {}),
    "tiny step": (100, 0.05, 125, 1.25, 1e-7, 1000, {}),
    "thinnest": (60, 1e-4, 125, 1.25, 1e-3, 100, {}),
    "nematic": (600, 0.02, 125, 1.25, 1e-3, 3, {}),
    "aligned and dense, at the largest step": (430, 0.05, 400, 1.25, 0.02, 1, {}),
    "mixed": (40, 0.05, 125, 1.25, 2e-3, 500, {"swimmers": 10}),
    "frozen": (60, 0.05, 400, 1.25, 4e-3, 1000, {"swimmers": 20, "frozen": True}),
}


def make(rods, thickness, pe=125, box=1.25, dt=1e-3, seed=7, **options):
    seed = np.random.SeedSequence(seed)
    return NeedleSystem(
        needles=rods, thickness=thickness, speed=pe / 18, box=box, dt=dt, seed=seed, **options
    )


def rods_for(volume_fraction, thickness, box):
    return int(volume_fraction * box**3 / (math.pi * thickness**2 * (1 / 4 + thickness / 6)))


def audited(system, steps, ghosts=0):
    """Overlaps and phantom hits, having checked that the log holds every move in full."""
    movers, found = len(system.state.kicks), np.zeros(2, int)
    at_once = min(steps, 500)
    system.log_flights(range(movers), 40 * movers * at_once + 100_000)
    for _ in range(steps // at_once):
        pose = system.state.pose.copy()
        system.advance(at_once)
        flights = system.take_flights()
        found += audit(pose, system.box, system.state.rods.thickness, flights, ghosts)
        flown = np.bincount(flights[:, LOG_NEEDLE].astype(int), flights[:, LOG_DURATION])
        assert flown == pytest.approx([at_once * system.state.dt] * movers, rel=1e-9)
        assert np.abs(pose - system.state.pose).max() < 1e-10
    return tuple(found)


def test_the_cases_add_up_to_a_million_moves():
    moves = ((c[-1]["swimmers"] if "frozen" in c[-1] else c[0]) * c[-2] for c in CASES.values())
    assert sum(moves) > 1e6


@pytest.mark.parametrize("case", CASES)
def test_rods_never_overlap(case):
    *parameters, steps, crowd = CASES[case]
    system = make(*parameters, **crowd)
    assert audited(system, steps, crowd["swimmers"] if "frozen" in crowd else 0) == (0, 0)
    assert system.collisions > 100


def test_the_check_notices_a_withheld_contact():
    # The last rod's, or the engine would notice the overlap itself within the step.
    twin = make(40, 0.05)
    twin.log_flights(range(39, 40), 100)
    while (twin.take_flights()[:, LOG_PARTNER] < 0).all():
        before = twin.export_state()
        twin.advance(1)
    # Capsules that outlast the step, so that the engine never finds the hidden links again.
    system = make(40, 0.05, shape=CapsuleShape(0.25, 0.75, 0.0, 1.0))
    system.restore_state(before)
    system.advance(0)
    system.state.neighbours.size[39] = 0
    assert audited(system, 1)[0] >= 1


@pytest.mark.parametrize("box", [1.25, 2.0, 2.3])
@pytest.mark.parametrize("thickness", [0.08, 0.2])
def test_the_densest_start_is_aligned_and_free_of_overlaps(thickness, box):
    system = make(rods_for(0.45, thickness, box), thickness, box=box)
    assert np.abs(system.axes @ system.axes[0]) == pytest.approx(1)
    assert overlaps_at_rest(system.state.pose, box, thickness) == 0


def test_a_looser_start_is_isotropic_and_free_of_overlaps():
    system = make(1024, 0.01, box=2)
    assert system.axes.T @ system.axes / 1024 == pytest.approx(np.eye(3) / 3, abs=0.04)
    assert overlaps_at_rest(system.state.pose, 2.0, 0.01) == 0


def test_starts_that_cannot_be_made_say_why():
    with pytest.raises(InputError, match="do not fit into a box"):
        make(60, 0.2)
    with pytest.raises(InputError, match="frozen crowd of such rods is too dense"):
        make(rods_for(0.45, 0.2, 2) + 10, 0.2, box=2, swimmers=10, frozen=True)
    with pytest.raises(InputError, match="thickness must be 0, or from 1e-06"):
        make(20, 1e-9)


def test_rods_that_overlap_are_refused():
    pose = make(20, 0.1).state.pose
    pose[1, :3] = pose[0, :3] + 0.01
    with pytest.raises(OverlapError, match="rods overlap"):
        make(20, 0.1, pose=pose).advance(1)


def test_tables_and_restoring_leave_no_trace():
    usual, tight = (
        make(100, 0.05),
        make(100, 0.05, shape=CapsuleShape(0.01, 0.51, 0.005, 0.002), headroom=0.1),
    )
    usual.advance(60)
    tight.advance(30)
    restored = make(100, 0.05, seed=8)
    restored.restore_state(tight.export_state())
    restored.advance(30)
    assert usual.virial > 0
    np.testing.assert_equal(restored.export_state(), usual.export_state())


def test_dilute_rods_have_the_second_virial_coefficient():
    rods, thickness, box, steps = 1000, 0.2, 17, 3000
    system = make(rods, thickness, pe=0, box=box, dt=8e-3)
    system.advance(steps)
    excluded = math.pi * (thickness / 2 + 2 * thickness**2 + 4 / 3 * thickness**3)
    assert system.virial / (rods * steps) == pytest.approx(rods / box**3 * excluded / 2, rel=0.08)


def test_the_pressure_of_a_dense_fluid_is_the_published_one():
    """McGrother, Williamson and Jackson (1996): P v/kT = 2.53 for L/b = 5."""
    rods, thickness, steps = 240, 0.2, 2000
    box = (rods * math.pi * thickness**2 * (1 / 4 + thickness / 6) / 0.310) ** (1 / 3)
    melting = make(rods, thickness, pe=0, box=box, dt=0.01)
    melting.advance(2000)
    system = make(rods, thickness, pe=0, box=box, dt=2e-3, seed=8, pose=melting.state.pose)
    system.advance(steps)
    assert 0.310 * (1 + system.virial / (rods * steps)) == pytest.approx(2.53, rel=0.04)
