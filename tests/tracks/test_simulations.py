"""Trajectories from LAMMPS, from HOOMD-blue's format and from this project's own runs."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import needles
from needles.cli import main
from needles.export.trajectory import gsd_hoomd, orientations
from needles.runs.runfile import read_results
from needles.tracks.options import TrackOptions
from needles.tracks.readers.files import read_files
from needles.units import swim_speed
from tests.tracks.swimmers import assert_gives_back, swim, table, warns

DUMP = Path(__file__).parents[1] / "fixtures/lammps/rods.dump"
POSITIONS, AXES = swim(3, tracks=20, frames=60)
EDGES = np.array([[9.0, 0, 0], [2, 8, 0], [-1, 1.5, 7]])
IMAGES, SHARES = np.divmod(POSITIONS @ np.linalg.inv(EDGES), 1)


def assert_same(tracks):
    shifts = tracks.positions.reshape(POSITIONS.shape) - POSITIONS
    np.testing.assert_allclose(shifts - shifts[:, :1], 0, atol=1e-3)
    np.testing.assert_allclose(tracks.axes.reshape(AXES.shape), AXES, atol=1e-4)
    assert tracks.step == pytest.approx(0.05)


def test_a_lammps_run_gives_back_its_inputs():
    result = needles.analyse(DUMP, time_step=0.0005)
    inputs = {"speed": 6, "tau_rot": 2, "d_parallel": 1, "d_perp": 0.5}
    found = {name: result.estimates[name].value for name in inputs}
    assert found == pytest.approx(inputs, rel=0.1)
    assert result.warnings == ()


def test_a_dump_that_is_cut_short_loses_its_last_frame(tmp_path):
    (path := tmp_path / "cut.dump").write_bytes(DUMP.read_bytes()[:-500])
    result = needles.analyse(path)
    assert result.points == 3000
    assert warns(result, "cut short") and warns(result, "Give the time step")


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        ("xu yu zu", POSITIONS),
        ("x y z", SHARES @ EDGES),
        ("xs ys zs", SHARES),
        ("xs ys zs ix iy iz", np.dstack([SHARES, IMAGES])),
    ],
    ids=["unwrapped", "wrapped", "scaled", "images"],
)
def test_dumps_of_a_tilted_box(headings, values):
    lines, random = [], np.random.default_rng(1)
    for frame in range(60):
        lines += ["ITEM: TIMESTEP", f"{1000 + 50 * frame}", "ITEM: NUMBER OF ATOMS", "20"]
        lines += ["ITEM: BOX BOUNDS xy xz yz pp pp pp", "-1 11 2", "0 9.5 -1", "0 7 1.5"]
        lines += [f"ITEM: ATOMS id type {headings} mux muy muz"]
        for atom in random.permutation(20):
            numbers = atom + 1, 1, *values[atom, frame], *AXES[atom, frame]
            lines.append(" ".join(f"{number:.8g}" for number in numbers))
    assert_same(read_files([("dump", "\n".join(lines).encode())], TrackOptions(time_step=0.001)))


def quaternions(body):
    """w first. They turn the `body` axis onto each rod."""
    onto_z = Rotation.align_vectors([[0, 0, 1]], [np.eye(3)["xyz".index(body)]])[0]
    turned = Rotation.from_quat(orientations(AXES.reshape(-1, 3)), scalar_first=True) * onto_z
    return turned.as_quat(scalar_first=True)


@pytest.mark.parametrize(("body", "with_images"), [("x", True), ("y", False), ("z", True)])
def test_gsd_with_any_body_axis(tmp_path, body, with_images):
    hoomd, turns = gsd_hoomd(), quaternions(body).reshape(20, 60, 4)
    with hoomd.open(path := tmp_path / "rods.gsd", "w") as file:
        for index in range(60):
            frame = hoomd.Frame()
            frame.configuration.step = 50 * index
            frame.configuration.box = [9, 8, 7, 2 / 8, -1 / 7, 1.5 / 7]
            frame.particles.N, frame.particles.orientation = 20, turns[:, index]
            frame.particles.position = (SHARES[:, index] - 0.5) @ EDGES
            frame.particles.image = IMAGES[:, index] * with_images
            file.append(frame)
    assert_same(read_files([("gsd", path)], TrackOptions(time_step=0.001)))
    assert_same(
        read_files([("gsd", path.read_bytes())], TrackOptions(frame_rate=20, body_axis=body))
    )
    with pytest.raises(needles.InputError, match="truncated or damaged"):
        read_files([("gsd", path.read_bytes()[:3000])], TrackOptions())


def test_a_quaternion_with_w_last():
    parts = dict(zip(["q3", "q0", "q1", "q2"], quaternions("z").T, strict=True))
    assert_gives_back(needles.analyse(table(POSITIONS).assign(**parts), frame_rate=20))


def test_our_own_export_gives_back_its_run(tmp_path):
    run, frames = str(tmp_path / "run.h5"), str(tmp_path / "run.gsd")
    settings = "--n-star 96 --pe 50 --box 1.6 --dt 5e-4 --time 2 --replicas 1 --threads 1"
    assert main(["run", *settings.split(), "-o", run]) == main(["export", run, frames]) == 0
    measured, result = read_results(Path(run)).snapshot.estimates, needles.analyse(frames)
    for name in ("tau_rot", "d_perp"):
        ours, its = result.estimates[name], getattr(measured, name)
        assert abs(ours.value - its.value) < 2 * np.hypot(ours.error, its.error) < 0.25 * its.value
    assert_gives_back(result, {"speed": swim_speed(50), "d_parallel": 1 / 12})
    assert warns(result, "as it does in a tube")
    crowding = result.crowding(1)
    assert (crowding.n_star, crowding.pe) == pytest.approx((96, 50), rel=0.25)
