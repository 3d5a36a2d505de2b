import io
import pickle
import zlib
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.runfile import (
    FORMAT_VERSION,
    RunFileError,
    load_run,
    read_results,
    results_bytes,
    run_bytes,
)
from needles.runs.simulate import complete

FIXTURES = Path(__file__).parents[1] / "fixtures"
TINY = Parameters(n_star=16, pe=125, box=1.25, dt=2e-3, time=0.6, replicas=1)


def outcome(snapshot):
    return replace(snapshot, moves_per_cpu_second=None).to_dict()


@pytest.fixture(scope="module")
def contents():
    """A run that is part of the way through its measurement."""
    run = Run(TINY)
    run.stages[0].advance(10**6)
    run.stages[0].advance(100)
    return run_bytes(run)


def edited(contents, edit):
    buffer = io.BytesIO(contents)
    with h5py.File(buffer, "r+") as file:
        edit(file)
    return buffer.getvalue()


def refusal(source, read=load_run, **options):
    with pytest.raises(RunFileError) as caught:
        read(source, **options)
    return caught.value


@pytest.mark.parametrize("steps", [0, 7, 2000])
def test_a_precise_run_goes_on_bit_for_bit_from_any_point(steps):
    parameters = Parameters(n_star=16, pe=312, box=1.25, quality="precise", time=0.25)
    run = Run(parameters)
    for stage in run.stages if steps else []:
        stage.advance(steps)  # 2,000 steps end the rungs
    assert outcome(complete(load_run(run_bytes(run)))) == outcome(complete(Run(parameters)))


def test_results_come_back_as_they_were_written():
    snapshot = replace(complete(Run(replace(TINY, dt=None, quality="precise"))), kl=(0.5, 50.0))
    saved = read_results(results_bytes(snapshot))
    assert saved.snapshot.to_dict() == snapshot.to_dict()
    assert (saved.snapshot.estimates, saved.snapshot.plan) == (snapshot.estimates, snapshot.plan)
    assert not saved.resumable
    assert refusal(results_bytes(snapshot)).kind == "stateless"


def test_the_file_describes_itself_to_plain_h5py(contents):
    with h5py.File(io.BytesIO(contents)) as file:
        assert file.attrs["format_version"] == 1  # so the first release reads it
        assert file["parameters"].attrs["seed"] == 1
        assert file["curves/isf/4/value"].shape == file["curves/t"].shape
        assert file["state/0/pose"].dtype == np.float64


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_file_of_every_format_version_still_reads_and_resumes(version):
    path = FIXTURES / f"run_format_{version}.h5"
    before = read_results(path).snapshot
    assert before.parameters == replace(TINY, quality="quick" if version == 1 else "auto")
    assert before.progress.simulated_time == pytest.approx(0.2)
    assert load_run(path).snapshot().curves.msd.value == pytest.approx(before.curves.msd.value)
    after = complete(load_run(path))
    assert after.progress.simulated_time == pytest.approx(0.6)
    swum = np.interp(0.1, after.curves.t, np.sqrt(after.curves.msd_parallel.value))
    assert swum == pytest.approx(0.1 * 125 / 18, rel=0.1)


@pytest.mark.parametrize("length", [0, 5, 40, 3000, -1])
def test_a_truncated_file_is_called_so(contents, length):
    error = refusal(contents[:length], read_results)
    assert error.kind == "truncated"
    assert "truncated" in str(error)


def test_foreign_newer_and_absent_files_are_told_apart(contents, tmp_path):
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file.attrs["format"] = "something else"
    for foreign in (b"t,msd\n1,2\n", pickle.dumps({}), tmp_path / "other.h5"):
        assert "is not a run file" in str(refusal(foreign))
    newer = edited(contents, lambda file: file.attrs.modify("format_version", FORMAT_VERSION + 1))
    assert "newer format version" in str(refusal(newer))
    assert "absent.h5: No such file" in str(refusal(tmp_path / "absent.h5"))
    assert refusal(tmp_path).kind == "unreadable"


def test_a_flipped_bit_is_refused_or_harmless(contents):
    expected = load_run(contents).export_state()[0]
    curves, refused = read_results(contents).snapshot.to_dict(), 0
    for place in np.random.default_rng(1).integers(len(contents), size=60):
        flipped = bytearray(contents)
        flipped[place] ^= 0x04
        try:
            state, saved = load_run(bytes(flipped)).export_state()[0], read_results(bytes(flipped))
        except RunFileError:
            refused += 1
            continue
        assert all(np.array_equal(state[name], expected[name]) for name in expected)
        assert saved.snapshot.to_dict() == curves
    assert refused > 30


