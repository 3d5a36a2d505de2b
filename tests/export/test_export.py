import csv
import subprocess
import sys
from xml.etree import ElementTree

import freud
import numpy as np
import pytest
from matplotlib.image import imread
from scipy.spatial.transform import Rotation

from needles.cli import main
from needles.export.trajectory import orientations, wrapped
from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.runfile import load_run, read_results, save_run
from needles.runs.simulate import complete

BOX = 1.7
STEPS = 512


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    run = Run(Parameters(n_star=32, pe=125, box=BOX, dt=2e-3, time=STEPS * 2e-3, replicas=1))
    complete(run)
    path = tmp_path_factory.mktemp("export") / "run.h5"
    save_run(run, path, kl=(4, 9))
    return path


def export(source, output, *options):
    return main(["export", str(source), str(output), *map(str, options)])


def frames_of(path):
    import gsd.hoomd

    with gsd.hoomd.open(path) as file:
        return list(file)


def test_the_table_holds_every_number_with_its_error_and_unit(saved, tmp_path):
    assert export(saved, tmp_path / "run.csv") == 0
    with (tmp_path / "run.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    snapshot = read_results(saved).snapshot
    curves, tau_rot = snapshot.curves, snapshot.estimates.tau_rot

    def numbers(quantity, kl="", columns=("t (tau_rot0)", "value", "error")):
        found = [row for row in rows if (row["quantity"], row["kl"]) == (quantity, kl)]
        return np.array([[float(row[column]) for row in found] for column in columns])

    assert np.array_equal(numbers("msd"), [curves.t, *curves.msd])
    assert np.array_equal(numbers("isf", "9"), [curves.t, *curves.isf(9)])
    assert np.array_equal(
        numbers("tau_rot", "", ["value", "error"]).T, [[tau_rot.value, tau_rot.error]]
    )
    units = {row["quantity"]: row["unit"] for row in rows}
    assert (units["msd"], units["d_eff"], units["ocf"]) == ("L^2", "L^2/tau_rot0", "dimensionless")
    assert {row["method"] for row in rows if row["quantity"] == "d_eff"} == {"inferred"}


def test_freud_finds_the_runs_msd_in_the_trajectory(saved, tmp_path):
    assert export(saved, tmp_path / "run.gsd", "--frames", STEPS // 32 + 1) == 0
    frames, curves = frames_of(tmp_path / "run.gsd"), read_results(saved).snapshot.curves
    positions, images = (
        np.array([getattr(f.particles, n) for f in frames]) for n in ("position", "image")
    )
    assert ((positions >= -BOX / 2) & (positions < BOX / 2)).all()
    assert np.abs(images).max() > 1
    times = np.array([frame.log["needles/time"][0] for frame in frames])
    box = freud.Box.from_box(frames[0].configuration.box)
    msd = freud.msd.MSD(box, mode="window").compute(positions, images).msd
    # The run takes the same time origins as freud for a lag of one frame, and of all of them.
    assert msd[[1, -1]] == pytest.approx(
        np.interp(times[[1, -1]], curves.t, curves.msd.value), 1e-4
    )
    assert msd[1:] == pytest.approx(np.interp(times[1:], curves.t, curves.msd.value), rel=0.05)


def test_the_last_frame_shows_the_needles_of_the_saved_state(saved, tmp_path):
    assert export(saved, tmp_path / "run.gsd", "--frames", 2) == 0
    particles = frames_of(tmp_path / "run.gsd")[-1].particles
    pose = load_run(saved).export_state()[0]["pose"]
    assert particles.position + BOX * (particles.image + 0.5) == pytest.approx(
        pose[:, :3], abs=1e-6
    )
    turned = Rotation.from_quat(particles.orientation, scalar_first=True).apply([0, 0, 1])
    assert turned == pytest.approx(pose[:, 3:], abs=1e-6)
    (shape,) = particles.type_shapes
    extent = np.ptp(shape["vertices"], axis=0) + 2 * shape["rounding_radius"]
    assert extent[2] == pytest.approx(1)
    assert extent[:2].max() < 0.05
    assert len(shape["vertices"]) >= 4


def test_poles_and_faces_survive_rounding():
    poles = np.array([[0, 0, -1.0], [0, 0, 1], [1e-9, 0, -1]])
    turned = Rotation.from_quat(orientations(poles), scalar_first=True).apply([0, 0, 1])
    assert turned == pytest.approx(poles, abs=1e-12)
    centres = np.array([[-1e-20, BOX - 1e-12, BOX]])
    positions, images = wrapped(centres, BOX)
    assert ((positions >= -np.float32(BOX) / 2) & (positions < np.float32(BOX) / 2)).all()
    assert positions + BOX * (images + 0.5) == pytest.approx(centres, abs=1e-6)


def test_loading_gsd_leaves_sigterm_alone():
    script = (
        "import signal; from needles.export.trajectory import gsd_hoomd; gsd_hoomd();"
        "assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_without_gsd_only_its_export_is_refused(saved, tmp_path, monkeypatch, capsys):
    for module in ("gsd", "gsd.hoomd"):
        monkeypatch.setitem(sys.modules, module, None)
    assert export(saved, tmp_path / "run.gsd") == 2
    assert "pip install gsd" in capsys.readouterr().err
    assert export(saved, tmp_path / "run.csv") == 0
    assert [path.name for path in tmp_path.iterdir()] == ["run.csv"]


def test_figures_are_written_as_png_and_svg(saved, tmp_path):
    assert export(saved, tmp_path / "all.svg") == 0
    groups = ElementTree.parse(tmp_path / "all.svg").iterfind(".//{*}g")
    # Six figures, a second ISF, and the map's colour bar.
    assert sum(group.get("id", "").startswith("axes_") for group in groups) == 8
    assert export(saved, tmp_path / "msd.PNG", "--figure", "msd") == 0
    pixels = imread(tmp_path / "msd.PNG")[..., :3] * 255
    assert (np.abs(pixels - [0x1A, 0x66, 0xC9]).max(axis=2) < 2).sum() > 500  # the symbols


@pytest.mark.parametrize("ending", ["csv", "gsd", "png"])
def test_a_run_that_has_measured_nothing_exports_too(tmp_path, capsys, ending):
    save_run(Run(Parameters(n_star=16, box=1.25)), tmp_path / "new.h5")
    options = ["--figure=isf", "--figure=map"] * (ending == "png")
    assert export(tmp_path / "new.h5", tmp_path / f"new.{ending}", *options) == 0
    assert "Unfinished: 0% of this run is done" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "options", "complaint"),
    [
        ("out.xyz", [], "must end in"),
        ("old.csv", [], "already exists"),
        ("out.csv", ["--frames", 3], "--frames is for .gsd"),
        ("out.gsd", ["--frames", 0], "frames must be"),
        ("out.gsd", ["--time", 50], "time must be at most"),
        ("absent/out.gsd", [], "folder does not exist"),
    ],
)
def test_a_refused_export_leaves_nothing_behind(saved, tmp_path, capsys, name, options, complaint):
    (tmp_path / "old.csv").write_text("kept")
    assert export(saved, tmp_path / name, *options) == 2
    assert complaint in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]
