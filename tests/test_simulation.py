import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest

import needles
from needles import InputError, Simulation
from needles.engine.system import NeedleSystem
from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.starts import refuse_contacts

SMALL = {"n_star": 32, "box": 1.5, "dt": 1e-3}
CROWDS = [{}, {"crowd": "mixed"}, {"crowd": "frozen"}, {"thickness": 0.02}, {"n_star": 0}]


def pose(sim):
    return np.hstack([sim.positions, sim.orientations])


def scattered(count, box=2.0, seed=1):
    random = np.random.default_rng(seed)
    return box * random.random((count, 3)), random.standard_normal((count, 3))


@pytest.mark.parametrize("crowd", CROWDS[:3])
def test_it_is_the_first_box_of_a_run(crowd):
    stage = Run(Parameters(**SMALL, **crowd, seed=5, burn_in=0)).stages[0]
    stage.advance(40)
    sim = Simulation(**SMALL, **crowd, seed=5)
    sim.advance(steps=40)
    assert np.array_equal(pose(sim), stage.export_state()["pose"])
    assert sim.swimming.sum() == {"mixed": 27, "frozen": 1000}.get(crowd.get("crowd"), 108)


@pytest.mark.parametrize("crowd", CROWDS)
def test_the_bits_do_not_depend_on_how_the_time_is_cut(crowd):
    whole, cut = (Simulation(**SMALL | crowd) for _ in range(2))
    whole.advance(time=0.06)
    for time in (0.0004, 0.0013, 0.0083):
        cut.advance(time)
        cut = pickle.loads(pickle.dumps(cut))
    cut.pe = cut.pe
    cut.advance(steps=15)
    times = [frame.time for frame in cut.frames(every=0.01, time=0.035)]
    assert times == pytest.approx([0.025, 0.035, 0.045, 0.055])
    assert cut.time == whole.time == 0.06 and np.array_equal(pose(cut), pose(whole))


def test_what_it_gives_are_copies_and_what_is_fixed_cannot_be_set():
    sim = Simulation(**SMALL)
    before, frame = pose(sim), next(sim.frames(every=0.01))
    sim.positions[:] = frame.orientations[:] = 0
    copy.copy(sim).advance(steps=2)
    assert np.array_equal(pose(sim), before)
    for name in ("n_star", "dt", "positions", "Pe"):
        with pytest.raises(AttributeError):
            setattr(sim, name, 1)


@pytest.mark.parametrize("interrupted_call", range(1, 7))
def test_an_interrupt_in_the_middle_of_a_step_leaves_it_whole(monkeypatch, interrupted_call):
    """Tables that are far too small make a step stop halfway, to have them enlarged."""
    sim, twin = (Simulation(256, box=1.5, dt=4e-3) for _ in range(2))
    sim._system._headroom = 0.05
    sim._system._clear_tables()
    calls, clear = iter(range(1, 100)), NeedleSystem._clear_tables

    def interrupted(system):
        if next(calls) == interrupted_call:
            raise KeyboardInterrupt
        clear(system)

    monkeypatch.setattr(NeedleSystem, "_clear_tables", interrupted)
    with pytest.raises(KeyboardInterrupt):
        sim.advance(steps=200)
    for _ in range(2):
        twin.advance(steps=sim.steps - twin.steps)
        assert np.array_equal(pose(sim), pose(twin))
        sim.advance(steps=3)


def test_a_quench_changes_the_speed_at_once():
    sim = Simulation(**SMALL, pe=0)
    for pe in (360, 0):
        sim.pe = pe
        start, axes = sim.positions, sim.orientations
        sim.advance(time=0.01)
        speed = np.vecdot(sim.positions - start, axes).mean() / 0.01
        assert speed == pytest.approx(pe / 18, abs=1.5) and sim.parameters.pe == pe
    with pytest.raises(InputError, match="pe must be"):
        sim.pe = -1


@pytest.mark.parametrize("crowd", CROWDS[:4])
def test_reversed_needles_go_on_like_a_start_that_has_them_so(crowd):
    sim = Simulation(**SMALL | crowd)
    mask = np.arange(len(sim.swimming)) % 3 == 0
    axes = sim.orientations
    sim.advance(steps=0)
    sim.reverse(mask)
    assert np.array_equal(sim.orientations, np.where(mask[:, None], -axes, axes))
    swimmers = {"swimmers": int(sim.swimming.sum())} if "crowd" in crowd else {}
    start = {"positions": sim.positions, "orientations": 7 * sim.orientations, **swimmers}
    twin = Simulation(**start, **crowd, box=1.5, dt=1e-3)
    for one in (sim, twin):
        one.advance(steps=2)
    np.testing.assert_allclose(pose(sim), pose(twin), atol=1e-7)


def test_reversing_in_the_middle_leaves_no_stale_neighbours():
    sim = Simulation(256, box=1.5, dt=1e-3)
    sim.advance(steps=20)
    sim.reverse(np.arange(864) % 2 == 0)
    twin = copy.deepcopy(sim)
    for one in (sim, twin):
        one.advance(steps=20)
    assert np.array_equal(pose(sim), pose(twin))