def put(path, index, value):
    return lambda file: file[path].__setitem__(index, value)


def attribute(path, name, value):
    return lambda file: file[path].attrs.create(name, value)


def swap(path, make):
    def edit(file):
        old = file[path][()]
        del file[path]
        make(file, path, old)

    return edit


def as_virtual(file, path, old):
    layout = h5py.VirtualLayout(old.shape, old.dtype)
    layout[:] = h5py.VirtualSource("absent.h5", "pose", old.shape)
    file.create_virtual_dataset(path, layout)


def as_bomb(file, path, old):
    dataset = file.create_dataset(path, old.shape, old.dtype, chunks=old.shape, compression="gzip")
    dataset.id.write_direct_chunk((0, 0), zlib.compress(bytes(10**6)))


POSE = "state/0/pose"
BAD_STATES = {
    "not finite": put(POSE, (3, 0), np.nan),
    "too large": put(POSE, (3, 0), 1e300),
    "unit vector": put(POSE, (3, slice(3, 6)), 0),
    "piled up": put(POSE, (slice(None), slice(0, 3)), 0.5),
    "tally": put("state/0/tally", 3, 10**6),
    "contradict": put("state/0/histogram", (0, 0), 10**6),
    "past its end": attribute("state/0", "steps", 10**9),
    "has the shape": swap(POSE, lambda file, path, old: file.create_dataset(path, data=old[1:])),
    "not of type": swap(
        POSE, lambda file, path, old: file.create_dataset(path, data=old, dtype="f4")
    ),
    "is missing": swap("state/0/random", lambda *_: None),
    "is a link": swap(POSE, lambda f, path, _: f.__setitem__(path, h5py.ExternalLink("x.h5", "/"))),
    "another file": swap(POSE, as_virtual),
    "stored in another": swap(
        POSE, lambda f, path, old: f.create_dataset(path, old.shape, "f8", external="absent.raw")
    ),
    "unknown filters": swap(
        POSE, lambda f, p, old: f.create_dataset(p, data=old, compression="lzf")
    ),
    "stated size": swap(POSE, as_bomb),
    "plan/box": attribute("plan", "box", 0.1),
    "density": attribute("plan", "needles", 5000),
    "speed": attribute("plan", "speed", 1e9),
    "stage of the plan": attribute("plan/stages/0", "steps", -1),
    "pe must be": attribute("parameters", "pe", 1e6),
    "not a single int": attribute("parameters", "seed", "one"),
}
BAD_RESULTS = {
    "does not increase": put("curves/t", 2, 0),
    "not finite": put("curves/msd/value", 2, np.inf),
    "wrong shape": swap(
        "curves/dt", lambda file, path, old: file.create_dataset(path, data=old[1:])
    ),
    "not a distribution": put("curves/distance_share", 0, 1),
    "estimates/tau_rot": attribute("estimates/tau_rot", "value", -1.0),
    "progress": attribute("progress", "phase", np.bytes_("<b>")),
}


@pytest.mark.parametrize("complaint", BAD_STATES)
def test_a_state_that_no_run_gives_is_refused(contents, complaint):
    assert complaint in str(refusal(edited(contents, BAD_STATES[complaint])))


@pytest.mark.parametrize("complaint", BAD_RESULTS)
def test_results_that_no_run_gives_are_refused(contents, complaint):
    assert complaint in str(refusal(edited(contents, BAD_RESULTS[complaint]), read_results))


def test_small_files_that_ask_for_much_memory_are_refused(contents):
    def huge_plan(file):
        file["parameters"].attrs.update(box=30.0)
        file["plan"].attrs.update(box=30.0, needles=16 * 30**3)

    huge_curve = swap(
        "curves/t", lambda f, path, _: f.create_dataset(path, (10**11,), "f8", chunks=True)
    )
    assert refusal(edited(contents, huge_plan), max_bytes=10**7).kind == "large"
    assert refusal(edited(contents, huge_curve), read_results).kind == "large"
    assert not load_run(contents, max_bytes=10**7).finished
