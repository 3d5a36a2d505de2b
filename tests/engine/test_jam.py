from dataclasses import replace

import h5py
import numpy as np
import pytest

from needles.cli import main
from needles.errors import JamError
from needles.parameters import Parameters
from needles.runs.plan import make_plan
from needles.runs.run import Run
from needles.runs.runfile import load_run, run_bytes, save_run
from needles.runs.simulate import complete


@pytest.fixture
def flat(tmp_path):
    """A run file whose needles all lie in one plane."""
    path = tmp_path / "flat.h5"
    save_run(Run(Parameters(n_star=64, box=1.25, dt=1e-3, replicas=1)), path)
    with h5py.File(path, "r+") as file:
        pose = file["state/0/pose"][()]
        pose[:, 2], pose[:, 5] = 0.3, 0
        pose[:, 3:] /= np.linalg.norm(pose[:, 3:], axis=1, keepdims=True)
        file["state/0/pose"][...] = pose
    return path


def test_resuming_needles_that_touch_ends_with_the_cause_and_keeps_the_file(flat, capsys):
    before = load_run(flat).export_state()[0]["pose"]
    assert main(["resume", str(flat), "--checkpoint-every", "0"]) == 2
    assert "needles touch exactly" in capsys.readouterr().err
    assert np.array_equal(load_run(flat).export_state()[0]["pose"], before)


def test_a_flight_that_is_not_a_number_ends_too_and_half_a_step_is_never_saved():
    parameters = Parameters(n_star=16, box=1.25, dt=1e-3, replicas=1)
    run = Run(parameters, replace(make_plan(parameters), speed=np.nan))
    with pytest.raises(JamError):
        complete(run)
    with pytest.raises(JamError):
        run_bytes(run)