@pytest.mark.parametrize("count", [1, 2])
def test_a_start_may_have_few_needles(count):
    positions, orientations = scattered(count)
    sim = Simulation(positions=positions - 5, orientations=orientations, box=2)
    sim.advance(time=0.1)
    assert np.linalg.norm(sim.positions - positions + 5, axis=1) == pytest.approx(0.7, abs=0.4)


def test_analyse_takes_the_frames_of_one_kind():
    sim = Simulation(0, 90, dt=0.005, crowd="mixed")
    frames = [*sim.frames(every=0.01, time=0.5), *sim.frames(every=0.01, time=0.5)]
    with pytest.raises(InputError, match="type"):
        needles.analyse(frames)
    result = needles.analyse(iter(frames), type="needle")
    assert (result.tracks, result.length_unit, result.warnings) == (512, "L", ())
    for name, exact in {"speed": 5, "tau_rot": 1, "d_parallel": 1 / 12, "d_perp": 1 / 24}.items():
        assert result.estimates[name].value == pytest.approx(exact, rel=0.06)
    with pytest.raises(InputError, match="in order"):
        needles.analyse(frames[::-1])


def test_frames_say_when_they_cannot_be_as_far_apart_as_asked():
    with pytest.warns(UserWarning, match=r"0\.003 apart"):
        Simulation(**SMALL).frames(every=0.0031)


def spoilt(kind):
    r, u = scattered(500)
    match kind:
        case "nan":
            r[7, 1] = np.nan
        case "zero":
            u[[3, 9]] = 0
        case "crossing through the wall":
            r[[4, 400]], u[[4, 400]] = [[0.1, 1, 1], [1.9, 1.2, 1]], [[1, 0, 0], [0, 1, 0]]
        case "twice":
            r[11], u[11] = r[10], -u[10]
        case "star":
            r[:] = 1
        case "plane":
            r[:, 2] = u[:, 2] = 0
        case "nearly a plane":
            r[:, 2], u[:, 2] = 1e-7 * r[:, 2], 0
            r, u = r[:60], u[:60]
        case "transposed":
            r = r.T
        case "short":
            u = u[1:]
        case "many":
            r, u = scattered(17_000)
        case "text":
            r = r.astype(str)
    return {"positions": r, "orientations": u, "box": 2}


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        ("nan", "not finite: needle 7$"),
        ("zero", "length zero: needles 3, 9$"),
        ("crossing through the wall", "^needles 4 and 400 touch$"),
        ("twice", "^needles 10 and 11 touch$"),
        ("star", r"^needles \d+, .* touch"),
        ("plane", r"^needles \d+ and \d+ touch$"),
        ("nearly a plane", "wedged"),
        ("transposed", r"\(N, 3\), not \(3, 500\)"),
        ("short", "500 positions but 499"),
        ("many", "17,000 needles are too many"),
        ("text", "real numbers"),
    ],
)
def test_a_bad_start_is_refused_with_its_needles_named(kind, cause):
    with pytest.raises(InputError, match=cause):
        Simulation(**spoilt(kind))


def test_overlaps_are_those_that_a_search_along_both_rods_finds():
    along, refusals = np.linspace(-0.5, 0.5, 201)[:, None], 0
    for seed in range(150):
        r, u = scattered(2, 1.25, seed)
        u /= np.linalg.norm(u, axis=1, keepdims=True)
        apart = (r[0] + along * u[0])[:, None] - (r[1] + along * u[1])
        distance = np.linalg.norm(apart - 1.25 * np.rint(apart / 1.25), axis=2).min()
        refuse_contacts(np.hstack([r, u]), 1.25, min(distance - 0.004, 0.2))
        if distance < 0.2:
            refusals += 1
            with pytest.raises(InputError, match="needles 0 and 1 overlap"):
                refuse_contacts(np.hstack([r, u]), 1.25, distance + 1e-6)
    assert refusals > 20


def test_a_refusal_does_not_wait_for_the_compiler():
    script = """
import sys, needles
try:
    needles.Simulation(positions=[[0, 0, 0]] * 2, orientations=[[1, 0, 0], [0, 1, 0]], box=2)
except needles.InputError:
    sys.exit("numba" in sys.modules)
sys.exit(2)"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    "call",
    [
        lambda sim: sim.advance(),
        lambda sim: sim.advance(1, steps=1),
        lambda sim: sim.advance(-1),
        lambda sim: sim.advance(steps=1.5),
        lambda sim: sim.frames(every=0),
        lambda sim: sim.frames(every=0.01, time=np.nan),
        lambda sim: sim.reverse([1, 2]),
        lambda _: Simulation(quality="auto"),
        lambda _: Simulation(8, **spoilt("")),
        lambda _: Simulation(**spoilt("") | {"box": None}),
        lambda _: Simulation(**spoilt(""), crowd="frozen"),
        lambda _: Simulation(**spoilt(""), thickness=0.05),
    ],
)
def test_a_bad_call_is_refused(call):
    with pytest.raises(InputError):
        call(Simulation(**SMALL))
